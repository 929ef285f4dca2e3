import type { Device } from '../device/device';
import { knownModels } from '../device/known-models';
import type { Oscillograph } from '../device/oscillograph';
import { ignoreLastingRefusal } from '../modbus/exceptions';
import { decode, fieldsOf } from '../registers/description';
import { planReads } from '../registers/read-plan';
import { sleep } from '../support/clock';
import { hasCode, SubstationError } from '../support/errors';
import { either, en, label, type Label, type Language } from '../support/label';
import { badProperty } from '../support/properties';
import { inTurns } from '../support/steps';
import type { Recording, RecordingHeader, FeederNames } from '../waveform/recording';
import { isSameEntry, type ListEntry } from './history';
import type { List } from './list';
import { imageFor, type ListReader } from './list-reader';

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
/** Milliseconds to wait after each failure in a row. */
const PAUSES = [0, 600, 1100, 2100];

/**
 * One recording on its way. Samples do not say which recording they belong to, so a stretch of them counts only
 * once the recording has been found in the same slot after it. After a failure, `run` goes on where it stopped.
 */
export class Download {
  readonly header: RecordingHeader;
  readonly #entry: ListEntry;
  readonly #slots: List;
  readonly #oscillograph: Oscillograph;
  readonly #samples: Buffer;
  #received = 0;
  #confirmed = 0;
  /** Whether the relay counts samples from 0 or from 1. */
  #firstNumber: number | undefined;
  #site: FeederNames | undefined;

  /** @param slots has seen the entry; nobody else may use it */
  constructor(slots: List, entry: ListEntry) {
    this.#slots = slots;
    this.#oscillograph = oscillographOf(slots.device);
    this.#entry = entry;
    this.header = headerOf(slots, entry);
    this.#samples = Buffer.alloc(this.header.sampleCount * this.#oscillograph.sampleLength);
  }

  async run({ signal, language, onProgress }: DownloadOptions = {}): Promise<Recording> {
    const { device } = this.#slots;
    const reader = this.#slots.reader('bulk', signal);
    const { id, sampleCount: total } = this.header;
    let failures = 0;
    const tell = (): void => {
      failures = 0;
      onProgress?.({ id, received: this.#received, total });
    };
    while (!this.#site || this.#confirmed < total) {
      try {
        this.#site ??= await this.#readSite(reader);
        await this.#readStretch(reader, tell);
      } catch (error) {
        const pause = PAUSES[failures++];
        const mayPass = hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'OFFLINE', 'LINK_DOWN', 'DEVICE_EXCEPTION');
        const isGone = error instanceof LostRecording && error.reason === 'overwritten';
        if (pause === undefined || !mayPass || isGone) throw error;
        await sleep(device.bus.clock, pause, signal ?? device.closed);
      }
    }
    const steps = this.#oscillograph.tracesOf(imageFor(device, this.#entry.content), this.#samples);
    const traces = await inTurns(steps, () => sleep(device.bus.clock, 0, signal ?? device.closed));
    return { header: headerOf(this.#slots, this.#entry, language), site: this.#site, ...traces };
  }

  async #readSite({ access }: ListReader): Promise<FeederNames> {
    const image = this.#slots.device.newImage();
    const { site } = this.#oscillograph;
    await access.loadIfServed(planReads(fieldsOf(site)), image);
    return decode(site, image);
  }

  async #readStretch(reader: ListReader, tell: () => void): Promise<void> {
    const slot = this.#slot();
    const { sampleCount } = this.header;
    const { samplesPerFrame, sampleLength } = this.#oscillograph;
    const end = Math.min(this.#confirmed + STRETCH * samplesPerFrame, sampleCount);
    const first = (this.#firstNumber ??= await this.#findFirstNumber(reader, slot));
    while (first !== undefined && this.#received < end) {
      const count = Math.min(samplesPerFrame, end - this.#received);
      const samples = await this.#readSamples(reader, slot, first + this.#received, count);
      if (!samples) break;
      samples.copy(this.#samples, this.#received * sampleLength);
      this.#received += count;
      tell();
    }
    if (!(await this.#slots.isUpToDate(reader))) await this.#slots.update(reader);
    if (this.#slot() !== slot) {
      this.#received = this.#confirmed;
      if (this.#confirmed === 0) this.#firstNumber = undefined;
      return;
    }
    this.#confirmed = this.#received;
    if (this.#received === end) return;
    throw new LostRecording(
      'unreadable',
      en`Slot ${slot} has ${sampleCount} samples by its header, but gives none past ${this.#received}. Read it with the maker’s program.`
        .ru`По заголовку число отсчётов в ячейке ${slot} равно ${sampleCount}, но после ${this.#received} они не выдаются. Прочитайте её программой изготовителя.`,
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

  #slot(): number {
    const index = this.#slots.history?.entries.findIndex((entry) => isSameEntry(entry, this.#entry)) ?? -1;
    if (index !== -1) return index + 1;
    throw new LostRecording(
      'overwritten',
      label(
        'Newer oscillograms pushed this one out of the relay before it was read.',
        'Новые осциллограммы вытеснили эту из реле раньше, чем она была прочитана.',
      ),
    );
  }
}
