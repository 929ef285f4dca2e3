import { Device } from '../../device/device';
import type { Language } from '../../support/label';
import { CAPTURE_FORMAT, type Capture, type CaptureHeader, type Exchange } from './capture';
import { examine, otherModelIn } from './examine';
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
  const exchanges = await record(device, options);
  const conclusions = await replayCapture({ capture, exchanges }, { language, model, clock: bus.clock });
  return { capture, ...conclusions, exchanges };
}

async function record(
  device: Device,
  { identifying = false, onProgress }: CheckOptions,
): Promise<Exchange[]> {
  const { bus, model, unit } = device;
  const recorder = new Recorder(device);
  const { exchanges } = recorder;
  const standIn = new StandInBus(bus.config.timezone, bus.clock, (request) =>
    recorder.ask(request).finally(() => onProgress?.(exchanges.length)),
  );
  const fresh = new Device(standIn, model, { unit });
  const examination = await examine(fresh).finally(() => fresh.close());
  if (recorder.firstFailure && !exchanges.some((exchange) => 'reply' in exchange))
    throw recorder.firstFailure;
  // Finding out what a wrong device is may have read its serial number, at that model's addresses.
  const other = otherModelIn(examination);
  return masked(model, other ? masked(other, exchanges, identifying) : exchanges, identifying);
}
