// What goes when the file has reached its limits. Days are counted, not dated: a wrong clock must delete nothing.
import type { Sql } from '../database/service';
import type { Limits } from '../types';
import { keyOf, MINUTES, QUARTERS, type Tier } from './schema';

const DAYS_OF_MINUTES = 7;

/** Returns how many days are left, if the size has cost some. */
export function thinOut(sql: Sql, { days, bytes }: Limits): number | undefined {
  const oldestFirst = ({ table }: Tier): number[] =>
    sql.rows<[number]>('SELECT span FROM spans WHERE tier = ? ORDER BY written', table).flat();
  const [hoursKept, daysKept] = [oldestFirst(MINUTES), oldestFirst(QUARTERS)];
  // The newest span is not whole yet, so there is one more of each.
  while (hoursKept.length > 24 * Math.min(days, DAYS_OF_MINUTES) + 1) drop(sql, MINUTES, hoursKept.shift());
  while (daysKept.length > days + 1) drop(sql, QUARTERS, daysKept.shift());
  const before = daysKept.length;
  while (sql.bytes > bytes && (hoursKept.length > 0 || daysKept.length > 1))
    if (daysKept.length > DAYS_OF_MINUTES + 1 || hoursKept.length === 0)
      drop(sql, QUARTERS, daysKept.shift());
    else drop(sql, MINUTES, hoursKept.shift());
  return daysKept.length < before ? daysKept.length : undefined;
}

function drop(sql: Sql, tier: Tier, span = 0): void {
  sql.run(`DELETE FROM ${tier.table} WHERE key >= ? AND key < ?`, keyOf(span, 0), keyOf(span + 1, 0));
  sql.run('DELETE FROM spans WHERE tier = ? AND span = ?', tier.table, span);
  if (tier !== QUARTERS) return;
  // A position that has not changed since must still be known on the next day.
  const [from, to] = [span * tier.span, (span + 1) * tier.span];
  sql.run(
    'UPDATE changes SET time = ?2 WHERE id IN (SELECT max(id) FROM changes WHERE time >= ?1 AND time < ?2 GROUP BY series)',
    ...[from, to],
  );
  sql.run('DELETE FROM changes WHERE time >= ? AND time < ?', from, to);
}
