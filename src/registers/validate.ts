import { DateTime } from 'luxon';
import { readBoolean, readChoice, readNumber } from '../support/typed-values';
import { encodeText } from '../support/windows1251';
import { figureIn, type NumberShape, type Shape } from './field';
import type { RegisterImage } from './image';
import { countsOf, scale, shortestDecimal } from './numbers';

/** The value as decoding would give it, or else what is allowed, to complete "must be …". */
export type Validated = { readonly value: unknown } | { readonly allowed: string };

/** Reads a value as people send it, and checks it against the shape. */
export function validate(shape: Shape, input: unknown, image: RegisterImage): Validated {
  const either = (value: unknown, allowed: string): Validated =>
    value === undefined ? { allowed } : { value };
  switch (shape.kind) {
    case 'flag':
      return either(readBoolean(input), 'true or false');
    case 'choice':
      return either(readChoice(input, shape.choices), `one of ${shape.choices.join(', ')}`);
    case 'number':
      return validateNumber(shape, input, image);
    case 'text':
      return either(
        readText(input, shape.maxLength),
        `text of at most ${shape.maxLength} Windows-1251 characters`,
      );
    case 'time':
      return either(readTime(input, image), 'a time such as 2026-03-05T14:07:09, in the years 2000 to 2099');
    case 'computed':
      return { allowed: 'left alone, as it follows from other values' };
  }
}

/** Far below any device's resolution, and far above the error of a binary fraction. */
const STEP_TOLERANCE = 1e-6;

function validateNumber(shape: NumberShape, input: unknown, image: RegisterImage): Validated {
  const min = figureIn(shape.min, image);
  const max = figureIn(shape.max, image);
  const step = shape.increment ?? (shape.step === undefined ? undefined : figureIn(shape.step, image));
  if (min === null || max === null || step === null) {
    return { allowed: 'left alone until the device holds a valid scale for it' };
  }
  const number = readNumber(input) ?? NaN;
  const value =
    step === undefined ? shortestDecimal(Math.fround(number)) : scale(countsOf(number, step), step) + 0;
  const isOnStep = step === undefined || Math.abs(number - (value ?? NaN)) <= step * STEP_TOLERANCE;
  if (value !== null && isOnStep && value >= min && value <= max) return { value };
  const unit = shape.unit === undefined ? '' : ` ${shape.unit}`;
  return {
    allowed: `a number from ${min} to ${max}${unit}${step === undefined ? '' : ` in steps of ${step}`}`,
  };
}

function readText(input: unknown, maxLength: number): string | undefined {
  if (typeof input !== 'string' && typeof input !== 'number') return undefined;
  // A Mac spells й as two characters; spaces at the end are padding to a device.
  const text = String(input).normalize('NFC').trimEnd();
  return text.length <= maxLength && !/\p{Cc}/u.test(text) && encodeText(text) ? text : undefined;
}

function readTime(input: unknown, { timezone }: RegisterImage): string | undefined {
  if (typeof input !== 'string' || !/^20\d\d-\d\d-\d\d/.test(input.trim())) return undefined;
  const time = DateTime.fromISO(input.trim().replace(' ', 'T'), { zone: timezone.name });
  return time.isValid ? timezone.format(time.toMillis()) : undefined;
}
