// What a site keeps from one run to the next.
import type { Format } from '../storage/store';
import { anything, arrayOf, integer, optional, shaped, text } from '../support/shape';
import { isRecord } from '../support/typed-values';
import type { Waiting } from './outbox';
import { isEventId, isSiteRecord } from './protocol';
import { isRetainedList, type Retained } from './retained-states';

/** Files of earlier releases have none of the optional parts. */
export interface SavedOutbox extends Waiting {
  /** Whether the centre answers offers. Null until a centre has been heard. */
  centreConfirms: boolean | null;
  site?: string;
  /** The name that it had before, until the centre has heard of the change. */
  formerly?: string;
  retained?: Retained[];
  /** The topics that the broker may not have emptied yet. */
  withdrawn?: string[];
}

export const OUTBOX_FORMAT: Format<SavedOutbox> = {
  version: 1,
  isValid: shaped<SavedOutbox>({
    centreConfirms: anything,
    sent: integer,
    events: arrayOf(shaped({ topic: text, payload: isRecord, id: isEventId })),
    records: arrayOf(shaped({ topic: text, payload: isSiteRecord })),
    known: optional(arrayOf(text)),
    site: optional(text),
    formerly: optional(text),
    retained: optional(isRetainedList),
    withdrawn: optional(arrayOf(text)),
  }),
};
