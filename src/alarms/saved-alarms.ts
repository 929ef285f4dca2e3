import type { Origin } from '../live/origin';
import { pointOf } from '../polling/points';
import type { Format } from '../storage/store';
import { arrayOf, flag, number, oneOf, optional, orNull, shaped, text } from '../support/shape';
import type { RecordFacts } from './alarm';
import type { Facts, Shelf } from './entry';
import { historyOf, type Source } from './source';
import { Tally, REPORTERS, type Trip, type SavedTally } from './tally';

/** What is known of a device beside its alarms. Files of earlier releases have none of it. */
interface Memory {
  isPolled: boolean;
  sendsStates: boolean;
  /** The points whose hardware, such as a channel's module, has been seen to be present. */
  present: string[];
  tallies: (SavedTally & { key: string })[];
}

export type SavedAlarms = { key: string; origin: Origin; alarms: Facts[]; memory?: Memory }[];

export function memoryOf({ model, isPolled, sendsStates, histories, tallies }: Source, now: number): Memory {
  const present = [...histories].filter(
    ([path, { wasPresent }]) => wasPresent && pointOf(model, path)?.canBeLost,
  );
  const saved = [...tallies].map(([key, tally]) => ({ key, ...tally.save(now) }));
  return {
    ...{ isPolled, sendsStates, present: present.map(([path]) => path) },
    tallies: saved.filter(({ recordIds, comings }) => recordIds.length + comings.length > 0),
  };
}

export function recall(source: Source, memory: Memory | undefined, now: number): void {
  const { isPolled = true, sendsStates = false, present = [], tallies = [] } = memory ?? {};
  Object.assign(source, { isPolled, sendsStates });
  for (const path of present) historyOf(source, path).wasPresent = true;
  for (const tally of tallies) source.tallies.set(tally.key, new Tally(tally, now));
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
  needsReset: optional(orNull(flag)),
});

const trip = shaped<Trip>({
  by: arrayOf(oneOf(REPORTERS)),
  poll: orNull(text),
  recordId: orNull(text),
  isFresh: flag,
});

const memory = shaped<Memory>({
  isPolled: flag,
  sendsStates: flag,
  present: arrayOf(text),
  tallies: arrayOf(
    shaped<Memory['tallies'][number]>({ key: text, recordIds: arrayOf(text), comings: arrayOf(trip) }),
  ),
});

const source = shaped<SavedAlarms[number]>({
  key: text,
  origin,
  alarms: arrayOf(facts),
  memory: optional(memory),
});

export const SAVED_ALARMS: Format<SavedAlarms> = { version: 1, isValid: arrayOf(source) };
