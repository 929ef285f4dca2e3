// From the registers of a simulated РС80 into its records.
import type { RecordedChannel, RecordedScales, recordedValues } from '../recorded-values';
import { RECORDED_CHANNELS } from '../recorded-values';
import { COUNTER_PERIOD, i0Divisor, ratios } from '../scaling';
import { state } from '../state';
import type { Field } from '../../../registers/field';
import type { RegisterImage } from '../../../registers/image';
import { mapValues } from '../../../support/tree';

/** Secondary RMS values, and the degrees by which 3I0 lags 3U0. */
export type Readings = Record<RecordedChannel | 'angle', number>;

export function readingsIn(registers: RegisterImage): Readings {
  const { ia, ib, ic, i0, u0 } = state.secondary;
  return mapValues({ ia, ib, ic, i0, u0, angle: state.angle }, (field) => field.decode(registers) ?? 0);
}

export function copyFields<Name extends string, T>(
  to: Readonly<Record<Name, Field<T>>>,
  record: RegisterImage,
  from: Readonly<Record<NoInfer<Name>, Field<T>>>,
  registers: RegisterImage,
): void {
  for (const name of Object.keys(to) as Name[]) {
    const value = from[name].decode(registers);
    if (value !== null) to[name].encode?.(value, record);
  }
}

export function recordScales(
  { stored }: RecordedScales,
  record: RegisterImage,
  registers: RegisterImage,
): void {
  copyFields(stored, record, { ...ratios, i0Divisor }, registers);
}

/** After the scales. */
export function recordReadings(
  { secondary, angle }: ReturnType<typeof recordedValues>,
  record: RegisterImage,
  readings: Readings,
): void {
  for (const channel of RECORDED_CHANNELS) secondary[channel].encode(readings[channel], record);
  angle.encode(readings.angle, record);
}

export function count(counter: Field<number>, registers: RegisterImage): void {
  counter.encode?.(((counter.decode(registers) ?? 0) + 1) % COUNTER_PERIOD, registers);
}
