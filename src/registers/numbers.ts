import { SubstationError } from '../support/errors';
import { en, label, listOf } from '../support/label';
import { reorder, type ByteOrder, type WordPair } from './byte-order';
import {
  derived,
  fieldsAmong,
  figureIn,
  type Field,
  type Figure,
  type NumberShape,
  type WritableField,
} from './field';
import { fitting, misfitError, type RegisterImage } from './image';
import { registers, slotOf, type Place, type Slot } from './place';
import { countsOf, scale } from './scale';

export { countsOf, scale };

export interface NumberField extends WritableField<number> {
  readonly shape: NumberShape;
}

/** A number in two registers, whose order may be in doubt. */
export interface WideField extends NumberField {
  decodeAs(order: ByteOrder, image: RegisterImage): number | null;
}

export const isWide = (field: Field): field is WideField => 'decodeAs' in field;

export interface ScaledOptions {
  /** The value of one count. Default: 1. */
  step?: Figure;
  /** The steps in which it can be set. Default: `step`. */
  increment?: number;
  /** In the unit, not in counts. Default: what the register can hold. */
  min?: Figure;
  max?: Figure;
  unit?: string;
  /** Two's complement. Default: false. */
  signed?: boolean;
}

/** A whole number of steps in a register, or in some bits of one. */
export function scaled(place: Place, options: ScaledOptions = {}): NumberField {
  const slot = slotOf(place);
  const { step = 1, signed = false } = options;
  const size = 2 ** slot.width;
  const [least, most] = signed ? [-size / 2, size / 2 - 1] : [0, size - 1];
  return {
    ...describe(slot, options, [least, most]),
    decode(image) {
      const counts = image.get(slot);
      const stepNow = figureIn(step, image);
      if (counts === undefined || stepNow === null) return null;
      return scale(signed && counts >= size / 2 ? counts - size : counts, stepNow);
    },
    encode(value, image) {
      const counts = fitting(countsOf(value, knownStep(step, image)), least, most);
      image.set(slot, counts < 0 ? counts + size : counts);
    },
  };
}

/** A signed whole number of steps in two registers. */
export function scaled32(place: Place, options: Omit<ScaledOptions, 'signed'> = {}): WideField {
  const slot = registers(place, 2);
  const { step = 1 } = options;
  const [least, most] = [-(2 ** 31), 2 ** 31 - 1];
  return wide(slot, describe(slot, options, [least, most]), {
    fromWords([high, low], image) {
      const stepNow = figureIn(step, image);
      return stepNow === null ? null : scale((high << 16) | low, stepNow);
    },
    toWords(value, image) {
      const counts = fitting(countsOf(value, knownStep(step, image)), least, most);
      return [counts >>> 16, counts & 0xffff];
    },
  });
}

export const LARGEST_FLOAT = 3.4028234e38;
const FLOAT_DIGITS = 9;
const scratch = new DataView(new ArrayBuffer(4));

/** An IEEE 754 single in two registers, as the shortest decimal that gives the same bits. */
export function float(place: Place, options: Pick<ScaledOptions, 'min' | 'max' | 'unit'> = {}): WideField {
  const slot = registers(place, 2);
  const { min = -LARGEST_FLOAT, max = LARGEST_FLOAT, unit } = options;
  const shape: NumberShape = { kind: 'number', min, max, unit };
  return wide(
    slot,
    { shape, slots: [slot], uses: fieldsAmong(min, max) },
    {
      fromWords([high, low]) {
        scratch.setInt32(0, (high << 16) | low);
        return shortestDecimal(scratch.getFloat32(0));
      },
      toWords(value) {
        if (!Number.isFinite(Math.fround(value)))
          throw misfitError(value, label('a 32-bit float', '32-битное число с плавающей запятой'));
        scratch.setFloat32(0, value);
        return [scratch.getUint16(0), scratch.getUint16(2)];
      },
    },
  );
}

export function shortestDecimal(single: number): number | null {
  if (!Number.isFinite(single)) return null;
  const exponent = Math.floor(Math.log10(Math.abs(single)));
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const candidate = roundedTo(digits - 1 - exponent, single) ?? Number(single.toPrecision(digits));
    if (Math.fround(candidate) === single) return candidate;
  }
  return Number(single.toPrecision(FLOAT_DIGITS));
}

/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The same as going through text, and many times cheaper. Undefined for places that it cannot do exactly. */
function roundedTo(places: number, value: number): number | undefined {
  const power = POWERS[Math.abs(places)];
  if (power === undefined) return undefined;
  const size = Math.abs(value);
  return (
    Math.sign(value) * (places < 0 ? Math.round(size / power) * power : Math.round(size * power) / power)
  );
}

/** For a reading, where a value outside the range is no value. A setting shows what it holds. */
export function withinRange(field: NumberField): NumberField {
  return {
    ...field,
    decode(image) {
      const value = field.decode(image);
      const min = figureIn(field.shape.min, image);
      const max = figureIn(field.shape.max, image);
      return value !== null && min !== null && max !== null && value >= min && value <= max ? value : null;
    },
  };
}

type Described = Pick<NumberField, 'shape' | 'slots' | 'uses'>;

function describe(slot: Slot, options: ScaledOptions, [least, most]: readonly [number, number]): Described {
  const { step = 1, increment, unit } = options;
  const limit = (counts: number): Figure =>
    typeof step === 'number' ? scale(counts, step) : derived([step], (size) => scale(counts, size));
  const { min = limit(least), max = limit(most) } = options;
  const uses = fieldsAmong(step, options.min, options.max);
  return { shape: { kind: 'number', step, increment, unit, min, max }, slots: [slot], uses };
}

/** Throws BAD_REPLY while the device holds none. */
export function knownStep(step: Figure, image: RegisterImage): number {
  const stepNow = figureIn(step, image);
  if (stepNow !== null) return stepNow;
  throw new SubstationError(
    'BAD_REPLY',
    label(
      'The device holds no valid scale for this value. Check its settings.',
      'В устройстве нет верного масштаба для этого значения. Проверьте его уставки.',
    ),
  );
}

interface WideCodec {
  fromWords(words: WordPair, image: RegisterImage): number | null;
  toWords(value: number, image: RegisterImage): WordPair;
}

function wide(slot: Slot, described: Described, codec: WideCodec): WideField {
  const decodeAs = (order: ByteOrder, image: RegisterImage): number | null => {
    const words = image.words(slot) as WordPair | undefined;
    return words ? codec.fromWords(reorder(words, order), image) : null;
  };
  return {
    ...described,
    decodeAs,
    decode(image) {
      const [first = null, ...others] = image.byteOrders.map((order) => decodeAs(order, image));
      return others.every((other) => other === first) ? first : null;
    },
    encode(value, image) {
      const [first, ...others] = image.byteOrders.map((order) => reorder(codec.toWords(value, image), order));
      if (!first || others.some((other) => other[0] !== first[0] || other[1] !== first[1])) {
        throw byteOrderUnknownError(image.byteOrders);
      }
      image.store(slot.space, slot.address, first);
    },
  };
}

export function byteOrderUnknownError(candidates: readonly ByteOrder[]): SubstationError {
  const message = en`The values fit the byte orders ${listOf(candidates, label(' and ', ' и '))} equally well. Set "byteOrder" to the one that matches the device’s display.`
    .ru`Значения одинаково подходят к порядкам байтов ${listOf(candidates, label(' and ', ' и '))}. Задайте в "byteOrder" тот, при котором они совпадают с дисплеем устройства.`;
  return new SubstationError('BAD_CONFIG', message, { cause: { property: 'byteOrder' } });
}
