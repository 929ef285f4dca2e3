// What a site makes of the messages on its input.
import type { Identify } from '../live/device-ids';
import { keyOfEvent } from '../live/known-ids';
import { readMessage, type InputMessage } from '../live/message';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { hostTime } from '../support/time-zone';
import { readText } from '../support/typed-values';
import { isRecordId, type Item, type SiteRecord } from './protocol';

export type SiteInput =
  | { kind: 'state'; item: Item; sender: string | null }
  | { kind: 'event'; item: Item; key: string | undefined }
  | { kind: 'record'; item: Item<SiteRecord> };

/** Nothing for our other messages. Throws BAD_INPUT. */
export function readSiteInput(input: InputMessage, identify: Identify, epoch: number): SiteInput[] {
  const message = readMessage(input);
  if (message.kind === 'other') return [];
  const { topic } = input;
  if (typeof topic !== 'string' || topic === '') {
    throw badInput(
      en`msg.topic is ${quote(topic)}. Keep the topic that the device node gave.`
        .ru`msg.topic равно ${quote(topic)}. Сохраняйте тему, которую задал узел устройства.`,
    );
  }
  const { id } = identify({ ...message.origin, site: null });
  const device = id === undefined ? input.device : { ...(input.device as object), id };
  // A copy, and proof that it can be saved.
  const itemOf = <T>(payload: T, rest: Partial<Item<T>> = {}): Item<T> =>
    JSON.parse(JSON.stringify({ topic, device, payload, ...rest })) as Item<T>;

  if (message.kind === 'state') {
    const { state, tripIds, pollInterval, origin } = message;
    return [{ kind: 'state', item: itemOf(state, { tripIds, pollInterval }), sender: origin.sender }];
  }
  if (message.kind === 'records')
    return checkedRecords(message.records).map((record) => ({ kind: 'record', item: itemOf(record) }));
  const ids = { eventId: readText(input.eventId) ?? undefined, tripId: message.tripId ?? undefined };
  // A journal node's notice has neither a time nor a topic of its own.
  const item =
    message.payload === input.payload
      ? itemOf(message.payload, ids)
      : itemOf(
          { timestamp: hostTime(epoch), ...message.payload },
          { ...ids, topic: `${topic}/${message.point}` },
        );
  return [{ kind: 'event', item, key: keyOfEvent(message) }];
}

/** Throws BAD_INPUT. */
function checkedRecords(records: readonly SiteRecord[]): readonly SiteRecord[] {
  const bad = records.map(({ id }): unknown => id).find((id) => !isRecordId(id));
  if (bad === undefined) return records;
  throw badInput(
    en`The record id ${quote(bad)} cannot name a file. Pass records on unchanged.`
      .ru`Id записи ${quote(bad)} не годится для имени файла. Передавайте записи без изменений.`,
  );
}
