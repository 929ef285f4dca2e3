import { look } from '../commands/breaker';
import { fieldAt } from '../polling/points';
import { keysOf } from '../support/topic';
import { valueAt } from '../support/tree';
import type { Member } from './members';
import type { Source, ValueOf } from './wiring';

/** Values that are read from the devices for one close. None comes from an earlier poll. */
export class FreshValues {
  readonly #signal: AbortSignal;
  /** By device and path. Undefined while it is being read, and null if that failed. */
  readonly #values = new Map<Member, Map<string, unknown>>();
  readonly #underWay = new Set<Promise<void>>();

  /** @param signal withdraws the requests that still wait */
  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  readonly valueOf: ValueOf = ({ device, path }) => this.#values.get(device)?.get(path) ?? null;

  /** Also if that failed. */
  isRead({ device, path }: Source): boolean {
    return this.#values.get(device)?.get(path) !== undefined;
  }

  /** Asks for those that have not been asked for, with one reading for each device. */
  ask(sources: readonly Source[]): void {
    const wanted = new Map<Member, string[]>();
    for (const { device, path } of sources) {
      const values = this.#values.get(device) ?? new Map<string, unknown>();
      if (values.has(path)) continue;
      this.#values.set(device, values.set(path, undefined));
      wanted.set(device, [...(wanted.get(device) ?? []), path]);
    }
    for (const [member, paths] of wanted) {
      const reading: Promise<void> = this.#read(member, paths)
        .catch(() => [])
        .then((values) => {
          paths.forEach((path, index) => this.#values.get(member)?.set(path, values[index] ?? null));
          this.#underWay.delete(reading);
        });
      this.#underWay.add(reading);
    }
  }

  /** Resolves when the next reading ends. Undefined if none is under way. */
  get next(): Promise<void> | undefined {
    return this.#underWay.size > 0 ? Promise.race(this.#underWay) : undefined;
  }

  async #read({ device, poller, interval }: Member, paths: readonly string[]): Promise<unknown[]> {
    // Its timeouts would take the time that the other devices need. Its polls show when it is back.
    if (poller.isOffline && interval > 0) return [];
    if (!device.model.watched) {
      device.bus.hurry(device.unit);
      const state = await device.peekState();
      return paths.map((path) => valueAt(state, keysOf(path)));
    }
    // Its signals are plain registers, and one short read is far quicker than a poll.
    const access = device.access({ priority: 'control', signal: this.#signal });
    const fields = paths.flatMap((path) => fieldAt(device.model, path) ?? []);
    await device.ruleOutOtherModels(access);
    const image = await look(device, access, fields);
    return fields.map((field) => field.decode(image));
  }
}
