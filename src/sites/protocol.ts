// What a site and a centre say to each other through the broker. docs/many-sites.md describes it.
import { uniqueTopicOf } from '../live/origin';
import { arrayOf, integer, mapOf, optional, shaped, text } from '../support/shape';
import { publishable } from '../support/topic';
import { isRecord } from '../support/typed-values';

/** For an MQTT client to publish. */
export interface Publication {
  topic: string;
  payload: object | string;
  qos: 0 | 1;
  retain: boolean;
}

/** What an MQTT client has received, with its JSON parsed. */
export interface Delivery {
  readonly topic?: unknown;
  readonly payload?: unknown;
  /** The broker had kept it from earlier. */
  readonly retain?: unknown;
}

/** The parts of a node's message that travel. */
export interface Item<T = Record<string, unknown>> {
  topic: string;
  device: unknown;
  payload: T;
  eventId?: string;
  tripId?: string;
  tripIds?: unknown;
  pollInterval?: unknown;
}

export type Kind = 'state' | 'event' | 'record';
export type SiteRecord = Record<string, unknown> & { id: string };

/** A site numbers its events from 1 in each run, so that no crash can make it use a number twice. */
export type EventId = [run: string, number: number];
/** The number of the last event of each run. */
export type Marks = Record<string, number>;

/** From a site: what it has. It is also the site's sign of life. */
export interface Offer {
  /** The receipt repeats it. */
  round: string;
  /** The ids of records that are not confirmed. */
  records: string[];
  /** The timestamp of each device's last state, by topic. */
  states: Record<string, unknown>;
  /** How many events wait to be sent. */
  backlog: number;
  /** The site's run, and the offer's number in it. */
  serial?: EventId;
  /** The name that the site had before. */
  formerly?: string;
}

/** From the centre: the answer to an offer. */
export interface Receipt {
  round: string;
  /** Of the records offered, those on its disk, and those to send now. */
  stored: string[];
  wanted: string[];
  /** The topics of the states to send again. */
  states: string[];
  /** How far it has received the events, and how far it has stored them. */
  events: { received: Marks; stored: Marks };
  /** How many events of the backlog to send now. */
  allowance: number;
}

export const REQUEST_TOPIC = 'substation/replay';
/** The request of a centre that answers offers. Any other text asks for everything. */
export const ASK_FOR_OFFERS = 'offers';
/**
 * Offers and receipts have their own root. A centre without offers treats all of `substation/<site>/` as
 * data.
 */
export const SYNC_ROOT = 'substation-sync';

/** Milliseconds between the offers of a site that has nothing to send. */
export const HEARTBEAT = 10_000;
export const MAX_OFFERED = 100;
/** Bytes. An id names a file. */
const MAX_ID = 200;

export const dataTopic = (site: string, kind: Kind, topic: string): string =>
  `substation/${site}/${kind}/${topic}`;
/** An empty message makes the broker forget what it has retained. */
export const withdrawalOf = (topic: string, qos: 0 | 1 = 1): Publication => ({
  topic,
  payload: '',
  qos,
  retain: true,
});
export const syncTopic = (site: string, kind: 'offer' | 'receipt'): string => `${SYNC_ROOT}/${site}/${kind}`;

export function publicationOf(site: string, kind: Kind, item: Pick<Item, 'topic' | 'device'>): Publication {
  const { topic, ...payload } = item;
  const published = publishable(uniqueTopicOf(item));
  return {
    topic: dataTopic(site, kind, published),
    payload: published === topic ? payload : { ...payload, topic },
    qos: 1,
    retain: kind === 'state',
  };
}

export function hasPassed(marks: Marks, [run, number]: EventId): boolean {
  return Object.hasOwn(marks, run) && number <= (marks[run] ?? 0);
}

/** A retained message has been withdrawn. */
export const isEmpty = (message: unknown): boolean =>
  message === '' || (Buffer.isBuffer(message) && message.length === 0);

export const isMarks = mapOf<number>(integer);

export const isEventId = (value: unknown): value is EventId =>
  Array.isArray(value) && typeof value[0] === 'string' && Number.isInteger(value[1]);

export const isRecordId = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && Buffer.byteLength(value) <= MAX_ID;

export const isSiteRecord = (value: unknown): value is SiteRecord => isRecord(value) && isRecordId(value.id);

export const isOffer = shaped<Offer>({
  round: text,
  records: arrayOf(isRecordId),
  states: isRecord,
  backlog: integer,
  serial: optional(isEventId),
  formerly: optional(text),
});

export const isReceipt = shaped<Receipt>({
  ...{ round: text, stored: arrayOf(text), wanted: arrayOf(text), states: arrayOf(text) },
  ...{ events: shaped({ received: isMarks, stored: isMarks }), allowance: integer },
});
