import { Bus } from '../../bus/bus';
import { readBusConfig } from '../../bus/config';
import type { SendOptions } from '../../bus/job';
import { MemoryLink } from '../../link/memory-link';
import type { ModbusRequest } from '../../modbus/request';
import type { Clock } from '../../support/clock';
import { closedError, SubstationError } from '../../support/errors';
import { label } from '../../support/label';
import type { TimeZone } from '../../support/time-zone';

export type Answer = (request: ModbusRequest) => Promise<Buffer>;

/** A bus whose requests go to a function. It knows nothing of the unit yet, so a device on it asks for all anew. */
export class StandInBus extends Bus {
  readonly #answer: Answer;

  constructor(timezone: TimeZone, clock: Clock, answer: Answer) {
    const link = new MemoryLink('the check', () => () => undefined);
    super(link, { ...readBusConfig({ transport: 'simulator' }), timezone }, clock);
    this.#answer = answer;
  }

  override async send(_unit: number, request: ModbusRequest, { signal }: SendOptions): Promise<Buffer> {
    if (signal?.aborted) throw closedError();
    if (request.isWrite)
      throw new SubstationError('NOT_ALLOWED', label('A check only reads.', 'Проверка только читает.'));
    return this.#answer(request);
  }
}
