// Numbers of any width whose byte order is known beforehand, with an offset and codes for "no value".
import { label } from '../support/label';
import { reorder, type ByteOrder } from './byte-order';
import { exactly, scale } from './scale';
import { computed, derived, figureIn, type Field, type NumberShape, type WritableField } from './field';
import { misfitError } from './image';
import { knownStep, LARGEST_FLOAT, shortestDecimal } from './numbers';
import { bits as bitsAt, type Slot } from './place';

/** The bits of one, two or four registers as one unsigned number. */
export type Pattern = WritableField<bigint>;

export interface PatternOptions {
  /** Default: ABCD. */
  order?: ByteOrder;
  /** Only these bits, counted from the least significant. Default: all. */
  bits?: { readonly first: number; readonly count: number };
  /** The patterns that mean "no value". */
  invalid?: readonly bigint[];
}

export function pattern(slot: Slot, { order = 'ABCD', bits, invalid = [] }: PatternOptions = {}): Pattern {
  const { first, count } = bits ?? { first: 0, count: 16 * slot.count };
  const shift = BigInt(first);
  const mask = ((1n << BigInt(count)) - 1n) << shift;
  const join = (words: readonly number[]): bigint =>
    reorder(words, order).reduce((sum, word) => (sum << 16n) | BigInt(word), 0n);
  return {
    shape: { kind: 'computed' },
    slots: [slot.count === 1 && order === 'ABCD' ? bitsAt(slot, first, count) : slot],
    uses: [],
    decode(image) {
      const words = image.words(slot);
      const value = words && (join(words) & mask) >> shift;
      return value === undefined || invalid.includes(value) ? null : value;
    },
    encode(value, image) {
      const whole = (join(image.words(slot) ?? []) & ~mask) | ((value << shift) & mask);
      const words = Array.from({ length: slot.count }, (_, index) =>
        Number((whole >> BigInt(16 * index)) & 0xffffn),
      );
      image.store(slot.space, slot.address, reorder(words.reverse(), order));
    },
  };
}

export interface QuantityOptions {
  kind: keyof typeof CODINGS;
  /** How many bits the pattern has. */
  width: number;
  /** The value is counts × step + offset. Default: 1 and 0. */
  step?: number;
  offset?: number;
  /** In the unit. Default: what the registers can hold. */
  min?: number;
  max?: number;
  unit?: string;
}

export interface Quantity extends WritableField<number | string> {
  readonly shape: NumberShape;
}

/** A whole number with more digits than a number holds is given as text, with all of them. */
export function quantity(raw: Pattern, options: QuantityOptions): Quantity {
  const { kind, width, step = 1, offset = 0, unit } = options;
  const coding = CODINGS[kind](width);
  const inUnits = (counts: number): number | null => {
    const scaled = scale(counts, step);
    if (!Number.isFinite(scaled)) return null;
    return offset === 0 ? scaled : Number(exactly(scaled, 1, offset));
  };
  const valueOf = (bits: bigint): number | string | null => {
    const counts = coding.counts(bits);
    if (typeof counts !== 'bigint') return counts === null ? null : inUnits(counts);
    const isSafe = Number.isSafeInteger(Number(counts));
    // A third has no exact decimal.
    if (Number(step.toPrecision(15)) !== step) return isSafe ? inUnits(Number(counts)) : null;
    const text = exactly(counts, step, offset);
    return isSafe && exactly(Number(text), 1, 0) === text ? Number(text) : text;
  };
  const bitsOf = (value: number): bigint | undefined =>
    Number.isFinite(value)
      ? coding.bits((offset === 0 ? value : Number(exactly(value, 1, -offset))) / step)
      : undefined;

  const ends = coding.range.map((counts) => inUnits(counts) ?? Math.sign(counts * step) * Number.MAX_VALUE);
  const shape: NumberShape = {
    kind: 'number',
    unit,
    step: kind === 'float' ? undefined : Math.abs(step),
    min: Math.max(Math.min(...ends), options.min ?? -Infinity),
    max: Math.min(Math.max(...ends), options.max ?? Infinity),
    nearest(value) {
      const bits = bitsOf(value);
      const held = bits === undefined ? null : valueOf(bits);
      return typeof held === 'number' ? held : null;
    },
  };
  return {
    ...raw,
    shape,
    decode(image) {
      const bits = raw.decode(image);
      return bits === null ? null : valueOf(bits);
    },
    encode(value, image) {
      const bits = typeof value === 'number' ? bitsOf(value) : undefined;
      if (bits === undefined) throw misfitError(value, label('its registers', 'его регистры'));
      raw.encode(bits, image);
    },
  };
}

/** SunSpec's scale factors lie within this. Anything else, such as 8000h, means that there is none. */
const LARGEST_EXPONENT = 10;

/** A quantity whose step is multiplied by ten to the power that another field holds. */
export function quantityWithExponent(raw: Pattern, options: QuantityOptions, exponent: Field): Quantity {
  const [digits, ownPower] = (options.step ?? 1).toExponential().split('e');
  const step = derived([exponent], (power) =>
    typeof power === 'number' && Number.isInteger(power) && Math.abs(power) <= LARGEST_EXPONENT
      ? Number(`${digits}e${Number(ownPower) + power}`)
      : null,
  );
  const byStep = new Map<number, Quantity>();
  const withStep = (size: number): Quantity => {
    let known = byStep.get(size);
    if (!known) byStep.set(size, (known = quantity(raw, { ...options, step: size })));
    return known;
  };
  const present = derived([step], withStep);
  const figure = (key: 'min' | 'max' | 'step'): Field<number> =>
    computed([exponent], (image) => figureIn(present.decode(image)?.shape[key] ?? step, image));
  return {
    slots: raw.slots,
    uses: [exponent],
    shape: {
      kind: 'number',
      unit: options.unit,
      step: options.kind === 'float' ? undefined : figure('step'),
      min: figure('min'),
      max: figure('max'),
      nearest: (value, image) => present.decode(image)?.shape.nearest?.(value, image) ?? null,
    },
    decode: (image) => present.decode(image)?.decode(image) ?? null,
    encode: (value, image) => withStep(knownStep(step, image)).encode(value, image),
  };
}

const CODINGS = {
  uint: (width: number) => wholeCoding(width, false),
  int: (width: number) => wholeCoding(width, true),
  float: floatCoding,
  bcd: decimalCoding,
  signMagnitude: signMagnitudeCoding,
};

interface Coding {
  /** The least and the most counts that can be written. */
  readonly range: readonly [number, number];
  /** A bigint where a number might round it. */
  counts(bits: bigint): number | bigint | null;
  /** Undefined if they do not fit. */
  bits(counts: number): bigint | undefined;
}

function wholeCoding(width: number, isSigned: boolean): Coding {
  const most = Math.min(2 ** (isSigned ? width - 1 : width) - 1, Number.MAX_SAFE_INTEGER);
  const least = isSigned ? Math.max(-(2 ** (width - 1)), Number.MIN_SAFE_INTEGER) : 0;
  return {
    range: [least, most],
    counts(bits) {
      const counts = isSigned ? BigInt.asIntN(width, bits) : bits;
      return width > 32 ? counts : Number(counts);
    },
    bits(counts) {
      const whole = Math.round(counts);
      return whole >= least && whole <= most ? BigInt.asUintN(width, BigInt(whole)) : undefined;
    },
  };
}

/** Four bits to a decimal digit. */
function decimalCoding(width: number): Coding {
  // The first digit may have fewer bits.
  const most = Math.min(2 ** (width % 4), 10) * 10 ** (width >> 2) - 1;
  return {
    range: [0, most],
    counts: (bits) => (/^\d+$/.test(bits.toString(16)) ? Number(bits.toString(16)) : null),
    bits(counts) {
      const whole = Math.round(counts);
      return whole >= 0 && whole <= most ? BigInt(`0x${whole}`) : undefined;
    },
  };
}

/** The highest bit is the sign. */
function signMagnitudeCoding(width: number): Coding {
  const sign = 2 ** (width - 1);
  return {
    range: [1 - sign, sign - 1],
    counts: (bits) => (bits < sign ? Number(bits) : sign - Number(bits)),
    bits(counts) {
      const whole = Math.round(counts);
      return Math.abs(whole) < sign ? BigInt(whole < 0 ? sign - whole : whole) : undefined;
    },
  };
}

const scratch = new DataView(new ArrayBuffer(8));

function floatCoding(width: number): Coding {
  const most = width === 32 ? LARGEST_FLOAT : Number.MAX_VALUE;
  return {
    range: [-most, most],
    counts(bits) {
      scratch.setBigUint64(0, bits);
      const value = width === 32 ? shortestDecimal(scratch.getFloat32(4)) : scratch.getFloat64(0);
      return Number.isFinite(value) ? value : null;
    },
    bits(counts) {
      if (!(Math.abs(counts) <= most)) return undefined;
      if (width === 32) scratch.setFloat32(4, counts);
      else scratch.setFloat64(0, counts);
      return BigInt.asUintN(width, scratch.getBigUint64(0));
    },
  };
}
