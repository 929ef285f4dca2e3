// What a message is: one of ours, also after MQTT, or an event that a flow has made itself.
import { GAP } from '../device/journal';
import { findModel } from '../device/known-models';
import { SEVERITIES, type Severity } from '../device/point';
import { isLineReport, type LineReport } from '../polling/line-report';
import { fieldAt } from '../polling/points';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { valueAt } from '../support/tree';
import { isRecord, readBoolean, readChoice, readInteger, readText } from '../support/typed-values';
import { userOf } from '../support/user';
import { readOrigin, type Address, type Origin } from './origin';
import { plainValue, type PointValue } from './point';

/** The parts of a Node-RED message that count. */
export interface InputMessage extends Address {
  readonly payload?: unknown;
  readonly journal?: unknown;
  readonly user?: unknown;
  readonly eventId?: unknown;
  readonly tripId?: unknown;
  readonly tripIds?: unknown;
  readonly pollInterval?: unknown;
  readonly stale?: unknown;
}

type Fields = Record<string, unknown>;
export type AnyRecord = Fields & { id: string };

interface Recognised {
  readonly origin: Origin;
  /** The payload's `timestamp`, if that is a time with an offset. */
  readonly time?: string;
}

export interface StateMessage extends Recognised {
  readonly kind: 'state';
  readonly state: Fields;
  /** `msg.device.points`. */
  readonly legend: unknown;
  /** By latch, the ids of the trips that it shows. */
  readonly tripIds: unknown;
  /** Milliseconds between the polls of a node that sends only changes. 0 if it sends all, undefined if unknown. */
  readonly pollInterval: number | undefined;
  /** It may be of any age, or another site's. */
  readonly isStale: boolean;
  /** `msg.device.line`. */
  readonly line?: LineReport;
}

export interface EventMessage extends Recognised {
  readonly kind: 'event';
  /** A `notice` is a journal node's, and a `transition` an alarm list's, and a `withdrawal` a site's. */
  readonly type: 'change' | 'audit' | 'notice' | 'transition' | 'withdrawal';
  /** The same if the event comes again. */
  readonly id: string | null;
  readonly tripId: string | null;
  readonly point: string;
  readonly value: PointValue;
  readonly previous: PointValue;
  readonly label: string | null;
  readonly severity: Severity | undefined;
  readonly active: boolean | undefined;
  readonly user: string | undefined;
  readonly line?: LineReport;
  readonly payload: Fields;
}

export interface RecordsMessage extends Recognised {
  readonly kind: 'records';
  readonly records: readonly AnyRecord[];
  readonly journal: string | undefined;
  readonly user: string | undefined;
}

/** `other` is ours, but tells of no value: a reply, a whole alarm list, a download's progress. */
export type LiveMessage = StateMessage | EventMessage | RecordsMessage | { readonly kind: 'other' };

/** The point of the event that says whether a device, a site or the broker is there. */
export const QUALITY = 'quality';

/** The point of the event that says that a site no longer has a device under this topic. */
export const WITHDRAWN = 'withdrawn';

const OTHER = { kind: 'other' } as const;
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]{5,18}(Z|[+-]\d\d:\d\d)$/;
const RECORD_ID = /^((.+)-\d+-(\d+))-([a-z]+)-[0-9a-f]{16}(?:-\d+)?$/;

/** Undefined for what is neither ours nor an event. */
export function recognise(message: InputMessage): LiveMessage | undefined {
  const { payload, device, command, point } = message as Fields;
  const fields = isRecord(payload) ? payload : {};
  const hasPoint = readText(fields.point) !== null;
  if (typeof fields.quality === 'string' && (!hasPoint || hasValueNamedPoint(device))) {
    const [origin, time] = [readOrigin(message), readTime(fields.timestamp)];
    const pollInterval = readInteger(message.pollInterval, 0, 2 ** 30) ?? (origin.sender ? 0 : undefined);
    const [legend, tripIds, isStale] = [valueAt(device, ['points']), message.tripIds, message.stale === true];
    const line = readLine(valueAt(device, ['line']));
    return { kind: 'state', origin, time, state: fields, legend, tripIds, pollInterval, isStale, line };
  }
  if (hasPoint) return eventOf(message, fields);
  if (isNotice(fields))
    return isLoggedNotice(fields.type) ? eventOf(message, noticeAsEvent(message, fields)) : OTHER;

  // Only known shapes are passed over, so that an event which a flow has spoilt gets an error.
  const isOurs = typeof valueAt(device, ['simulated']) === 'boolean';
  const items: unknown[] = Array.isArray(payload) ? payload : [payload];
  const isReply = Boolean(command) && !readChoice(command, ['read', 'readAll']) && items.every(isRecord);
  if (isOurs && isReply) return OTHER;
  if (items.every(isAnyRecord) && (items.length > 0 || message.topic !== undefined))
    return recordsOf(message, items);
  const isOfNoDevice = valueAt(device, ['model']) === null && isRecord(payload);
  const isOther = isOfNoDevice || fields.accepted === true || isRow(point) || items.every(isRow);
  return isOurs && isOther ? OTHER : undefined;
}

/** Whether an event says that values can no longer be believed, or can again: of a site, the broker or a topic. */
export const isAboutReach = (message: LiveMessage | undefined): message is EventMessage =>
  message?.kind === 'event' && (message.origin.topic === '' || message.type === 'withdrawal');

/** Throws BAD_INPUT. */
export function readMessage(message: InputMessage): LiveMessage {
  const recognised = recognise(message);
  if (recognised) return recognised;
  throw badInput(
    en`${quote(message.payload)} is neither an event nor a state, nor a record. Wire an output of a device node or a journal node here. After MQTT, parse the JSON first.`
      .ru`${quote(message.payload)} — не событие, не состояние и не запись. Подключите сюда выход узла устройства или узла журнала. После MQTT сначала разберите JSON.`,
  );
}

export function readTime(time: unknown): string | undefined {
  return typeof time === 'string' && ISO_TIME.test(time) && !Number.isNaN(Date.parse(time))
    ? time
    : undefined;
}

/** What a record's id says. `device` is its model, serial number and unit. */
export function readRecordId(id = ''): Partial<Record<'device' | 'model' | 'unit' | 'journal', string>> {
  const [, device, model, unit, journal] = RECORD_ID.exec(readText(id) ?? '') ?? [];
  return { device, model, unit, journal };
}

/** Null unless it is a record of ours. A flow's own may use one id for many. */
export function idOfRecord(record: unknown): string | null {
  return isAnyRecord(record) && RECORD_ID.test(record.id) ? record.id : null;
}

export const isAnyRecord = (value: unknown): value is AnyRecord =>
  isRecord(value) && typeof value.id === 'string' && readText(value.point) === null;

/** Of an alarm list, or of a points node in any format. */
const isRow = (item: unknown): boolean =>
  isRecord(item) && ('measurement' in item || ('id' in item && ('acknowledged' in item || 'unit' in item)));

const readLine = (line: unknown): LineReport | undefined => (isLineReport(line) ? line : undefined);

const isLoggedNotice = (type: unknown): boolean => type === GAP || type === 'storage';

/** A flow's own record may have such a type too, but not the id of a recording. */
const isNotice = ({ type, id }: Fields): boolean =>
  (isLoggedNotice(type) || type === 'progress' || type === 'cancelled') &&
  (typeof id !== 'string' || readRecordId(id).journal !== undefined);

const hasValueNamedPoint = (device: unknown): boolean =>
  fieldAt(findModel(valueAt(device, ['model'])), 'point') !== undefined;

function eventOf(message: InputMessage, payload: Fields): EventMessage {
  const point = readText(payload.point) ?? '';
  const type = typeOfEvent(point, payload);
  const { source: topic, site } = payload;
  return {
    kind: 'event',
    type,
    id: idOfRecord(payload.record) ?? readText(message.eventId),
    tripId: readText(message.tripId),
    // A transition's topic is the list's. Its row names the device.
    origin:
      type === 'transition'
        ? readOrigin({ topic, site: site ?? message.site, device: message.device })
        : readOrigin(message, point),
    time: readTime(payload.timestamp),
    point,
    value: plainValue(payload.value),
    previous: plainValue(payload.previous),
    label: readText(payload.label),
    severity: readChoice(payload.severity, SEVERITIES),
    active: readBoolean(payload.active),
    user: userOf(payload) ?? userOf(message),
    line: readLine(payload.line),
    payload,
  };
}

function typeOfEvent(point: string, { transition, source, type, value }: Fields): EventMessage['type'] {
  if (typeof transition === 'string' && typeof source === 'string') return 'transition';
  if (point.startsWith('audit.')) return 'audit';
  if (point === WITHDRAWN && (value === 'renamed' || value === 'removed')) return 'withdrawal';
  return point === type && isLoggedNotice(type) ? 'notice' : 'change';
}

/** A gap needs the operator only in a journal whose records can be alarms. */
function noticeAsEvent({ device, journal }: InputMessage, notice: Fields): Fields {
  const layout = findModel(valueAt(device, ['model']))?.journals?.[readText(journal) ?? ''];
  const active = notice.type === GAP && (!layout || layout.events !== undefined);
  const [point, value] = [notice.type, notice.reason ?? null];
  return { ...notice, point, value, previous: null, severity: active ? 'warning' : 'info', active };
}

/** `msg.device` may not have survived the way, so the id stands in for it. */
function recordsOf(message: InputMessage, records: AnyRecord[]): RecordsMessage {
  const { model, unit } = readRecordId(records[0]?.id);
  const device = { model, unit, ...(isRecord(message.device) && message.device) };
  const [origin, journal] = [readOrigin({ ...message, device }), readText(message.journal) ?? undefined];
  return { kind: 'records', origin, records, journal, user: userOf(message) };
}
