import type { Device } from '../devices/device';
import type { Quality } from '../devices/model';
import { NORMAL, type Condition, type Point, type Severity } from '../devices/point';
import { label, type Label, type Language } from '../support/label';
import { pointsOf, type PointLeaf } from './points';

export interface DeviceEvent {
  timestamp: string;
  /** The path in the state, such as `trip.overcurrent1`. */
  point: string;
  value: unknown;
  /** Null for what already stood at the first poll. */
  previous: unknown;
  label: string;
  /** A return to normal is `info`. */
  severity: Severity;
  /** False if the new value is the normal one. */
  active: boolean;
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
  /** The last value of each point that was not null, so that an outage hides no change. */
  readonly #known: unknown[] = [];
  #quality: Quality | null = null;

  constructor(device: Device) {
    this.#device = device;
    this.#points = pointsOf(device.model);
  }

  /** The gravest condition that stands. */
  get severity(): Severity {
    let gravest: Severity = 'info';
    this.#points.forEach(({ field }, index) => {
      const value = this.#known[index];
      const severity = value === undefined ? 'info' : (field.point.conditionOf?.(value).severity ?? 'info');
      if (severity !== 'info' && gravest !== 'alarm') gravest = severity;
    });
    return gravest;
  }

  /** @param values the state's, as `valuesOf` gives them */
  detect(timestamp: string, quality: Quality, values: readonly unknown[]): DeviceEvent[] {
    const { language } = this.#device.bus.settings;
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

    this.#points.forEach(({ path, field: { point } }, index) => {
      const value = values[index];
      const isPulse = point.role === 'pulse';
      const previous = isPulse ? false : (this.#known[index] ?? null);
      if (!point.conditionOf || value === null || value === previous) return;
      if (!isPulse) this.#known[index] = value;
      const condition = point.conditionOf(value);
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
}
