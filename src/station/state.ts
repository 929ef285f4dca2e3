// The state of a station, as `substation-bays` sends it.
import type { BreakerPosition } from '../device/breaker';
import type { Quality } from '../device/model';
import type { Severity } from '../device/point';
import type { SwitchName } from './layout';

/** Null if it is not known, or the bay has no such switch. */
export type Position = BreakerPosition | null;
export type Positions = Readonly<Record<SwitchName, Position>>;

/** It comes from positions, and is no proof that there is no voltage. Null where an unknown position decides it. */
export type Supply = 'fed' | 'isolated' | 'earthed' | null;

/** Milliseconds. An unchanged state is sent this often, so that its receivers know that it is not old. */
export const REPEAT_PERIOD = 10_000;

/** Characters in a tag's text. */
export const LONGEST_TAG = 200;

export interface Tag {
  readonly text: string;
  readonly user: string | null;
  readonly time: string;
}

export interface BayState extends Positions {
  /** Of what lies behind its switches: a feeder's or an incomer's cable. For a busbar cubicle, its section's. */
  readonly supply: Supply;
  readonly tag: Tag | null;
}

/** An alarm that is active, as its event told it. */
export interface StationAlarm {
  readonly point: string;
  readonly value: string | boolean;
  readonly label: string;
  readonly severity: Severity;
  /** The bay that it is about, if any. */
  readonly bay?: string;
}

export interface StationState {
  readonly timestamp: string;
  /** `offline`: none of the devices that the sheet names gives values. */
  readonly quality: Quality;
  /** Whether the key is on Local. False if the station has none, null if it cannot be read. */
  readonly local: boolean | null;
  readonly sections: Readonly<Record<string, { readonly supply: Supply }>>;
  readonly bays: Readonly<Record<string, BayState>>;
  /** By bay, how often its breaker has been seen to open. */
  readonly operations: Readonly<Record<string, number>>;
  readonly alarms: readonly StationAlarm[];
}
