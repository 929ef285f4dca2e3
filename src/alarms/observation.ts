import type { AlarmSeverity, AlarmValue } from './alarm';
import type { Source } from './source';

/** What a message says of one possible alarm, after the rules. */
export interface Observation {
  readonly source: Source;
  readonly point: string;
  /** Such as `above/400`, which keeps the limits of one value apart. Null for a signal. */
  readonly limit: string | null;
  /** Null if the value is not known. */
  readonly active: boolean | null;
  readonly severity: AlarmSeverity;
  readonly label: string;
  /** The label is a rule's. */
  readonly isWorded: boolean;
  readonly value: AlarmValue;
  readonly time: string;
  /** Seconds. */
  readonly delay: number;
  /** An event comes once, and a `pulse` has no return. A `state` says the same again and again. */
  readonly kind: 'event' | 'pulse' | 'state';
}

export const QUALITY = 'quality';

export const pathOf = (...parts: readonly (string | null)[]): string => parts.filter(Boolean).join('/');

export function idOf({ source, point, limit }: Pick<Observation, 'source' | 'point' | 'limit'>): string {
  return pathOf(source.key, point.replaceAll('.', '/'), limit);
}
