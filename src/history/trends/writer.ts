import type { Sql } from '../database/service';
import type { KeptDevice } from '../types';
import { secondsOf, sourcesByPoint, type Batch } from './batch';
import { decodeBlock, encodeBlock, joinBlocks, splitBlocks } from './block';
import { addTo, HOUR, inOrder, MINUTE, SECOND, type Bucket } from './bucket';
import { mergeDevices, readDevices } from './devices';
import { keyOf, MINUTES, partOf, QUARTERS, SERIES, type Tier } from './schema';

/** A batch of readings that were sent late may cover any time. It counts as no more than this. */
const LONGEST_BATCH = 5 * MINUTE;

/** Writes batches, and sums their seconds up. Each method belongs in a transaction. */
export class TrendWriter {
  readonly series: Map<string, number>;
  readonly #sql: Sql;
  /** By part: what it has recorded, and how much of that is summed up. */
  readonly #parts = new Map<number, { ran: number; summed: number }>();

  constructor(sql: Sql) {
    this.#sql = sql;
    this.series = new Map(sql.rows<[string, number]>('SELECT id, series FROM points'));
    const parts = sql.rows<[number, number, number]>(
      'SELECT part, max(ran), ifnull(summed, 0) FROM seconds LEFT JOIN parts USING (part) GROUP BY part',
    );
    for (const [part, ran, summed] of parts) this.#parts.set(part, { ran, summed });
  }

  /** An earlier run may have ended in a power cut. What it last knew holds only until its last write. */
  endChanges(): void {
    this.#sql.run(`
      INSERT INTO changes (series, time, value)
      SELECT series, max(time, ifnull((SELECT last FROM seconds ORDER BY id DESC LIMIT 1), 0)), NULL FROM changes
      WHERE id IN (SELECT max(id) FROM changes GROUP BY series) AND value IS NOT NULL`);
  }

  write({ readings, changes, devices }: Batch): void {
    this.#describe(devices);
    for (const { point, time, value } of changes)
      this.#sql.run(
        'INSERT INTO changes (series, time, value) VALUES (?, ?, ?)',
        this.#seriesOf(point),
        time,
        value,
      );

    const rows = new Map<number, { first: number; last: number; blocks: Map<number, Buffer> }>();
    for (const [id, sources] of sourcesByPoint(readings)) {
      const [series, seconds] = [this.#seriesOf(id), secondsOf(sources)];
      if (seconds.length === 0 || series >= SERIES) continue;
      const row = rows.get(partOf(series)) ?? { first: Infinity, last: 0, blocks: new Map<number, Buffer>() };
      row.first = Math.min(row.first, seconds[0]?.start ?? 0);
      row.last = Math.max(row.last, (seconds.at(-1)?.start ?? 0) + SECOND);
      row.blocks.set(series, encodeBlock(series, seconds));
      rows.set(partOf(series), row);
    }
    for (const [part, { first, last, blocks }] of rows) {
      const progress = this.#parts.get(part) ?? { ran: 0, summed: 0 };
      progress.ran += Math.min(last - first, LONGEST_BATCH);
      this.#parts.set(part, progress);
      this.#sql.run(
        'INSERT INTO seconds (part, first, last, ran, data) VALUES (?, ?, ?, ?, ?)',
        ...[part, first, last, progress.ran, joinBlocks(blocks)],
      );
    }
  }

  /** A few parts at a time, so that no question waits long. Returns whether any was due. */
  sumUp(): boolean {
    const due = [...this.#parts]
      .filter(([, { ran, summed }]) => ran - summed >= HOUR)
      .sort(([, one], [, other]) => other.ran - other.summed - (one.ran - one.summed));
    for (const [part, progress] of due.slice(0, Math.ceil(this.#parts.size / 10))) {
      const rows = this.#sql
        .rows<[Buffer]>('SELECT data FROM seconds WHERE part = ? AND ran > ?', part, progress.summed)
        .map(([data]) => splitBlocks(data));
      const minutes = new Map<number, Bucket[]>();
      for (const series of new Set(rows.flatMap((blocks) => [...blocks.keys()]))) {
        const own = new Map<number, Bucket>();
        for (const block of rows.flatMap((blocks) => blocks.get(series) ?? []))
          for (const second of decodeBlock(series, SECOND, block)) addTo(own, MINUTE, second);
        minutes.set(series, [...own.values()]);
      }
      for (const tier of [MINUTES, QUARTERS]) this.add(tier, minutes);
      progress.summed = progress.ran;
      this.#sql.run('INSERT OR REPLACE INTO parts VALUES (?, ?)', part, progress.summed);
      // Batches overlap a little, so an hour of them is less than an hour.
      this.#sql.run(
        'DELETE FROM seconds WHERE part = ? AND ran < ?',
        part,
        progress.ran - HOUR - 10 * MINUTE,
      );
    }
    return due.length > 0;
  }

  /** @param added by series */
  add({ table, length, span: spanLength }: Tier, added: ReadonlyMap<number, readonly Bucket[]>): void {
    const byKey = new Map<number, Bucket[]>();
    for (const [series, buckets] of added)
      for (const bucket of buckets) {
        const key = keyOf(Math.floor(bucket.start / spanLength), series);
        (byKey.get(key) ?? byKey.set(key, []).get(key))?.push(bucket);
      }
    const keys = [...byKey.keys()].sort((one, other) => one - other);
    for (const key of keys) {
      const [series, merged] = [key % SERIES, new Map<number, Bucket>()];
      const stored = this.#sql
        .rows<[Buffer]>(`SELECT data FROM ${table} WHERE key = ?`, key)
        .flatMap(([data]) => decodeBlock(series, length, data));
      for (const bucket of [...stored, ...(byKey.get(key) ?? [])]) addTo(merged, length, bucket);
      this.#sql.run(
        `INSERT OR REPLACE INTO ${table} VALUES (?, ?)`,
        key,
        encodeBlock(series, inOrder(merged)),
      );
    }
    for (const span of new Set(keys.map((key) => Math.floor(key / SERIES))))
      this.#sql.run(
        'INSERT OR REPLACE INTO spans VALUES (?, ?, (SELECT ifnull(max(written), 0) + 1 FROM spans))',
        table,
        span,
      );
  }

  #describe(devices: readonly KeptDevice[]): void {
    if (devices.length === 0) return;
    const stored = readDevices(this.#sql);
    const before = new Set(stored.map((device) => JSON.stringify(device)));
    for (const device of mergeDevices(stored, devices)) {
      const json = JSON.stringify(device);
      if (!before.has(json)) this.#sql.run('INSERT OR REPLACE INTO devices VALUES (?, ?)', device.id, json);
    }
  }

  #seriesOf(id: string): number {
    let series = this.series.get(id);
    if (series === undefined) {
      this.series.set(id, (series = this.series.size + 1));
      this.#sql.run('INSERT INTO points VALUES (?, ?)', series, id);
    }
    return series;
  }
}
