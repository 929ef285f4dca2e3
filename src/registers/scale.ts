type Fraction = readonly [numerator: number, denominator: number];

/** More digits than any step in a manual has, but too few for 1/3 to be taken as a decimal. */
const STEP_DIGITS = 12;
/** What a double holds for certain. */
const SURE_DIGITS = 15;
const STEPS = new Map<number, Fraction>();

/** Counts to units, without floating-point error: −7 counts of 0.075 are −0.525. */
export function scale(counts: number, step: number): number {
  if (step === 1) return counts + 0;
  const [numerator, denominator] = STEPS.get(step) ?? learn(step);
  const product = counts * numerator;
  // One division of two whole numbers is rounded only once. Adding 0 turns −0 into 0.
  if (Number.isSafeInteger(product)) return product / denominator + 0;
  return Number((counts * step).toPrecision(SURE_DIGITS));
}

export function countsOf(value: number, step: number): number {
  return Math.round(value / step);
}

/** A step is a short decimal, or one divided by a short decimal, or else is taken as it is. */
function learn(step: number): Fraction {
  const inverse = asFraction(Number((1 / step).toPrecision(SURE_DIGITS)));
  const learned: Fraction = asFraction(step) ?? (inverse ? [inverse[1], inverse[0]] : [step, 1]);
  STEPS.set(step, learned);
  return learned;
}

function asFraction(decimal: number): Fraction | undefined {
  if (!Number.isFinite(decimal) || Number(decimal.toPrecision(STEP_DIGITS)) !== decimal) return undefined;
  const [digits = '', exponent] = decimal.toExponential().split('e');
  const places = Math.max(0, (digits.split('.')[1] ?? '').length - Number(exponent));
  const numerator = Number(`${digits}e${Number(exponent) + places}`);
  const denominator = Number(`1e${places}`);
  if (!Number.isFinite(denominator)) return undefined;
  const common = greatestDivisor(Math.abs(numerator), denominator);
  return [numerator / common, denominator / common];
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** digits × 10 to the exponent. */
type Decimal = readonly [digits: bigint, exponent: number];

function decimalOf(value: number | bigint): Decimal {
  if (typeof value === 'bigint') return [value, 0];
  const [mantissa = '', exponent] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** counts × step + offset to the last digit, where each number stands for the decimal that it prints as. */
export function exactly(counts: number | bigint, step: number, offset: number): string {
  const [[a, aExponent], [b, bExponent], [c, cExponent]] = [
    decimalOf(counts),
    decimalOf(step),
    decimalOf(offset),
  ];
  const places = -Math.min(aExponent + bExponent, cExponent, 0);
  const sum = a * b * 10n ** BigInt(aExponent + bExponent + places) + c * 10n ** BigInt(cExponent + places);
  const digits = String(sum < 0n ? -sum : sum).padStart(places + 1, '0');
  const fraction = digits.slice(digits.length - places).replace(/0+$/, '');
  return `${sum < 0n ? '-' : ''}${digits.slice(0, digits.length - places)}${fraction && '.'}${fraction}`;
}
