// Records carry their own ratios and divisor, which need not be today's.
import { computed, derived, type Field } from '../../registers/field';
import { scaled, withinRange } from '../../registers/numbers';
import { label } from '../../support/label';
import { mapValues } from '../../support/tree';
import { i0StepOf, primary, RATIO } from './scaling';

export const RECORDED_CHANNELS = ['ia', 'ib', 'ic', 'i0', 'u0'] as const;
export type RecordedChannel = (typeof RECORDED_CHANNELS)[number];

export const VALUE_COLUMNS = {
  ia: { heading: label('Ia prim., A', 'Ia перв., А') },
  ib: { heading: label('Ib prim., A', 'Ib перв., А') },
  ic: { heading: label('Ic prim., A', 'Ic перв., А') },
  i0: { heading: label('3I0 prim., A', '3I0 перв., А') },
  u0: { heading: label('3U0 prim., V', '3U0 перв., В') },
  angle: { heading: label('Angle, °', 'Угол, °') },
};

export const PHASE_STEP = 0.01;
export const U0_STEP = 0.1;

/** Ктт, Ктто, Ктно and the divisor of 3I0, in four words from `base`. */
export function recordedScales(base: number, isI0Calculated: Field<boolean>) {
  const ratio = (offset: number) => withinRange(scaled(base + offset, RATIO));
  const stored = { ct: ratio(0), ct0: ratio(1), vt0: ratio(2), i0Divisor: scaled(base + 3) };
  const { ct, ct0, vt0 } = stored;
  const i0Ratio = computed([isI0Calculated, ct, ct0], (image) =>
    (isI0Calculated.decode(image) ? ct : ct0).decode(image),
  );
  const phase = { step: PHASE_STEP, ratio: ct, unit: 'A' };
  const i0 = { step: derived([stored.i0Divisor], i0StepOf), ratio: i0Ratio, unit: 'A' };
  const u0 = { step: U0_STEP, ratio: vt0, unit: 'V' };
  return { stored, channels: { ia: phase, ib: phase, ic: phase, i0, u0 } };
}

export type RecordedScales = ReturnType<typeof recordedScales>;

/** The five channels, then the angle, in six words from `base`. */
export function recordedValues(base: number, { channels }: RecordedScales) {
  const secondary = mapValues(channels, ({ step, unit }, name) =>
    scaled(base + RECORDED_CHANNELS.indexOf(name), { step, unit }),
  );
  return {
    primary: mapValues(secondary, (field, name) => primary(field, channels[name].ratio)),
    secondary,
    angle: withinRange(scaled(base + 5, { max: 359, unit: '°' })),
  };
}
