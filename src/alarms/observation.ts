import { pathOf } from '../live/origin';
import type { PointValue } from '../live/point';
import { levelsOf } from '../support/topic';
import type { AlarmSeverity, RecordFacts } from './alarm';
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
  readonly value: PointValue;
  readonly time: string;
  /** Seconds. */
  readonly delay: number;
  /**
   * An `event` comes once, and a `state` repeats. The other two are never cleared by the device: a `pulse`
   * ends at once, and a `report` ends when it is acknowledged.
   */
  readonly kind: 'event' | 'state' | 'pulse' | 'report';
  /** An event's. */
  readonly previous?: PointValue;
  /** For a limit: milliseconds after its delay without a state, which show that the value has stayed. */
  readonly silence?: number | null;
  /** Of the trip that a flag or a record belongs to. */
  readonly tripId?: string | null;
  /** A trip, or the like. Each one is real, so it is never taken for chatter. */
  readonly isFault?: boolean;
  readonly record?: RecordFacts | null;
  readonly needsReset?: boolean | null;
}

export function idOf({ source, point, limit }: Pick<Observation, 'source' | 'point' | 'limit'>): string {
  return pathOf(source.key, levelsOf(point), limit);
}
