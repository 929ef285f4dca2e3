import { flag } from '../../registers/codes';
import { computed, derived, fieldsAmong, figureIn, type Field, type Figure } from '../../registers/field';
import { countsOf, scale, scaled, withinRange, type NumberField } from '../../registers/numbers';
import { bit } from '../../registers/place';

export const RATIO = { min: 1, max: 4000 };

export const isIbCalculated = flag(bit(0x0014, 1));
export const isI0Calculated = flag(bit(0x0014, 3));
export const i0Divisor = scaled(0x0015);

/** The amperes in one count of 3I0. */
export function i0StepOf(divisor: number): number | null {
  return divisor === 100 || divisor === 1000 ? 1 / divisor : null;
}

export const i0Step = derived([i0Divisor], i0StepOf);

export const ratios = { ct: scaled(0x0050, RATIO), ct0: scaled(0x0051, RATIO), vt0: scaled(0x0052, RATIO) };

export const phaseRatio = withinRange(ratios.ct);
export const u0Ratio = withinRange(ratios.vt0);
const measuredI0Ratio = withinRange(ratios.ct0);

/** A calculated 3I0 comes from the phase transformers. */
export const i0Ratio = computed([isI0Calculated, phaseRatio, measuredI0Ratio], (image) =>
  (isI0Calculated.decode(image) ? phaseRatio : measuredI0Ratio).decode(image),
);

/** A secondary value on the transformer's other side, as exact as its counts. */
function toPrimary(value: number | null, step: number | null, ratio: number | null): number | null {
  if (value === null || step === null || ratio === null) return null;
  return scale(countsOf(value, step) * ratio, step);
}

export function primary(secondary: NumberField, ratio: Field<number>): NumberField {
  const { step = 1, max, unit } = secondary.shape;
  const onPrimarySide = (figure: Figure) =>
    computed(fieldsAmong(figure, step, ratio), (image) =>
      toPrimary(figureIn(figure, image), figureIn(step, image), ratio.decode(image)),
    );
  return {
    ...onPrimarySide(secondary),
    shape: { kind: 'number', unit, min: 0, max: onPrimarySide(max) },
    encode: (value, image) => secondary.encode(value / (ratio.decode(image) ?? 1), image),
  };
}

/** The counters of faults, load records and oscillograms run from 0 to 99. */
export const COUNTER_PERIOD = 100;
