import type { ModelId } from '../device/model-id';
import type { Model } from '../device/model';
import { PointHistory } from '../device/point-history';
import { Tally } from './tally';

/**
 * Where a message comes from. Without a topic it is about a whole site; without a site too, about all sites.
 */
export interface Origin {
  site: string | null;
  topic: string;
  /** The id of the device node that sent it. */
  sender: string | null;
  model: ModelId | null;
  unit: number | null;
  name: string | null;
  simulated: boolean;
}

/** A device, as the alarm list knows it. */
export interface Source {
  /** Begins the ids of its alarms, and never changes. */
  readonly key: string;
  origin: Origin;
  model: Model | undefined;
  /** `msg.device.points` of its last state. */
  legend?: unknown;
  isOffline: boolean;
  /** A whole state has been seen since events could last have been missed. */
  isSettled: boolean;
  /** A message has come from it since the start, and its node has not stopped since. */
  isLive: boolean;
  /** A message has come from it since the start. */
  isHeard: boolean;
  /** Events or states have come from it, and not only a journal's records. */
  isPolled: boolean;
  /** States have come from it since its node last started. */
  sendsStates: boolean;
  /** By point. */
  readonly histories: Map<string, PointHistory>;
  /** Its trip flags and latches, as far as they are known. */
  readonly flags: Map<string, boolean>;
  /** By latch, or by the point of a fault that has none. */
  readonly tallies: Map<string, Tally>;
}

export function newSource(key: string, origin: Origin, model: Model | undefined): Source {
  return {
    ...{ key, origin, model, isOffline: false, isSettled: false },
    ...{ isLive: false, isHeard: false, isPolled: false, sendsStates: false },
    ...{ histories: new Map(), flags: new Map(), tallies: new Map() },
  };
}

export function historyOf({ histories }: Source, point: string): PointHistory {
  const history = histories.get(point) ?? new PointHistory();
  histories.set(point, history);
  return history;
}

export function tallyOf({ tallies }: Source, key: string): Tally {
  const tally = tallies.get(key) ?? new Tally();
  tallies.set(key, tally);
  return tally;
}

/** Whether `outer` is the same source as `inner`, or a site that contains it. */
export function covers(outer: Source, inner: Source): boolean {
  const { site, topic } = outer.origin;
  return outer === inner || (topic === '' && (site === null || site === inner.origin.site));
}
