// Points and events as the batch node of node-red-contrib-influxdb takes them.
import type { Model } from '../device/model';
import { believedTimeOf, LONGEST_LAG, type EventRow } from '../live/event-row';
import { keyOf } from '../live/known-ids';
import { deviceIdOf } from '../live/origin';
import { typeOf } from '../live/point';
import { fieldAt } from '../polling/points';
import { percentEncode } from '../support/topic';
import type { Reading } from './flattener';

type FieldValue = number | boolean | string;

export interface InfluxPoint {
  measurement: string;
  tags: Record<string, string>;
  fields: Record<string, FieldValue>;
  /** Milliseconds since 1970. */
  timestamp: number;
}

/** The line protocol cannot escape these in a name or a tag. */
const safeName = (name: string): string => percentEncode(name, /[\\"\p{Cc}]/gu);

/** The InfluxDB nodes would write a text such as `12i` as an integer. */
const safeText = (text: string): string => (/^-?\d+i$/.test(text) ? `${text} ` : text);

/** InfluxDB refuses an empty tag. */
function tagsOf(tags: Record<string, string | null>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(tags).flatMap(([key, text]) => (text ? [[key, safeName(text)]] : [])),
  );
}

/** InfluxDB refuses a field whose type changes. One name can have any type in users' tables, so there the type is in the name. */
function fieldOf(model: Model | undefined, path: string, value: FieldValue): [string, FieldValue] {
  const typed =
    typeof value === 'string' || typeOf(fieldAt(model, path), value) === 'text'
      ? safeText(String(value))
      : value;
  if (model) return [path, typed];
  const prefix = typeof typed === 'number' ? '' : typeof typed === 'string' ? 'text.' : 'flag.';
  return [safeName(prefix + path), typed];
}

export function influxOfReading({ origin, model, quality, timestamp, points }: Reading): InfluxPoint {
  const fields = points.flatMap(({ point, value }) => (value === null ? [] : [fieldOf(model, point, value)]));
  const invalid = points.filter((point) => point.quality === 'invalid').map(({ point }) => point);
  return {
    measurement: model?.id ?? 'device',
    tags: tagsOf({ site: origin.site, device: deviceIdOf(origin), name: origin.name }),
    fields: {
      ...Object.fromEntries(fields),
      quality,
      ...(invalid.length > 0 && { invalid: invalid.join(', ') }),
    },
    timestamp: Date.parse(timestamp),
  };
}

/** The value is a tag, so that an alarm which comes and goes within a millisecond gives two rows. */
export function influxOfEntry(entry: EventRow & { detail?: unknown }): InfluxPoint {
  const { kind, site, device, point, value, label, severity, user } = entry;
  const texts = Object.entries({ severity, user }).flatMap(([key, text]) =>
    text ? [[key, safeText(text)] as const] : [],
  );
  return {
    measurement: 'events',
    tags: tagsOf({ kind, site, device, point, value: value === null ? null : String(value) }),
    fields: { label: safeText(label ?? ''), ...Object.fromEntries(texts) },
    timestamp: believedTimeOf(entry),
  };
}

/** Milliseconds. A row that is older by more than this is no neighbour of the last. */
const NEIGHBOURHOOD = 1000;

/** InfluxDB keeps one row for each time and set of tags. So a point's events of one time move a millisecond apart. */
export class InfluxEvents {
  /** By point, the time of its last row. */
  readonly #last = new Map<string, number>();
  /** By key, the times of the newest rows. An event that comes again overwrites its own row. */
  readonly #times = new Map<string, number>();

  pointOf(row: EventRow, id: string | null): InfluxPoint {
    const point = influxOfEntry(row);
    const name = [row.site, row.device, row.kind, row.point].join('\n');
    const key = id === null ? undefined : keyOf(name, row, id);
    const known = key === undefined ? undefined : this.#times.get(key);
    if (known !== undefined) return { ...point, timestamp: known };
    const last = this.#last.get(name) ?? -Infinity;
    const reach = NEIGHBOURHOOD + (row.seenAt === undefined ? 0 : LONGEST_LAG);
    if (point.timestamp <= last && last - point.timestamp < reach) point.timestamp = last + 1;
    setNewest(this.#last, name, point.timestamp);
    if (key !== undefined) setNewest(this.#times, key, point.timestamp);
    return point;
  }
}

function setNewest(times: Map<string, number>, key: string, time: number): void {
  times.delete(key);
  const [oldest = ''] = times.set(key, time).keys();
  if (times.size > 5000) times.delete(oldest);
}
