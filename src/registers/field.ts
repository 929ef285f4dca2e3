import type { Label } from '../support/label';
import type { RegisterImage } from './image';
import type { Slot } from './place';

/** A figure that is fixed, or that the device holds in other registers. */
export type Figure = number | Field<number>;

export interface NumberShape {
  readonly kind: 'number';
  readonly unit?: string;
  /** The value of one count. Absent for a float. */
  readonly step?: Figure;
  /** The steps in which it can be set, where they are coarser than one count. */
  readonly increment?: number;
  readonly min: Figure;
  readonly max: Figure;
  /** The closest value that it can hold, where that is not simply a multiple of the step. */
  readonly nearest?: (value: number, image: RegisterImage) => number | null;
}

/** Any number of named bits in one register. */
export interface NamesShape {
  readonly kind: 'names';
  readonly slot: Slot;
  readonly bitNumbers: Readonly<Record<string, number>>;
  readonly mayBeEmpty: boolean;
}

/** A rule for text, beyond its length and its code page. */
export interface TextFormat {
  /** Completes "must be …". */
  readonly allowed: Label;
  /** The text as the device should hold it, or undefined. */
  read(text: string): string | undefined;
}

/** What values a field takes: enough to validate them and to document them. */
export type Shape =
  | NumberShape
  | { readonly kind: 'flag' }
  | NamesShape
  | {
      readonly kind: 'choice';
      readonly choices: readonly (string | number)[];
      readonly unit?: string;
      /** It takes these too, such as a delay whose 0 is called "off". */
      readonly numbers?: NumberShape;
    }
  | { readonly kind: 'text'; readonly maxLength: number; readonly format?: TextFormat }
  | { readonly kind: 'time' }
  | { readonly kind: 'computed' };

/** One value of a device, described once. */
export interface Field<T = unknown> {
  readonly shape: Shape;
  /** Its own registers. */
  readonly slots: readonly Slot[];
  /** The fields that it cannot be decoded or validated without. */
  readonly uses: readonly Field[];
  /** Null if the registers are unknown or hold no valid value. */
  decode(image: RegisterImage): T | null;
  /** Takes a value that `validate` has passed. Absent where a value only follows from others. */
  encode?(value: T, image: RegisterImage): void;
  /** What people call a coded value. Undefined where the value reads as it is, such as a number. */
  wordOf?(value: unknown): Label | undefined;
}

export interface WritableField<T = unknown> extends Field<T> {
  encode(value: T, image: RegisterImage): void;
}

export function figureIn(figure: Figure, image: RegisterImage): number | null {
  return typeof figure === 'number' ? figure : figure.decode(image);
}

export function fieldOf(figure: Figure): Field<number> {
  return typeof figure === 'number' ? computed([], () => figure) : figure;
}

export function fieldsAmong(...figures: readonly (Figure | undefined)[]): Field[] {
  return figures.filter((figure) => typeof figure === 'object');
}

/** The registers to read for these fields. */
export function slotsNeededBy(fields: readonly Field[]): Slot[] {
  return fields.flatMap((field) => [...field.slots, ...slotsNeededBy(field.uses)]);
}

type ValuesOf<Fields extends readonly Field[]> = {
  [Index in keyof Fields]: Fields[Index] extends Field<infer T> ? T : never;
};

/** A value that has no registers of its own. */
export function computed<T>(uses: readonly Field[], decode: (image: RegisterImage) => T | null): Field<T> {
  return { shape: { kind: 'computed' }, slots: [], uses, decode };
}

/** A value that follows from others, and is null if one of them is. */
export function derived<const Fields extends readonly Field[], T>(
  uses: Fields,
  compute: (...values: ValuesOf<Fields>) => T | null,
): Field<T> {
  return computed(uses, (image) => {
    const values = uses.map((field) => field.decode(image));
    return values.includes(null) ? null : compute(...(values as ValuesOf<Fields>));
  });
}

/** The field, but null unless the condition holds. */
export function onlyIf<F extends Field>(condition: Field<boolean>, field: F): F {
  return {
    ...field,
    uses: [...field.uses, condition],
    decode: (image) => (condition.decode(image) === true ? field.decode(image) : null),
  };
}
