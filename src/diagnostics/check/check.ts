import { Device } from '../../device/device';
import { DeviceException, isLastingRefusal } from '../../modbus/exceptions';
import { EXCEPTION_FLAG, functionOf, type ModbusRequest } from '../../modbus/request';
import { sleep } from '../../support/clock';
import { asSubstationError, hasCode, type ErrorCode } from '../../support/errors';
import type { Language } from '../../support/label';
import { CAPTURE_FORMAT, type Capture, type CaptureHeader, type Exchange } from './capture';
import { examine } from './examine';
import { masked } from './privacy';
import { replayCapture } from './replay';
import { StandInBus } from './stand-in-bus';

export interface CheckOptions {
  /** Keep the names, the serial number and the port or host. Passwords are never kept. Default: false. */
  identifying?: boolean;
  /** Of the findings. Default: the bus's. */
  language?: Language;
  onProgress?: (requests: number) => void;
}

/** Milliseconds before each retry. Retries keep line noise from being reported as the device's behaviour. */
const PAUSES = [0, 500];

/** Reads all that a device holds, and says what that shows. Throws if the device does not answer at all. */
export async function checkAssumptions(device: Device, options: CheckOptions = {}): Promise<Capture> {
  const { bus, model, unit } = device;
  const { timezone, endpoint, baudRate } = bus.config;
  const { identifying = false, language = bus.config.language } = options;
  const capture: CaptureHeader = {
    ...{ format: CAPTURE_FORMAT, model: model.id, unit, recordedAt: timezone.format(bus.clock.epoch()) },
    ...{ timezone: timezone.name, transport: endpoint.transport, baudRate, identifying },
    ...(identifying && { link: bus.linkName }),
  };
  const exchanges = masked(model, await record(device, options), identifying);
  const conclusions = await replayCapture({ capture, exchanges }, { language, model, clock: bus.clock });
  return { capture, ...conclusions, exchanges };
}

async function record(device: Device, { onProgress }: CheckOptions): Promise<Exchange[]> {
  const { bus, model, unit } = device;
  const exchanges: Exchange[] = [];
  let firstFailure: Error | undefined;
  const hasAnswered = (): boolean => exchanges.some((exchange) => 'reply' in exchange);
  const note = (request: ModbusRequest, outcome: { reply: string } | { error: ErrorCode }): void => {
    exchanges.push({ request: request.pdu.toString('hex'), ...outcome });
    onProgress?.(exchanges.length);
  };

  const standIn = new StandInBus(bus.config.timezone, bus.clock, async (request) => {
    try {
      const reply = await ask(device, request);
      note(request, { reply: reply.toString('hex') });
      return reply;
    } catch (thrown) {
      const error = asSubstationError(thrown, 'BAD_REPLY');
      firstFailure ??= error;
      if (!(error instanceof DeviceException)) note(request, { error: error.code });
      else
        note(request, {
          reply: Buffer.of(functionOf(request) | EXCEPTION_FLAG, error.exception).toString('hex'),
        });
      throw error;
    }
  });
  const fresh = new Device(standIn, model, { unit });
  await examine(fresh).finally(() => fresh.close());
  if (firstFailure && !hasAnswered()) throw firstFailure;
  return exchanges;
}

/** As a survey, so that a function which the device ignores does not take it offline for the polls. */
async function ask({ bus, unit, closed: signal }: Device, request: ModbusRequest): Promise<Buffer> {
  for (let failures = 0; ; failures++) {
    try {
      return await bus.send(unit, request, { priority: 'bulk', isSurvey: true, signal });
    } catch (error) {
      const pause = PAUSES[failures];
      if (pause === undefined || isLastingRefusal(error) || hasCode(error, 'CLOSED', 'LINK_DOWN'))
        throw error;
      await sleep(bus.clock, pause, signal);
    }
  }
}
