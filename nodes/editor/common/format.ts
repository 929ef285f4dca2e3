import { isRecord } from '../../../src/support/typed-values';
import { t, textOr } from './text';

const ISO_TIME = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d\.\d{3})[+-]\d\d:\d\d$/;

/** A time as the device's wall clock shows it. Any other text comes back as it is. */
export const wallClock = (text: string): string => text.replace(ISO_TIME, '$1 $2');

export const unitText = (unit: string): string => textOr(`units.${unit}`, unit);

/** A value of a state, a setting or a record, for people. */
export function formatValue(value: unknown, unit?: string): string {
  if (value === null || value === undefined) return '—';
  if (typeof value === 'boolean') return t(value ? 'yes' : 'no');
  if (typeof value === 'number')
    return unit ? `${value}${unit === '°' ? '' : ' '}${unitText(unit)}` : String(value);
  if (typeof value === 'string') return wallClock(value);
  const parts = isRecord(value)
    ? Object.entries(value).map(([key, part]) => `${key}: ${formatValue(part)}`)
    : (value as unknown[]).map((part) => formatValue(part));
  return parts.join(', ') || '—';
}
