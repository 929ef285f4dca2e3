import { readPeriod } from '../../src/history/query';
import type { Period } from '../../src/history/types';
import type { Zones } from '../../src/live/zones';
import { badInput } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { PERIODS } from './history-protocol';

const DAY = label('a date such as 2026-03-05', 'дата, например 2026-03-05');
const REVERSED = label('From is later than To', 'начало позже конца');

const readDay = (value: unknown): string | undefined =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value) ? value : undefined;

/** The first day and the last. */
function daysOf(given: Properties, today: string): [from: string, to: string] {
  if (!given.has('period')) return [given.read('from', readDay, DAY), given.read('to', readDay, DAY)];
  const period = given.choice('period', PERIODS);
  if (period === 'today') return [today, today];
  const [year, month] = [
    Number(today.slice(0, 4)),
    Number(today.slice(5, 7)) - Number(period === 'lastMonth'),
  ];
  const day = (time: number): string => new Date(time).toISOString().slice(0, 10);
  return [day(Date.UTC(year, month - 1, 1)), day(Date.UTC(year, month, 0))];
}

/** The whole days that a page asks for, by the clocks of that site. Throws BAD_INPUT. */
export function periodOf(question: unknown, zones: Zones, site: string | null, now: number): Period {
  const [from, to] = daysOf(Properties.ofArguments(question), zones.format(site, now).slice(0, 10));
  if (from > to) throw badInput(REVERSED, { brief: REVERSED });
  return { from: 0, to: now, ...readPeriod({ from, to }, zones, site) };
}
