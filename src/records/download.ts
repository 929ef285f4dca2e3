import { site, SITE_PLAN } from '../devices/rs80/model';
import { SAMPLE_LENGTH, SAMPLE_RATE, SAMPLES_PER_FRAME, samplesRequest } from '../devices/rs80/oscillograph';
import { ignoreLastingRefusal } from '../modbus/exceptions';
import { decode } from '../registers/description';
import { sleep } from '../support/clock';
import { hasCode, SubstationError } from '../support/errors';
import type { ListReader } from './list-reader';
import { headerOf, tracesOf, type Recording, type RecordingHeader, type Site } from './recording';
import type { Tracker } from './tracker';
import { isSameEntry, type Entry } from './view';

export interface Progress {
  id: string;
  /** In samples. It steps back when a stretch has to be read again. */
  received: number;
  total: number;
}

export interface DownloadOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The recording cannot be had, and a lost reply is not the cause. */
export class LostRecording extends SubstationError {
  readonly reason: 'overwritten' | 'unreadable';

  constructor(reason: LostRecording['reason'], message: string) {
    super('BAD_REPLY', message, { cause: { reason } });
    this.reason = reason;
  }
}

/** Samples between two looks at the slots. */
const STRETCH = 64 * SAMPLES_PER_FRAME;
/** Milliseconds to wait after each failure in a row. */
const PAUSES = [0, 600, 1100, 2100];

/**
 * One recording on its way. Samples do not say which recording they belong to, so a stretch of them counts only
 * once the recording has been found in the same slot after it. After a failure, `run` goes on where it stopped.
 */
export class Download {
  readonly header: RecordingHeader;
  readonly #entry: Entry;
  readonly #tracker: Tracker;
  readonly #samples: Buffer;
  #received = 0;
  #confirmed = 0;
  /** Whether the relay counts samples from 0 or from 1. */
  #firstNumber: number | undefined;
  #site: Site | undefined;

  /** @param tracker of the slots, which has seen the entry; nobody else may use it */
  constructor(tracker: Tracker, entry: Entry) {
    this.#tracker = tracker;
    this.#entry = entry;
    this.header = headerOf(tracker.list.device, tracker.idOf(entry), entry.content);
    this.#samples = Buffer.alloc(this.header.sampleCount * SAMPLE_LENGTH);
  }

  async run({ signal, onProgress }: DownloadOptions = {}): Promise<Recording> {
    const { device } = this.#tracker.list;
    const reader = this.#tracker.reader('bulk', signal);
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
    return { header: this.header, site: this.#site, ...tracesOf(device, this.#entry.content, this.#samples) };
  }

  async #readSite({ access }: ListReader): Promise<Site> {
    const image = this.#tracker.list.device.newImage();
    await access.loadIfServed(SITE_PLAN, image);
    return decode(site, image);
  }

  async #readStretch(reader: ListReader, tell: () => void): Promise<void> {
    const slot = this.#slot();
    const { sampleCount } = this.header;
    const end = Math.min(this.#confirmed + STRETCH, sampleCount);
    const first = (this.#firstNumber ??= await findFirstNumber(reader, slot, sampleCount));
    while (first !== undefined && this.#received < end) {
      const count = Math.min(SAMPLES_PER_FRAME, end - this.#received);
      const samples = await readSamples(reader, slot, first + this.#received, count);
      if (!samples) break;
      samples.copy(this.#samples, this.#received * SAMPLE_LENGTH);
      this.#received += count;
      tell();
    }
    if (!(await this.#tracker.isUpToDate(reader))) await this.#tracker.update(reader);
    if (this.#slot() !== slot) {
      this.#received = this.#confirmed;
      if (this.#confirmed === 0) this.#firstNumber = undefined;
      return;
    }
    this.#confirmed = this.#received;
    if (this.#received === end) return;
    throw new LostRecording(
      'unreadable',
      `Slot ${slot} has ${sampleCount} samples by its header, but gives none past ${this.#received}. Read it with the maker’s program.`,
    );
  }

  #slot(): number {
    const index =
      this.#tracker.sighting?.view.entries.findIndex((entry) => isSameEntry(entry, this.#entry)) ?? -1;
    if (index !== -1) return index + 1;
    throw new LostRecording(
      'overwritten',
      'Newer oscillograms pushed this one out of the relay before it was read.',
    );
  }
}

/** Each answer takes a sample that only such a relay has, because a refusal may have other causes. */
async function findFirstNumber(
  reader: ListReader,
  slot: number,
  sampleCount: number,
): Promise<0 | 1 | undefined> {
  if (await readSamples(reader, slot, 0, 1)) return 0;
  return (await readSamples(reader, slot, sampleCount, 1)) ? 1 : undefined;
}

/** Undefined if they are out of range. */
async function readSamples(
  { access }: ListReader,
  slot: number,
  first: number,
  count: number,
): Promise<Buffer | undefined> {
  const request = samplesRequest(slot, first, count);
  const samples = (await access.send(request).catch(ignoreLastingRefusal))?.subarray(request.pdu.length);
  for (let index = 0; index < count; index++) {
    if (samples?.readUInt16BE(index * SAMPLE_LENGTH) !== SAMPLE_RATE) return undefined;
  }
  return samples;
}
