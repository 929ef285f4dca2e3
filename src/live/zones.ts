import { hostTime, timeAtOffset, type TimeZone } from '../support/time-zone';
import type { LiveMessage } from './message';

const offsetIn = (time: string): string | undefined => /(?:Z|[+-]\d\d:\d\d)$/.exec(time)?.[0];

/** The time zone of each substation, so that all its times are written in one. */
export class Zones {
  readonly #local: () => TimeZone | undefined;
  /** By site, as its devices last wrote it. */
  readonly #offsets = new Map<string | null, string>();
  #lastOffset: string | undefined;

  /** @param local the zone of this process's buses, if it has any */
  constructor(local: () => TimeZone | undefined = () => undefined) {
    this.#local = local;
  }

  get hasLocal(): boolean {
    return this.#local() !== undefined;
  }

  /** The name, if a site has it. */
  siteAmong(name = ''): string | null {
    return this.#offsets.has(name) ? name : null;
  }

  /** Only the times of a device's states and changes have been written by a bus. */
  learn(message: LiveMessage): void {
    if (message.kind !== 'state' && (message.kind !== 'event' || message.type !== 'change')) return;
    const { origin, time = '' } = message;
    const offset = origin.model === null ? undefined : offsetIn(time);
    if (offset) this.#offsets.set(origin.site, (this.#lastOffset = offset));
  }

  /** From what an earlier run has stored. It counts until a device has been heard. */
  recall(site: string | null, time: string): void {
    const offset = offsetIn(time);
    if (site === null || !offset || this.#offsets.has(site)) return;
    this.#offsets.set(site, offset);
    this.#lastOffset ??= offset;
  }

  format(site: string | null, epoch: number): string {
    return this.#format(site, epoch) ?? hostTime(epoch);
  }

  /** The same instant in the substation's zone, if that is known. */
  restate(site: string | null, time: string): string {
    return this.#format(site, Date.parse(time)) ?? time;
  }

  /** The instant at which the substation's clocks show this, such as `2026-03-05T14:00`. */
  parse(site: string | null, wallTime: string): number {
    let epoch = Date.parse(`${wallTime}Z`);
    // Twice, because summer time may begin or end between the guess and the instant.
    for (let pass = 0; pass < 2 && !Number.isNaN(epoch); pass++)
      epoch = Date.parse(`${wallTime}${offsetIn(this.format(site, epoch)) ?? ''}`);
    return epoch;
  }

  /** A centre has no bus. Its own times go by the site that it heard last. */
  #format(site: string | null, epoch: number): string | undefined {
    const learned = this.#offsets.get(site);
    const local = site === null || learned === undefined ? this.#local() : undefined;
    const offset = learned ?? this.#lastOffset;
    return local?.format(epoch) ?? (offset === undefined ? undefined : timeAtOffset(epoch, offset));
  }
}
