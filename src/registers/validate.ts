import { DateTime } from 'luxon';
import { readBoolean, readChoice, readNumber } from '../support/typed-values';
import { encodeText } from '../support/windows1251';
import { readBitNames } from './bit-names';
import { figureIn, type NumberShape, type Shape } from './field';
import type { RegisterImage } from './image';
import { countsOf, LARGEST_FLOAT, scale, shortestDecimal } from './numbers';

/** The value as decoding would give it, or else what is allowed, to complete "must be …". */
export type Validated = { readonly value: unknown } | { readonly allowed: string };

/** Reads a value as people send it, and checks it against the shape. */
export function validate(shape: Shape, input: unknown, image: RegisterImage): Validated {
  const value = read(shape, input, image);
  if (value !== undefined) return { value };
  return { allowed: allowedBy(shape, image) + adviceOn(shape, input) };
}

/** The cause, where it does not meet the eye. */
function adviceOn({ kind }: Shape, input: unknown): string {
  if (kind === 'number' && isCommaInDoubt(input)) return ', without a comma that may mark thousands';
  const foreign = kind === 'text' && typeof input === 'string' ? foreignCharacterIn(tidy(input)) : undefined;
  return foreign === undefined ? '' : `, without ${JSON.stringify(foreign)}`;
}

/** What a shape takes, in words. */
export function allowedBy(shape: Shape, image: RegisterImage): string {
  switch (shape.kind) {
    case 'flag':
      return 'true or false';
    case 'choice':
      return `one of ${shape.choices.map((choice) => (choice === '' ? '""' : choice)).join(', ')}${suffix(shape.unit)}`;
    case 'names':
      return `a list of ${shape.mayBeEmpty ? 'any' : 'one or more'} of ${Object.keys(shape.bitNumbers).join(', ')}`;
    case 'number':
      return allowedNumbers(shape, image);
    case 'text':
      return shape.format?.allowed ?? `text of at most ${shape.maxLength} Windows-1251 characters`;
    case 'time':
      return 'a time such as 2026-03-05T14:07:09, in the years 2000 to 2099';
    case 'computed':
      return 'left alone, as it follows from other values';
  }
}

function read(shape: Shape, input: unknown, image: RegisterImage): unknown {
  switch (shape.kind) {
    case 'flag':
      return readBoolean(input);
    case 'choice':
      return readChoice(input, shape.choices);
    case 'names':
      return readBitNames(shape, input, image);
    case 'number':
      return readNumberIn(limitsOf(shape, image), input);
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

function allowedNumbers(shape: NumberShape, image: RegisterImage): string {
  const limits = limitsOf(shape, image);
  if (!limits) return 'left alone until the device holds a valid scale for it';
  const { min, max, step } = limits;
  if (max === LARGEST_FLOAT) return 'a number that a 32-bit float can hold';
  return `a number from ${min} to ${max}${suffix(shape.unit)}${step === undefined ? '' : ` in steps of ${step}`}`;
}

/** Far below any device's resolution, and far above the error of a binary fraction. */
const STEP_TOLERANCE = 1e-6;
const THOUSANDTH = 0.001;

const withPoint = (input: unknown): unknown => (typeof input === 'string' ? input.replace(',', '.') : input);
const isCommaInDoubt = (input: unknown): boolean =>
  readNumber(input) === undefined && readNumber(withPoint(input)) !== undefined;

function readNumberIn(limits: Limits | null, input: unknown): number | undefined {
  if (!limits) return undefined;
  const { min, max, step } = limits;
  // 1,250 can only be 1.25 where thousandths are set and thousands are not.
  const takesThousandths = step !== undefined && step <= THOUSANDTH && Math.max(max, -min) < 1000;
  const number = readNumber(takesThousandths ? withPoint(input) : input) ?? NaN;
  const value =
    step === undefined ? shortestDecimal(Math.fround(number)) : scale(countsOf(number, step), step) + 0;
  const isOnStep = step === undefined || Math.abs(number - (value ?? NaN)) <= step * STEP_TOLERANCE;
  return value !== null && isOnStep && value >= min && value <= max ? value : undefined;
}

// A Mac spells й as two characters; spaces at the end are padding to a device.
const tidy = (text: string): string => text.normalize('NFC').trimEnd();
const foreignCharacterIn = (text: string): string | undefined =>
  Array.from(text).find((character) => /\p{Cc}/u.test(character) || !encodeText(character));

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
