// What the alarm list shows to the outside.
import type { Severity } from '../devices/point';
import { label, type Language } from '../support/label';

export type AlarmSeverity = Exclude<Severity, 'info'>;
export type AlarmValue = string | number | boolean | null;

const STATES = {
  unacknowledged: label('Active, unacknowledged', 'Активен, не квитирован'),
  acknowledged: label('Active, acknowledged', 'Активен, квитирован'),
  cleared: label('Cleared, unacknowledged', 'Снят, не квитирован'),
  normal: label('Cleared', 'Снят'),
  shelved: label('Shelved', 'Отложен'),
};
export type AlarmState = keyof typeof STATES;

const MARKS = {
  firstOut: label('first out', 'первый'),
  chattering: label('chattering', 'дребезг'),
  stale: label('stale', 'недостоверно'),
};

/** One row of the list. Every field is a plain value, so that a table can show it. */
export interface Alarm {
  /** The site, the device's topic and the point, with slashes. */
  id: string;
  /** When it last came. */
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
  value: AlarmValue;
  state: AlarmState;
  /** The state and the marks in words. */
  status: string;
  active: boolean;
  acknowledged: boolean;
  clearedAt: string | null;
  shelvedUntil: string | null;
  /** How often it has come. */
  count: number;
  firstOut: boolean;
  chattering: boolean;
  /** Its present condition is not known. */
  stale: boolean;
  simulated: boolean;
}

export type TransitionType =
  | 'raised'
  | 'cleared'
  | 'acknowledged'
  | 'shelved'
  | 'unshelved'
  | 'chattering'
  | 'settled'
  | 'dropped'
  | 'removed';

/** What happened, with the alarm as it is afterwards. */
export type AlarmTransition = Alarm & { transition: TransitionType; timestamp: string };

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
  /** Alarms are missing from the list, or were since the last acknowledgement of that. */
  overflow: boolean;
}

export function statusOf(alarm: Omit<Alarm, 'status'>, language: Language): string {
  const marks = Object.entries(MARKS).filter(([name]) => alarm[name as keyof typeof MARKS]);
  return [STATES[alarm.state], ...marks.map(([, text]) => text)].map((text) => text[language]).join(', ');
}
