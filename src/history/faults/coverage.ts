// The stretches of time in which no trip of a relay can have been missed. It runs in the database's process.
import type { Sql } from '../database/service';
import type { Period } from '../types';
import type { Entry, Reading } from './entries';
import { heldSince } from './host-times';

/** Milliseconds for which the events of a site may lag behind its states. */
const LONGEST_LAG = 300_000;

interface Relay {
  place?: string;
  /** The keys of the records that its journal held when it was last read, oldest first. */
  held?: string[];
  /** What its fault counter must show if every event has come, and since when it has shown something else. */
  counter?: number;
  differsSince?: number;
  /** The stretch that may still grow. */
  stretch?: number;
}

export class Coverage {
  readonly #sql: Sql;
  /** Those after it were begun by this process, so by the clock as it is now. */
  readonly #lastOldStretch: number;

  constructor(sql: Sql) {
    this.#sql = sql;
    this.#lastOldStretch = sql.rows<[number]>('SELECT ifnull(max(id), 0) FROM stretches')[0]?.[0] ?? 0;
  }

  relay(device: string): Relay {
    const [row] = this.#sql.rows<[string]>('SELECT json FROM relays WHERE device = ?', device);
    return JSON.parse(row?.[0] ?? '{}') as Relay;
  }

  /** The id that a relay had before it got another topic. */
  formerIdOf({ device, place, followed }: Reading): string | undefined {
    if (this.relay(device).place !== undefined) return undefined;
    return this.#sql
      .rows<[string]>(`SELECT device FROM relays WHERE json ->> 'place' = ?`, place)
      .flat()
      .find((other) => !followed.includes(other));
  }

  /** When its journal was last known. */
  lastKnown(device: string): number | undefined {
    const stretch = this.relay(device).stretch ?? null;
    return this.#sql.rows<[number]>('SELECT ends FROM stretches WHERE id = ?', stretch)[0]?.[0];
  }

  /** @param times of the records that are new */
  takeReading(reading: Reading, times: readonly number[]): void {
    const { device, place, keys, records, foundAt } = reading;
    const { held, stretch } = this.relay(device);
    const newest = held?.at(-1);
    const goesOn = held !== undefined && (newest === undefined ? !reading.isFull : keys.includes(newest));
    const known = new Set([...(held ?? []), ...records.map(({ key }) => key)]);
    const relay = { place, held: keys.filter((key) => known.has(key)), stretch };
    if (!goesOn) relay.stretch = this.#begin(device, heldSince(times, foundAt));
    else if (reading.hasGap) relay.stretch = this.#begin(device, foundAt);
    this.#save(device, relay);
    this.extend(device, foundAt);
  }

  /** An event has told of one more record. */
  countEvent(device: string): void {
    const relay = this.relay(device);
    if (relay.counter !== undefined) this.#save(device, { ...relay, counter: relay.counter + 1 });
  }

  /** For a relay whose journal is read elsewhere. */
  takeCount({ device, at, counter, period }: Extract<Entry, { kind: 'count' }>): void {
    const relay = this.relay(device);
    if (relay.held) return;
    const { stretch, differsSince = at } = relay;
    if (stretch !== undefined && ((relay.counter ?? NaN) - counter) % period === 0) {
      this.#save(device, { counter, stretch });
      this.extend(device, at);
    } else if (stretch !== undefined && Math.abs(at - differsSince) < LONGEST_LAG) {
      this.#save(device, { ...relay, differsSince });
    } else {
      this.#save(device, { counter, stretch: this.#begin(device, at) });
    }
  }

  /** A journal that is read here shows its own gaps. */
  takeGap(device: string): void {
    if (!this.relay(device).held) this.#save(device, {});
  }

  /** The stretches of other sites go by their own clocks. */
  takeJump(by: number): void {
    const text = `UPDATE stretches SET begins = begins + ?1, ends = ends + ?1
      WHERE id > ?2 AND device IN (SELECT device FROM relays WHERE json ->> 'place' IS NOT NULL)`;
    this.#sql.run(text, by, this.#lastOldStretch);
  }

  extend(device: string, to: number): void {
    const stretch = this.relay(device).stretch ?? null;
    this.#sql.run('UPDATE stretches SET ends = ?1 WHERE id = ?2 AND begins <= ?1', to, stretch);
  }

  /** The records up to this time have been deleted. */
  cut(device: string, until: number): void {
    this.#sql.run('UPDATE stretches SET begins = ?1 WHERE device = ?2 AND begins < ?1', until + 1, device);
  }

  within({ from, to }: Period): Record<string, Period[]> {
    const found = new Map<string, Period[]>();
    const text = `SELECT device, max(begins, ?1), min(ends, ?2) FROM stretches
      WHERE max(begins, ?1) < min(ends, ?2) ORDER BY begins`;
    for (const [device, begins, ends] of this.#sql.rows<[string, number, number]>(text, from, to)) {
      const periods = found.get(device) ?? [];
      const start = Math.max(begins, periods.at(-1)?.to ?? begins);
      if (start < ends) found.set(device, [...periods, { from: start, to: ends }]);
    }
    return Object.fromEntries(found);
  }

  #begin(device: string, at: number): number | undefined {
    this.#sql.run('INSERT INTO stretches (device, begins, ends) VALUES (?1, ?2, ?2)', device, at);
    return this.#sql.rows<[number]>('SELECT last_insert_rowid()')[0]?.[0];
  }

  #save(device: string, relay: Relay): void {
    this.#sql.run('REPLACE INTO relays VALUES (?, ?)', device, JSON.stringify(relay));
  }
}
