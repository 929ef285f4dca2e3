import { Device } from '../../device/device';
import { modelFor } from '../../device/known-models';
import type { Model } from '../../device/model';
import { DeviceException, ILLEGAL_ADDRESS } from '../../modbus/exceptions';
import { exceptionCodeOf, functionOf } from '../../modbus/request';
import { RegisterImage } from '../../registers/image';
import { systemClock, type Clock } from '../../support/clock';
import { badInput, SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { en, label, type Language } from '../../support/label';
import { TimeZone } from '../../support/time-zone';
import {
  CAPTURE_FORMAT,
  isLost,
  readOf,
  replyOf,
  wordsOf,
  type Capture,
  type Conclusions,
  type Exchange,
} from './capture';
import { examine } from './examine';
import { conclude } from './findings';
import { StandInBus, type Answer } from './stand-in-bus';

export interface ReplayOptions {
  /** Of the findings. Default: en-US. */
  language?: Language;
  /** Default: the one that the capture names. */
  model?: Model;
  clock?: Clock;
}

/** What this version makes of the answers in a capture. Throws BAD_INPUT. */
export async function replayCapture(
  file: Pick<Capture, 'capture' | 'exchanges'>,
  { language = 'en-US', clock = systemClock, ...options }: ReplayOptions = {},
): Promise<Conclusions> {
  const format = (file as Partial<Capture> | null)?.capture?.format;
  if (format !== CAPTURE_FORMAT) {
    const remedy = label(
      'Choose a file that "checkAssumptions" gave, or update the package',
      'Выберите файл, выданный командой "checkAssumptions", или обновите пакет',
    );
    throw badInput(
      en`The capture is in format ${quote(format)}, and this version reads format ${CAPTURE_FORMAT}. ${remedy}.`
        .ru`Файл ответов имеет формат ${quote(format)}, а эта версия читает формат ${CAPTURE_FORMAT}. ${remedy}.`,
    );
  }
  const { capture, exchanges } = file;
  const model = options.model ?? modelFor(capture.model);
  const at = Date.parse(capture.recordedAt);
  const timezone = new TimeZone(capture.timezone === 'local' ? undefined : capture.timezone);
  const image = new RegisterImage(timezone);
  for (const { read, words } of exchanges.flatMap((exchange) => wordsOf(exchange) ?? []))
    image.store(read.space, read.address, words);

  const then: Clock = { now: () => clock.now(), epoch: () => at, after: clock.after.bind(clock) };
  let lostReplies = 0;
  const bus = new StandInBus(
    timezone,
    then,
    answersFrom(exchanges, image, () => lostReplies++),
  );
  const device = new Device(bus, model, { unit: capture.unit });
  const { readings, ...examined } = await examine(device, () => lostReplies).finally(() => device.close());
  image.byteOrders = device.byteOrders;
  const isComplete = examined.interrupted.length === 0 && Object.keys(examined.failures).length === 0;
  return { ...conclude(model, { ...examined, at, image }, language), isComplete, readings };
}

/** Each request gets its answers in their order. A later version may divide its reads otherwise: it gets the same registers. */
function answersFrom(exchanges: readonly Exchange[], image: RegisterImage, onLost: () => void): Answer {
  const hasLosses = exchanges.some(isLost);
  const queues = new Map<string, Exchange[]>();
  for (const exchange of exchanges)
    queues.set(exchange.request, [...(queues.get(exchange.request) ?? []), exchange]);
  return (request) => {
    const queue = queues.get(request.pdu.toString('hex')) ?? [];
    const exchange = queue.length > 1 ? queue.shift() : queue[0];
    const read = readOf(request.pdu);
    const words = read && image.words(read);
    // After a loss, the recording version may have left out what this one asks for.
    if (exchange ? isLost(exchange) : hasLosses && !words) onLost();
    if (exchange && 'error' in exchange)
      return Promise.reject(
        new SubstationError(
          // A link that came back did not end the recorded check, so it must not end its replay.
          exchange.error === 'LINK_DOWN' ? 'TIMEOUT' : exchange.error,
          label(
            'The capture holds no good reply to this.',
            'В файле ответов нет верного ответа на этот запрос.',
          ),
        ),
      );
    const reply = exchange ? Buffer.from(exchange.reply, 'hex') : words && replyOf(read, words);
    const exception = reply && exceptionCodeOf(reply);
    if (reply && exception === undefined) return Promise.resolve(reply);
    return Promise.reject(new DeviceException(functionOf(request), exception ?? ILLEGAL_ADDRESS));
  };
}
