import { modelOfState } from '../alarms/catalog';
import { isState, readOrigin, readTime, type AlarmInput } from '../alarms/messages';
import type { Origin } from '../alarms/source';
import type { Model } from '../device/model';
import { findModel } from '../device/known-models';
import { systemClock, type Clock } from '../support/clock';
import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { TimeZone } from '../support/time-zone';
import { levelsOf, publishable } from '../support/topic';
import { valueAt } from '../support/tree';
import { isRecord } from '../support/typed-values';
import { readPointsConfig, selects, type CheckedPointsConfig, type PointsConfig } from './config';
import { captionOf, legendFrom, legendOf, type LegendLine } from './legend';

/** Devices whose last points are remembered. */
const MAX_DEVICES = 20_000;

export interface FlatPoint {
  /** The site, the device's topic and the point, with slashes. */
  id: string;
  /** The path in the state. */
  point: string;
  label: string;
  value: number | boolean | string | null;
  unit: string | null;
  quality: 'good' | 'offline' | 'invalid';
  timestamp: string;
}

/** The chosen points of one state. */
export interface Reading {
  readonly origin: Origin;
  /** Undefined for a table, or a model that is not known here. */
  readonly model: Model | undefined;
  readonly quality: 'good' | 'offline';
  readonly timestamp: string;
  readonly points: FlatPoint[];
}

/** Turns states into flat points, and the outage of a site into points without a value. */
export class Flattener {
  readonly config: CheckedPointsConfig;
  readonly #clock: Clock;
  readonly #timezone = new TimeZone();
  readonly #legends = new Map<Model, LegendLine[]>();
  readonly #last = new Map<string, Reading>();

  readonly #offlineSites = new Set<string>();

  /** Throws BAD_CONFIG. */
  constructor(config: PointsConfig = {}, { clock = systemClock }: { clock?: Clock } = {}) {
    this.config = readPointsConfig(config);
    this.#clock = clock;
  }

  /**
   * A state gives one reading, and a site's outage one for each of its devices. Any other event, and a record,
   * gives none. Do not change what it gives. Throws BAD_INPUT.
   */
  take(message: AlarmInput): Reading[] {
    const { payload, topic } = message;
    if (isState(payload)) return [this.#read(message, payload)];
    if (!isRecord(payload) || typeof (payload.point ?? payload.id) !== 'string') {
      throw new SubstationError(
        'BAD_INPUT',
        en`${quote(payload)} is not a state. Wire output 1 of a device node here. After MQTT, put the parsed state into msg.payload.`
          .ru`${quote(payload)} — не состояние. Подключите сюда выход 1 узла устройства. После MQTT поместите разобранное состояние в msg.payload.`,
      );
    }
    if (topic !== 'quality' || payload.point !== 'quality') return [];
    return this.#hearOfSite(readOrigin(message).site, payload.value === 'offline');
  }

  #read(message: AlarmInput, state: Record<string, unknown>): Reading {
    const origin = readOrigin(message);
    const model = findModel(origin.model) ?? modelOfState(state);
    const source = [origin.site, origin.topic].filter(Boolean).join('/');
    const timestamp = readTime(state.timestamp) ?? this.#now();
    const told = valueAt(message.device, ['points']);
    const points = this.#legendFor(model, state).map((line): FlatPoint => {
      const value = plain(valueAt(state, line.keys));
      const { label, unit } = captionOf(line, state, told);
      const id = [publishable(source), levelsOf(line.path)].filter(Boolean).join('/');
      const quality = value === null ? 'invalid' : 'good';
      return { id, point: line.path, label, value, unit, quality, timestamp };
    });
    let reading: Reading = { origin, model, quality: 'good', timestamp, points };
    // A broker keeps the last state of a site that is long gone.
    if (origin.site !== null && this.#offlineSites.has(origin.site)) reading = offline(reading, this.#now());
    else if (state.quality === 'offline') reading = offline(reading, timestamp, this.#last.get(source));
    if (this.#last.size < MAX_DEVICES || this.#last.has(source)) this.#last.set(source, reading);
    return reading;
  }

  /** @param site null for all of them */
  #hearOfSite(site: string | null, isOffline: boolean): Reading[] {
    if (site !== null) this.#offlineSites[isOffline ? 'add' : 'delete'](site);
    if (!isOffline) return [];
    const readings: Reading[] = [];
    for (const [source, last] of this.#last) {
      const own = last.origin.site;
      if (own === null || own !== (site ?? own) || last.quality === 'offline') continue;
      const reading = offline(last, this.#now());
      this.#last.set(source, reading);
      readings.push(reading);
    }
    return readings;
  }

  #legendFor(model: Model | undefined, state: object): LegendLine[] {
    const { patterns, language } = this.config;
    const isChosen = ({ keys }: LegendLine): boolean =>
      patterns.length === 0 || patterns.some((pattern) => selects(pattern, keys));
    if (!model) return legendFrom(state).filter(isChosen);
    const legend = this.#legends.get(model) ?? legendOf(model, language).filter(isChosen);
    this.#legends.set(model, legend);
    return legend;
  }

  #now(): string {
    return this.#timezone.format(this.#clock.epoch());
  }
}

/** @param before gives the names of a recorder's channels, which its offline state lacks */
function offline(reading: Reading, timestamp: string, before?: Reading): Reading {
  const named = new Map(before?.points.map((point) => [point.id, point]));
  const points = reading.points.map((point): FlatPoint => ({
    ...(named.get(point.id) ?? point),
    value: null,
    quality: 'offline',
    timestamp,
  }));
  return { ...reading, quality: 'offline', timestamp, points };
}

function plain(value: unknown): FlatPoint['value'] {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  return typeof value === 'boolean' || typeof value === 'string' ? value : null;
}
