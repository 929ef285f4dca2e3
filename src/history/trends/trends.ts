import { join } from 'node:path';
import type { Clock, Timer } from '../../support/clock';
import { asSubstationError, type SubstationError } from '../../support/errors';
import { Mutex } from '../../support/mutex';
import { Notifier } from '../../support/notifier';
import { Database } from '../database/database';
import type { Figures } from '../report/figures';
import type { KeptDevice, Limits, Period, TripsOfPeriod } from '../types';
import { emptyBatch, isEmpty, type Batch, type Readings } from './batch';
import type { TrendService } from './service';
import type { Steps } from './steps';

/** Milliseconds between writes. A power cut may lose a minute, and each write wears an SD card. */
export const WRITE_PERIOD = 50_000;
/** Values. A greater batch is written early, since handing it over holds up the event loop. */
const LARGEST_BATCH = 60_000;
/** Values that wait for a disk that fails: about two hours of 300 points. */
const MOST_UNWRITTEN = 2_000_000;

export interface Reading {
  readonly ids: readonly string[];
  readonly time: number;
  readonly values: readonly number[];
}

const sizeOf = ({ readings }: Batch): number => readings.reduce((sum, { values }) => sum + values.length, 0);

/** The trends of one folder. It holds what is new until that is on the disk. */
export class Trends {
  /** The last moment to add something to a write, or to an answer. */
  readonly collecting = new Notifier();
  readonly changed = new Notifier();
  /** The size limit has left only so many days. */
  readonly shortened = new Notifier<number>();
  readonly problems: Notifier<SubstationError>;
  /** Why the last write failed. Undefined before the first. */
  outcome: SubstationError | 'written' | undefined;
  readonly #database: Database<TrendService>;
  readonly #clock: Clock;
  readonly #limits: () => Limits;
  /** A question must see each batch once: either in the file or among the unwritten. */
  readonly #turns = new Mutex();
  readonly #waiting: Batch[] = [];
  readonly #described = new Map<string, string>();
  readonly #lastValues = new Map<string, string | null>();
  #open = { batch: emptyBatch(), size: 0, byIds: new Map<Reading['ids'], Readings>() };
  #isFirst = true;
  #timer: Timer;

  constructor(directory: string, clock: Clock, limits: () => Limits) {
    this.#clock = clock;
    this.#limits = limits;
    this.#database = new Database(join(directory, 'trends.db'), require.resolve('./service'), clock);
    this.problems = this.#database.problems;
    // The file may be a new one after any of them.
    this.problems.listen(() => {
      this.#described.clear();
      for (const point of this.#lastValues.keys()) this.#lastValues.set(point, '');
    });
    this.#timer = clock.after(WRITE_PERIOD, () => void this.write());
    void this.write();
  }

  /**
   * @param reading its `ids` are the same array from one reading of a device to the next
   * @param before the reading that held until this one
   */
  add({ ids, time, values }: Reading, before: Reading | undefined): void {
    const open = this.#open;
    let readings = open.byIds.get(ids);
    if (!readings) {
      const [times, follows] = before ? [[before.time], [false]] : [[], []];
      readings = { ids, times, follows, values: [...(before?.values ?? [])], repeatsFirst: !!before };
      open.byIds.set(ids, readings);
      open.batch.readings.push(readings);
    }
    readings.times.push(time);
    readings.follows.push(before !== undefined);
    for (const value of values) readings.values.push(value);
    const wasSmall = open.size < LARGEST_BATCH;
    open.size += values.length;
    if (wasSmall && open.size >= LARGEST_BATCH) void this.#writeOpen();
  }

  /** Only what differs from the value before is kept. */
  change(point: string, time: number, value: string | null): void {
    if ((this.#lastValues.get(point) ?? null) === value) return;
    this.#lastValues.set(point, value);
    this.#open.batch.changes.push({ point, time, value });
  }

  describe(device: KeptDevice): void {
    const json = JSON.stringify(device);
    if (this.#described.get(device.id) === json) return;
    this.#described.set(device.id, json);
    this.#open.batch.devices.push(device);
  }

  values(point: string, steps: Steps): Promise<Float64Array> {
    return this.#ask((unwritten) => {
      const readings = unwritten.readings.filter(({ ids }) => ids.includes(point));
      return this.#database.call('trend', point, steps, { ...unwritten, readings });
    });
  }

  devices(): Promise<KeptDevice[]> {
    return this.#ask(({ devices }) => this.#database.call('devices', devices));
  }

  figures(period: Period, trips: TripsOfPeriod, only?: readonly string[]): Promise<Figures> {
    return this.#ask((unwritten) =>
      this.#database.call('figures', period, trips, this.#clock.epoch(), unwritten, only),
    );
  }

  /** Never rejects. What cannot be written waits for the next time. */
  write(): Promise<void> {
    this.#timer.cancel();
    this.#timer = this.#clock.after(WRITE_PERIOD, () => void this.write());
    this.collecting.notify();
    return this.#writeOpen();
  }

  /** Returns whether all is written. */
  async close(): Promise<boolean> {
    const written = this.write();
    this.#timer.cancel();
    await written;
    await this.#database.close();
    return this.#waiting.every(({ readings }) => readings.length === 0);
  }

  #writeOpen(): Promise<void> {
    this.#waiting.push(this.#open.batch);
    this.#open = { batch: emptyBatch(), size: 0, byIds: new Map() };
    let excess = this.#waiting.reduce((sum, batch) => sum + sizeOf(batch), -MOST_UNWRITTEN);
    for (const batch of this.#waiting) {
      if (excess <= 0 || !(this.outcome instanceof Error)) break;
      excess -= sizeOf(batch);
      batch.readings.length = 0;
    }
    return this.#turns.run(async () => {
      let isReplaced = false as boolean;
      const stop = this.#database.replaced.listen(() => (isReplaced = true));
      await this.#writeWaiting();
      if (isReplaced) await this.#writeWaiting();
      stop();
      this.changed.notify();
    });
  }

  async #writeWaiting(): Promise<void> {
    try {
      for (let [batch] = this.#waiting; batch; [batch] = this.#waiting) {
        // An empty one would not show that the disk works again.
        const isWritten = !isEmpty(batch) || this.#isFirst;
        const isSummed = isWritten && (await this.#database.call('write', batch, this.#isFirst));
        this.#waiting.shift();
        if (isWritten) [this.#isFirst, this.outcome] = [false, 'written'];
        const daysLeft = isSummed ? await this.#database.call('thinOut', this.#limits()) : undefined;
        if (daysLeft !== undefined) this.shortened.notify(daysLeft);
      }
    } catch (error) {
      this.outcome = asSubstationError(error, 'STORAGE');
      const filled = this.#waiting.filter((batch, index) => index === 0 || !isEmpty(batch));
      this.#waiting.splice(0, Infinity, ...filled);
    }
  }

  #ask<Answer>(ask: (unwritten: Batch) => Promise<Answer>): Promise<Answer> {
    return this.#turns.run(() => {
      this.collecting.notify();
      const batches = [...this.#waiting, this.#open.batch];
      return ask({
        readings: batches.flatMap(({ readings }) => readings),
        changes: batches.flatMap(({ changes }) => changes),
        devices: batches.flatMap(({ devices }) => devices),
      });
    });
  }
}
