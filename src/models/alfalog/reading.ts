import type { ByteOrderSample } from '../../registers/byte-order';
import { derived, type Field, type WritableField } from '../../registers/field';
import { countsOf, scale, scaled, scaled32, withinRange, type NumberField } from '../../registers/numbers';
import { input, type Place } from '../../registers/place';
import { label } from '../../support/label';
import { CHANNEL_CONDITIONS } from '../recorder-family/channel';
import type { Condition } from '../../device/point';

export const MAX_COUNTS = 99_999;

/** What a channel holds in place of a value. */
const ERROR_VALUES = new Map([
  [-210_000_000, 'overRange'],
  [-220_000_000, 'underRange'],
  [-230_000_000, 'sensorError'],
  [-240_000_000, 'noModule'],
  [-250_000_000, 'burnoutHigh'],
  [-260_000_000, 'burnoutLow'],
  // As the manual prints it.
  [260_000_000, 'burnoutLow'],
] as const);
const statusOfError = (counts: number) => ERROR_VALUES.get(counts as 260_000_000);

export const CONDITIONS = {
  ...CHANNEL_CONDITIONS,
  overRange: { active: true, severity: 'warning', detail: label('over range', 'выше диапазона') },
  underRange: { active: true, severity: 'warning', detail: label('under range', 'ниже диапазона') },
  sensorError: { active: true, severity: 'alarm', detail: label('sensor error', 'ошибка датчика') },
  noModule: { active: false, severity: 'info', ifLost: 'warning', detail: label('no module', 'нет модуля') },
  burnoutHigh: { active: true, severity: 'alarm', detail: label('burnout, high', 'обрыв, вверх') },
  burnoutLow: { active: true, severity: 'alarm', detail: label('burnout, low', 'обрыв, вниз') },
  invalid: { active: true, severity: 'warning', detail: label('impossible value', 'недопустимое значение') },
} as const satisfies Record<string, Condition>;
export type ChannelStatus = keyof typeof CONDITIONS;

export const decimalPoint = (place: Place) => scaled(place, { min: 0, max: 4 });
export const stepOfPoint = (point: NumberField) =>
  derived([withinRange(point)], (decimals) => 1 / 10 ** decimals);

/** A channel's value and status, which share two registers. */
export function reading(base: number) {
  const counts = scaled32(input(base));
  const point = decimalPoint(input(base + 3));
  const step = stepOfPoint(point);
  const limit = (sign: number): Field<number> => derived([step], (size) => scale(sign * MAX_COUNTS, size));

  const status: WritableField<ChannelStatus> = {
    shape: { kind: 'choice', choices: ['ok', ...new Set(ERROR_VALUES.values())] },
    slots: [],
    uses: [counts, step],
    decode(image) {
      if (point.decode(image) === null) return null;
      const value = counts.decode(image);
      if (value === null) return 'byteOrderUnknown';
      return (
        statusOfError(value) ??
        (Math.abs(value) <= MAX_COUNTS && step.decode(image) !== null ? 'ok' : 'invalid')
      );
    },
    encode(name, image) {
      if (name !== status.decode(image))
        counts.encode([...ERROR_VALUES].find(([, error]) => error === name)?.[0] ?? 0, image);
    },
  };

  const value: NumberField = {
    ...derived([status, counts, step], (name, raw, size) => (name === 'ok' ? scale(raw, size) : null)),
    shape: { kind: 'number', step, min: limit(-1), max: limit(1) },
    encode: (number, image) => counts.encode(countsOf(number, step.decode(image) ?? 1), image),
  };

  const byteOrderSample: ByteOrderSample = {
    field: counts,
    isPlausible: (raw) => Math.abs(raw) <= MAX_COUNTS || statusOfError(raw) !== undefined,
  };
  return { counts, value, status, point, byteOrderSample };
}
