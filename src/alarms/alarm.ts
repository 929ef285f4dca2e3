// What the alarm list shows to the outside.
import type { Severity } from '../device/point';
import type { Origin } from '../live/origin';
import type { PointValue } from '../live/point';
import { label, type Language } from '../support/label';

export type AlarmSeverity = Exclude<Severity, 'info'>;

const STATES = {
  unacknowledged: label('Active, unacknowledged', 'Активен, не квитирован'),
  acknowledged: label('Active, acknowledged', 'Активен, квитирован'),
  cleared: label('Cleared, unacknowledged', 'Снят, не квитирован'),
  normal: label('Cleared', 'Снят'),
  shelved: label('Shelved', 'Отложен'),
};
export type AlarmState = keyof typeof STATES;

const MARKS = {
  needsReset: label('relay needs reset', 'нужен сброс на устройстве'),
  firstOut: label('first out', 'первый'),
  chattering: label('chattering', 'дребезг'),
  stale: label('stale', 'недостоверно'),
};

/** What a row shows of a device's record. */
export interface RecordFacts {
  /** By the device's clock. */
  readonly time: string | null;
  readonly phases: string | null;
  readonly current: number | null;
}

/** One row of the list. Every field is a plain value, so that a table can show it. */
export interface Alarm {
  /** The site, the device's topic and the point, with slashes. */
  id: string;
  /** When it was last raised: by the device's clock if the row shows a record, otherwise by the host's. */
  time: string;
  site: string | null;
  /** The device's topic. */
  source: string;
  /** The device's name, or else its topic. */
  name: string;
  point: string;
  label: string;
  severity: AlarmSeverity;
  /** The value that raised it. */
  value: PointValue;
  state: AlarmState;
  /** The state and the marks in words. */
  status: string;
  active: boolean;
  acknowledged: boolean;
  clearedAt: string | null;
  shelvedUntil: string | null;
  /** How many times it has been raised. */
  count: number;
  firstOut: boolean;
  chattering: boolean;
  /** Its present condition is not known. */
  stale: boolean;
  simulated: boolean;
  /** The host's time when it was last raised. This field and the next three need `combineTrips`. */
  seenAt?: string;
  /** Such as `AB`. */
  phases?: string | null;
  /** Primary amperes. */
  current?: number | null;
  /** Its latch in the device is set. Null if it has none, or if that is not known. */
  needsReset?: boolean | null;
}

/** A row with all that is known of its record, and its device. */
export interface DetailedAlarm {
  readonly alarm: Alarm;
  /** Its label as the list sends it. */
  readonly shown: string;
  readonly origin: Origin;
}

export type TransitionType =
  | 'raised'
  | 'updated'
  | 'cleared'
  | 'acknowledged'
  | 'silenced'
  | 'shelved'
  | 'unshelved'
  | 'chattering'
  | 'settled'
  | 'dropped'
  | 'removed';

/** What happened, with the alarm as it is afterwards. */
export type AlarmTransition = Alarm & { transition: TransitionType; timestamp: string; user?: string };

export interface TransitionMessage {
  readonly transition: AlarmTransition;
  readonly origin: Origin;
  /** The same if a crash makes the list take the same trip or event again. */
  readonly eventId: string;
  /** Of the trip that is raised, or whose record has come. */
  readonly tripId?: string;
}

export interface AlarmCounts {
  total: number;
  /** Shelved alarms count neither here nor in the next three. */
  active: number;
  unacknowledged: number;
  alarms: number;
  warnings: number;
  shelved: number;
  stale: number;
  /** An unacknowledged alarm has not been silenced. */
  horn: boolean;
  /** Alarms are missing from the list, or have been since the overflow alarm was last acknowledged. */
  overflow: boolean;
}

export function statusOf(alarm: Omit<Alarm, 'status'>, language: Language): string {
  const marks = Object.entries(MARKS).filter(([name]) => alarm[name as keyof typeof MARKS]);
  return [STATES[alarm.state], ...marks.map(([, text]) => text)].map((text) => text[language]).join(', ');
}

/** Such as "Overcurrent 1 trip at 14:07:09.120, phases A-B, 2400 A". */
export function labelWith(
  subject: string,
  { time, phases, current }: RecordFacts,
  language: Language,
): string {
  const clock = time?.slice(11).replace(/Z|[+-].*/, '');
  const names = phases?.split('').join('-');
  const parts = [
    clock ? label(`${subject} at ${clock}`, `${subject} в ${clock}`) : label(subject),
    phases &&
      (phases.length > 1
        ? label(`phases ${names}`, `фазы ${names}`)
        : label(`phase ${names}`, `фаза ${names}`)),
    current !== null && label(`${current} A`, `${current} А`),
  ];
  return parts.flatMap((part) => (part ? [part[language]] : [])).join(', ');
}
