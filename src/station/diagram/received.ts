// A station as a message tells it. That may come from a broker, so only what has the right shape is kept.
import { SEVERITIES } from '../../device/point';
import { arrayOf, flag, oneOf, optional, orNull, shaped, text, type Check } from '../../support/shape';
import { valueAt } from '../../support/tree';
import { readText } from '../../support/typed-values';
import { BAY_KINDS, SWITCHES, type BayLayout, type Layout } from '../layout';
import { MAX_BAYS } from '../sheet/cells';
import type { BayState, Position, StationAlarm, Supply, Tag } from '../state';

const LONGEST_NAME = 500;
const POSITIONS: readonly Position[] = ['closed', 'open', 'moving', 'faulty'];
const SUPPLIES: readonly Supply[] = ['fed', 'isolated', 'earthed'];

const name: Check = (value) => typeof value === 'string' && value !== '' && value.length <= LONGEST_NAME;
const isLayout = arrayOf<BayLayout>(
  shaped<BayLayout>({
    ...{ name, kind: oneOf(BAY_KINDS), section: text, toSection: optional(text) },
    switches: arrayOf(oneOf(SWITCHES)),
    ...{ relay: optional(text), current: optional(text), energy: optional(text) },
  }),
);
const isTag = shaped<Tag>({ text, user: orNull(text), time: text });
const isAlarm = shaped<StationAlarm>({
  ...{ point: text, label: text, severity: oneOf(SEVERITIES), bay: optional(text) },
  value: (value) => text(value) || flag(value),
});

/** Undefined if any of it is bad: a diagram that lacks a bay would mislead. */
export function readLayout(given: unknown): Layout | undefined {
  if (!isLayout(given) || given.length > MAX_BAYS) return undefined;
  if (new Set(given.map((bay) => bay.name)).size < given.length) return undefined;
  return given.map(({ name, kind, section, toSection, switches, relay, current, energy }) => ({
    ...{ name, kind, section, relay, current, energy },
    toSection: kind === 'coupler' && toSection !== section ? toSection : undefined,
    switches: SWITCHES.filter((one) => switches.includes(one)),
  }));
}

const among = <T>(choices: readonly T[], value: unknown): T | null =>
  choices.find((choice) => choice === value) ?? null;

export const readSupply = (state: unknown, section: string): Supply =>
  among(SUPPLIES, valueAt(state, ['sections', section, 'supply']));

export function readBay(state: unknown, bay: string): Omit<BayState, 'tag'> {
  const at = (key: string): unknown => valueAt(state, ['bays', bay, key]);
  return {
    breaker: among(POSITIONS, at('breaker')),
    disconnector: among(POSITIONS, at('disconnector')),
    earthing: among(POSITIONS, at('earthing')),
    supply: among(SUPPLIES, at('supply')),
  };
}

/** One that cannot be read still shows as a tag. */
export function readTag(state: unknown, bay: string): Tag | null {
  const tag = valueAt(state, ['bays', bay, 'tag']);
  if (!tag) return null;
  const { text, user, time } = isTag(tag) ? tag : { text: '?', user: null, time: '' };
  return { text, user: readText(user), time };
}

export function readAlarms(state: unknown): StationAlarm[] {
  const alarms = valueAt(state, ['alarms']);
  return Array.isArray(alarms) ? alarms.filter(isAlarm) : [];
}
