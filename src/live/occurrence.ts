import type { AlarmRow } from './alarm-row';

/** One raising of an alarm. The count alone would not do: it starts again when the row has left the list. */
export type Occurrence = Pick<AlarmRow, 'id' | 'count' | 'severity' | 'chattering'> & { raisedAt: string };

export function occurrenceOf({ id, count, severity, chattering, seenAt, time }: AlarmRow): Occurrence {
  return { id, count, severity, chattering, raisedAt: seenAt ?? time };
}

/**
 * Whether the row has not been raised again. Chatter is one occurrence, or it could never be acknowledged.
 * With a `raisedAt` of null, the count decides.
 */
export function isStill(seen: Partial<Record<keyof Occurrence, unknown>>, row: AlarmRow): boolean {
  if (seen.chattering !== false && row.chattering) return (seen.severity ?? row.severity) === row.severity;
  return seen.count === row.count && [null, row.time, row.seenAt ?? null].some((at) => at === seen.raisedAt);
}
