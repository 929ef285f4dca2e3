import type { Sql } from '../database/service';
import type { Change, Period } from '../types';
import { secondsOf, sourcesByPoint, type Batch } from './batch';
import { decodeBlock, splitBlocks } from './block';
import { addTo, inOrder, joined, QUARTER, SECOND, startOf, type Bucket } from './bucket';
import { keyOf, MINUTES, partOf, QUARTERS, type Tier } from './schema';

interface SecondsRow extends Period {
  readonly id: number;
  readonly isSummed: boolean;
  data?: Buffer;
}

const overlaps = ({ from, to }: Period, start: number, end: number): boolean => end > from && start < to;

/** The past as one question sees it: the file, and what is not written yet. */
export class TrendReader {
  readonly #sql: Sql;
  readonly #series: ReadonlyMap<string, number>;
  readonly #unwritten: Batch;
  readonly #sources: ReturnType<typeof sourcesByPoint>;
  readonly #rowsByPart = new Map<number, SecondsRow[]>();

  constructor(sql: Sql, series: ReadonlyMap<string, number>, unwritten: Batch) {
    this.#sql = sql;
    this.#series = series;
    this.#unwritten = unwritten;
    this.#sources = sourcesByPoint(unwritten.readings);
  }

  has(point: string): boolean {
    return this.#series.has(point) || this.#sources.has(point);
  }

  /**
   * Those that overlap the period, in time order.
   * @param isTooLong such a bucket is replaced by its minutes or seconds, as long as all of those are kept
   */
  buckets(point: string, period: Period, isTooLong: (bucket: Bucket) => boolean): Bucket[] {
    const series = this.#series.get(point) ?? 0;
    const around = { from: startOf(period.from, QUARTER), to: startOf(period.to - 1, QUARTER) + QUARTER };
    const unsummed = joined(
      this.#seconds(series, (row) => !row.isSummed && overlaps(around, row.from, row.to)),
      secondsOf(this.#sources.get(point) ?? []),
    );
    const withUnsummed = (length: number, stored: Bucket[]): Bucket[] => {
      if (length === SECOND) return joined(stored, unsummed);
      const summed = new Map<number, Bucket>();
      for (const second of unsummed) addTo(summed, length, second);
      return joined(stored, inOrder(summed));
    };
    const isWanted = ({ start, length }: Bucket): boolean => overlaps(period, start, start + length);
    const refined = (coarse: Bucket[], length: number, finer: (long: Bucket[]) => Bucket[]): Bucket[] => {
      const long = coarse.filter((one) => one.length === length && isTooLong(one));
      return long.length === 0 ? coarse : replaced(coarse, long, finer(long), isWanted);
    };

    const days = this.#spans(QUARTERS, around);
    const quarters = withUnsummed(QUARTER, this.#stored(QUARTERS, series, days)).filter(isWanted);
    const minutes = refined(quarters, QUARTER, (long) => {
      const wanted = new Set(long.map(({ start }) => Math.floor(start / MINUTES.span)));
      const hours = this.#spans(MINUTES, around).filter((hour) => wanted.has(hour));
      return withUnsummed(MINUTES.length, this.#stored(MINUTES, series, hours));
    });
    return refined(minutes, MINUTES.length, (long) => {
      const holdsSome = (row: SecondsRow): boolean =>
        row.isSummed && long.some(({ start, length }) => overlaps(row, start, start + length));
      return withUnsummed(SECOND, this.#seconds(series, holdsSome));
    });
  }

  /** In the order of their arrival, beginning with the last one before the period. */
  changes(point: string, { from, to }: Period): Change[] {
    const stored = this.#sql.rows<[number, string | null]>(
      `SELECT time, value FROM changes WHERE series = ?1 AND time < ?3 AND (time >= ?2 OR id =
        (SELECT id FROM changes WHERE series = ?1 AND time < ?2 ORDER BY time DESC, id DESC LIMIT 1)) ORDER BY id`,
      ...[this.#series.get(point) ?? 0, from, to],
    );
    const all = [
      ...stored.map(([time, value]) => ({ time, value })),
      ...this.#unwritten.changes.flatMap(({ point: id, ...change }) => (id === point ? [change] : [])),
    ];
    const before = all.filter(({ time }) => time < from).sort((one, other) => one.time - other.time);
    return [...before.slice(-1), ...all.filter(({ time }) => time >= from && time < to)];
  }

  #spans({ table, span }: Tier, { from, to }: Period): number[] {
    const ends = [Math.floor(from / span), Math.floor((to - 1) / span)];
    return this.#sql
      .rows<[number]>('SELECT span FROM spans WHERE tier = ? AND span BETWEEN ? AND ?', table, ...ends)
      .flat();
  }

  #stored({ table, length }: Tier, series: number, spans: readonly number[]): Bucket[] {
    const keys = JSON.stringify(spans.map((span) => keyOf(span, series)));
    const buckets: Bucket[] = [];
    const rows = this.#sql.rows<[Buffer]>(
      `SELECT data FROM ${table} WHERE key IN (SELECT value FROM json_each(?)) ORDER BY key`,
      keys,
    );
    for (const [data] of rows) buckets.push(...decodeBlock(series, length, data));
    return buckets;
  }

  #seconds(series: number, isWanted: (row: SecondsRow) => boolean): Bucket[] {
    const seconds: Bucket[] = [];
    for (const row of this.#rowsOf(partOf(series)).filter(isWanted)) {
      row.data ??= this.#sql.rows<[Buffer]>('SELECT data FROM seconds WHERE id = ?', row.id)[0]?.[0];
      const block = row.data && splitBlocks(row.data, series).get(series);
      if (block) joined(seconds, decodeBlock(series, SECOND, block));
    }
    return seconds;
  }

  #rowsOf(part: number): SecondsRow[] {
    const rows =
      this.#rowsByPart.get(part) ??
      this.#sql
        .rows<[number, number, number, number]>(
          'SELECT id, first, last, ran <= ifnull(summed, 0) FROM seconds LEFT JOIN parts USING (part) WHERE part = ?',
          part,
        )
        .map(([id, from, to, isSummed]) => ({ id, from, to, isSummed: isSummed === 1 }));
    this.#rowsByPart.set(part, rows);
    return rows;
  }
}

/** @param long some of `coarse`, in the same order and all of one length */
function replaced(
  coarse: readonly Bucket[],
  long: readonly Bucket[],
  finer: readonly Bucket[],
  isWanted: (bucket: Bucket) => boolean,
): Bucket[] {
  const length = long[0]?.length ?? 1;
  const inside = new Map(long.map(({ start }) => [start, [] as Bucket[]]));
  for (const bucket of finer) inside.get(startOf(bucket.start, length))?.push(bucket);
  const buckets: Bucket[] = [];
  let next = 0;
  for (const bucket of coarse) {
    const parts = bucket === long[next] ? inside.get(bucket.start) : undefined;
    if (parts) next++;
    if (parts?.reduce((sum, { seconds }) => sum + seconds, 0) === bucket.seconds)
      buckets.push(...parts.filter(isWanted));
    else buckets.push(bucket);
  }
  return buckets;
}
