// A row of an alarm list, for those who hear of it through its transitions.
import { FAULT } from '../device/journal';
import { findModel } from '../device/known-models';
import { pointsOf } from '../polling/points';
import type { Language } from '../support/label';
import { readInteger, readText } from '../support/typed-values';
import { readTime, type EventMessage } from './message';
import type { Origin } from './origin';

/** The fields that are read. The row keeps its others. */
export interface AlarmRow {
  id: string;
  site: string | null;
  name: string;
  point: string;
  label: string;
  severity: 'alarm' | 'warning';
  time: string;
  seenAt?: string;
  current?: number | null;
  count: number;
  status: string;
  active: boolean;
  acknowledged: boolean;
  chattering: boolean;
  simulated: boolean;
}

/** Undefined unless the event is a transition. */
export function rowOfTransition(event: EventMessage): AlarmRow | undefined {
  const { type, payload, origin, point } = event;
  const id = readText(payload.id);
  if (type !== 'transition' || id === null) return undefined;
  const rest = Object.entries(payload).filter(([key]) => !['transition', 'timestamp', 'user'].includes(key));
  return {
    ...Object.fromEntries(rest),
    ...{ id, point, site: origin.site, name: readText(payload.name) ?? origin.topic },
    label: event.label ?? point,
    severity: event.severity === 'warning' ? 'warning' : 'alarm',
    time: readTime(payload.time) ?? event.time ?? '',
    seenAt: readTime(payload.seenAt),
    count: readInteger(payload.count, 0, Number.MAX_SAFE_INTEGER) ?? 1,
    status: readText(payload.status) ?? '',
    active: event.active ?? true,
    acknowledged:
      payload.acknowledged === true || ['acknowledged', 'shelved'].includes(String(payload.transition)),
    chattering: payload.chattering === true,
    simulated: origin.simulated || payload.simulated === true,
  };
}

/** Of its list, which writes the status itself. A row that a flow has made may have only a label. */
export const languageOfRow = ({ status, label }: AlarmRow): Language =>
  /[а-я]/i.test(status || label) ? 'ru' : 'en-US';

/** A trip's flag or latch, or a fault that has only a record. */
export function isTripPoint({ model: id }: Origin, point: string): boolean {
  const model = findModel(id);
  if (!model) return false;
  const isOfLatch = pointsOf(model).some(({ path, field }) => {
    const { latch } = field.point;
    return latch !== undefined && (path === point || latch.trip === point);
  });
  return isOfLatch || point.startsWith(`${FAULT}.`);
}
