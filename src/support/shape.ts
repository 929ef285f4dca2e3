// Checks of the shape of JSON from a file or from the broker.
import { isRecord } from './typed-values';

export type Check = (value: unknown) => boolean;
type Guard<T> = (value: unknown) => value is T;

export const anything: Check = () => true;
export const text: Check = (value) => typeof value === 'string';
export const flag: Check = (value) => typeof value === 'boolean';
export const number: Check = (value) => typeof value === 'number';
export const integer: Check = Number.isInteger;

export function oneOf(choices: readonly unknown[]): Check {
  return (value) => choices.includes(value);
}

export function orNull(check: Check): Check {
  return (value) => value === null || check(value);
}

export function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

export function arrayOf<T>(check: Check): Guard<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(check);
}

/** An object with any keys. */
export function mapOf<T>(check: Check): Guard<Record<string, T>> {
  return (value): value is Record<string, T> => isRecord(value) && Object.values(value).every(check);
}

export function shaped<T>(checks: Record<keyof T, Check>): Guard<T> {
  const entries = Object.entries<Check>(checks);
  return (value): value is T => isRecord(value) && entries.every(([name, check]) => check(value[name]));
}
