import { findModel } from '../device/known-models';
import { pathOf } from './observation';
import { readRecordId } from './reports';
import { newSource, type Origin, type Source } from './source';

/** Beyond this many, the devices that have no alarm are forgotten. */
const MAX_SOURCES = 20_000;

export interface SourceLookups {
  /** Whether the first node runs now, and reads another device than the second. */
  readonly isRival: (owner: string, sender: string) => boolean;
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
    // If a flow has removed `msg.device`, keep what is already known.
    const after = origin.model === null ? before : origin;
    this.#bind(source, { ...after, sender: origin.sender ?? before.sender });
    return source;
  }

  /**
   * The source of records from a journal node of this process.
   * @param polled of the device nodes that read the same device, which need not have been heard yet
   */
  ofLocalRecords(origin: Origin, polled: readonly Origin[]): Source {
    const known = polled
      .flatMap(({ sender }) => this.sentBy(sender))
      .filter((other) => isSame(other.origin, origin));
    return known.find(({ isPolled }) => isPolled) ?? known[0] ?? this.resolve(polled[0] ?? origin);
  }

  /** The source of records from elsewhere. Their topic need not be that of the device's events. */
  ofRemoteRecords(origin: Origin, recordId = ''): Source {
    const { device } = readRecordId(recordId);
    const alike = this.all().filter((known) => known.isPolled && isSame(known.origin, origin));
    const unnamed = alike.filter((known) => device === undefined || devicesOf(known).size === 0);
    const named = alike.filter((known) => devicesOf(known).has(device));
    const hasTopic = (known: Source): boolean => known.origin.topic === origin.topic;
    const source = named.find(hasTopic) ?? named[0] ?? alike.find(hasTopic);
    return (
      source ?? (alike.length === 1 ? unnamed[0] : undefined) ?? this.resolve({ ...origin, sender: null })
    );
  }

  /** The records that were listed under a remote journal's own topic, before its device was heard. */
  recordIdsListedApartFrom(source: Source): Set<string | null> {
    const isStandIn = (other: Source): boolean =>
      other !== source &&
      !other.isPolled &&
      other.origin.sender === null &&
      isSame(other.origin, source.origin);
    const tallies = this.all()
      .filter(isStandIn)
      .flatMap((other) => [...other.tallies.values()]);
    return new Set(tallies.flatMap(({ recordIds }) => [...recordIds]));
  }

  add(key: string, origin: Origin): Source {
    const source = newSource(key, origin, undefined);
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
      origin.sender !== null &&
      owner !== null &&
      owner !== origin.sender &&
      this.#lookups.isRival(owner, origin.sender);
    const key = isTaken ? `${plain}@${origin.sender}` : plain;
    const known = this.#byKey.get(key);
    if (known) return known;
    if (this.#byKey.size >= MAX_SOURCES) this.#forgetQuietOnes();
    return this.add(key, origin);
  }

  #bind(source: Source, origin: Origin): void {
    if (source.origin.sender !== origin.sender) this.#unbind(source);
    source.origin = origin;
    if (source.model?.id !== origin.model) source.model = findModel(origin.model) ?? source.model;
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

/** The model, serial number and unit with which the ids of its records begin. */
function devicesOf({ tallies }: Source): Set<string | undefined> {
  const firstIds = [...tallies.values()].flatMap(({ recordIds: [id] }) => id ?? []);
  return new Set(firstIds.map((id) => readRecordId(id).device));
}
