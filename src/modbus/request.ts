export const MAX_PDU_LENGTH = 253;
export const EXCEPTION_FLAG = 0x80;
const EXCEPTION_LENGTH = 2;

/** How to know the reply to a request. All lengths are those of the PDU, function code included. */
export interface ReplyRule {
  /** What a normal reply begins with: the function code, and whatever else is known beforehand. */
  readonly prefix: Buffer;
  /** The longest that it can be, and its length unless `length` says otherwise. */
  readonly maxLength: number;
  /**
   * `byteCount`: the function code is followed by a two-byte count of the rest.
   * `untilSilence`: nothing gives the length; the reply ends where the CRC fits and the line falls silent.
   */
  readonly length?: 'byteCount' | 'untilSilence';
  /** A first byte that marks an exception, besides the standard one. */
  readonly otherExceptionCode?: number;
}

export interface ModbusRequest {
  readonly pdu: Buffer;
  readonly reply: ReplyRule;
  /** It changes something in the device, so it is sent at most once. */
  readonly isWrite?: boolean;
  /** It holds a password, so its bytes stay out of traces. */
  readonly isSecret?: boolean;
}

/** A rule for a reply of known length. */
export function fixedReply(prefix: Iterable<number>, length: number): ReplyRule {
  return { prefix: Buffer.from([...prefix]), maxLength: length };
}

export function functionOf(request: ModbusRequest): number {
  return request.pdu.readUInt8(0);
}

/** Whether the reply is a copy of the request, and so looks like its echo. */
export function isAnsweredByCopy({ pdu, reply }: ModbusRequest): boolean {
  return reply.maxLength === pdu.length && reply.prefix.equals(pdu);
}

export function exceptionCodeOf(replyPdu: Buffer): number | undefined {
  return replyPdu.readUInt8(0) & EXCEPTION_FLAG ? replyPdu.readUInt8(1) : undefined;
}

/** Whether this whole PDU would pass for the reply to the request. */
export function canAnswer(pdu: Buffer, request: ModbusRequest): boolean {
  const length = replyLength(request, pdu);
  return length === pdu.length || length === 'untilSilence';
}

/** The length of the reply that `head` begins, if it can begin one. */
export function replyLength(
  request: ModbusRequest,
  head: Buffer,
): number | 'notOurs' | 'tooEarlyToTell' | 'untilSilence' {
  const { prefix, maxLength, length, otherExceptionCode } = request.reply;
  if (head.length === 0) return 'tooEarlyToTell';
  if (head[0] === (functionOf(request) | EXCEPTION_FLAG) || head[0] === otherExceptionCode) {
    return EXCEPTION_LENGTH;
  }
  const known = Math.min(head.length, prefix.length);
  for (let at = 0; at < known; at++) if (head[at] !== prefix[at]) return 'notOurs';
  if (length !== 'byteCount') return length ?? maxLength;
  if (head.length < 3) return 'tooEarlyToTell';
  const counted = 3 + head.readUInt16BE(1);
  return counted <= maxLength ? counted : 'notOurs';
}
