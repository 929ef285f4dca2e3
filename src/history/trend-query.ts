// The command `trend`: its question, and the rows of its answer.
import { fieldsOf } from '../live/query';
import type { Zones } from '../live/zones';
import { badInput } from '../support/errors';
import { en, label } from '../support/label';
import { Properties } from '../support/properties';
import type { Steps as Work } from '../support/steps';
import { inOrder, readPeriod } from './query';
import { DAY, HOUR, MINUTE, QUARTER, SECOND, startOf } from './trends/bucket';
import { countOf, type Steps } from './trends/steps';
import type { TrendRow } from './types';

const MOST_ROWS = 100_000;
/** Without a step, it is the first of these that gives no more rows than `USUAL_ROWS`. */
const USUAL_STEPS = [SECOND, 5 * SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, QUARTER, HOUR, 3 * HOUR, 12 * HOUR];
const USUAL_ROWS = 1000;
/** Rows that are made between two turns of the event loop. */
const SLICE = 2000;

export interface TrendQuery {
  /** A point's id. */
  point: string;
  /** Times as in the log's query. Default: the day before `to`, and now. */
  from?: string | number | Date;
  to?: string | number | Date;
  /** Milliseconds. Default: one that gives up to 1,000 rows. */
  step?: number | string;
}

/** A text alone is a point's id. Throws BAD_INPUT. */
export function readTrendQuery(
  query: unknown,
  zones: Zones,
  now: number,
): Steps & { point: string; site: string | null } {
  const fields = fieldsOf(typeof query === 'string' ? { point: query } : query, [
    'point',
    'from',
    'to',
    'step',
  ]);
  const properties = Properties.ofArguments(fields);
  const point = properties.text('point', label('the id of a point', 'id точки'));
  const site = zones.siteAmong(point.split('/')[0]);
  const { to = now, from = Math.max(0, to - DAY) } = readPeriod(fields, zones, site);
  inOrder({ from, to });
  const usual =
    USUAL_STEPS.find((step) => to - from <= step * USUAL_ROWS) ??
    DAY * Math.ceil((to - from) / USUAL_ROWS / DAY);
  const step = properties.integer('step', { min: 1, max: 3660 * DAY }, usual);
  const steps = { from: properties.has('from') ? from : startOf(from, Math.min(step, QUARTER)), to, step };
  if (countOf(steps) <= MOST_ROWS) return { point, site, ...steps };
  const least = Math.ceil((to - from) / MOST_ROWS);
  throw badInput(
    en`That would be ${countOf(steps)} rows, and the most is ${MOST_ROWS}. Set "step" to ${least} ms or more.`
      .ru`Получилось бы строк: ${countOf(steps)}, а допустимо ${MOST_ROWS}. Задайте "step" не меньше ${least} мс.`,
  );
}

export function* emptyRowsOf(steps: Steps, format: (epoch: number) => string): Work<TrendRow[]> {
  const rows: TrendRow[] = [];
  for (let index = 0; index < countOf(steps); index++) {
    if (index % SLICE === SLICE - 1) yield;
    rows.push({ time: format(steps.from + index * steps.step), min: null, mean: null, max: null });
  }
  return rows;
}

/** @param values three for each row, with NaN where nothing was good */
export function* withValues(rows: TrendRow[], values: Float64Array): Work<TrendRow[]> {
  const known = (value = NaN): number | null => (Number.isNaN(value) ? null : value);
  for (const [index, row] of rows.entries()) {
    if (index % SLICE === SLICE - 1) yield;
    row.min = known(values[3 * index]);
    row.mean = known(values[3 * index + 1]);
    row.max = known(values[3 * index + 2]);
  }
  return rows;
}
