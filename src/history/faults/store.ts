// The file of the fault archive. It runs in a process of its own.
import { deflateSync, inflateSync } from 'node:zlib';
import type { RawRecording } from '../../records/transfers';
import { serve, type Sql, type SqlValue } from '../database/service';
import type { Limits, Period } from '../types';
import { Coverage } from './coverage';
import type { Entry, KeptRecord, RelayFacts } from './entries';
import type { PageQuery, StoredTrip } from './newest';
import { Writer } from './writer';

/** A record's `time` is by the relay's clock, and `at` by the host's. */
const SCHEMA = `
  CREATE TABLE clock (uptime REAL NOT NULL);
  INSERT INTO clock VALUES (0);
  CREATE TABLE relays (device TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE stretches (id INTEGER PRIMARY KEY, device TEXT NOT NULL, begins REAL NOT NULL, ends REAL NOT NULL);
  CREATE TABLE records (
    seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, device TEXT NOT NULL, key TEXT NOT NULL, model TEXT NOT NULL,
    time REAL, at REAL NOT NULL, uptime REAL NOT NULL, type TEXT NOT NULL,
    isTrip INTEGER NOT NULL, isUnread INTEGER NOT NULL, isRead INTEGER NOT NULL, isTold INTEGER NOT NULL,
    recording TEXT, distance REAL, json TEXT NOT NULL, facts TEXT NOT NULL, UNIQUE (device, key));
  CREATE INDEX records_by_time ON records (device, time);
  CREATE INDEX records_by_age ON records (uptime);
  CREATE TABLE recordings (
    seq INTEGER PRIMARY KEY, device TEXT NOT NULL, id TEXT NOT NULL, at REAL NOT NULL, json TEXT NOT NULL,
    samples BLOB NOT NULL, UNIQUE (device, id))`;

/** Milliseconds around a trip in which the other records of its fault lie. Shed load may stay off for a day. */
const NEIGHBOURHOOD = 25 * 3_600_000;
/** Of the records that follow a trip in a list. */
const STEPS_LISTED = 4;

export interface KeptRecording extends RawRecording {
  readonly timezone: string;
}

/** Which recording is a trip's, and how many seconds lie between the two. */
export interface Match {
  readonly trip: string;
  readonly distance: number;
}

export type TripRow = [id: string, device: string, json: string, hasWaveform: number];

type RecordRow = [string, string, string, number, number, string, string | null, number | null];

export class FaultStore {
  readonly #sql: Sql;
  readonly #coverage: Coverage;
  readonly #writer: Writer;

  constructor(sql: Sql) {
    this.#sql = sql;
    this.#coverage = new Coverage(sql);
    this.#writer = new Writer(sql, this.#coverage);
  }

  /** @param elapsed milliseconds of the steady clock since the last write */
  write(entries: readonly Entry[], elapsed: number, limits: Limits): void {
    this.#sql.transaction(() => {
      this.#sql.run('UPDATE clock SET uptime = uptime + ?', elapsed);
      for (const entry of entries) this.#writer.take(entry);
      this.#writer.purge(limits);
    });
  }

  writeRecording(device: string, recording: KeptRecording, matches: readonly Match[], limits: Limits): void {
    const sql = this.#sql;
    const { samples, ...rest } = recording;
    sql.transaction(() => {
      for (const { trip, distance } of matches)
        sql.run('UPDATE records SET recording = ?, distance = ? WHERE id = ?', rest.id, distance, trip);
      sql.run(
        `REPLACE INTO recordings (device, id, at, json, samples)
          SELECT device, recording, at, ?, ? FROM records WHERE id = ?`,
        ...[JSON.stringify(rest), deflateSync(samples), matches[0]?.trip ?? null],
      );
      this.#writer.purge(limits);
    });
  }

  /** The keys of the records that the relay's journal held when it was last read. */
  held(device: string): string[] {
    return this.#coverage.relay(device).held ?? [];
  }

  /** The newest that either clock puts into the period, oldest first. */
  trips({ from, to }: Period, device: string | null, most: number): TripRow[] {
    return this.#sql
      .rows<TripRow>(
        `SELECT id, device, json, EXISTS (SELECT 1 FROM recordings r WHERE r.device = t.device AND r.id = t.recording)
        FROM records t WHERE isTrip AND ifnull(device = ?3, 1) AND (at >= ?1 AND at < ?2 OR time >= ?1 AND time < ?2)
        ORDER BY at DESC, seq DESC LIMIT ?4`,
        ...[from, to, device, most],
      )
      .reverse();
  }

  /** Newest first. */
  newest({ relays, before, period, count }: PageQuery): StoredTrip[] {
    const simulated = relays.filter(({ isSimulated }) => isSimulated);
    const trips = this.#sql.rows<[number, string, number | null, number, number]>(
      `SELECT seq, device, time, json_extract(facts, '$.isSimulated') AS isSimulated,
          EXISTS (SELECT 1 FROM recordings r WHERE r.device = t.device AND r.id = t.recording)
        FROM records t WHERE isTrip AND device IN (SELECT value FROM json_each(iif(isSimulated, ?2, ?1)))
          AND (?3 IS NULL OR (at, seq) < (SELECT at, seq FROM records WHERE id = ?3))
          AND (?5 IS NULL OR at >= ?5 AND at < ?6)
        ORDER BY at DESC, seq DESC LIMIT ?4`,
      ...[relays, simulated].map((some) => JSON.stringify(some.map(({ id }) => id))),
      ...[before ?? null, count, period?.from ?? null, period?.to ?? null],
    );
    const next = `seq IN (SELECT seq FROM records WHERE device = ?2 AND time >= ?3 AND (time > ?3 OR seq > ?1)
      ORDER BY time, seq LIMIT ${STEPS_LISTED})`;
    return trips.map(([seq, device, time, isSimulated, hasWaveform]) => ({
      records: [...this.#records('seq = ?', seq), ...this.#records(next, seq, device, time)],
      ...{ isSimulated: isSimulated === 1, hasWaveform: hasWaveform === 1 },
    }));
  }

  /** The records that may belong to the faults of a period. */
  period(period: Period): { records: KeptRecord[]; complete: Record<string, Period[]> } {
    const near = [period.from - NEIGHBOURHOOD, period.to + NEIGHBOURHOOD];
    const records = this.#records('at BETWEEN ? AND ?', ...near);
    return { records, complete: this.#coverage.within(period) };
  }

  /** By the relay's clock. */
  dated(device: string, { from, to }: Period): KeptRecord[] {
    return this.#records('device = ? AND time BETWEEN ? AND ?', device, from, to);
  }

  /** A record, by its id as a fault or by its relay and key, with those that may belong to its fault. */
  find(
    which: { id: string } | { device: string; key: string },
  ): { record: KeptRecord; facts: RelayFacts; near: KeptRecord[] } | undefined {
    const [where, ...params] =
      'id' in which ? ['id = ?', which.id] : ['device = ? AND key = ?', which.device, which.key];
    const [record] = this.#records(where, ...params);
    if (!record) return undefined;
    const text = 'SELECT time, facts FROM records WHERE id = ?';
    const [[time, facts] = [null, '']] = this.#sql.rows<[number | null, string]>(text, record.id);
    const near =
      time === null
        ? [record]
        : this.dated(record.device, { from: time - NEIGHBOURHOOD, to: time + NEIGHBOURHOOD });
    return { record, facts: JSON.parse(facts) as RelayFacts, near };
  }

  /** Undefined also if its samples are damaged, which zlib's checksum shows. */
  recording(device: string, id: string): KeptRecording | undefined {
    const text = 'SELECT json, samples FROM recordings WHERE device = ? AND id = ?';
    const [row] = this.#sql.rows<[string, Buffer]>(text, device, id);
    try {
      return row && { ...(JSON.parse(row[0]) as KeptRecording), samples: inflateSync(row[1]) };
    } catch {
      return undefined;
    }
  }

  /** Each relay's in the order of their times. An unread trip whose record has come is left out. */
  #records(where: string, ...params: SqlValue[]): KeptRecord[] {
    const text = `SELECT id, device, model, at, isUnread, json, recording, distance FROM records
      WHERE (isTrip OR NOT isUnread) AND ${where} ORDER BY device, time, seq`;
    return this.#sql
      .rows<RecordRow>(text, ...params)
      .map(([id, device, model, at, isUnread, json, recording, distance]) => ({
        ...{ id, device, model, at, json, recording, distance },
        isUnread: isUnread === 1,
      }));
  }
}

export const FAULT_FILE = { version: 1, schema: SCHEMA, open: (sql: Sql) => new FaultStore(sql) };

serve(FAULT_FILE);
