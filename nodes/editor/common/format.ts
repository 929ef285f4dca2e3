import { isRecord } from '../../../src/support/typed-values';
import { unitWord } from '../../../src/support/units';
import { language, t, textOr } from './text';

const ISO_TIME = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d\.\d{3})[+-]\d\d:\d\d$/;

/** A time as the device's wall clock shows it. Any other text comes back as it is. */
export const wallClock = (text: string): string => text.replace(ISO_TIME, '$1 $2');

export const unitText = (unit: string): string => unitWord(unit)[language()];

/** A value of a state, a setting or a record, for people. */
export function formatValue(value: unknown, unit?: string): string {
  if (value === null || value === undefined) return '—';
  if (typeof value === 'boolean') return t(value ? 'yes' : 'no');
  if (typeof value === 'number')
    return unit ? `${value}${unit === '°' ? '' : ' '}${unitText(unit)}` : String(value);
  if (typeof value === 'string') return wallClock(value);
  const parts = isRecord(value)
    ? Object.entries(value).map(([key, part]) => `${partName(key)}: ${formatCode(part)}`)
    : (value as unknown[]).map((part) => formatValue(part));
  return parts.join(', ') || '—';
}

/** A value of an identity that may be a code, such as an interface or a module. */
export const formatCode = (value: unknown): string =>
  typeof value === 'string' && /^\w+$/.test(value) ? textOr(`codes.${value}`, value) : formatValue(value);

/** Such as `slot7`. */
function partName(key: string): string {
  const [, stem, number] = /^([a-z]+)(\d+)$/.exec(key) ?? [];
  return stem ? textOr(`codes.${stem}`, key, { number }) : key;
}
