import { createHash } from 'node:crypto';
import { FAULT, isRoutine } from '../device/journal';
import type { EventMessage } from './message';
import { fullIdOf } from './origin';

/** Begins the key of an event that is not routine. */
const IMPORTANT = '!';

interface Described {
  readonly point?: unknown;
  readonly value?: unknown;
  readonly severity?: unknown;
}

/**
 * What a receiver keeps of an event's id. A flow may make two events of one, so device, point and value count too.
 * A fault's value does not: its record may name it better than the poll did.
 */
export function keyOf(device: string, event: Described, id: string): string {
  const { point, value } = event;
  const text = JSON.stringify([device, point, point === FAULT ? null : value, id]);
  return (
    (isRoutine(event) ? '' : IMPORTANT) + createHash('sha256').update(text).digest('base64url').slice(0, 11)
  );
}

/** Undefined if the event has no id. */
export function keyOfEvent(event: EventMessage): string | undefined {
  const { origin, id } = event;
  return id === null ? undefined : keyOf(`${fullIdOf(origin)} ${origin.sender}`, event, id);
}

/** The keys of the newest events that a receiver has taken. A sender repeats only what it sent last. */
export class KnownIds {
  readonly #capacity: number;
  /** Apart, so that a busy point cannot push a trip's key out. */
  readonly #routine = new Set<string>();
  readonly #important = new Set<string>();

  /** @param capacity of each of the two kinds */
  constructor(capacity = 2000) {
    this.#capacity = capacity;
  }

  /** To be added again in this order. */
  get keys(): string[] {
    return [...this.#routine, ...this.#important];
  }

  has(key: string): boolean {
    return this.#routine.has(key) || this.#important.has(key);
  }

  /** Tells whether it is new. */
  add(key: string): boolean {
    if (this.has(key)) return false;
    const keys = key.startsWith(IMPORTANT) ? this.#important : this.#routine;
    const [oldest = ''] = keys.add(key);
    if (keys.size > this.#capacity) keys.delete(oldest);
    return true;
  }
}
