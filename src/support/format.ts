import { inspect } from 'node:util';

/** A number in capitals, padded: `hex(0x1a, 4)` is `001A`. */
export function hex(value: number, digits = 2): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hexBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => hex(byte)).join(' ');
}

const MAX_QUOTED = 60;

/** Any value that a user sent, short enough to quote in an error. */
export function quote(value: unknown): string {
  const text =
    typeof value === 'string'
      ? JSON.stringify(value.slice(0, MAX_QUOTED))
      : inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5, customInspect: false });
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
}

export function roundTo(value: number, decimals: number): number {
  // Adding 0 turns −0 into 0.
  return Math.round(value * 10 ** decimals) / 10 ** decimals + 0;
}

/** To three digits. */
export const megabytes = (bytes: number): number => Number((bytes / 1e6).toPrecision(3));
