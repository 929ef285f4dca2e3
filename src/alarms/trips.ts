import { GAP } from '../device/journal';
import { isAboutSettings } from '../device/setting';
import { isSameUnit } from '../live/origin';
import type { Clock } from '../support/clock';
import type { RecordFacts } from './alarm';
import type { AlarmList } from './alarm-list';
import { latchOf } from './catalog';
import type { Entry, Facts } from './entry';
import type { Trip, TripNews } from './known-trips';
import { idOf, type Observation } from './observation';
import { Pickups } from './pickups';
import type { Report } from './reports';
import type { Rulebook } from './rulebook';
import type { CheckedAlarmConfig } from './config';
import { knownTripsOf, type Source } from './source';
import { combineStored, tripRowOf, type TripRow } from './trip-row';

/** Milliseconds. A journal's records that follow each other so closely are one delivery, and sound the horn once. */
const SAME_DELIVERY = 1000;

/** Combines the flags, events and records of one trip into one alarm, before they reach the list. */
export class Trips {
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  readonly #config: CheckedAlarmConfig;
  readonly #clock: Clock;
  readonly #pickups: Pickups;
  readonly #sources: () => readonly Source[];
  /** When a journal last raised a row. */
  readonly #deliveries = new WeakMap<Entry, number>();
  /** Counted with such a delivery, but not raised. */
  readonly #unraised = new WeakSet<Trip>();

  constructor(
    list: AlarmList,
    rulebook: Rulebook,
    config: CheckedAlarmConfig,
    clock: Clock,
    sources: () => readonly Source[],
  ) {
    this.#sources = sources;
    this.#list = list;
    this.#rulebook = rulebook;
    this.#config = config;
    this.#clock = clock;
    this.#pickups = new Pickups(list, clock);
  }

  /** Whatever is no part of a trip goes straight to the list. */
  observe(observation: Observation): void {
    const { source, point, limit } = observation;
    const row = limit === null ? this.#rowOf(source, latchOf(source.model, point)) : undefined;
    if (row?.flags.includes(point)) this.#takeFlag(row, observation);
    else if (row && this.#config.combineTrips && point === row.latch.pickup)
      this.#pickups.observe(observation, () => isTripping(row));
    else this.#list.apply(observation);
  }

  report(source: Source, report: Report, time: string): void {
    const row = report.severity === 'info' ? undefined : this.#rowOf(source, report.latch ?? undefined);
    // A failed reclosure is more severe than its latch, which only says that autoreclose operated.
    if (row && (report.severity !== 'alarm' || row.ownSeverity === 'alarm')) {
      this.#reportTrip(row, report, time);
      return;
    }
    const observation = this.#rulebook.judgeSignal(source, { ...report, active: true }, time, 'report');
    if (!observation.active) return;
    const isFault = report.severity === 'alarm';
    if (report.point === GAP || isAboutSettings(report.point)) this.#list.raise(observation);
    else this.#count(report.point, report, { ...observation, isFault });
  }

  /** The stored rows of a device as they are to be listed now, which depends on `combineTrips`. */
  restore(source: Source, stored: readonly Facts[]): Facts[] {
    const alarms = new Map(stored.map((facts) => [idOf({ source, ...facts }), { ...facts }]));
    for (const [id, facts] of [...alarms]) {
      const row = facts.limit === null ? this.#rowOf(source, latchOf(source.model, facts.point)) : undefined;
      if (!this.#config.combineTrips) facts.needsReset = null;
      else if (row?.flags.includes(facts.point) && facts.point === row.latch.path) {
        const trip = alarms.get(idOf(row));
        alarms.delete(id);
        alarms.set(idOf(row), combineStored(row, facts, trip));
      }
    }
    for (const { point, limit, active, needsReset } of alarms.values()) {
      const latch = limit === null && active ? latchOf(source.model, point) : undefined;
      if (latch) source.flags.set(needsReset ? latch : point, true);
    }
    return [...alarms.values()];
  }

  close(): void {
    this.#pickups.close();
  }

  #rowOf(source: Source, latch: string | undefined): TripRow | undefined {
    return latch === undefined ? undefined : tripRowOf(source, latch, this.#rulebook, this.#config);
  }

  #takeFlag(row: TripRow, flag: Observation): void {
    const { source, point, active, time } = flag;
    const [before, wasTripping] = [source.flags.get(point), isTripping(row)];
    if (active !== null) source.flags.set(point, active);
    const shown = this.#config.combineTrips ? { ...this.#show(row, time), active, kind: flag.kind } : flag;
    const observation = { ...shown, isFault: row.ownSeverity === 'alarm' };
    if (active && before !== true && (before === false || !this.#list.isActive(idOf(row)))) {
      const { tripId = null } = flag;
      const isFresh = (before ?? flag.previous) === false;
      const news = { by: 'flag', tripId, poll: time, recordId: null, isFresh } as const;
      // The latch follows the flag of its own trip.
      const isRaised =
        (wasTripping && tripId === null) || (!isFresh && this.#isKnownUnderAnotherTopic(row, tripId));
      if (isRaised || !this.#count(row.latch.path, news, observation, row)) this.#list.resume(observation);
      else if (!this.#list.entries.has(idOf(row))) return;
    }
    // A cleared flag does not clear the row while the other flag is still set.
    if (active !== false || !isSet(row)) this.#list.apply(observation);
    const entry = this.#list.entries.get(idOf(row));
    if (entry && this.#config.combineTrips) this.#list.amend(entry, { needsReset: observation.needsReset });
  }

  /** A device at a site has got a new topic, while its latch stands. */
  #isKnownUnderAnotherTopic({ source, latch }: TripRow, tripId: string | null): boolean {
    const knows = (other: Source): boolean =>
      other !== source &&
      isSameUnit(other.origin, source.origin) &&
      other.trips.get(latch.path)?.has(tripId ?? '') === true;
    return tripId !== null && source.origin.site !== null && this.#sources().some(knows);
  }

  #reportTrip(row: TripRow, report: Report, time: string): void {
    if (row.flags.length === 0) return;
    if (report.isRepeat) row.source.flags.set(row.latch.path, true);
    const observation = this.#show(row, time);
    const listed = this.#list.entries.get(idOf(row))?.facts;
    // An event's label has the language and the names of the device node.
    const label = listed && !this.#config.combineTrips ? listed.label : observation.label;
    this.#count(row.latch.path, report, { ...observation, label, kind: isSet(row) ? 'event' : 'pulse' }, row);
  }

  #show(row: TripRow, time: string): Observation {
    const { source, point, limit, label, severity, isWorded, latch, ownSeverity } = row;
    const needsReset = this.#config.combineTrips ? (source.flags.get(latch.path) ?? null) : null;
    const about = { source, point, limit, label, severity, isWorded, needsReset };
    return {
      ...about,
      value: true,
      time,
      delay: 0,
      isFault: ownSeverity === 'alarm',
      kind: 'event',
      active: true,
    };
  }

  /** Raises the row if this is a new trip, and else adds to it what was not known. Returns whether it is new. */
  #count(key: string, news: TripNews | Report, observation: Observation, row?: TripRow): boolean {
    const record = 'record' in news ? news.record : null;
    const entry = this.#list.entries.get(idOf(observation));
    const now = this.#clock.now();
    const isSounding = entry?.isSounding ?? false;
    const { trip, is } = knownTripsOf(observation.source, key).take(news, now, isSounding);
    const isFromJournal = news.by === 'journal';
    const tripId = news.tripId === null ? trip.recordId : trip.id;
    this.#list.changed.notify();
    if (
      entry &&
      isFromJournal &&
      isSounding &&
      now - (this.#deliveries.get(entry) ?? -Infinity) < SAME_DELIVERY
    ) {
      this.#deliveries.set(entry, now);
      if (is === 'new') this.#unraised.add(trip);
      const count = entry.facts.count + Number(is === 'new');
      this.#list.amend(entry, { count, record: laterOf(entry.facts.record ?? null, record) });
    } else if (is === 'new' || (!isFromJournal && this.#unraised.delete(trip))) {
      if (entry && is !== 'new') entry.facts.count--;
      this.#raise({ ...observation, record, tripId }, isFromJournal, row);
    } else if (entry && record && is === 'recorded') {
      if (this.#config.combineTrips) this.#list.amend(entry, { record }, 'updated', tripId);
      else this.#list.amend(entry, row ? { unshownRecord: record } : { record });
    }
    return is === 'new';
  }

  #raise(observation: Observation, isFromJournal: boolean, row: TripRow | undefined): void {
    const pickup = this.#config.combineTrips ? row?.latch.pickup : undefined;
    const wasFirstOut = pickup !== undefined && this.#pickups.explain(observation.source, pickup);
    this.#list.raise(observation);
    const entry = this.#list.entries.get(idOf(observation));
    if (entry && wasFirstOut && entry.isSounding) this.#list.amend(entry, { firstOut: true });
    if (entry && isFromJournal) this.#deliveries.set(entry, this.#clock.now());
  }
}

const isSet = ({ source, flags }: TripRow): boolean => flags.some((flag) => source.flags.get(flag));
const isTripping = ({ source, latch }: TripRow): boolean => source.flags.get(latch.trip ?? '') ?? false;

function laterOf(shown: RecordFacts | null, other: RecordFacts | null): RecordFacts | null {
  return Date.parse(other?.time ?? '') < Date.parse(shown?.time ?? '') ? shown : other;
}
