import { decodeReply, encodeRequest, type Call } from './codec';
import { fixedReply, type ModbusRequest } from './request';
import { holdsBits, TABLES, type Table } from './tables';

/** Carries one request to one unit, and returns the PDU of its normal reply. */
export type Send = (request: ModbusRequest) => Promise<Buffer>;

const READERS = { coil: 'writeFC1', discrete: 'writeFC2', holding: 'writeFC3', input: 'writeFC4' } as const;
const WRITE_REPLY_LENGTH = 5;

/** Far more than any set of polls has. Only a flood of raw reads gets there. */
const MOST_KNOWN_READS = 10_000;
const KNOWN_READS = new Map<number, ModbusRequest>();

const readCall =
  (table: Table, address: number, count: number): Call<{ data: number[] | boolean[] }> =>
  (client, unit, done) =>
    client[READERS[table]](unit, address, count, done);

/** A read is encoded once, and shared by every unit that is asked it. */
function readRequest(table: Table, address: number, count: number): ModbusRequest {
  const key = (TABLES.indexOf(table) * 0x10000 + address) * 0x1000 + count;
  const known = KNOWN_READS.get(key);
  if (known) return known;
  const pdu = encodeRequest(readCall(table, address, count));
  const byteCount = holdsBits(table) ? Math.ceil(count / 8) : 2 * count;
  const request = { pdu, reply: fixedReply([pdu.readUInt8(0), byteCount], 2 + byteCount) };
  if (KNOWN_READS.size >= MOST_KNOWN_READS) KNOWN_READS.clear();
  KNOWN_READS.set(key, request);
  return request;
}

/** The standard functions. modbus-serial encodes them; `send` does all the rest. */
export class StandardFunctions {
  readonly send: Send;

  constructor(send: Send) {
    this.send = send;
  }

  /** Bits come as 0 and 1. */
  async read(table: Table, address: number, count: number): Promise<number[]> {
    const reply = await this.send(readRequest(table, address, count));
    if (holdsBits(table))
      return decodeReply(readCall(table, address, count), reply)
        .data.slice(0, count)
        .map(Number);
    // The bus has already checked the function and length. Decoding with modbus-serial would cost two more
    // CRCs.
    const words = new Array<number>(count);
    for (let index = 0; index < count; index++)
      words[index] = ((reply[2 + 2 * index] ?? 0) << 8) | (reply[3 + 2 * index] ?? 0);
    return words;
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
