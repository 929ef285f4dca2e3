// What a screen node and a page say to each other about trends. Times are milliseconds since 1970.
import { DAY, MINUTE } from '../../src/history/trends/bucket';
import type { KeptPoint, Period } from '../../src/history/types';

export const MOST_POINTS = 6;
export const SPANS = { min: MINUTE, max: 3650 * DAY };

export interface TrendPoint extends KeptPoint {
  /** Its name. */
  readonly device: string;
}

/** What a chart can show. */
export interface TrendChoice {
  /** What the open device's chart begins with. Empty if nothing of it is kept. */
  first: TrendPoint[];
  devices: { id: string; name: string }[];
  /** The id of the device whose points follow: the one that was asked for, or else the open one. */
  device: string;
  points: TrendPoint[];
  /** Why values may be missing. */
  warnings: string[];
}

/** So many milliseconds before `to`. Without that, they end now. */
export interface TrendWindow {
  readonly span: number;
  readonly to?: number;
}

/** From this time on, the substation's clocks are so many milliseconds ahead of UTC. */
export type Offset = [from: number, offset: number];

/** One value for each step. Null where nothing was good. */
export type TrendLine = { id: string } & Record<'min' | 'mean' | 'max', (number | null)[]>;

export interface TripMark {
  time: number;
  /** Its name. */
  device: string;
  cause: string;
  /** As in its record, if the relay's clock was wrong. */
  relayTime?: string;
}

/** Its period is the window, widened to whole steps. */
export interface TrendView extends Period {
  step: number;
  now: number;
  offsets: Offset[];
  lines: TrendLine[];
  /** Oldest first. */
  trips: TripMark[];
  /** Why values or trips may be missing. */
  warnings: string[];
}
