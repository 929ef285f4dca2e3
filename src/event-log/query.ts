import { EVENT_KINDS } from '../live/event-row';
import type { Zones } from '../live/zones';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { matches } from '../support/pattern';
import { Properties } from '../support/properties';
import { isRecord } from '../support/typed-values';
import type { LogEntry } from './entry';
import type { Place } from './newest';
import { textSearch } from './text-search';

/** All are optional. */
export interface LogQuery {
  /** ISO 8601, a Date, or milliseconds since 1970. Both ends are included, and a date alone is that whole day. */
  from?: string | number | Date;
  to?: string | number | Date;
  /** A device's id, with or without `<site>/` in front, or its name. `*` stands for any text. */
  device?: string;
  site?: string;
  kind?: LogEntry['kind'];
  /** Words that must all occur, in any letter case. A number is found whole. */
  text?: string;
  /** Of the newest entries. Default: 1000. */
  limit?: number | string;
}

export interface Filter {
  readonly from: number;
  readonly to: number;
  readonly limit: number;
  /** The same for the same query. */
  readonly key: string;
  /** Only entries that are older than this one fit. */
  readonly before?: Place;
  readonly fits: (entry: LogEntry) => boolean;
}

type ParseWallTime = (wallTime: string) => number;

const FIELDS = ['from', 'to', 'device', 'site', 'kind', 'text', 'limit'];
const ISO_TIME = /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** A device's clock may be wrong, so an entry is found by the host's time too. */
export const timesOf = ({ time, seenAt }: LogEntry): number[] => [time, seenAt ?? time].map(Date.parse);

/** A text alone is searched for. Throws BAD_INPUT. */
export function readQuery(query: unknown, zones: Zones): Filter {
  const fields = fieldsOf(query);
  const properties = Properties.ofArguments(fields);
  const [device, site, text] = ['device', 'site', 'text'].map((name) =>
    properties.optionalText(name, label('a text', 'текст')),
  );
  const kind = properties.has('kind') ? properties.choice('kind', EVENT_KINDS) : undefined;
  const hasText = text === undefined ? undefined : textSearch(text);
  const parse = (wallTime: string): number => zones.parse(site ?? null, wallTime);
  const from = timeOf('from', fields.from, 'T00:00', parse) ?? -Infinity;
  const to = timeOf('to', fields.to, 'T23:59:59.999', parse) ?? Infinity;
  const limit = properties.integer('limit', { min: 1, max: 100_000 }, 1000);
  return {
    ...{ from, to, limit, key: JSON.stringify([from, to, limit, device, site, kind, text]) },
    fits: (entry) =>
      timesOf(entry).some((time) => time >= from && time <= to) &&
      (kind === undefined || entry.kind === kind) &&
      (site === undefined || entry.site === site) &&
      (device === undefined ||
        [entry.device, entry.name, [entry.site, entry.device].join('/')].some(
          (name) => name !== null && matches(device, name),
        )) &&
      (hasText?.(entry) ?? true),
  };
}

/** Without what an empty form leaves blank. */
function fieldsOf(query: unknown): Record<string, unknown> {
  if (typeof query === 'string') return { text: query };
  // An Inject node sends the time when it means nothing.
  if (typeof query === 'number' || (query ?? null) === null) return {};
  if (!isRecord(query) || Object.keys(query).some((name) => !FIELDS.includes(name))) {
    throw badInput(
      en`${quote(query)} is not a query. Give any of ${FIELDS.join(', ')}.`
        .ru`${quote(query)} — не запрос. Задайте любые из полей ${FIELDS.join(', ')}.`,
    );
  }
  return Object.fromEntries(Object.entries(query).filter(([, value]) => (value ?? '') !== ''));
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
