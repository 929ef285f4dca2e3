import type { Model } from '../device/model';
import { PointHistory } from '../device/point-history';
import { readRecordId } from '../live/message';
import { deviceIdOf, isSameUnit, type Origin } from '../live/origin';
import type { LiveDevice, Picture } from '../live/picture';
import type { LineReport } from '../polling/line-report';
import { KnownTrips } from './known-trips';

/** What the alarm list keeps beside each device of the live picture. */
export interface SourceMemory {
  /** A whole state has been seen since events could last have been missed. */
  isSettled: boolean;
  /** The model by which its last state was judged. */
  judgedBy?: Model;
  /** What it said of its line when it was last offline. */
  line?: LineReport;
  /** The key of the line whose row stands for its outage. */
  lostWith?: string;
  /** By point. */
  readonly histories: Map<string, PointHistory>;
  /** Its trip flags and latches, as far as they are known. */
  readonly flags: Map<string, boolean>;
  /** By latch, or by the point of a fault that has none. */
  readonly trips: Map<string, KnownTrips>;
  /** The signals that were normal in its last states, with their values. Most never change, and need no check. */
  readonly quiet: Map<string, unknown>;
}

export type Source = LiveDevice & SourceMemory;
export type Sources = Picture<SourceMemory>['devices'];

export function newSourceMemory(): SourceMemory {
  return { isSettled: false, histories: new Map(), flags: new Map(), trips: new Map(), quiet: new Map() };
}

export function historyOf({ histories }: Source, point: string): PointHistory {
  const history = histories.get(point) ?? new PointHistory();
  histories.set(point, history);
  return history;
}

export function knownTripsOf({ trips }: Source, key: string): KnownTrips {
  const known = trips.get(key) ?? new KnownTrips();
  trips.set(key, known);
  return known;
}

/**
 * The source of what a journal node sends.
 * @param polled if it runs in this process: the device nodes that read its device, heard yet or not
 */
export function sourceOfRecords(sources: Sources, origin: Origin, polled?: Origin[], id?: string): Source {
  if (!polled) return sourceOfRemoteRecords(sources, origin, id);
  const known = polled
    .flatMap(({ sender }) => sources.sentBy(sender))
    .filter((other) => isSameUnit(other.origin, origin));
  return known.find(({ isPolled }) => isPolled) ?? known[0] ?? sources.resolve(polled[0] ?? origin);
}

/** The source of records from elsewhere. Their topic need not be that of the device's events. */
function sourceOfRemoteRecords(sources: Sources, origin: Origin, recordId?: string): Source {
  const { device } = readRecordId(recordId);
  const alike = sources.all().filter((known) => known.isPolled && isSameUnit(known.origin, origin));
  const hasId = (known: Source): boolean => deviceIdOf(known.origin) === deviceIdOf(origin);
  // Two relays can have one serial number, so an id that tells them apart goes first.
  const byId = alike.some((known) => known.origin.id !== undefined) ? alike.find(hasId) : undefined;
  const unnamed = alike.filter((known) => device === undefined || recordedDevicesOf(known).size === 0);
  const named = alike.filter((known) => recordedDevicesOf(known).has(device));
  const source = byId ?? named.find(hasId) ?? named[0] ?? alike.find(hasId);
  return (
    source ?? (alike.length === 1 ? unnamed[0] : undefined) ?? sources.resolve({ ...origin, sender: null })
  );
}

/** The records that were listed under a remote journal's own topic, before its device was heard. */
export function recordIdsListedApartFrom(sources: Sources, source: Source): Set<string | null> {
  const isOnlyJournal = (other: Source): boolean =>
    other !== source &&
    !other.isPolled &&
    other.origin.sender === null &&
    isSameUnit(other.origin, source.origin);
  const known = sources
    .all()
    .filter(isOnlyJournal)
    .flatMap((other) => [...other.trips.values()]);
  return new Set(known.flatMap(({ recordIds }) => recordIds));
}

/** The model, serial number and unit with which the ids of its records begin. */
function recordedDevicesOf({ trips }: Source): Set<string | undefined> {
  const firstIds = [...trips.values()].flatMap(({ recordIds: [id] }) => id ?? []);
  return new Set(firstIds.map((id) => readRecordId(id).device));
}
