import { MODEL_IDS } from '../devices/model';
import type { Format } from '../storage/store';
import { isRecord } from '../support/typed-values';
import type { Facts } from './entry';
import type { Origin } from './source';

export type SavedAlarms = { key: string; origin: Origin; alarms: Facts[] }[];

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const number: Check = (value) => typeof value === 'number';
const orNull =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shaped =
  <T>(checks: Record<keyof T, Check>): Check =>
  (value) =>
    isRecord(value) && Object.entries<Check>(checks).every(([name, check]) => check(value[name]));

const origin = shaped<Origin>({
  site: orNull(text),
  topic: text,
  sender: orNull(text),
  model: orNull((value) => MODEL_IDS.some((id) => id === value)),
  unit: orNull(number),
  name: orNull(text),
  simulated: flag,
});

const facts = shaped<Facts>({
  point: text,
  limit: orNull(text),
  label: text,
  severity: (value) => value === 'alarm' || value === 'warning',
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
});

const isSaved = listOf(shaped<SavedAlarms[number]>({ key: text, origin, alarms: listOf(facts) }));

export const SAVED_ALARMS: Format<SavedAlarms> = {
  version: 1,
  isValid: (data): data is SavedAlarms => isSaved(data),
};
