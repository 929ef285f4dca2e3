import { label, type Language } from '../support/label';
import { arrayOf, flag, orNull, shaped, text } from '../support/shape';
import type { DeviceEvent } from './event-detector';

/** What an offline device says of its line. */
export interface LineReport {
  /** The same after a restart. */
  readonly id: string;
  readonly name: string;
  /** False if the device alone is offline. Null while that is being found out. */
  readonly isLost: boolean | null;
  /** The names of all the devices on the line. */
  readonly devices: readonly string[];
}

export const isLineReport = shaped<LineReport>({
  ...{ id: text, name: text },
  ...{ isLost: orNull(flag), devices: arrayOf(text) },
});

/** The point of the event that gives the cause of an outage, where that was found later. */
export const LINE = 'line';

const CAUSES = {
  lost: label('No contact with the whole line', 'Нет связи со всей линией'),
  good: label('No contact with this device alone', 'Нет связи только с этим устройством'),
};

/** It is `info`, because the outage itself has had its event. */
export function lineEvent(line: LineReport, timestamp: string, language: Language): DeviceEvent {
  const value = line.isLost ? 'lost' : 'good';
  const about = { timestamp, point: LINE, value, previous: null, label: CAUSES[value][language] };
  return { ...about, severity: 'info', active: value === 'lost', line };
}
