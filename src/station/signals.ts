import type { DeviceEvent } from '../polling/event-detector';
import type { Label, Language } from '../support/label';
import type { KnownSignal } from './memory';
import type { StationAlarm } from './state';

/** What is known of one point now. */
export interface Signal extends Pick<StationAlarm, 'point' | 'bay'> {
  /** Null changes nothing: an alarm stays while its cause cannot be read. */
  readonly value: StationAlarm['value'] | null;
  /** Undefined leaves it as it is, while the value stays the same. */
  readonly isAlarm: boolean | undefined;
  readonly text: () => Label;
}

type Change = Omit<DeviceEvent, 'timestamp'>;

/** The last known value of each point of a station. It turns changes into events. */
export class Signals {
  readonly #language: Language;
  readonly #known: Map<string, KnownSignal>;

  constructor(language: Language, saved: readonly KnownSignal[]) {
    this.#language = language;
    this.#known = new Map(saved.map((signal) => [signal.point, signal]));
  }

  get all(): KnownSignal[] {
    return [...this.#known.values()];
  }

  get alarms(): StationAlarm[] {
    return this.all.flatMap(({ label, ...signal }) => (label === undefined ? [] : { ...signal, label }));
  }

  lastOf(point: string): KnownSignal['value'] | undefined {
    return this.#known.get(point)?.value;
  }

  /** @param signals all that the station has. The alarm of a point that is no longer among them ends. */
  take(signals: readonly Signal[]): Change[] {
    const changes = signals.flatMap((signal) => this.#changeOf(signal) ?? []);
    const points = new Set(signals.map(({ point }) => point));
    for (const { point, value, label } of this.all.filter((known) => !points.has(known.point))) {
      this.#known.delete(point);
      if (label !== undefined)
        changes.push({ point, value: null, previous: value, label, severity: 'info', active: false });
    }
    return changes;
  }

  #changeOf({ point, bay, value, isAlarm, text }: Signal): Change | undefined {
    if (value === null) return undefined;
    const before = this.#known.get(point);
    const isSame = before?.value === value;
    const severity = (isAlarm ?? (isSame && before.severity === 'alarm')) ? 'alarm' : 'info';
    if (isSame && before.severity === severity) return undefined;
    const label = text()[this.#language];
    const active = severity === 'alarm';
    this.#known.set(point, { point, value, severity, ...(active && { label, bay }) });
    // As with a device, the first reading tells only of alarms.
    if (!before && !active) return undefined;
    return {
      point,
      value,
      previous: before?.value ?? null,
      label,
      severity,
      active: active || value === true,
    };
  }
}
