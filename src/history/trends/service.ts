// The process that serves the file of trends.
import { badInput } from '../../support/errors';
import { quote } from '../../support/format';
import { en, joinLabels, label, type Label } from '../../support/label';
import { nearest } from '../../support/nearest';
import { serve, type Sql } from '../database/service';
import { figuresOf, type Figures } from '../report/figures';
import type { KeptDevice, Limits, Period, TripsOfPeriod } from '../types';
import type { Batch } from './batch';
import { DAY, type Bucket } from './bucket';
import { mergeDevices, readDevices } from './devices';
import { TrendReader } from './reader';
import { SCHEMA, VERSION } from './schema';
import { fitsOneStep, valuesOf, type Steps } from './steps';
import { thinOut } from './thinning';
import { TrendWriter } from './writer';

const ONLY_CHOSEN = label(
  'It keeps the measurements, unless "points" names others.',
  'В ней хранятся измерения, если в "points" не заданы другие точки.',
);

export class TrendService {
  readonly #sql: Sql;
  readonly #writer: TrendWriter;

  constructor(sql: Sql) {
    this.#sql = sql;
    this.#writer = new TrendWriter(sql);
  }

  /** Returns whether seconds were summed up. */
  write(batch: Batch, isFirst: boolean): boolean {
    const [sql, writer] = [this.#sql, this.#writer];
    return sql.transaction(() => {
      if (isFirst) writer.endChanges();
      writer.write(batch);
      return writer.sumUp();
    });
  }

  /** Returns how many days are left, if the size has cost some. */
  thinOut(limits: Limits): number | undefined {
    const daysLeft = this.#sql.transaction(() => thinOut(this.#sql, limits));
    this.#sql.shrinkTo(limits.bytes);
    return daysLeft;
  }

  trend(point: string, steps: Steps, unwritten: Batch): Float64Array {
    const reader = new TrendReader(this.#sql, this.#writer.series, unwritten);
    if (!reader.has(point)) throw badInput(this.#notKept(point, unwritten));
    return valuesOf(
      steps,
      reader.buckets(point, steps, (bucket) => !fitsOneStep(steps, bucket)),
    );
  }

  devices(unwritten: readonly KeptDevice[]): KeptDevice[] {
    return mergeDevices(readDevices(this.#sql), unwritten);
  }

  figures(
    period: Period,
    trips: TripsOfPeriod,
    now: number,
    unwritten: Batch,
    only?: readonly string[],
  ): Figures {
    const reader = new TrendReader(this.#sql, this.#writer.series, unwritten);
    const buckets = (point: string, { from, to }: Period): Bucket[] =>
      reader.buckets(
        point,
        { from, to },
        ({ start, length }) => to - from <= DAY || start < from || start + length > to,
      );
    const devices = this.devices(unwritten.devices).filter(({ id }) => only?.includes(id) ?? true);
    return figuresOf({ buckets, changes: reader.changes.bind(reader) }, devices, trips, period, now);
  }

  #notKept(point: string, unwritten: Batch): Label {
    const device = this.devices(unwritten.devices).findLast(({ id }) => point.startsWith(`${id}/`));
    const begins = en`The history has no point ${quote(point)}.`.ru`В истории нет точки ${quote(point)}.`;
    if (!device)
      return en`${begins} No device with such an id has been wired to it. An id looks like "<topic>/primary/ia".`
        .ru`${begins} К ней не подключалось устройство с таким id. Пример id: "<тема>/primary/ia".`;
    const guess = nearest(
      point.slice(0, 200),
      device.points.map(({ id }) => id),
    );
    const hint =
      guess === undefined ? [] : [en`The nearest is ${quote(guess)}.`.ru`Самая похожая: ${quote(guess)}.`];
    return joinLabels(begins, ...hint, ONLY_CHOSEN);
  }
}

serve({ version: VERSION, schema: SCHEMA, open: (sql) => new TrendService(sql) });
