import { DateTime } from 'luxon';
import { quote } from '../support/format';
import { en, label, listOf, type Label } from '../support/label';
import { readBoolean, readChoice, readNumber } from '../support/typed-values';
import { encodeText, hasControlCharacter } from '../support/windows1251';
import { readBitNames } from './bit-names';
import { figureIn, type NumberShape, type Shape } from './field';
import type { RegisterImage } from './image';
import { countsOf, LARGEST_FLOAT, scale, shortestDecimal } from './numbers';

/** The value as decoding would give it, or else what is allowed, to complete "must be …". */
export type Validated = { readonly value: unknown } | { readonly allowed: Label };

/** Reads a value as people send it, and checks it against the shape. */
export function validate(shape: Shape, input: unknown, image: RegisterImage): Validated {
  const value = read(shape, input, image);
  if (value !== undefined) return { value };
  return { allowed: listOf([allowedBy(shape, image), adviceOn(shape, input)], '') };
}

/** Explains a cause that is hard to see, such as an ambiguous comma or an unsupported character. */
function adviceOn({ kind }: Shape, input: unknown): Label | string {
  if (kind === 'number' && isCommaInDoubt(input))
    return label(
      ', without a comma that may mark thousands',
      ', без запятой, которая может разделять тысячи',
    );
  const foreign = kind === 'text' && typeof input === 'string' ? foreignCharacterIn(tidy(input)) : undefined;
  return foreign === undefined
    ? ''
    : en`, without ${JSON.stringify(foreign)}`.ru`, без ${JSON.stringify(foreign)}`;
}

/** What a shape takes, in words. */
export function allowedBy(shape: Shape, image: RegisterImage): Label {
  switch (shape.kind) {
    case 'flag':
      return label('true or false', 'true или false');
    case 'choice': {
      const choices = shape.choices.map((choice) => (choice === '' ? '""' : choice)).join(', ');
      const listed = en`one of ${choices}${suffix(shape.unit)}`
        .ru`одно из значений ${choices}${suffix(shape.unit)}`;
      return shape.numbers
        ? listOf([allowedNumbers(shape.numbers, image), listed], label(', or ', ' или '))
        : listed;
    }
    case 'names':
      return en`a list of ${shape.mayBeEmpty ? label('any', 'любые') : label('one or more', 'хотя бы одно')} of ${Object.keys(shape.bitNumbers).join(', ')}`
        .ru`список, в котором ${shape.mayBeEmpty ? label('any', 'любые') : label('one or more', 'хотя бы одно')} из ${Object.keys(shape.bitNumbers).join(', ')}`;
    case 'number':
      return allowedNumbers(shape, image);
    case 'text':
      return (
        shape.format?.allowed ??
        en`text of at most ${shape.maxLength} Windows-1251 characters`
          .ru`текст не длиннее ${shape.maxLength} символов Windows-1251`
      );
    case 'time':
      return label(
        'a time such as 2026-03-05T14:07:09, in the years 2000 to 2099',
        'время, например 2026-03-05T14:07:09, с 2000 по 2099 год',
      );
    case 'computed':
      return label(
        'left alone, as it follows from other values',
        'не задавать его, так как оно следует из других значений',
      );
  }
}

function read(shape: Shape, input: unknown, image: RegisterImage): unknown {
  switch (shape.kind) {
    case 'flag':
      return readBoolean(input);
    case 'choice':
      return readChoice(input, shape.choices) ?? (shape.numbers && readNumberIn(shape.numbers, image, input));
    case 'names':
      return readBitNames(shape, input, image);
    case 'number':
      return readNumberIn(shape, image, input);
    case 'text': {
      const text = readText(input, shape.maxLength);
      return text !== undefined && shape.format ? shape.format.read(text) : text;
    }
    case 'time':
      return readTime(input, image);
    case 'computed':
      return undefined;
  }
}

export interface Limits {
  readonly min: number;
  readonly max: number;
  /** Undefined for a float. */
  readonly step: number | undefined;
}

/** Null while the device holds no valid scale. */
export function limitsOf(shape: NumberShape, image: RegisterImage): Limits | null {
  const min = figureIn(shape.min, image);
  const max = figureIn(shape.max, image);
  const step = shape.increment ?? (shape.step === undefined ? undefined : figureIn(shape.step, image));
  return min === null || max === null || step === null ? null : { min, max, step };
}

const suffix = (unit: string | undefined): string => (unit === undefined ? '' : ` ${unit}`);

function allowedNumbers(shape: NumberShape, image: RegisterImage): Label {
  const limits = limitsOf(shape, image);
  if (!limits)
    return label(
      'left alone until the device holds a valid scale for it',
      'не задавать его, пока в устройстве нет для него верного масштаба',
    );
  const { min, max, step } = limits;
  if (min === -LARGEST_FLOAT && max === LARGEST_FLOAT)
    return label(
      'a number that a 32-bit float can hold',
      'число, которое помещается в 32 бита с плавающей запятой',
    );
  return en`a number from ${min} to ${max}${suffix(shape.unit)}${step === undefined ? '' : en` in steps of ${step}`.ru` с шагом ${step}`}`
    .ru`число от ${min} до ${max}${suffix(shape.unit)}${step === undefined ? '' : en` in steps of ${step}`.ru` с шагом ${step}`}`;
}

/** Far below any device's resolution, and far above the error of a binary fraction. */
const STEP_TOLERANCE = 1e-6;
const THOUSANDTH = 0.001;

const withPoint = (input: unknown): unknown => (typeof input === 'string' ? input.replace(',', '.') : input);
const isCommaInDoubt = (input: unknown): boolean =>
  readNumber(input) === undefined && readNumber(withPoint(input)) !== undefined;

function readNumberIn(shape: NumberShape, image: RegisterImage, input: unknown): number | undefined {
  const limits = limitsOf(shape, image);
  if (!limits) return undefined;
  const { min, max, step } = limits;
  // 1,250 can only be 1.25 where thousandths are set and thousands are not.
  const takesThousandths = step !== undefined && step <= THOUSANDTH && Math.max(max, -min) < 1000;
  const number = readNumber(takesThousandths ? withPoint(input) : input) ?? NaN;
  const onStep = (): number | null =>
    step === undefined ? shortestDecimal(Math.fround(number)) : scale(countsOf(number, step), step);
  const value = shape.nearest ? shape.nearest(number, image) : onStep();
  const isOnStep = step === undefined || Math.abs(number - (value ?? NaN)) <= step * STEP_TOLERANCE;
  return value !== null && isOnStep && value >= min && value <= max ? value : undefined;
}

// A Mac spells й as two characters; spaces at the end are padding to a device.
const tidy = (text: string): string => text.normalize('NFC').trimEnd();
const foreignCharacterIn = (text: string): string | undefined =>
  Array.from(text).find((character) => hasControlCharacter(character) || !encodeText(character));

function readText(input: unknown, maxLength: number): string | undefined {
  if (typeof input !== 'string' && !Number.isFinite(input)) return undefined;
  const text = tidy(String(input));
  return text.length <= maxLength && foreignCharacterIn(text) === undefined ? text : undefined;
}

function readTime(input: unknown, { timezone }: RegisterImage): string | undefined {
  if (typeof input !== 'string' || !/^20\d\d-\d\d-\d\d/.test(input.trim())) return undefined;
  const time = DateTime.fromISO(input.trim().replace(' ', 'T'), { zone: timezone.name });
  return time.isValid ? timezone.format(time.toMillis()) : undefined;
}

/** @param remark on where the value comes from */
export function mustBe(path: string, value: unknown, allowed: Label, remark: Label | string = ''): Label {
  return en`"${path}" is ${quote(value)}${remark}, but must be ${allowed}.`
    .ru`"${path}" равно ${quote(value)}${remark}, а нужно: ${allowed}.`;
}
