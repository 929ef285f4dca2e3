// What an event feed keeps from one run to the next.
import { FAULT, type PointValues } from '../device/journal';
import type { DeviceEvent } from '../polling/event-detector';
import type { Format } from '../storage/store';
import { newEventId, randomId } from '../support/ids';
import { anything, arrayOf, flag, integer, mapOf, optional, shaped, text } from '../support/shape';
import { mapValues } from '../support/tree';
import { isRecord } from '../support/typed-values';
import { newBalance, type FaultBalance } from './fault-counter';
import type { JournalRecord } from './journal';
import { POSITION_FORMAT, type Position } from './position';
import { isBaseline, type Baseline } from './setting-changes';
import type { Start } from './start';
import { newTripCount, POLLS_TO_SHOW, type TripCount } from './trip-ids';

/** An event of the polls, or one that stems from a journal and has the further fields. */
export interface FeedEvent extends DeviceEvent {
  /** The record's, on the device's clock. Both are null if the record could not be read. */
  time?: string | null;
  record?: JournalRecord | null;
  /** The point that stays set until this is acknowledged at the device. */
  latch?: string | null;
}

/** An event with its ids, as the parts of a message. */
export interface FeedMessage {
  readonly payload: FeedEvent;
  /** The same if the event is sent again. */
  readonly eventId: string;
  /** The same in all events of one trip: those of its flag, its latch and its record. */
  readonly tripId?: string;
}

export interface JournalMemory {
  position?: Position;
  start?: Start;
  /** Begins the ids of its trips, so that they differ from those of a memory that was lost. */
  series: string;
  /** By latch. */
  trips: Record<string, TripCount>;
  balance: FaultBalance;
}

export interface FeedMemory extends Pick<Position, 'list' | 'line'> {
  /** The signals and hints, as last polled. */
  values?: PointValues;
  /** What the device's reader handed over. */
  reader?: unknown;
  journals: Record<string, JournalMemory>;
  /** Only while the settings are watched. */
  settings?: Baseline;
  /** What the receivers may not have stored, oldest first. */
  unconfirmed: FeedMessage[];
}

export const newJournalMemory = (): JournalMemory => ({
  series: randomId(),
  trips: {},
  balance: newBalance(),
});

export function messageOf(payload: FeedEvent, tripId?: string): FeedMessage {
  // A record that is found again after a crash must get the same id.
  const eventId = payload.record?.id ?? (payload.point === FAULT ? tripId : undefined) ?? newEventId();
  return { payload, eventId, ...(tripId !== undefined && { tripId }) };
}

const event = shaped({ point: text });
const events = arrayOf(event);
const place = { position: optional(POSITION_FORMAT.isValid), start: optional(isRecord) };
const device = { list: text, line: text, values: optional(isRecord), reader: anything };

const tripCount = shaped<TripCount>({
  ...{ found: integer, recorded: integer },
  ...{ flagsDue: arrayOf(text), pollsLeft: integer, unseen: optional(event) },
});
const balance = shaped<FaultBalance>({
  ...{ givenUp: arrayOf(flag), waiting: events },
  ...{ ahead: integer, pollsLeft: integer, hasJustCounted: flag },
});

export const FEED_FORMAT: Format<FeedMemory> = {
  version: 2,
  isValid: shaped<FeedMemory>({
    ...device,
    journals: mapOf(shaped<JournalMemory>({ ...place, series: text, trips: mapOf(tripCount), balance })),
    settings: optional(isBaseline),
    unconfirmed: arrayOf(shaped({ payload: event, eventId: text })),
  }),
  migrate: fromFormat1,
};

interface Journal1 extends Pick<JournalMemory, 'position' | 'start'> {
  inferred: FeedEvent[];
  sent: { point: string }[];
  early: unknown[];
  unseen: { event: FeedEvent }[];
}

type Memory1 = Omit<FeedMemory, 'journals' | 'settings' | 'unconfirmed'> & {
  journals: Record<string, Journal1>;
  unsent: FeedEvent[];
};

const lists1 = { inferred: events, sent: events, early: events, unseen: arrayOf(shaped({ event })) };
const isMemory1 = shaped<Memory1>({
  ...device,
  journals: mapOf(shaped({ ...place, ...lists1 })),
  unsent: events,
});

function fromFormat1(data: unknown): FeedMemory | undefined {
  if (!isMemory1(data)) return undefined;
  const { journals, unsent, ...rest } = data;
  const unconfirmed = unsent.map((payload) => messageOf(payload));
  return { ...rest, journals: mapValues(journals, journalFromFormat1), unconfirmed };
}

function journalFromFormat1({ position, start, inferred, sent, early, unseen }: Journal1): JournalMemory {
  const memory = { ...newJournalMemory(), position, start };
  Object.assign(memory.balance, { waiting: inferred, ahead: early.length, pollsLeft: POLLS_TO_SHOW });
  for (const { point } of sent) {
    if (point === FAULT) memory.balance.givenUp.push(true);
    else (memory.trips[point] ??= newTripCount()).found++;
  }
  for (const { event: latch } of unseen) {
    const due = { flagsDue: [latch.point], pollsLeft: POLLS_TO_SHOW, unseen: latch };
    memory.trips[latch.point] = { found: 1, recorded: 1, ...due };
  }
  return memory;
}
