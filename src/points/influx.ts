// Points and events as the batch node of node-red-contrib-influxdb takes them.
import { pointsOf } from '../polling/points';
import type { Model } from '../device/model';
import type { LogEntry } from '../event-log/entry';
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

const TEXT_POINTS = new WeakMap<Model, ReadonlySet<string>>();

/** Where a code has a name, a code that the manual does not list comes as a number. */
function textPointsOf(model: Model): ReadonlySet<string> {
  const paths =
    TEXT_POINTS.get(model) ??
    new Set(
      pointsOf(model)
        .filter(({ field: { shape } }) => shape.kind === 'choice' && typeof shape.choices[0] === 'string')
        .map(({ path }) => path),
    );
  TEXT_POINTS.set(model, paths);
  return paths;
}

/** InfluxDB refuses a field whose type changes. One name can have any type in users' tables, so there the type is in the name. */
function fieldOf(model: Model | undefined, path: string, value: FieldValue): [string, FieldValue] {
  const typed =
    typeof value === 'string' || (model && textPointsOf(model).has(path)) ? safeText(String(value)) : value;
  if (model) return [path, typed];
  const prefix = typeof typed === 'number' ? '' : typeof typed === 'string' ? 'text.' : 'flag.';
  return [safeName(prefix + path), typed];
}

export function influxOfReading({ origin, model, quality, timestamp, points }: Reading): InfluxPoint {
  const fields = points.flatMap(({ point, value }) => (value === null ? [] : [fieldOf(model, point, value)]));
  const invalid = points.filter((point) => point.quality === 'invalid').map(({ point }) => point);
  return {
    measurement: model?.id ?? 'device',
    tags: tagsOf({ site: origin.site, device: origin.topic, name: origin.name }),
    fields: {
      ...Object.fromEntries(fields),
      quality,
      ...(invalid.length > 0 && { invalid: invalid.join(', ') }),
    },
    timestamp: Date.parse(timestamp),
  };
}

/** The value is a tag, so that an alarm which comes and goes within a millisecond gives two rows. */
export function influxOfEntry({
  time,
  kind,
  site,
  device,
  point,
  value,
  label,
  severity,
  user,
}: LogEntry): InfluxPoint {
  const texts = Object.entries({ severity, user }).flatMap(([key, text]) =>
    text ? [[key, safeText(text)] as const] : [],
  );
  return {
    measurement: 'events',
    tags: tagsOf({ kind, site, device, point, value: value === null ? null : String(value) }),
    fields: { label: safeText(label ?? ''), ...Object.fromEntries(texts) },
    timestamp: Date.parse(time),
  };
}
