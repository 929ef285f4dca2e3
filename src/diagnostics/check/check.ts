import { Device } from '../../device/device';
import type { Language } from '../../support/label';
import { CAPTURE_FORMAT, type Capture, type CaptureHeader, type Exchange } from './capture';
import { examine } from './examine';
import { masked } from './privacy';
import { Recorder } from './recorder';
import { replayCapture } from './replay';
import { StandInBus } from './stand-in-bus';

export interface CheckOptions {
  /** Keep the names, the serial number and the port or host. Passwords are never kept. Default: false. */
  identifying?: boolean;
  /** Of the findings. Default: the bus's. */
  language?: Language;
  onProgress?: (requests: number) => void;
}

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
  const recorder = new Recorder(device);
  const { exchanges } = recorder;
  const standIn = new StandInBus(bus.config.timezone, bus.clock, (request) =>
    recorder.ask(request).finally(() => onProgress?.(exchanges.length)),
  );
  const fresh = new Device(standIn, model, { unit });
  await examine(fresh).finally(() => fresh.close());
  if (recorder.firstFailure && !exchanges.some((exchange) => 'reply' in exchange))
    throw recorder.firstFailure;
  return exchanges;
}
