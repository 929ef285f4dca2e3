import type { Device } from '../../device/device';
import { LostRecording } from '../../records/download';
import { downloadOf, listWith, slotsOf, type ListedOscillogram } from '../../records/oscillograms';
import type { List } from '../../records/list';
import { incidentOf, secondsBetween } from '../../reports/incidents';
import { recordingOf } from '../../reports/trip-waveform';
import type { Timer } from '../../support/clock';
import { hasCode } from '../../support/errors';
import type { FaultFile } from './fault-file';
import { incidentsOf } from './records';
import type { Match } from './store';

/** Milliseconds after each failure in a row. A good poll must come between two tries too. */
const PAUSES = [0, 2000, 10_000, 60_000, 300_000];
/** Milliseconds between the looks for a new trip's recording, in case the relay does not count it. */
const LOOKS = [1000, 3000, 60_000];
const MOST_REFUSALS = 3;
/** Milliseconds by which a trip may come after the start of its recording: the longest delay of a stage. */
const LONGEST_DELAY = 400_000;

/** Brings the recordings of one relay's trips into the archive, the oldest first. */
export class WaveformFetcher {
  readonly #id: string;
  readonly #device: Device;
  readonly #file: FaultFile;
  #slots: List | undefined;
  #isWanted = false;
  #isClosed = false;
  #hasReading = false;
  /** When the slots are to be looked at, on the steady clock. */
  #dueAt = -Infinity;
  #running: AbortController | undefined;
  #counter: unknown;
  #failures = 0;
  #refusals = new Map<string, number>();
  /** The looks that are left for the newest trip's recording. */
  #looks: number[] = [];
  #timer: Timer | undefined;
  /** When the oldest recording that the relay holds began, by its clock. */
  #oldestStart = -Infinity;

  constructor(id: string, device: Device, file: FaultFile) {
    this.#id = id;
    this.#device = device;
    this.#file = file;
  }

  /** By the relay's clock. A trip from this time on may still get its recording. */
  get awaitedFrom(): number {
    const isBusy = this.#running !== undefined || this.#dueAt !== Infinity || this.#looks.length > 0;
    return this.#isWanted && isBusy ? this.#oldestStart : Infinity;
  }

  takePoll(isWanted: boolean): void {
    const field = this.#device.model.oscillograph?.slots.counter;
    const counter = field && this.#device.lastRead(field);
    this.#isWanted = isWanted && this.#device.model.oscillograph !== undefined;
    if (counter !== this.#counter || !this.#isWanted) {
      // The slots have shifted. What has been read stays, and the order of the downloads is decided anew.
      this.#running?.abort();
      this.#dueAt = -Infinity;
    }
    this.#counter = counter;
    this.#start();
  }

  /** The journal's records have been passed on. */
  takeReading(hasNewTrip: boolean): void {
    if (hasNewTrip) {
      this.#looks = this.#hasReading ? [...LOOKS] : [];
      this.#dueAt = -Infinity;
    }
    this.#hasReading = true;
    this.#start();
  }

  close(): void {
    this.#isClosed = true;
    this.#timer?.cancel();
    this.#running?.abort();
  }

  #start(): void {
    const isDue = this.#dueAt <= this.#device.bus.clock.now();
    if (isDue && this.#isWanted && this.#hasReading && !this.#running && !this.#isClosed) void this.#run();
  }

  async #run(): Promise<void> {
    const { clock } = this.#device.bus;
    const { signal } = (this.#running = new AbortController());
    this.#dueAt = Infinity;
    this.#timer?.cancel();
    try {
      await this.#fetch(signal);
      this.#failures = 0;
    } catch (error) {
      if (!signal.aborted) {
        const isOutage = hasCode(error, 'OFFLINE', 'LINK_DOWN');
        const pause = PAUSES[isOutage ? 0 : Math.min(this.#failures++, PAUSES.length - 1)] ?? 0;
        this.#dueAt = Math.min(this.#dueAt, clock.now() + pause);
        return;
      }
    } finally {
      this.#running = undefined;
    }
    const wait = this.#dueAt === Infinity && !this.#isClosed ? this.#looks.shift() : undefined;
    if (wait !== undefined)
      this.#timer = clock.after(wait, () => {
        this.#dueAt = -Infinity;
        this.#start();
      });
    this.#start();
  }

  async #fetch(signal: AbortSignal): Promise<void> {
    const slots = (this.#slots ??= slotsOf(this.#device));
    if (!(await this.#file.untilWritten())) return;
    const held = await listWith(slots, signal);
    const starts = held.map(({ start }) => Date.parse(start ?? '') || -Infinity);
    this.#oldestStart = held.length > 0 ? Math.min(...starts) : -Infinity;
    this.#refusals = new Map(held.map(({ id }) => [id, this.#refusals.get(id) ?? 0]));
    let failure: LostRecording | undefined;
    for (const header of held.toReversed()) {
      const refusals = this.#refusals.get(header.id) ?? 0;
      const matches = refusals < MOST_REFUSALS ? await this.#tripsFor(header, held) : [];
      if (matches.length === 0) continue;
      try {
        const recording = await downloadOf(slots, header.slot).read({ signal }, true);
        const timezone = this.#device.bus.config.timezone.name;
        await this.#file.addRecording(this.#id, { ...recording, timezone }, matches);
        if (header === held[0]) this.#looks = this.#looks.slice(0, 1);
      } catch (error) {
        if (!(error instanceof LostRecording)) throw error;
        this.#refusals.set(header.id, refusals + 1);
        failure = error;
      }
    }
    this.#file.noteRecordingsDone();
    if (failure) throw failure;
  }

  /** The trips whose recording this is, unless they have had one that is as near. */
  async #tripsFor(header: ListedOscillogram, held: readonly ListedOscillogram[]): Promise<Match[]> {
    const from = Date.parse(header.start ?? '');
    if (Number.isNaN(from)) return [];
    const records = await this.#file.database.call('dated', this.#id, { from, to: from + LONGEST_DELAY });
    const incidents = incidentsOf(records);
    return records.flatMap(({ id, distance: before }) => {
      const { main, otherTrips = [] } = incidentOf(incidents, id) ?? {};
      if (main?.id !== id || !main.isTrip || recordingOf(main, otherTrips, held) !== header) return [];
      const distance = Math.abs(secondsBetween(header.time, main.time));
      return distance < (before ?? Infinity) ? [{ trip: id, distance }] : [];
    });
  }
}
