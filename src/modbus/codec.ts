import { EventEmitter } from 'node:events';
import ModbusRTU from 'modbus-serial';
import { SubstationError } from '../support/errors';
import { rtuFrame } from './crc';

/** One call of modbus-serial's, such as `writeFC3`, to this unit. */
export type Call<T> = (
  client: ModbusRTU,
  unit: number,
  done: (error: Error | null, result: T) => void,
) => void;

/** The library wants a unit; the true one is added where the request is framed. */
const ANY_UNIT = 1;

/** What modbus-serial takes for a port. It only keeps the last frame, for the bus to send. */
class Port extends EventEmitter {
  readonly isOpen = true;
  written: Buffer = Buffer.alloc(0);

  open(opened: () => void): void {
    opened();
  }

  write(frame: Buffer): void {
    this.written = frame;
  }
}

// One client serves every bus, because it never waits: each use below is over before the next begins.
const port = new Port();
const client = new ModbusRTU(port);
client.open();

export function encodeRequest(call: Call<unknown>): Buffer {
  // A call that the client refuses must not pass for the one before it.
  call(client, ANY_UNIT, (error) => {
    throw new SubstationError('BAD_INPUT', `The request cannot be encoded: ${error?.message}.`);
  });
  return port.written.subarray(1, -2);
}

export function decodeReply<T>(call: Call<T>, pdu: Buffer): T {
  const outcome: { error?: Error | null; result?: T } = {};
  // The client decodes only the reply to its latest call.
  call(client, ANY_UNIT, (error, result) => Object.assign(outcome, { error, result }));
  port.emit('data', rtuFrame(ANY_UNIT, pdu));
  if (outcome.result !== undefined) return outcome.result;
  throw new SubstationError('BAD_REPLY', `The reply cannot be decoded: ${outcome.error?.message}.`);
}
