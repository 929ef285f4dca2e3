// All that is kept across a restart. Times are milliseconds on the escalation's own clock, which never jumps.
import type { AlarmRow } from '../live/alarm-row';
import type { Format } from '../storage/store';
import { arrayOf, flag, mapOf, number, oneOf, optional, orNull, shaped, text } from '../support/shape';

/** A row, with where it is. */
export interface Placed {
  row: AlarmRow;
  isTrip: boolean;
  station: string | null;
  bay: string;
}

/** Why an alarm no longer waits. `replied` is an acknowledgement that its list may not have yet. */
const ENDINGS = ['acknowledged', 'replied', 'shelved', 'gone'] as const;

export interface Ending {
  how: (typeof ENDINGS)[number];
  user?: string;
}

/** How far one recipient is with one alarm. */
export interface Progress {
  /** Of the alarm's raisings, how many it has been told of, and how many were counted as held back. */
  told: number;
  counted: number;
  /** The step and the severity of the last message. */
  after: number;
  severity: string;
  /** After a failed send. */
  retryAt?: number;
  knowsEnding?: boolean;
}

/** An alarm, from its raising until everybody knows that it is acknowledged. */
export interface Tracked extends Placed {
  serial: number;
  /** The id of its list, if that runs in this process. */
  list: string | null;
  /** How often it has been raised without an acknowledgement. */
  raisings: number;
  /** The steps count from here. */
  since: number;
  /** The end of its `gather`. */
  readyAt: number;
  /** By recipient. */
  progress: Record<string, Progress>;
  ending?: Ending & { at: number };
}

/** A message whose code still acknowledges something. */
export interface Coded {
  code: string;
  recipient: string;
  subject: string;
  text: string;
  alarms: Pick<Tracked, 'serial' | 'raisings'>[];
}

/** A `repeat` tells only of alarms that the recipient knows of. */
const RANKS = ['trip', 'other', 'repeat'] as const;
export type Rank = (typeof RANKS)[number];

/** One recipient's messages of the last hour, oldest first, and the number of alarms that are held back. */
export interface Usage {
  sent: { at: number; rank: Rank }[];
  held: number;
}

export interface Memory {
  /** The escalation's clock and the host's, when this was saved. */
  now: number;
  epoch: number;
  /** It was saved at a stop, so nothing later was heard. */
  isStopped?: boolean;
  serial: number;
  alarms: Tracked[];
  codes: Coded[];
  usage: Record<string, Usage>;
  /** The keys of the last transitions. */
  events: string[];
}

const row = shaped<Omit<AlarmRow, 'current'>>({
  ...{ id: text, site: orNull(text), name: text, point: text, label: text, status: text },
  ...{ severity: oneOf(['alarm', 'warning']), time: text, seenAt: optional(text), count: number },
  ...{ active: flag, acknowledged: flag, chattering: flag, simulated: flag },
});

const progress = shaped<Progress>({
  ...{ told: number, counted: number, after: number, severity: text },
  ...{ retryAt: optional(number), knowsEnding: optional(flag) },
});

const tracked = shaped<Tracked>({
  ...{ row, isTrip: flag, station: orNull(text), bay: text, serial: number, list: orNull(text) },
  ...{ raisings: number, since: number, readyAt: number, progress: mapOf(progress) },
  ending: optional(shaped({ how: oneOf(ENDINGS), user: optional(text), at: number })),
});

const coded = shaped<Coded>({
  ...{ code: text, recipient: text, subject: text, text },
  alarms: arrayOf(shaped({ serial: number, raisings: number })),
});

const usage = shaped<Usage>({ sent: arrayOf(shaped({ at: number, rank: oneOf(RANKS) })), held: number });

export const NOTIFY_FORMAT: Format<Memory> = {
  version: 1,
  isValid: shaped<Memory>({
    ...{ now: number, epoch: number, serial: number, alarms: arrayOf(tracked), codes: arrayOf(coded) },
    ...{ usage: mapOf(usage), events: arrayOf(text), isStopped: optional(flag) },
  }),
};
