import type { Bus } from '../bus/bus';
import type { Device } from '../device/device';
import { Mutex } from '../support/mutex';

const TURNS = new WeakMap<Bus, { mutex: Mutex; waiting: (() => Promise<void>)[] }>();
/** Milliseconds after a turn in which a relay cannot go first, so that those which keep tripping hold up no other. */
const RECENT = 60_000;

/**
 * When one journal's new faults may be read: after the alarms of the whole line, and after the relays that
 * tripped earlier. Read all at once, each record would take as long as all together.
 */
export class RecordTurn {
  /** It has been asked for, and has not begun. */
  isWaiting = false;
  readonly #bus: Bus;
  readonly #unit: number;
  readonly #closed: AbortSignal;
  /** On the clock's `now`. */
  #tripAt = -Infinity;
  #askedAt = -Infinity;
  /** The faults that polls have counted, and whose records have not come. */
  #counted = 0;
  #end: (() => void) | undefined;

  constructor({ bus, unit }: Device, closed: AbortSignal) {
    this.#unit = unit;
    this.#bus = bus;
    this.#closed = closed;
  }

  /** After each poll, with the number of faults that await their records. */
  count(awaited: number): void {
    if (awaited > this.#counted) this.#tripAt = this.#bus.clock.now();
    this.#counted = awaited;
  }

  /**
   * The turn lasts from the call of `begin` until `end`.
   * @param wasLatched so the record may be the trip's only alarm, and goes ahead of those that wait
   */
  ask(begin: () => void, wasLatched: boolean): void {
    const bus = this.#bus;
    const goesFirst = wasLatched && bus.clock.now() - this.#askedAt > RECENT;
    this.#askedAt = bus.clock.now();
    const turns = TURNS.get(bus) ?? { mutex: new Mutex(), waiting: [] };
    TURNS.set(bus, turns);
    this.isWaiting = true;
    bus.alarmScan.noteTrip(this.#unit, this.#tripAt);
    turns.waiting[goesFirst ? 'unshift' : 'push'](async () => {
      await this.#untilScanned();
      this.isWaiting = false;
      if (this.#closed.aborted) return;
      await new Promise<void>((resolve) => {
        this.#end = resolve;
        begin();
      });
    });
    void turns.mutex.run(async () => turns.waiting.shift()?.());
  }

  end(): void {
    this.#end?.();
  }

  /** A look can find a trip's record before any poll has counted the trip. The alarms still go first. */
  beforeSending(found: number): Promise<void> {
    if (found > this.#counted) this.#tripAt = this.#bus.clock.now();
    return this.#untilScanned();
  }

  #untilScanned(): Promise<void> {
    const { alarmScan } = this.#bus;
    alarmScan.noteTrip(this.#unit, this.#tripAt);
    return alarmScan.run(this.#closed);
  }
}
