// What the archive tells its database. Times are milliseconds since 1970.
import type { Identity } from '../../device/model';

/** What a report says of the relay. */
export interface RelayFacts {
  readonly unit: number;
  readonly identity: Identity;
  readonly isSimulated: boolean;
  /** The host's time at which the record was found. */
  readonly readAt: string;
}

export interface NewRecord {
  readonly id: string;
  /** The part of the id that stays when the relay gets another address. */
  readonly key: string;
  /** By the relay's clock. */
  readonly time: number | null;
  readonly isTrip: boolean;
  /** The value of its event. */
  readonly type: string;
  /** It stands in for a record that could not be read. */
  readonly isUnread: boolean;
  readonly json: string;
}

export interface Finding {
  readonly device: string;
  readonly facts: RelayFacts;
  readonly records: readonly NewRecord[];
  /** The host's time. */
  readonly foundAt: number;
  /** The host's clock less the relay's, if that is known. */
  readonly offset: number | null;
}

/** The whole journal of a relay of this process. `records` are those that may be new, oldest first. */
export interface Reading extends Finding {
  readonly kind: 'reading';
  /** Its line, address and serial number. */
  readonly place: string;
  /** The ids of all relays that are followed. */
  readonly followed: readonly string[];
  /** Of all its records, oldest first. */
  readonly keys: readonly string[];
  readonly isFull: boolean;
  readonly hasGap: boolean;
}

export type Entry =
  | Reading
  /** By wire, from a device node or from a journal node. */
  | (Finding & { readonly kind: 'event' | 'records' })
  /** For records that were stored before the relay had told its names. */
  | {
      readonly kind: 'identity';
      readonly device: string;
      readonly keys: string[];
      readonly identity: Identity;
    }
  /** The journal was as last read. */
  | { readonly kind: 'unchanged'; readonly device: string; readonly at: number }
  /** The fault counter in a state that came by wire. */
  | {
      readonly kind: 'count';
      readonly device: string;
      readonly at: number;
      readonly counter: number;
      readonly period: number;
    }
  | { readonly kind: 'gap'; readonly device: string }
  /** The host's clock has jumped by so much. */
  | { readonly kind: 'jump'; readonly by: number };

export interface KeptRecord {
  /** As a fault: no other relay's record has it. */
  readonly id: string;
  readonly device: string;
  readonly model: string;
  /** By the host's clock, as far as that can be told. */
  readonly at: number;
  readonly isUnread: boolean;
  readonly json: string;
  /** The id of a trip's recording, which may have been dropped since, and the seconds between the two. */
  readonly recording: string | null;
  readonly distance: number | null;
}
