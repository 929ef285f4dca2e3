// What an event feed keeps from one run to the next.
import type { PointValues } from '../device/journal';
import type { DeviceEvent } from '../polling/event-detector';
import type { Format } from '../storage/store';
import { anything, arrayOf, mapOf, optional, shaped, text } from '../support/shape';
import { isRecord } from '../support/typed-values';
import type { Start } from './start';
import type { JournalRecord } from './journal';
import { POSITION_FORMAT, type Position } from './position';

/** An event of the polls, or one that stems from a journal and has the further fields. */
export interface FeedEvent extends DeviceEvent {
  /** The record's, on the device's clock. Both are null if the record could not be read. */
  time?: string | null;
  record?: JournalRecord | null;
  /** The point that stays set until this is acknowledged at the device. */
  latch?: string | null;
}

/** Something that the polls or the journal showed, waiting for the other to show it too. */
export interface Unmatched {
  readonly point: string;
  readonly value: unknown;
  /** How many more looks, or polls, may bring its match. */
  chances: number;
}

export interface JournalMemory {
  position?: Position;
  start?: Start;
  /** Faults seen in polls. They are sent without their records, unless those arrive soon. */
  inferred: FeedEvent[];
  /** Events that were sent before their records were read. */
  sent: Unmatched[];
  /** Faults whose records were read ahead of the poll that tells of them. */
  early: Unmatched[];
  /** Records of latches that no poll has seen set. */
  unseen: (Unmatched & { event: FeedEvent })[];
}

export interface FeedMemory extends Pick<Position, 'list' | 'line'> {
  /** The signals and hints, as last polled. */
  values?: PointValues;
  /** What the device's reader handed over. */
  reader?: unknown;
  journals: Record<string, JournalMemory>;
  /** Oldest first. */
  unsent: FeedEvent[];
}

const event = shaped({ point: text });
const events = arrayOf(event);
const journal = shaped<JournalMemory>({
  ...{ position: optional(POSITION_FORMAT.isValid), start: optional(isRecord) },
  ...{ inferred: events, sent: events, early: events, unseen: arrayOf(shaped({ event })) },
});

export const FEED_FORMAT: Format<FeedMemory> = {
  version: 1,
  isValid: shaped<FeedMemory>({
    ...{ list: text, line: text, values: optional(isRecord), reader: anything },
    ...{ journals: mapOf(journal), unsent: events },
  }),
};
