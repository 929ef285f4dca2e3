import { pathOf } from './observation';
import { newSource, type Origin, type Source } from './source';

/** Beyond this many, the devices that have no alarm are forgotten. */
const MAX_SOURCES = 20_000;

export interface SourceLookups {
  /** Whether the device node of this id runs now. */
  readonly isRunning: (sender: string) => boolean;
  readonly withAlarms: () => Set<Source>;
}

/** Tells devices apart: by site and topic, and by their nodes where two buses bring the same topic. */
export class Sources {
  readonly #byKey = new Map<string, Source>();
  readonly #bySender = new Map<string, Set<Source>>();
  readonly #lookups: SourceLookups;

  constructor(lookups: SourceLookups) {
    this.#lookups = lookups;
  }

  all(): Source[] {
    return [...this.#byKey.values()];
  }

  sentBy(sender: string | null): Source[] {
    return [...(this.#bySender.get(sender ?? '') ?? [])];
  }

  /** The source of a message, brought up to date with what the message says of it. */
  resolve(origin: Origin): Source {
    const source =
      this.sentBy(origin.sender).find((known) => isSame(known.origin, origin)) ?? this.#byTopic(origin);
    const before = source.origin;
    // A message that a flow has stripped says less, but contradicts nothing.
    const after = origin.model === null ? before : origin;
    this.#bind(source, { ...after, sender: origin.sender ?? before.sender });
    return source;
  }

  add(key: string, origin: Origin): Source {
    const source = newSource(key, origin);
    this.#byKey.set(key, source);
    this.#bind(source, origin);
    return source;
  }

  /** Whether the device, its site, or the way to all sites is out of touch. */
  isOutOfTouch(source: Source, { includingItself }: { includingItself: boolean }): boolean {
    const around = [source, this.#byKey.get(source.origin.site ?? ''), this.#byKey.get('')];
    return around.some((other) => other?.isOffline && (includingItself || other !== source));
  }

  #byTopic(origin: Origin): Source {
    const plain = pathOf(origin.site, origin.topic);
    const owner = this.#byKey.get(plain)?.origin.sender ?? null;
    const isTaken =
      origin.sender !== null && owner !== null && owner !== origin.sender && this.#lookups.isRunning(owner);
    const key = isTaken ? `${plain}@${origin.sender}` : plain;
    const known = this.#byKey.get(key);
    if (known) return known;
    if (this.#byKey.size >= MAX_SOURCES) this.#forgetQuietOnes();
    return this.add(key, origin);
  }

  #bind(source: Source, origin: Origin): void {
    if (source.origin.sender !== origin.sender) this.#unbind(source);
    source.origin = origin;
    if (origin.sender === null) return;
    this.#bySender.set(origin.sender, (this.#bySender.get(origin.sender) ?? new Set<Source>()).add(source));
  }

  #unbind(source: Source): void {
    const sender = source.origin.sender ?? '';
    this.#bySender.get(sender)?.delete(source);
    if (this.#bySender.get(sender)?.size === 0) this.#bySender.delete(sender);
  }

  #forgetQuietOnes(): void {
    const inUse = this.#lookups.withAlarms();
    for (const source of this.all().filter((other) => !inUse.has(other))) {
      this.#byKey.delete(source.key);
      this.#unbind(source);
    }
  }
}

function isSame(first: Origin, second: Origin): boolean {
  return first.site === second.site && first.model === second.model && first.unit === second.unit;
}
