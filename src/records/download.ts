import type { Device } from '../device/device';
import { knownModels } from '../device/known-models';
import { countedBetween } from '../device/journal';
import type { Oscillograph } from '../device/oscillograph';
import { ignoreLastingRefusal } from '../modbus/exceptions';
import { decode, fieldsOf } from '../registers/description';
import { planReads } from '../registers/read-plan';
import { waitAWhile } from '../storage/handover';
import { sleep } from '../support/clock';
import { hasCode, SubstationError } from '../support/errors';
import { either, en, label, type Label, type Language } from '../support/label';
import { badProperty } from '../support/properties';
import { inTurns } from '../support/steps';
import type { Recording, RecordingHeader, FeederNames } from '../waveform/recording';
import { isSameEntry, type ListEntry } from './listing';
import type { List } from './list';
import { imageFor, type ListReader } from './list-reader';
import { decodeRecording, DownloadTurns, Transfer, UnitRecordings, type RawRecording } from './transfers';

export interface Progress {
  id: string;
  /** In samples. It steps back when a stretch has to be read again. */
  received: number;
  total: number;
}

export interface DownloadOptions {
  signal?: AbortSignal;
  /** Of the label. Default: the bus's. */
  language?: Language;
  onProgress?: (progress: Progress) => void;
}

/** The recording cannot be downloaded, for a reason other than a lost reply. */
export class LostRecording extends SubstationError {
  readonly reason: 'overwritten' | 'unreadable';

  constructor(reason: LostRecording['reason'], message: Label) {
    super('BAD_REPLY', message, { cause: { reason } });
    this.reason = reason;
  }
}

/** Throws BAD_CONFIG. */
export function oscillographOf({ model }: Device): Oscillograph {
  if (model.oscillograph) return model.oscillograph;
  const titles = knownModels().flatMap(({ oscillograph, title }) => (oscillograph ? title : []));
  throw badProperty(
    'model',
    en`A ${model.title} records no oscillograms. Only a ${either(titles)} does.`
      .ru`${model.title} не записывает осциллограммы. Их записывает только ${either(titles)}.`,
  );
}

export function headerOf(
  slots: List,
  entry: ListEntry,
  language = slots.device.bus.config.language,
): RecordingHeader {
  const { device } = slots;
  return {
    id: slots.idOf(entry),
    ...oscillographOf(device).headerOf(imageFor(device, entry.content), language),
  };
}

/** Frames between two looks at the slots. */
const STRETCH = 64;
/** Milliseconds between them in a background download. It follows a trip, and the next may shift the slots soon. */
const SHORT_STRETCH = 2000;
/**
 * After each frame, a background download lets polls and a trip's record have the line, for as long as so many
 * frames take. The other two are milliseconds.
 */
const GIVING_WAY = { frames: 3, most: 1000, look: 5 };
/** Milliseconds to wait after each failure in a row. */
const PAUSES = [0, 600, 1100, 2100];

/**
 * One recording on its way to one asker. Samples do not say which recording they belong to, so a stretch of them
 * counts only once the recording has been found in the same slot after it. What has been read is shared with
 * all who ask for that recording, and outlasts a failure.
 */
export class Download {
  readonly header: RecordingHeader;
  readonly #entry: ListEntry;
  readonly #slots: List;
  readonly #oscillograph: Oscillograph;
  readonly #transfer: Transfer;
  /** No other recording can have its id, so an archive may be asked for it. */
  readonly #isDistinct: boolean;

  /**
   * @param slots has seen the entry; nobody else may use it
   * @param isFresh it is read from the relay even if it has been read before
   */
  constructor(slots: List, entry: ListEntry, isFresh = false) {
    this.#slots = slots;
    this.#oscillograph = oscillographOf(slots.device);
    this.#entry = entry;
    const { id, time, sampleCount } = (this.header = headerOf(slots, entry));
    const unit = UnitRecordings.of(slots.device);
    const entries = slots.listing?.entries ?? [];
    for (const { content, twin } of entries) if (twin > 1) unit.repeated.add(content);
    this.#isDistinct = !isFresh && time !== null && !unit.repeated.has(entry.content);
    const index = entries.findIndex((other) => isSameEntry(other, entry));
    const key = this.#isDistinct ? id : `${id} ${countedBetween(slots.layout, index, slots.counter)}`;
    const bytes = sampleCount * this.#oscillograph.sampleLength;
    const isShared = this.#isDistinct || (!isFresh && index !== -1 && slots.counter !== null);
    this.#transfer = isShared ? unit.transferOf(key, bytes) : new Transfer(bytes);
  }

  async run(options: DownloadOptions = {}): Promise<Recording> {
    const { device } = this.#slots;
    const { clock, config } = device.bus;
    const { signal = device.closed, language = config.language } = options;
    const steps = decodeRecording(await this.read(options), this.#oscillograph, config.timezone, language);
    return inTurns(steps, () => sleep(clock, 0, signal));
  }

  /** @param isBackground it gives way to every download that somebody waits for */
  async read(options: DownloadOptions, isBackground = false): Promise<RawRecording> {
    const [transfer, { id, sampleCount: total }] = [this.#transfer, this.header];
    const tell = (): void => options.onProgress?.({ id, received: transfer.received, total });
    const stop = transfer.progressed.listen(tell);
    transfer.users++;
    try {
      if (this.#isWhole) tell();
      // An archive whose disk hangs must not hold up the download.
      else if (this.#isDistinct && transfer.received === 0)
        await waitAWhile(this.#slots.device.bus.clock, this.#takeFromArchive());
      const site = await this.#readRest(options.signal ?? this.#slots.device.closed, isBackground);
      return { id, content: this.#entry.content, site, samples: transfer.samples };
    } finally {
      transfer.users--;
      stop();
    }
  }

  get #isWhole(): boolean {
    return this.#transfer.site !== undefined && this.#transfer.confirmed === this.header.sampleCount;
  }

  async #takeFromArchive(): Promise<void> {
    const transfer = this.#transfer;
    const kept = await UnitRecordings.of(this.#slots.device).archived(this.header.id);
    // Another asker may have begun meanwhile.
    if (kept?.samples.length !== transfer.samples.length || transfer.slot !== undefined) return;
    kept.samples.copy(transfer.samples);
    transfer.site = kept.site;
    transfer.received = transfer.confirmed = this.header.sampleCount;
    transfer.progressed.notify();
  }

  async #readRest(signal: AbortSignal, isBackground: boolean): Promise<FeederNames> {
    const [transfer, slots] = [this.#transfer, this.#slots];
    const { bus } = slots.device;
    const reader = slots.reader('bulk', signal);
    const turns = DownloadTurns.of(bus);
    const self = { transfer, isBackground, room: () => (slots.listing?.capacity ?? 0) - this.#index() };
    let failures = 0;
    const tell = (): void => {
      failures = 0;
      transfer.progressed.notify();
    };
    try {
      while (!transfer.site || !this.#isWhole) {
        try {
          const hasWaited = await turns.next(self, signal);
          if (this.#isWhole) continue;
          if (hasWaited) await this.#findAgain(reader);
          transfer.site ??= await this.#readSite(reader);
          await this.#readStretch(reader, tell, isBackground ? signal : undefined);
        } catch (error) {
          const pause = PAUSES[failures++];
          const mayPass = hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'OFFLINE', 'LINK_DOWN', 'DEVICE_EXCEPTION');
          const isGone = error instanceof LostRecording && error.reason === 'overwritten';
          if (pause === undefined || !mayPass || isGone) throw error;
          turns.leave(self);
          await sleep(bus.clock, pause, signal);
        }
      }
      return transfer.site;
    } finally {
      turns.leave(self);
    }
  }

  async #readSite({ access }: ListReader): Promise<FeederNames> {
    const image = this.#slots.device.newImage();
    const { site } = this.#oscillograph;
    await access.loadIfServed(planReads(fieldsOf(site)), image);
    return decode(site, image);
  }

  /** @param background the signal of a download that nobody waits for */
  async #readStretch(reader: ListReader, tell: () => void, background?: AbortSignal): Promise<void> {
    const transfer = this.#transfer;
    const { bus } = this.#slots.device;
    const { clock } = bus;
    const endsAt = clock.now() + (background ? SHORT_STRETCH : Infinity);
    const slot = this.#noteSlot();
    const { sampleCount } = this.header;
    const { samplesPerFrame, sampleLength } = this.#oscillograph;
    let end = Math.min(transfer.confirmed + STRETCH * samplesPerFrame, sampleCount);
    const first = (transfer.firstNumber ??= await this.#findFirstNumber(reader, slot));
    while (first !== undefined && transfer.received < end) {
      const count = Math.min(samplesPerFrame, end - transfer.received);
      const askedAt = clock.now();
      const samples = await this.#readSamples(reader, slot, first + transfer.received, count);
      if (!samples) break;
      samples.copy(transfer.samples, transfer.received * sampleLength);
      transfer.received += count;
      if (clock.now() >= endsAt) end = transfer.received;
      tell();
      const until =
        clock.now() +
        (background ? Math.min(GIVING_WAY.most, GIVING_WAY.frames * (clock.now() - askedAt)) : 0);
      while (!bus.isIdle && clock.now() < until) await sleep(clock, GIVING_WAY.look, background);
    }
    await this.#findAgain(reader);
    if (this.#noteSlot() !== slot) return;
    transfer.confirmed = transfer.received;
    if (transfer.received === end) return;
    throw new LostRecording(
      'unreadable',
      en`Slot ${slot} has ${sampleCount} samples by its header, but gives none past ${transfer.received}. Read it with the maker’s program.`
        .ru`По заголовку число отсчётов в ячейке ${slot} равно ${sampleCount}, но после ${transfer.received} они не выдаются. Прочитайте её программой изготовителя.`,
    );
  }

  /** Each answer takes a sample that only such a relay has, because a refusal may have other causes. */
  async #findFirstNumber(reader: ListReader, slot: number): Promise<0 | 1 | undefined> {
    if (await this.#readSamples(reader, slot, 0, 1)) return 0;
    return (await this.#readSamples(reader, slot, this.header.sampleCount, 1)) ? 1 : undefined;
  }

  /** Undefined if they are out of range. */
  async #readSamples(
    { access }: ListReader,
    slot: number,
    first: number,
    count: number,
  ): Promise<Buffer | undefined> {
    const reply = await access
      .send(this.#oscillograph.samplesRequest(slot, first, count))
      .catch(ignoreLastingRefusal);
    return reply && this.#oscillograph.samplesIn(reply);
  }

  async #findAgain(reader: ListReader): Promise<void> {
    if (!(await this.#slots.isUpToDate(reader))) await this.#slots.update(reader);
  }

  #index(): number {
    return this.#slots.listing?.entries.findIndex((entry) => isSameEntry(entry, this.#entry)) ?? -1;
  }

  /** Where the recording is now. If it has moved, what is not confirmed may be another's. */
  #noteSlot(): number {
    const [transfer, slot] = [this.#transfer, this.#index() + 1];
    if (slot !== transfer.slot) {
      [transfer.slot, transfer.received] = [slot, transfer.confirmed];
      if (transfer.confirmed === 0) transfer.firstNumber = undefined;
    }
    if (slot > 0) return slot;
    throw new LostRecording(
      'overwritten',
      label(
        'Newer oscillograms pushed this one out of the relay before it was read.',
        'Новые осциллограммы вытеснили эту из реле раньше, чем она была прочитана.',
      ),
    );
  }
}
