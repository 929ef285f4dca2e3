import { join } from 'node:path';
import { Saver } from '../../storage/saver';
import type { Clock, Timer } from '../../support/clock';
import { asSubstationError, type SubstationError } from '../../support/errors';
import { Notifier } from '../../support/notifier';
import { Database } from '../database/database';
import type { Limits } from '../types';
import type { Entry } from './entries';
import { SLACK } from './host-times';
import type { FaultStore, KeptRecording, Match } from './store';

/** Milliseconds between two tries of a write that fails. */
const RETRY_PERIOD = 2000;
/** Milliseconds between two writes of what may be lost at no cost: that nothing has happened. */
const QUIET_PERIOD = 900_000;
/** Entries in one write, and how many that came by wire may wait for a disk that fails. */
const MOST = { written: 200, waiting: 20_000 };

export interface FileParts {
  readonly directory: string;
  readonly clock: Clock;
  readonly limits: () => Limits;
  /** Default: the file in that directory. */
  readonly database?: Pick<Database<FaultStore>, 'call' | 'problems' | 'replaced' | 'close' | 'lacksBinding'>;
}

/** The archive's database, and what waits to be written to it. A write is tried until it succeeds. */
export class FaultFile {
  /** A record or a recording has been stored. */
  readonly changed = new Notifier();
  readonly database: NonNullable<FileParts['database']>;
  readonly #parts: FileParts;
  readonly #saver: Saver;
  #queue: Entry[] = [];
  /** By relay, the latest of the entries that can wait. */
  readonly #quiet = new Map<string, Entry>();
  #timer: Timer | undefined;
  #writtenAt: number;
  /** The host's clock less the steady one. */
  #origin: number;
  #hasRefused = false;
  readonly #problems: Partial<Record<'records' | 'recordings', SubstationError>> = {};

  constructor(parts: FileParts) {
    const { directory, clock } = (this.#parts = parts);
    this.database =
      parts.database ?? new Database(join(directory, 'faults.db'), require.resolve('./store'), clock);
    this.#saver = new Saver(clock, () => this.#write(), RETRY_PERIOD);
    this.#writtenAt = clock.now();
    this.#origin = clock.epoch() - clock.now();
  }

  get problem(): SubstationError | undefined {
    return this.#problems.records ?? this.#problems.recordings;
  }

  add(entry: Entry & { device: string }): void {
    this.#noteJump();
    if (entry.kind !== 'reading' && this.#queue.length >= MOST.waiting) {
      this.#hasRefused = true;
      return;
    }
    const earlier = this.#quiet.get(entry.device);
    this.#quiet.delete(entry.device);
    this.#queue.push(...(earlier ? [earlier] : []), entry);
    this.#saver.ask(true);
  }

  /** It replaces the relay's last such entry, and goes along with the next write. */
  addQuietly(entry: Entry & { device: string }): void {
    this.#noteJump();
    this.#quiet.set(entry.device, entry);
    this.#timer ??= this.#parts.clock.after(QUIET_PERIOD, () => {
      this.#timer = undefined;
      this.#saver.ask();
    });
  }

  async addRecording(device: string, recording: KeptRecording, matches: readonly Match[]): Promise<void> {
    const limits = this.#parts.limits();
    await this.#noting(
      'recordings',
      this.database.call('writeRecording', device, recording, matches, limits),
    );
    this.changed.notify();
  }

  /** No recording waits to be stored any more. */
  noteRecordingsDone(): void {
    this.#problems.recordings = undefined;
  }

  /** However long the disk fails. False if the file is closed before that. */
  untilWritten(): Promise<boolean> {
    return this.#saver.untilSaved();
  }

  /** Also false if something was not taken, so that its sender sends it again. */
  async untilStored(): Promise<boolean> {
    const hasRefused = this.#hasRefused;
    const mustWait = this.#queue.some(({ kind }) => kind === 'event' || kind === 'records' || kind === 'gap');
    const isSaved = !mustWait || (await this.untilWritten());
    if (hasRefused) this.#hasRefused = false;
    return isSaved && !hasRefused;
  }

  /** Tries once to write what waits. */
  flush(includesQuiet = false): Promise<void> {
    if (includesQuiet) this.#noteJump();
    if (includesQuiet && this.#quiet.size > 0) this.#saver.ask();
    return this.#saver.flush();
  }

  async close(): Promise<void> {
    this.#timer?.cancel();
    if (this.#quiet.size > 0) this.#saver.ask();
    await this.#saver.close();
    await this.database.close();
  }

  #noteJump(): void {
    const { clock } = this.#parts;
    const by = clock.epoch() - clock.now() - this.#origin;
    this.#origin += by;
    if (Math.abs(by) < SLACK) return;
    this.#releaseQuiet();
    this.#queue.push({ kind: 'jump', by });
    this.#saver.ask(true);
  }

  #releaseQuiet(): void {
    // While the disk fails, they would pile up.
    if (this.#saver.isFailing) return;
    this.#queue.push(...this.#quiet.values());
    this.#quiet.clear();
  }

  async #write(): Promise<void> {
    const { clock, limits } = this.#parts;
    this.#releaseQuiet();
    for (let left = this.#queue.length; left > 0; left -= MOST.written) {
      const [entries, now] = [this.#queue.slice(0, MOST.written), clock.now()];
      const write = this.database.call('write', entries, now - this.#writtenAt, limits());
      await this.#noting('records', write).catch((error: unknown) => {
        // Without SQLite nothing will ever be stored, and no sender may be kept waiting for that.
        if (!this.database.lacksBinding) throw error;
      });
      this.#queue = this.#queue.slice(entries.length);
      this.#writtenAt = now;
      if (entries.some((entry) => 'records' in entry && entry.records.length > 0)) this.changed.notify();
    }
  }

  async #noting(what: 'records' | 'recordings', write: Promise<void>): Promise<void> {
    try {
      await write;
      this.#problems[what] = undefined;
    } catch (error) {
      throw (this.#problems[what] = asSubstationError(error, 'STORAGE'));
    }
  }
}
