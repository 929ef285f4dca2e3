import { badInput, SubstationError } from './errors';
import { quote } from './format';
import { en, label, type Label } from './label';
import { isRecord, readBoolean, readChoice, readInteger, readJsonObject, readNumber } from './typed-values';

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** A config after it was read: nothing is absent, and no number or flag is text. */
export type Checked<Config> = {
  readonly [Key in keyof Config]-?: number extends Config[Key]
    ? number
    : boolean extends Config[Key]
      ? boolean
      : Config[Key];
};

/** The longest delay that the platform's timers take. */
export const MAX_INTERVAL = 2 ** 31 - 1;

const UNSET_VARIABLE = /\$\{[^}]*\}|^\$\(\w+\)$/;

/**
 * Reads configuration in which numbers and booleans may be strings. An absent property takes its
 * default; a blank or bad one is a BAD_CONFIG that names it.
 */
export class Properties {
  readonly #values: Readonly<Record<string, unknown>>;
  readonly #fail: typeof badProperty;

  constructor(values: object, fail = badProperty) {
    this.#values = values as Record<string, unknown>;
    this.#fail = fail;
  }

  /** The same reading for the payload of a command, with BAD_INPUT. What is no object holds no arguments. */
  static ofArguments(payload: unknown): Properties {
    return new Properties(isRecord(payload) ? payload : {}, (_name, message) => badInput(message));
  }

  has(name: string): boolean {
    return (this.#values[name] ?? undefined) !== undefined;
  }

  integer(name: string, { min, max }: Range, fallback?: number): number {
    const read = (value: unknown): number | undefined => readInteger(value, min, max);
    const wanted = label(`a whole number from ${min} to ${max}`, `целое число от ${min} до ${max}`);
    return this.read(name, read, wanted, fallback);
  }

  number(name: string, { min, max }: Range, fallback?: number): number {
    const read = (value: unknown): number | undefined => {
      const number = readNumber(value);
      return number !== undefined && number >= min && number <= max ? number : undefined;
    };
    const wanted = label(`a number from ${min} to ${max}`, `число от ${min} до ${max}`);
    return this.read(name, read, wanted, fallback);
  }

  boolean(name: string, fallback?: boolean): boolean {
    return this.read(name, readBoolean, label('true or false', 'true или false'), fallback);
  }

  choice<T extends string | number>(name: string, choices: readonly T[], fallback?: NoInfer<T>): T {
    const wanted = label(`one of ${choices.join(', ')}`, `одно из значений ${choices.join(', ')}`);
    return this.read(name, (value) => readChoice(value, choices), wanted, fallback);
  }

  /** @param wanted what to enter, to complete "Set it to …" */
  text(name: string, wanted: Label): string {
    const read = (value: unknown): string | undefined => {
      const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
      return text === '' || UNSET_VARIABLE.test(text) ? undefined : text;
    };
    return this.read(name, read, wanted);
  }

  /** Text for which blank means "none". */
  optionalText(name: string, wanted: Label): string | undefined {
    const value = this.#values[name] ?? '';
    return typeof value === 'string' && value.trim() === '' ? undefined : this.text(name, wanted);
  }

  /** @param read gives undefined for a bad value */
  read<T>(name: string, read: (value: unknown) => T | undefined, wanted: Label, fallback?: T): T {
    const value = this.#values[name] ?? undefined;
    const result = value === undefined ? fallback : read(value);
    if (result !== undefined) return result;
    throw this.#fail(
      name,
      en`"${name}" is ${describe(value)}. Set it to ${wanted}.`
        .ru`"${name}": ${describe(value)}. Нужно: ${wanted}.`,
      wanted,
    );
  }
}

export class BadProperty extends SubstationError {
  readonly property: string;
  /** What to enter instead, for an edit dialog. */
  readonly wanted: Label | undefined;

  constructor(property: string, message: Label, wanted?: Label) {
    const brief = label(`bad configuration: ${property}`, `ошибка настройки: ${property}`);
    super('BAD_CONFIG', message, { brief, cause: { property } });
    this.property = property;
    this.wanted = wanted;
  }
}

export function badProperty(name: string, message: Label, wanted?: Label): SubstationError {
  return new BadProperty(name, message, wanted);
}

function describe(value: unknown): Label | string {
  if (value === undefined) return label('missing', 'не задано');
  if (typeof value === 'string' && value.trim() === '')
    return label(
      'blank, or names an unset environment variable',
      'пусто или указана незаданная переменная окружения',
    );
  if (typeof value === 'string' && UNSET_VARIABLE.test(value))
    return en`${value}, an unset environment variable`.ru`${value}, незаданная переменная окружения`;
  return quote(value);
}

/** Of a property that is an object, which may come as JSON. Throws BAD_CONFIG. */
export function entriesOf(name: string, input: unknown, example: string): [string, unknown][] {
  const value = typeof input === 'string' ? readJsonObject(input.trim() || '{}') : (input ?? {});
  if (isRecord(value)) return Object.entries(value);
  throw badProperty(
    name,
    en`"${name}" is ${quote(input)}. Set it to an object such as ${example}.`
      .ru`"${name}" равно ${quote(input)}. Нужен объект, например ${example}.`,
  );
}
