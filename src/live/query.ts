// What the queries of the log and of the history have in common.
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { isRecord } from '../support/typed-values';
import type { Zones } from './zones';

type ParseWallTime = (wallTime: string) => number;

const ISO_TIME = /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** Without what an empty form leaves blank. Throws BAD_INPUT. */
export function fieldsOf(query: unknown, names: readonly string[]): Record<string, unknown> {
  // An Inject node sends the time when it means nothing.
  if (typeof query === 'number' || (query ?? '') === '') return {};
  if (!isRecord(query) || Object.keys(query).some((name) => !names.includes(name))) {
    throw badInput(
      en`${quote(query)} is not a query. Give any of ${names.join(', ')}.`
        .ru`${quote(query)} — не запрос. Задайте любые из полей ${names.join(', ')}.`,
    );
  }
  return Object.fromEntries(Object.entries(query).filter(([, value]) => (value ?? '') !== ''));
}

/** Both ends are included, and a date alone is that whole day. Throws BAD_INPUT. */
export function readEnds(
  { from, to }: Record<string, unknown>,
  zones: Zones,
  site: string | null = null,
): { from?: number; to?: number } {
  const parse = (wallTime: string): number => zones.parse(site, wallTime);
  return { from: timeOf('from', from, 'T00:00', parse), to: timeOf('to', to, 'T23:59:59.999', parse) };
}

function timeOf(name: string, value: unknown, timeOfDay: string, parse: ParseWallTime): number | undefined {
  if (value === undefined) return undefined;
  const time =
    typeof value === 'string'
      ? parseTime(value.trim(), timeOfDay, parse)
      : isInstant(value)
        ? Number(value)
        : NaN;
  if (Number.isFinite(time)) return time;
  throw badInput(
    en`"${name}" is ${quote(value)}. Set it to a time such as 2026-03-05 or 2026-03-05T14:00+02:00, or to milliseconds since 1970.`
      .ru`"${name}" равно ${quote(value)}. Нужно время, например 2026-03-05 или 2026-03-05T14:00+02:00, либо миллисекунды с 1970 года.`,
  );
}

/** A Date from a Function node is of another realm, so `instanceof` does not know it. */
const isInstant = (value: unknown): boolean =>
  typeof value === 'number' || Object.prototype.toString.call(value) === '[object Date]';

/** Without an offset, it is the substation's wall clock. */
function parseTime(text: string, timeOfDay: string, parse: ParseWallTime): number {
  if (/^\d{12,}$/.test(text)) return Number(text);
  const [, date = '', time = timeOfDay, offset] = ISO_TIME.exec(text) ?? [];
  // The platform would turn 31 February into March.
  const exists = new Date(Date.parse(date) || 0).toISOString().slice(0, 10) === date;
  return exists ? (offset ? Date.parse : parse)(`${date}T${time.slice(1)}`) : NaN;
}
