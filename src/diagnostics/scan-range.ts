import { Properties } from '../support/properties';

const ADDRESSES = { min: 0, max: 255 };

/** Throws BAD_INPUT. */
export function readScanRange(
  options: object,
  busTimeout: number,
): { from: number; to: number; timeout: number } {
  const range = Properties.ofArguments(options);
  const from = range.integer('from', ADDRESSES, 1);
  const to = range.integer('to', { ...ADDRESSES, min: from }, Math.max(from, 247));
  const timeout = range.integer('timeout', { min: 1, max: 60_000 }, busTimeout);
  return { from, to, timeout };
}
