import { NORMAL, type Latch, type Severity } from '../device/point';
import { pointOf } from '../polling/points';
import type { Facts } from './entry';
import type { Observation } from './observation';
import type { Rulebook } from './rulebook';
import type { CheckedAlarmConfig } from './config';
import type { Source } from './source';

/** The row on which the trips of one latch are shown. */
export interface TripRow extends Pick<
  Observation,
  'source' | 'point' | 'limit' | 'label' | 'severity' | 'isWorded'
> {
  readonly latch: Latch & { readonly path: string };
  /** The row is active while one of these is set. */
  readonly flags: readonly string[];
  /** Of the latch, whatever the rules say. */
  readonly ownSeverity: Severity;
}

/** Undefined if the model has no such latch. `flags` is empty if the rules exclude all of them. */
export function tripRowOf(
  source: Source,
  path: string,
  rulebook: Rulebook,
  { combineTrips, language }: CheckedAlarmConfig,
): TripRow | undefined {
  const point = pointOf(source.model, path);
  if (!point?.latch) return undefined;
  const { trip, subject = point.label } = point.latch;
  const { severity } = point.conditionOf?.(true) ?? NORMAL;
  const judged = (combineTrips ? [trip, path] : [path, trip]).flatMap((flag) => {
    const text = combineTrips || flag === trip ? subject : point.label;
    const signal = { value: true, active: true, severity, label: text[language] };
    return flag ? [rulebook.judgeSignal(source, { ...signal, point: flag }, '', 'event')] : [];
  });
  const listed = judged.filter(({ active }) => active).slice(0, combineTrips ? 2 : 1);
  const worded = listed.find(({ isWorded }) => isWorded) ?? listed[0];
  return {
    source,
    point: listed[0]?.point ?? path,
    limit: null,
    label: worded?.label ?? path,
    isWorded: worded?.isWorded ?? false,
    severity: listed.some((flag) => flag.severity === 'alarm') ? 'alarm' : 'warning',
    latch: { ...point.latch, path },
    flags: listed.map((flag) => flag.point),
    ownSeverity: severity,
  };
}

/** One row for the stored rows of a trip and its latch, which were two before `combineTrips` was switched on. */
export function combineStored(row: TripRow, latch: Facts, trip: Facts = latch): Facts {
  const both = [latch, trip];
  const waiting = both.filter((facts) => !facts.acknowledged);
  return {
    ...latch,
    ...{ point: row.point, label: row.label, needsReset: latch.active },
    count: Math.max(latch.count, trip.count),
    active: latch.active || trip.active,
    clearedAt: trip.active ? null : latch.clearedAt,
    acknowledged: waiting.length === 0,
    silenced: waiting.every((facts) => facts.silenced),
    firstOut: latch.firstOut || trip.firstOut,
    shelvedUntil: waiting.length > 0 ? null : latch.shelvedUntil,
  };
}
