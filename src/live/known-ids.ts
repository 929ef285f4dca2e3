import { createHash } from 'node:crypto';
import { FAULT } from '../device/journal';
import type { EventMessage } from './message';
import { fullIdOf } from './origin';
import type { PointValue } from './point';

/**
 * What a receiver keeps of an event's id. A flow may make two events of one, so device, point and value count too.
 * A fault's value does not: its record may name it better than the poll did.
 */
export function keyOf(device: string, point: string | null, value: PointValue, id: string): string {
  const text = [device, point, point === FAULT ? '' : value, id].join('\n');
  return createHash('sha256').update(text).digest('base64url').slice(0, 11);
}

/** Undefined if the event has no id. */
export function keyOfEvent({ origin, point, value, id }: EventMessage): string | undefined {
  return id === null ? undefined : keyOf(`${fullIdOf(origin)} ${origin.sender}`, point, value, id);
}

/** The keys of the newest events that a receiver has taken. A sender repeats only what it sent last. */
export class KnownIds {
  readonly #capacity: number;
  readonly #keys = new Set<string>();

  constructor(capacity = 2000) {
    this.#capacity = capacity;
  }

  /** Oldest first. */
  get keys(): string[] {
    return [...this.#keys];
  }

  has(key: string): boolean {
    return this.#keys.has(key);
  }

  /** Tells whether it is new. */
  add(key: string): boolean {
    if (this.#keys.has(key)) return false;
    this.#keys.add(key);
    if (this.#keys.size <= this.#capacity) return true;
    const [oldest = ''] = this.#keys;
    this.#keys.delete(oldest);
    return true;
  }
}
