import type { ModelId } from '../devices/model';

/** Where a message comes from. Without a topic it speaks of a whole site, and without a site too, of all. */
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
  isOffline: boolean;
  /** A whole state has been seen since events could last have been missed. */
  isSettled: boolean;
  /** A message has come from it since the start. */
  isHeard: boolean;
  /** By its own clock, in milliseconds since 1970. */
  lastEventAt: number;
}

export function newSource(key: string, origin: Origin): Source {
  return { key, origin, isOffline: false, isSettled: false, isHeard: false, lastEventAt: -Infinity };
}

/** Whether the first is the second, or the site around it. */
export function covers(outer: Source, inner: Source): boolean {
  const { site, topic } = outer.origin;
  return outer === inner || (topic === '' && (site === null || site === inner.origin.site));
}
