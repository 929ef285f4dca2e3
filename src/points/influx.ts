// Points and events as the batch node of node-red-contrib-influxdb takes them.
import type { Model } from '../device/model';
import type { EventRow } from '../live/event-row';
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
  const { time, kind, site, device, point, value, label, severity, user } = entry;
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
