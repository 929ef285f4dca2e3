import type { Label } from '../support/label';
import type { ReplyTail } from './reply-tail';
import type { ModbusRequest } from './request';

/** What came instead of a reply. */
export type Miss = {
  /** A sentence that names the ids of an MBAP reply, where they are to blame. */
  readonly wrongIds?: Label;
} & (
  | { readonly kind: 'silence' | 'garbage' | 'badCrc' | 'cutShort' | 'mismatch' }
  | { readonly kind: 'otherUnit'; readonly unit: number }
);

export interface FramerEvents {
  /** Bytes that were part of no reply. */
  skipped(count: number): void;
  /** A second reply followed the first: two devices may share this address, or the first was a stale copy. */
  answeredTwice(unit: number): void;
}

/** Frames one request at a time, and finds its reply among whatever bytes come back. */
export interface Framer {
  /** Whether replies have shown that they say which request they answer. */
  readonly hasTransactionIds: boolean;
  /** Whether the line returns what is sent; undefined until a read has shown it. */
  readonly echoes: boolean | undefined;
  /** Only where a heartbeat could hide inside a reply. */
  readonly tail?: ReplyTail;
  /** Returns the bytes to send. */
  begin(unit: number, request: ModbusRequest): Buffer;
  /** Takes all that the link receives, at any time. Returns the reply's PDU when it is complete. */
  push(bytes: Buffer): Buffer | undefined;
  /** The line has fallen silent. Returns the PDU of a reply that has no other end. */
  silence(): Buffer | undefined;
  /** Stops waiting. */
  giveUp(): Miss;
}

/** Room for an echo, a late reply and the true one. Noise beyond that is counted and dropped. */
export const MAX_HELD_BYTES = 1024;

/** A line driver that switches on or off makes these bytes. */
export const isStray = (byte: number): boolean => byte === 0x00 || byte === 0xff;

/** Plain text is a gateway's name or heartbeat, and no sign of a unit. */
export const isChatter = (bytes: Buffer): boolean => /^[ -~\r\n]{2,}$/.test(bytes.toString('latin1'));
