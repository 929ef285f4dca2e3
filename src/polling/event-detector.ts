import type { Device } from '../device/device';
import type { Quality } from '../device/model';
import { NORMAL, SEVERITIES, type Condition, type Point, type Severity } from '../device/point';
import { PointHistory } from '../device/point-history';
import { label, type Label, type Language } from '../support/label';
import { copyJson, isSameValue } from '../support/tree';
import type { LineReport } from './line-report';
import { pointsOf, type PointLeaf } from './points';

export interface DeviceEvent {
  timestamp: string;
  /** The path in the state, such as `trip.overcurrent1`. */
  point: string;
  value: unknown;
  /** Null if it was active at the first poll. Equal to `value` if it has lasted too long. */
  previous: unknown;
  label: string;
  /** A return to normal is `info`. */
  severity: Severity;
  /** False if the new value is the normal one. */
  active: boolean;
  /** In the events of an outage, if the device's line is watched. */
  line?: LineReport;
}

export const QUALITIES: Readonly<Record<Quality, Condition & { label: Label }>> = {
  good: { ...NORMAL, label: label('Device online', 'Связь с устройством есть') },
  offline: { active: true, severity: 'alarm', label: label('Device offline', 'Нет связи с устройством') },
};

/** The text for a point in a given condition, under the name that the device has for it, if any. */
export function labelOf(
  point: Point,
  condition: Condition | undefined,
  language: Language,
  name?: string | null,
): string {
  const subject = name?.trim() || point.label[language];
  return condition?.detail ? `${subject}: ${condition.detail[language]}` : subject;
}

/** Turns a device's successive states into events. */
export class EventDetector {
  readonly #device: Device;
  readonly #points: readonly PointLeaf[];
  /** By point, the last value that was not null. Analog values and clocks are not kept. */
  readonly #values: unknown[];
  /** Only for points that are not flags, because a flag's condition never depends on its past. */
  readonly #histories = new Map<number, PointHistory>();
  /** The severity of each active condition, by point. */
  readonly #severities: Severity[] = [];
  #quality: Quality | null = null;
  #revision = 0;

  constructor(device: Device) {
    this.#device = device;
    this.#points = pointsOf(device.model);
    this.#values = this.#points.map(() => null);
  }

  /** The highest severity among the active conditions. */
  get severity(): Severity {
    return SEVERITIES.find((severity) => this.#severities.includes(severity)) ?? 'info';
  }

  /** Grows whenever a value changes, unless it is an analog value or a clock. */
  get revision(): number {
    return this.#revision;
  }

  /** @param values the state's, as `valuesOf` gives them */
  detect(timestamp: string, quality: Quality, values: readonly unknown[]): DeviceEvent[] {
    const { language } = this.#device.bus.config;
    const now = this.#device.bus.clock.now();
    const events: DeviceEvent[] = [];
    if (quality !== (this.#quality ?? 'good')) {
      const { label: text, severity, active } = QUALITIES[quality];
      events.push({
        timestamp,
        point: 'quality',
        value: quality,
        previous: this.#quality,
        label: text[language],
        severity,
        active,
      });
    }
    this.#quality = quality;

    this.#points.forEach((leaf, index) => {
      let value = values[index];
      // Nearly all are flags that have not changed. A pulse is not kept, so each one is a change.
      if (value === null || (typeof value === 'boolean' && value === this.#values[index])) return;
      const {
        path,
        field: { point },
      } = leaf;
      if (point.role === 'analog' || point.role === 'clock') return;
      // A list is a new object at every poll, and its state's receiver may change it.
      if (typeof value === 'object')
        value = isSameValue(value, this.#values[index]) ? this.#values[index] : copyJson(value);
      if (value !== this.#values[index]) this.#revision++;
      if (!point.conditionOf) {
        this.#values[index] = value;
        return;
      }
      const isPulse = point.role === 'pulse';
      const previous = isPulse ? false : this.#values[index];
      const history = typeof value === 'boolean' ? undefined : this.#historyOf(index);
      if (history ? history.isSettledAt(value) : value === previous) return;
      const [before, present] = [this.#severities[index], point.conditionOf(value)];
      const condition = history?.judge(value, present, now) ?? present;
      if (!isPulse) [this.#values[index], this.#severities[index]] = [value, condition.severity];
      if (value === previous && condition.severity === before) return;
      if (previous === null && condition.severity === 'info') return;
      const name = point.nameInDevice && this.#device.lastRead(point.nameInDevice);
      const { severity, active } = condition;
      events.push({
        timestamp,
        point: path,
        value,
        previous,
        label: labelOf(point, condition, language, name),
        severity,
        active,
      });
    });
    return events;
  }

  #historyOf(index: number): PointHistory {
    const history = this.#histories.get(index) ?? new PointHistory();
    this.#histories.set(index, history);
    return history;
  }
}
