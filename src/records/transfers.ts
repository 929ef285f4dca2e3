// The samples of a recording cross the line once, however many ask for them.
import type { Bus } from '../bus/bus';
import type { Device } from '../device/device';
import type { Oscillograph } from '../device/oscillograph';
import { imageOf } from '../device/journal';
import { closedError } from '../support/errors';
import { randomId } from '../support/ids';
import type { Language } from '../support/label';
import { Notifier } from '../support/notifier';
import type { Steps } from '../support/steps';
import type { TimeZone } from '../support/time-zone';
import type { FeederNames, Recording } from '../waveform/recording';
import type { Content } from './list-reader';

/** A recording as the relay sent it. */
export interface RawRecording {
  readonly id: string;
  /** Of its slot. */
  readonly content: Content;
  readonly site: FeederNames;
  readonly samples: Buffer;
}

export function* decodeRecording(
  { id, content, site, samples }: RawRecording,
  oscillograph: Oscillograph,
  timezone: TimeZone,
  language: Language,
): Steps<Recording> {
  const image = imageOf(Buffer.from(content, 'hex'), timezone);
  const traces = yield* oscillograph.tracesOf(image, samples);
  return { header: { id, ...oscillograph.headerOf(image, language) }, site: { ...site }, ...traces };
}

/** What has been read of one recording. Whoever has the turn reads on from here. */
export class Transfer {
  readonly progressed = new Notifier();
  readonly samples: Buffer;
  received = 0;
  confirmed = 0;
  /** From which the samples that are not confirmed yet were read. */
  slot: number | undefined;
  /** Whether the relay counts samples from 0 or from 1. */
  firstNumber: number | undefined;
  site: FeederNames | undefined;
  users = 0;

  constructor(bytes: number) {
    this.samples = Buffer.alloc(bytes);
  }
}

/** Of the transfers that nobody uses now, in the whole process. */
const MOST_BYTES = 16 * 2 ** 20;
/** The one that was asked for last comes last. */
const TRANSFERS = new Map<string, Transfer>();

/** The recordings of one unit. */
export class UnitRecordings {
  /** Archives that may hold a recording, by its id. They do not reject. */
  readonly sources = new Set<(id: string) => Promise<RawRecording | undefined>>();
  /** Headers that two recordings have had, as they do while the relay's clock stands still. */
  readonly repeated = new Set<Content>();
  readonly #name = randomId();

  static of(device: Device): UnitRecordings {
    return device.shared.part(UnitRecordings);
  }

  transferOf(key: string, bytes: number): Transfer {
    const name = `${this.#name} ${key}`;
    const transfer = TRANSFERS.get(name) ?? new Transfer(bytes);
    TRANSFERS.delete(name);
    let room = MOST_BYTES - bytes;
    for (const [other, { samples, users }] of [...TRANSFERS].reverse()) {
      if (users === 0 && (room -= samples.length) < 0) TRANSFERS.delete(other);
    }
    TRANSFERS.set(name, transfer);
    return transfer;
  }

  async archived(id: string): Promise<RawRecording | undefined> {
    for (const source of this.sources) {
      const recording = await source(id);
      if (recording) return recording;
    }
    return undefined;
  }
}

/** One who wants to read on. */
export interface Reader {
  readonly transfer: Transfer;
  /** Nobody waits for it. */
  readonly isBackground: boolean;
  /** How many more recordings the relay can make before this one is gone. */
  readonly room: () => number;
}

const LINES = new WeakMap<Bus, DownloadTurns>();

/**
 * Whose turn it is on one line. Each recording has one reader at a time. Background downloads also wait for all
 * others, and the recording that is nearest to being overwritten goes first.
 */
export class DownloadTurns {
  /** In the order in which they came, with whether each is reading now. */
  readonly #readers = new Map<Reader, boolean>();
  readonly #changed = new Notifier();

  static of(bus: Bus): DownloadTurns {
    const turns = LINES.get(bus) ?? new DownloadTurns();
    LINES.set(bus, turns);
    return turns;
  }

  /** Ends the reader's last turn, and waits for its next. Tells whether it had to wait. Throws CLOSED. */
  async next(reader: Reader, signal: AbortSignal): Promise<boolean> {
    this.#readers.set(reader, false);
    this.#changed.notify();
    for (let hasWaited = false; ; hasWaited = true) {
      if (signal.aborted) throw closedError();
      if (this.#mayRead(reader)) {
        this.#readers.set(reader, true);
        return hasWaited;
      }
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          stop();
          signal.removeEventListener('abort', wake);
          resolve();
        };
        const stop = this.#changed.listen(wake);
        signal.addEventListener('abort', wake);
      });
    }
  }

  leave(reader: Reader): void {
    if (this.#readers.delete(reader)) this.#changed.notify();
  }

  #mayRead(reader: Reader): boolean {
    const all = [...this.#readers];
    if (!reader.isBackground)
      return !all.some(([other, reads]) => reads && other.transfer === reader.transfer);
    if (all.some(([other, reads]) => reads || !other.isBackground)) return false;
    return all.sort(([one], [other]) => one.room() - other.room())[0]?.[0] === reader;
  }
}
