// Reads what stems from a device's journals: a journal node's records and notices, and a device node's events of them.
import { FAULT, meaningsOf, type Meaning } from '../device/journal';
import type { Model } from '../device/model';
import type { Severity } from '../device/point';
import { pointsOf } from '../polling/points';
import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, type Language } from '../support/label';
import { isRecord } from '../support/typed-values';
import type { RecordFacts } from './alarm';
import { GAP, pointOf } from './catalog';
import { plainValue, readTime, textOf, type PointEvent } from './messages';
import type { Testimony } from './tally';

/** A one-time occurrence. No later message clears it. */
export interface Report extends Testimony {
  /** For a row of its own. */
  readonly point: string;
  readonly value: PointEvent['value'];
  readonly label: string;
  readonly severity: Severity;
  readonly latch: string | null;
  readonly record: RecordFacts | null;
  /** It happened while its latch was already set. */
  readonly isRepeat?: boolean;
}

export type JournalRecord = Record<string, unknown> & { id: string };

const NOTICES: readonly unknown[] = [GAP, 'storage', 'progress', 'cancelled'];
const RECORD_ID = /^((.+)-\d+-(\d+))-([a-z]+)-[0-9a-f]{16}(?:-\d+)?$/;
const DEFAULT_JOURNAL = 'faults';

const isJournalRecord = (payload: unknown): payload is JournalRecord =>
  isRecord(payload) && typeof payload.id === 'string' && 'time' in payload && !('point' in payload);

/** One record, or a `readAll` reply. Undefined for anything else. */
export function recordsIn(payload: unknown): JournalRecord[] | undefined {
  const items: unknown[] = Array.isArray(payload) ? payload : [payload];
  return items.every(isJournalRecord) ? items : undefined;
}

export const isNotice = (payload: unknown): payload is Record<string, unknown> =>
  isRecord(payload) && !('point' in payload) && NOTICES.includes(payload.type);

/** What a record's id says, since `msg.device` and `msg.journal` may not have survived the way. */
export function readRecordId(id: string): {
  device?: string;
  model?: string;
  unit?: string;
  journal?: string;
} {
  const [, device, model, unit, journal] = RECORD_ID.exec(textOf(id) ?? '') ?? [];
  return { device, model, unit, journal };
}

/** Throws BAD_INPUT. */
export function reportsOfRecord(
  model: Model,
  record: JournalRecord,
  journal: unknown,
  language: Language,
): Report[] {
  return meaningsIn(model, record, journal).map((meaning) => ({
    ...{ by: 'journal', poll: null, recordId: textOf(record.id), isFresh: true },
    point: ownPoint(meaning.point, meaning.value),
    value: meaning.value,
    label: meaning.label[language],
    severity: meaning.severity,
    latch: meaning.latch,
    record: factsOf(record, meaning),
  }));
}

/** A gap is an alarm only in a journal whose records can be alarms. */
export function reportsOfNotice(
  model: Model | undefined,
  notice: Record<string, unknown>,
  journal: unknown,
): Report[] {
  const layout = model?.journals?.[textOf(journal) ?? ''];
  if (notice.type !== GAP || (layout && !layout.events)) return [];
  const about = { point: GAP, value: plainValue(notice.reason), label: textOf(notice.label) ?? GAP };
  const testimony = { by: 'journal', poll: null, recordId: null, isFresh: true } as const;
  return [{ ...testimony, ...about, severity: 'warning', latch: null, record: null }];
}

/** Undefined for an event that tells of a condition alone. Throws BAD_INPUT. */
export function reportOfEvent(
  model: Model | undefined,
  event: PointEvent,
  payload: unknown,
  poll: string,
): Report | undefined {
  if (!model?.journals || !isRecord(payload)) return undefined;
  const { point, value } = event;
  const record = isJournalRecord(payload.record) ? payload.record : undefined;
  const isLatch = pointOf(model, point)?.latch !== undefined;
  // A flow's own event may have one of these names, but its value is then a condition.
  const isOwn = (point === FAULT || point === GAP) && typeof value !== 'boolean';
  if (!isOwn && !(isLatch && record && value === true)) return undefined;
  const meaning = record && meaningsIn(model, record).find((other) => other.point === point);
  return {
    ...{ by: 'event', poll, recordId: textOf(record?.id), isFresh: true },
    point: ownPoint(point, value),
    value,
    label: event.label ?? point,
    severity: event.severity ?? meaning?.severity ?? 'alarm',
    latch: isLatch ? point : (textOf(payload.latch) ?? meaning?.latch ?? latchNamed(model, value)),
    record: record ? factsOf(record, meaning) : null,
    isRepeat: isLatch && event.previous === true,
  };
}

const ownPoint = (point: string, value: Report['value']): string =>
  point === FAULT && value !== null ? `${FAULT}.${value}` : point;

function latchNamed(model: Model, type: Report['value']): string | null {
  return (
    pointsOf(model).find(({ path, field }) => field.point.latch && path.endsWith(`.${type}`))?.path ?? null
  );
}

function meaningsIn(model: Model, record: JournalRecord, journal?: unknown): Meaning[] {
  try {
    return meaningsOf(model, readRecordId(record.id).journal ?? textOf(journal) ?? DEFAULT_JOURNAL, record);
  } catch (cause) {
    const message = en`The record ${quote(record.id)} is not in the format that a journal node sends. Pass records on unchanged.`
      .ru`Запись ${quote(record.id)} отличается от того, что выдаёт узел журнала. Передавайте записи без изменений.`;
    throw new SubstationError('BAD_INPUT', message, { cause });
  }
}

function factsOf(record: JournalRecord, meaning: Meaning | undefined): RecordFacts {
  const current = plainValue(meaning?.current);
  return {
    time: readTime(record.time) ?? null,
    phases: textOf(meaning?.phases),
    current: typeof current === 'number' ? current : null,
  };
}
