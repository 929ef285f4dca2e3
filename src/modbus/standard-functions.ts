import { decodeReply, encodeRequest, type Call } from './codec';
import { fixedReply, type ModbusRequest, type ReplyRule } from './request';

export const TABLES = ['holding', 'input', 'coil', 'discrete'] as const;
export type Table = (typeof TABLES)[number];

export const MAX_READ_REGISTERS = 125;
export const MAX_WRITE_REGISTERS = 123;

/** Carries one request to one unit, and returns the PDU of its normal reply. */
export type Send = (request: ModbusRequest) => Promise<Buffer>;

const READERS = { coil: 'writeFC1', discrete: 'writeFC2', holding: 'writeFC3', input: 'writeFC4' } as const;
const WRITE_REPLY_LENGTH = 5;

// A class, because V8 may take a literal for long-lived: see "Memory" in docs/performance.md.
class ReadRequest implements ModbusRequest {
  readonly pdu: Buffer;
  readonly reply: ReplyRule;

  constructor(pdu: Buffer, byteCount: number) {
    this.pdu = pdu;
    this.reply = fixedReply([pdu.readUInt8(0), byteCount], 2 + byteCount);
  }
}

/** The standard functions. modbus-serial encodes and decodes them; `send` does all the rest. */
export class StandardFunctions {
  readonly send: Send;

  constructor(send: Send) {
    this.send = send;
  }

  /** Bits come as 0 and 1. */
  async read(table: Table, address: number, count: number): Promise<number[]> {
    const call: Call<{ data: number[] | boolean[] }> = (client, unit, done) =>
      client[READERS[table]](unit, address, count, done);
    const byteCount = table === 'coil' || table === 'discrete' ? Math.ceil(count / 8) : 2 * count;
    const reply = await this.send(new ReadRequest(encodeRequest(call), byteCount));
    return decodeReply(call, reply).data.slice(0, count).map(Number);
  }

  writeCoil(address: number, value: boolean): Promise<void> {
    return this.#write((client, unit, done) => client.writeFC5(unit, address, value, done));
  }

  writeRegister(address: number, value: number): Promise<void> {
    return this.#write((client, unit, done) => client.writeFC6(unit, address, value, done));
  }

  writeRegisters(address: number, values: readonly number[], { isSecret = false } = {}): Promise<void> {
    return this.#write((client, unit, done) => client.writeFC16(unit, address, [...values], done), isSecret);
  }

  /** The reply is known to the last byte, so there is nothing to decode. */
  async #write(call: Call<unknown>, isSecret = false): Promise<void> {
    const pdu = encodeRequest(call);
    const reply = fixedReply(pdu.subarray(0, WRITE_REPLY_LENGTH), WRITE_REPLY_LENGTH);
    await this.send({ pdu, reply, isWrite: true, isSecret });
  }
}
