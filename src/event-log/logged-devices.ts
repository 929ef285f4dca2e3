import type { LogEntry } from './entry';

/** A flow's own events may each have another topic. */
const MOST_DEVICES = 2000;

export interface LoggedDevice {
  readonly key: string;
  /** With its site, and with its id where two have one name. */
  readonly name: string;
}

export const deviceKeyOf = ({ site, device }: LogEntry): string => JSON.stringify([site, device]);

/** The devices that a log has entries of, each under its newest name. */
export class LoggedDevices {
  readonly #byKey = new Map<string, { id: string; name: string; time: string }>();

  get all(): LoggedDevice[] {
    const counts = new Map<string, number>();
    for (const { name } of this.#byKey.values()) counts.set(name, (counts.get(name) ?? 0) + 1);
    return [...this.#byKey]
      .map(([key, { id, name }]) => ({ key, name: counts.get(name) === 1 ? name : `${name} (${id})` }))
      .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  }

  note(entry: LogEntry): void {
    const { site, device: id, name, seenAt: time = entry.time } = entry;
    const key = deviceKeyOf(entry);
    const known = this.#byKey.get(key);
    if (id === null || (known ? known.time > time : this.#byKey.size >= MOST_DEVICES)) return;
    this.#byKey.set(key, { id, name: [site, name ?? id].filter(Boolean).join(' · '), time });
  }
}
