import { EVENT_KINDS } from '../live/event-row';
import { fieldsOf, readEnds } from '../live/query';
import type { Zones } from '../live/zones';
import { label } from '../support/label';
import { matches } from '../support/pattern';
import { Properties } from '../support/properties';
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

const FIELDS = ['from', 'to', 'device', 'site', 'kind', 'text', 'limit'];

/** A device's clock may be wrong, so an entry is found by the host's time too. */
export const timesOf = ({ time, seenAt }: LogEntry): number[] => [time, seenAt ?? time].map(Date.parse);

/** A text alone is searched for. Throws BAD_INPUT. */
export function readQuery(query: unknown, zones: Zones): Filter {
  const fields = fieldsOf(typeof query === 'string' ? { text: query } : query, FIELDS);
  const properties = Properties.ofArguments(fields);
  const [device, site, text] = ['device', 'site', 'text'].map((name) =>
    properties.optionalText(name, label('a text', 'текст')),
  );
  const kind = properties.has('kind') ? properties.choice('kind', EVENT_KINDS) : undefined;
  const hasText = text === undefined ? undefined : textSearch(text);
  const { from = -Infinity, to = Infinity } = readEnds(fields, zones, site);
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
