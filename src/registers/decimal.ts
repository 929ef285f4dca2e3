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
