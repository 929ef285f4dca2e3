// What stems from a device's journals: a journal node's records and gaps, and a device node's events of them.
import { FAULT, GAP, meaningsOf, type Meaning } from '../device/journal';
import { findModel } from '../device/known-models';
import type { Model } from '../device/model';
import type { Severity } from '../device/point';
import { isAboutSettings } from '../device/setting';
import { isAnyRecord, readRecordId, readTime } from '../live/message';
import type { AnyRecord, EventMessage, RecordsMessage } from '../live/message';
import { plainValue, type PointValue } from '../live/point';
import { pointOf, pointsOf } from '../polling/points';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en, type Language } from '../support/label';
import { readText } from '../support/typed-values';
import type { RecordFacts } from './alarm';
import type { TripNews } from './known-trips';

/** A one-time occurrence. No later message clears it. */
export interface Report extends TripNews {
  /** For a row of its own. */
  readonly point: string;
  readonly value: PointValue;
  readonly label: string;
  readonly severity: Severity;
  readonly latch: string | null;
  readonly record: RecordFacts | null;
  /** It happened while its latch was already set. */
  readonly isRepeat?: boolean;
}

const DEFAULT_JOURNAL = 'faults';
const FROM_JOURNAL = { by: 'journal', tripId: null, poll: null, isFresh: true } as const;

/** Throws BAD_INPUT. */
export function reportsOfRecords({ origin, records, journal }: RecordsMessage, language: Language): Report[] {
  const model = findModel(origin.model);
  return records.flatMap((record) => {
    if (!model) {
      throw badInput(
        en`The record ${quote(record.id)} is from an unknown model. Pass its id and msg.device on unchanged.`
          .ru`Запись ${quote(record.id)} не относится ни к одной известной модели. Передавайте её id и msg.device без изменений.`,
      );
    }
    return meaningsIn(model, record, journal).map((meaning) => ({
      ...{ ...FROM_JOURNAL, recordId: readText(record.id) },
      point: ownPoint(meaning.point, meaning.value),
      value: meaning.value,
      label: meaning.label[language],
      severity: meaning.severity,
      latch: meaning.latch,
      record: factsOf(record, meaning),
    }));
  });
}

export function reportsOfNotice({
  point,
  value,
  label,
  active,
  severity = 'warning',
}: EventMessage): Report[] {
  const none = { recordId: null, latch: null, record: null };
  return active ? [{ ...FROM_JOURNAL, ...none, point, value, label: label ?? point, severity }] : [];
}

/** Undefined for an event that tells of a condition alone. Throws BAD_INPUT. */
export function reportOfEvent(
  model: Model | undefined,
  event: EventMessage,
  poll: string,
): Report | undefined {
  const { point, value, payload } = event;
  if (model?.settings.watch && isAboutSettings(point))
    return reportsOfNotice({ ...event, active: event.active ?? true })[0];
  if (!model?.journals) return undefined;
  const record = isAnyRecord(payload.record) && 'time' in payload.record ? payload.record : undefined;
  const isLatch = pointOf(model, point)?.latch !== undefined;
  // A flow's own event may have one of these names, but its value is then a condition.
  const isOwn = (point === FAULT || point === GAP) && typeof value !== 'boolean';
  if (!isOwn && !(isLatch && record && value === true)) return undefined;
  const meaning = record && meaningsIn(model, record).find((other) => other.point === point);
  const isRepeat = isLatch && event.previous === true;
  return {
    // The poll of a repeat may be the one that showed the latch, and that was another trip.
    ...{ by: 'event', tripId: event.tripId ?? (isRepeat ? event.id : null), poll: isRepeat ? null : poll },
    ...{ recordId: readText(record?.id), isFresh: true },
    point: ownPoint(point, value),
    value,
    label: event.label ?? point,
    severity: event.severity ?? meaning?.severity ?? 'alarm',
    latch: isLatch ? point : (readText(payload.latch) ?? meaning?.latch ?? latchNamed(model, value)),
    record: record ? factsOf(record, meaning) : null,
    isRepeat,
  };
}

const ownPoint = (point: string, value: Report['value']): string =>
  point === FAULT && value !== null ? `${FAULT}.${value}` : point;

function latchNamed(model: Model, type: Report['value']): string | null {
  return (
    pointsOf(model).find(({ path, field }) => field.point.latch && path.endsWith(`.${type}`))?.path ?? null
  );
}

function meaningsIn(model: Model, record: AnyRecord, journal?: string): Meaning[] {
  try {
    if (!('time' in record)) throw new Error('The record has no time.');
    return meaningsOf(model, readRecordId(record.id).journal ?? journal ?? DEFAULT_JOURNAL, record);
  } catch (cause) {
    const message = en`The record ${quote(record.id)} is not in the format that a journal node sends. Pass records on unchanged.`
      .ru`Запись ${quote(record.id)} отличается от того, что выдаёт узел журнала. Передавайте записи без изменений.`;
    throw badInput(message, { cause });
  }
}

function factsOf(record: AnyRecord, meaning: Meaning | undefined): RecordFacts {
  const current = plainValue(meaning?.current);
  return {
    time: readTime(record.time) ?? null,
    phases: readText(meaning?.phases),
    current: typeof current === 'number' ? current : null,
  };
}
