import { EventEmitter } from 'node:events';
import ModbusRTU from 'modbus-serial';
import { SubstationError } from '../support/errors';
import { rtuFrame } from './crc';
import { fixedReply, type ModbusRequest } from './request';

export const TABLES = ['holding', 'input', 'coil', 'discrete'] as const;
export type Table = (typeof TABLES)[number];

export const MAX_READ_REGISTERS = 125;
export const MAX_WRITE_REGISTERS = 123;

/** Carries one request to one unit, and returns the PDU of its normal reply. */
export type Send = (request: ModbusRequest) => Promise<Buffer>;

type Done<T> = (error: Error | null, result: T) => void;

const READERS = { coil: 'writeFC1', discrete: 'writeFC2', holding: 'writeFC3', input: 'writeFC4' } as const;
/** The library wants a unit; the true one is added where the request is framed. */
const ANY_UNIT = 1;
const WRITE_REPLY_LENGTH = 5;

/** The standard functions. modbus-serial encodes and decodes them; `send` does all the rest. */
export class StandardFunctions {
  readonly send: Send;

  constructor(send: Send) {
    this.send = send;
  }

  /** Bits come as 0 and 1. */
  async read(table: Table, address: number, count: number): Promise<number[]> {
    const byteCount = table === 'coil' || table === 'discrete' ? Math.ceil(count / 8) : 2 * count;
    const { data } = await this.#call<{ data: number[] | boolean[] }>(
      (client, done) => client[READERS[table]](ANY_UNIT, address, count, done),
      (pdu) => ({ pdu, reply: fixedReply([pdu.readUInt8(0), byteCount], 2 + byteCount) }),
    );
    return data.slice(0, count).map(Number);
  }

  writeCoil(address: number, value: boolean): Promise<void> {
    return this.#write((client, done) => client.writeFC5(ANY_UNIT, address, value, done));
  }

  writeRegister(address: number, value: number): Promise<void> {
    return this.#write((client, done) => client.writeFC6(ANY_UNIT, address, value, done));
  }

  writeRegisters(address: number, values: readonly number[], { isSecret = false } = {}): Promise<void> {
    return this.#write((client, done) => client.writeFC16(ANY_UNIT, address, [...values], done), isSecret);
  }

  async #write(start: (client: ModbusRTU, done: Done<unknown>) => void, isSecret = false): Promise<void> {
    await this.#call(start, (pdu) => {
      const reply = fixedReply(pdu.subarray(0, WRITE_REPLY_LENGTH), WRITE_REPLY_LENGTH);
      return { pdu, reply, isWrite: true, isSecret };
    });
  }

  /** Each call has a client and a port of its own, because a client holds only one request at a time. */
  #call<T>(
    start: (client: ModbusRTU, done: Done<T>) => void,
    describe: (pdu: Buffer) => ModbusRequest,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const client = new ModbusRTU(new BusPort((pdu) => this.send(describe(pdu)), reject));
      client.open();
      start(client, (error, result) => {
        if (error) reject(new SubstationError('BAD_REPLY', `The reply cannot be decoded: ${error.message}.`));
        else resolve(result);
      });
    });
  }
}

/** What modbus-serial takes for a port. */
class BusPort extends EventEmitter {
  readonly isOpen = true;
  readonly #send: (pdu: Buffer) => Promise<Buffer>;
  readonly #fail: (error: unknown) => void;

  constructor(send: (pdu: Buffer) => Promise<Buffer>, fail: (error: unknown) => void) {
    super();
    this.#send = send;
    this.#fail = fail;
  }

  open(opened: () => void): void {
    opened();
  }

  write(frame: Buffer): void {
    this.#send(frame.subarray(1, -2)).then(
      (reply) => this.emit('data', rtuFrame(ANY_UNIT, reply)),
      this.#fail,
    );
  }
}
