import type { Origin } from '../live/origin';
import { pointOf } from '../polling/points';
import type { Format } from '../storage/store';
import { arrayOf, flag, mapOf, number, oneOf, optional, orNull, shaped, text } from '../support/shape';
import type { RecordFacts, TransitionMessage } from './alarm';
import type { Facts, Shelf } from './entry';
import { KnownTrips, type Trip } from './known-trips';
import { historyOf, type Source } from './source';

/** What is known of a device beside its alarms. Files of earlier releases have none of it. */
interface Memory {
  isPolled: boolean;
  sendsStates: boolean;
  /** The points whose hardware, such as a channel's module, has been seen to be present. */
  present: string[];
  lostWith?: string;
  /** By latch. */
  trips?: Record<string, Trip[]>;
  /** The same in format 1. */
  tallies?: Tally[];
}

interface Tally {
  key: string;
  recordIds: string[];
  comings: { poll: string | null; recordId: string | null; isFresh: boolean }[];
}

export type SavedAlarms = { key: string; origin: Origin; alarms: Facts[]; memory?: Memory }[];

export interface AlarmFile {
  sources: SavedAlarms;
  /** The keys of the last events that it has taken. */
  events: string[];
  /** What its receivers may not have stored. */
  unconfirmed: TransitionMessage[];
}

export function memoryOf(source: Source, now: number): Memory {
  const { model, isPolled, sendsStates, lostWith, histories, trips } = source;
  const present = [...histories].filter(
    ([path, { wasPresent }]) => wasPresent && pointOf(model, path)?.canBeLost,
  );
  return {
    ...{ isPolled, sendsStates, lostWith, present: present.map(([path]) => path) },
    trips: Object.fromEntries([...trips].map(([key, known]) => [key, known.save(now)])),
  };
}

export function recall(source: Source, memory: Memory | undefined, now: number): void {
  const { isPolled = true, sendsStates = false, present = [], trips = {}, tallies = [] } = memory ?? {};
  Object.assign(source, { isPolled, sendsStates, lostWith: memory?.lostWith });
  for (const path of present) historyOf(source, path).wasPresent = true;
  for (const [key, saved] of Object.entries(trips)) source.trips.set(key, new KnownTrips(saved, now));
  for (const tally of tallies) source.trips.set(tally.key, new KnownTrips(tripsOf(tally), now));
}

function tripsOf({ recordIds, comings }: Tally): Trip[] {
  const older = recordIds.filter((id) => !comings.some(({ recordId }) => recordId === id));
  return [
    ...older.map((recordId) => ({ id: null, recordId })),
    ...comings.map(({ poll, recordId, isFresh }) => ({ id: poll, recordId, awaitsJournal: isFresh })),
  ];
}

const severity = oneOf(['alarm', 'warning']);

const origin = shaped<Origin>({
  site: orNull(text),
  topic: text,
  id: optional(text),
  sender: orNull(text),
  model: orNull(text),
  unit: orNull(number),
  name: orNull(text),
  simulated: flag,
});

const record = shaped<RecordFacts>({ time: orNull(text), phases: orNull(text), current: orNull(number) });

const facts = shaped<Facts>({
  point: text,
  limit: orNull(text),
  label: text,
  severity,
  value: orNull((value) => text(value) || flag(value) || number(value)),
  time: text,
  clearedAt: orNull(text),
  count: number,
  active: flag,
  acknowledged: flag,
  silenced: flag,
  firstOut: flag,
  shelvedUntil: orNull((value) => typeof value === 'number' && new Date(value).getUTCFullYear() < 10_000),
  chattering: flag,
  shelf: optional(orNull(shaped<Shelf>({ severity, isByName: flag, hasFault: flag, left: number }))),
  isReport: optional(flag),
  record: optional(orNull(record)),
  unshownRecord: optional(record),
  needsReset: optional(orNull(flag)),
});

const trip = shaped<Trip>({
  ...{ id: orNull(text), recordId: orNull(text) },
  ...{ likelyRecordId: optional(text), awaitsJournal: optional(flag) },
});

const tally = shaped<Tally>({
  key: text,
  recordIds: arrayOf(text),
  comings: arrayOf(shaped({ poll: orNull(text), recordId: orNull(text), isFresh: flag })),
});

const memory = shaped<Memory>({
  isPolled: flag,
  sendsStates: flag,
  present: arrayOf(text),
  lostWith: optional(text),
  trips: optional(mapOf(arrayOf(trip))),
  tallies: optional(arrayOf(tally)),
});

const source = shaped<SavedAlarms[number]>({
  key: text,
  origin,
  alarms: arrayOf(facts),
  memory: optional(memory),
});

export const isSavedAlarms = arrayOf<SavedAlarms[number]>(source);

export const ALARM_FORMAT: Format<AlarmFile> = {
  version: 2,
  isValid: shaped<AlarmFile>({
    sources: isSavedAlarms,
    events: arrayOf(text),
    unconfirmed: arrayOf(shaped({ transition: shaped({ transition: text }), origin, eventId: text })),
  }),
  migrate: (sources) => (isSavedAlarms(sources) ? { sources, events: [], unconfirmed: [] } : undefined),
};
