import { EventEmitter } from 'node:events';
import ModbusRTU from 'modbus-serial';
import { badInput, SubstationError } from '../support/errors';
import { en } from '../support/label';
import { rtuFrame } from './crc';

/** One call of modbus-serial's, such as `writeFC3`, to this unit. */
export type Call<T> = (
  client: ModbusRTU,
  unit: number,
  done: (error: Error | null, result: T) => void,
) => void;

/** modbus-serial needs a unit address. The real one is added later, when the request is framed. */
const ANY_UNIT = 1;

/** A stand-in port for modbus-serial. It only keeps the last frame, for the bus to send. */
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
  // If the client refuses the call, throw. Otherwise the previous frame would be returned.
  call(client, ANY_UNIT, (error) => {
    throw badInput(
      en`The request cannot be encoded: ${error?.message}.`
        .ru`Не удалось составить запрос: ${error?.message}.`,
    );
  });
  return port.written.subarray(1, -2);
}

export function decodeReply<T>(call: Call<T>, pdu: Buffer): T {
  const outcome: { error?: Error | null; result?: T } = {};
  // The client decodes only the reply to its latest call.
  call(client, ANY_UNIT, (error, result) => Object.assign(outcome, { error, result }));
  port.emit('data', rtuFrame(ANY_UNIT, pdu));
  if (outcome.result !== undefined) return outcome.result;
  throw new SubstationError(
    'BAD_REPLY',
    en`The reply cannot be decoded: ${outcome.error?.message}.`
      .ru`Не удалось разобрать ответ: ${outcome.error?.message}.`,
  );
}
