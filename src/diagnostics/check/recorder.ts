// Asks a real device, and tells a request that it does not answer from a line that is out.
import type { Device } from '../../device/device';
import { DeviceException, isLastingRefusal } from '../../modbus/exceptions';
import { EXCEPTION_FLAG, functionOf, type ModbusRequest } from '../../modbus/request';
import { sleep } from '../../support/clock';
import { asSubstationError, type SubstationError } from '../../support/errors';
import type { Exchange } from './capture';

/** Tries of one request: on a line in doubt, and before the failure is put down to the device. */
const TRIES = { usual: 3, toBlameDevice: 5 };
/** Milliseconds before each try from the third on. */
const PAUSE = 500;

export class Recorder {
  readonly exchanges: Exchange[] = [];
  firstFailure: SubstationError | undefined;
  readonly #device: Device;
  /** One that the device has answered. Sent again, it shows whether the line works. */
  #testRequest: ModbusRequest | undefined;

  constructor(device: Device) {
    this.#device = device;
  }

  /** Notes only the last try, so that line noise is not reported as the device's behaviour. */
  async ask(request: ModbusRequest): Promise<Buffer> {
    const { bus, closed } = this.#device;
    let isLineWell = true;
    for (let tries = 1; ; tries++) {
      const outcome = await this.#send(request);
      if (Buffer.isBuffer(outcome) || isLastingRefusal(outcome)) {
        this.#testRequest ??= request;
        return this.#note(request, outcome);
      }
      if (['CLOSED', 'LINK_DOWN'].includes(outcome.code)) throw outcome;
      // Once and twice by turns, or a line that loses every second reply would pass the test.
      for (let tests = 2 - (tries % 2); tests > 0; tests--) isLineWell &&= await this.#answersTest();
      if (tries >= (isLineWell ? TRIES.toBlameDevice : TRIES.usual))
        return this.#note(request, outcome, isLineWell);
      if (tries > 1) await sleep(bus.clock, PAUSE, closed);
    }
  }

  async #answersTest(): Promise<boolean> {
    const outcome = this.#testRequest && (await this.#send(this.#testRequest));
    return Buffer.isBuffer(outcome) || isLastingRefusal(outcome);
  }

  /** As a survey, so that a function which the device ignores does not take it offline for the polls. */
  #send(request: ModbusRequest): Promise<Buffer | SubstationError> {
    const { bus, unit, closed: signal } = this.#device;
    return bus
      .send(unit, request, { priority: 'bulk', isSurvey: true, signal })
      .catch((error: unknown) => asSubstationError(error, 'BAD_REPLY'));
  }

  /** Returns the reply, or throws the error. */
  #note(request: ModbusRequest, outcome: Buffer | SubstationError, isPersistent = false): Buffer {
    const asked = { request: request.pdu.toString('hex'), ...(isPersistent && { isPersistent }) };
    if (Buffer.isBuffer(outcome)) {
      this.exchanges.push({ ...asked, reply: outcome.toString('hex') });
      return outcome;
    }
    const refusal =
      outcome instanceof DeviceException &&
      Buffer.of(functionOf(request) | EXCEPTION_FLAG, outcome.exception);
    this.exchanges.push(
      refusal ? { ...asked, reply: refusal.toString('hex') } : { ...asked, error: outcome.code },
    );
    this.firstFailure ??= outcome;
    throw outcome;
  }
}
