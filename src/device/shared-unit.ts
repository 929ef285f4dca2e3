import type { Bus } from '../bus/bus';
import { ReadSplitter } from './read-splitter';

const UNITS_OF_BUS = new WeakMap<Bus, Map<number, SharedUnit>>();

/** What all the users of one address on one bus must have in common. */
export class SharedUnit {
  readonly splitter: ReadSplitter;
  /** Counts the writes that may have made the rarely read values out of date. */
  writes = 0;
  /** Counts the times that a user found the device gone that had been there. */
  swaps = 0;
  users = 0;
  readonly #modelsThere = new Set<string>();
  readonly #parts = new Map<unknown, unknown>();

  private constructor(splitter: ReadSplitter) {
    this.splitter = splitter;
  }

  static of(bus: Bus, unit: number): SharedUnit {
    const units = UNITS_OF_BUS.get(bus) ?? new Map<number, SharedUnit>();
    const shared = units.get(unit) ?? new SharedUnit(new ReadSplitter(bus.units.get(unit), bus.clock));
    UNITS_OF_BUS.set(bus, units.set(unit, shared));
    return shared;
  }

  /** What one user has found out makes the others ask again. */
  noteModel(id: string, isThere: boolean): void {
    if (isThere) this.#modelsThere.add(id);
    else if (this.#modelsThere.delete(id)) this.swaps++;
  }

  /** The unit's one instance of this class. */
  part<T>(Part: new () => T): T {
    if (!this.#parts.has(Part)) this.#parts.set(Part, new Part());
    return this.#parts.get(Part) as T;
  }
}
