// The scenarios of `substation-history`, on a full database.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSql } from '../../src/history/database/service';
import { History } from '../../src/history/history';
import { DAY, HOUR, MINUTE, QUARTER, SECOND, startOf, type Bucket } from '../../src/history/trends/bucket';
import { MINUTES, QUARTERS, SCHEMA, VERSION, type Tier } from '../../src/history/trends/schema';
import { WRITE_PERIOD } from '../../src/history/trends/trends';
import { TrendWriter } from '../../src/history/trends/writer';
import { systemClock } from '../../src/support/clock';
import { workOf } from './databases';
import { onTab, sink } from './flows';
import { meterStates, meterValues } from './meters';
import { MEGABYTE, type Result } from './result';
import type { NodeRed, Setup } from './setup';

const NAMES = Object.keys(meterValues(0));
const CONFIG = { days: 400, megabytes: 10_000 };

/** Writes the older days directly, as buckets of four readings each. */
function fill(directory: string, meters: number, until: number): void {
  const sql = openSql(join(directory, 'trends.db'), { version: VERSION, schema: SCHEMA });
  const writer = new TrendWriter(sql);
  const ids = Array.from({ length: meters }, (_, meter) =>
    NAMES.map((name) => `meter/${meter}/values/${name}`),
  ).flat();
  sql.transaction(() =>
    writer.write({
      readings: [{ ids, times: [], follows: [], values: [], repeatsFirst: false }],
      changes: [],
      devices: [],
    }),
  );
  const fillSpan = (tier: Tier, from: number): void => {
    const { length } = tier;
    const byName = new Map(NAMES.map((name) => [name, [] as Bucket[]]));
    for (let start = from; start < Math.min(until, from + tier.span); start += length) {
      const readings = [0, 1, 2, 3].map((third) => meterValues(start + (third * (length - SECOND)) / 3));
      for (const [name, buckets] of byName) {
        const values = readings.map((reading) => reading[name] ?? NaN);
        const [min, max] = [Math.min(...values), Math.max(...values)];
        const peakAt = startOf(start + (values.indexOf(max) * (length - SECOND)) / 3, SECOND);
        buckets.push({
          start,
          length,
          min,
          mean: min + Math.random() * (max - min),
          max,
          peakAt,
          seconds: length / SECOND,
        });
      }
    }
    const added = ids.map(
      (id, index) =>
        [writer.series.get(id) ?? 0, byName.get(NAMES[index % NAMES.length] ?? '') ?? []] as const,
    );
    sql.transaction(() => writer.add(tier, new Map(added)));
  };
  for (let day = startOf(until - 400 * DAY, DAY); day < until; day += DAY) fillSpan(QUARTERS, day);
  for (let hour = startOf(until - 7 * DAY, HOUR); hour < until; hour += HOUR) fillSpan(MINUTES, hour);
}

/** Runs the library through so many hours as fast as it goes. Gives what a day of that writes, and its processor time. */
async function runThrough(
  directory: string,
  meters: number,
  from: number,
  to: number,
): Promise<{ written: number; cores: number }> {
  const clock = { ...systemClock, after: () => systemClock.after(2 ** 30, () => undefined) };
  const history = new History(directory, { clock });
  const recorder = history.addRecorder(CONFIG);
  for (let time = from; time < to; time += SECOND) {
    for (const state of meterStates(meters, time)) recorder.take(state);
    if (time % WRITE_PERIOD === 0) await history.trends.write();
  }
  await history.trends.write();
  if (history.problem) throw history.problem;
  const { written, cpuSeconds } = workOf(process.pid);
  await history.close();
  return { written: (written * DAY) / (to - from), cores: (cpuSeconds * SECOND) / (to - from) };
}

/** The slowest of three times to the answer, in milliseconds. */
async function timeOf(nodeRed: NodeRed, command: string, payloads: readonly object[]): Promise<number> {
  const times: number[] = [];
  for (const payload of payloads.flatMap((one) => [one, one, one])) {
    await nodeRed.order({ do: 'reset' });
    await nodeRed.order({ do: 'send', id: 'history', msg: { command, payload } });
    let time = NaN;
    for (let waited = 0; Number.isNaN(time) && waited < 100; waited++) {
      await sleep(300);
      // NaN comes as null.
      time = (await nodeRed.order({ do: 'read' })).countedAt || NaN;
    }
    times.push(time);
  }
  return Math.max(...times);
}

async function measure(setup: Setup, meters: number, hours: number): Promise<Result[]> {
  const directory = join(setup.folder, 'history');
  rmSync(directory, { recursive: true, force: true });
  // The run ends late in an hour, when the most seconds wait to be summed up.
  const now = startOf(Date.now(), SECOND);
  const from = now - hours * HOUR + 15 * MINUTE;
  fill(directory, meters, from);
  const { written, cores: storing } = await runThrough(directory, meters, from, now);
  const size = readdirSync(directory).reduce((sum, name) => sum + statSync(join(directory, name)).size, 0);

  const nodes = [
    onTab({ id: 'meters', type: 'bench-meters', wires: [['history']] }),
    onTab({ id: 'history', type: 'substation-history', directory, ...CONFIG, wires: [['sink-answers']] }),
    sink('answers'),
  ];
  const live = await setup.run('ours', nodes, async (nodeRed) => {
    await nodeRed.order({ do: 'send', id: 'meters', msg: { payload: meters } });
    const { cpuSeconds, seconds } = await nodeRed.measure(15, 100);
    await nodeRed.order({ do: 'watchStalls' });
    const [point, to] = ['meter/7/values/p', Date.now()];
    const spans = [HOUR, DAY, 7 * DAY, 31 * DAY, 365 * DAY];
    const usual = await timeOf(
      nodeRed,
      'trend',
      spans.map((span) => ({ point, from: to - span, to })),
    );
    const finest = [
      [HOUR, SECOND],
      [7 * DAY, MINUTE],
      [400 * DAY, QUARTER],
    ] as const;
    const fine = await timeOf(
      nodeRed,
      'trend',
      finest.map(([span, step]) => ({ point, from: startOf(to - span, step), to, step })),
    );
    const report = await timeOf(nodeRed, 'report', [{ from: to - 31 * DAY, to }]);
    await sleep(WRITE_PERIOD);
    const { longestStall } = await nodeRed.order({ do: 'read' });
    return { cores: cpuSeconds / seconds, usual, fine, report, longestStall, rss: workOf(nodeRed.pid).rss };
  });

  const points = meters * NAMES.length;
  // The targets are for 300 points. Ten times as many are measured against none.
  const row = (work: string, value: number, most: number, unit: string, more = ''): Result => ({
    work: `${points} points: ${work}`,
    target: points === 300 ? `${most} ${unit}` : '',
    ours: `${value.toFixed(value < 10 ? 1 : 0)} ${unit}${more}`,
    isMet: Number.isFinite(value) && (points !== 300 || value < most),
  });
  const own = `; the database’s process ${(100 * storing).toFixed(2)}, and ${(live.rss / MEGABYTE).toFixed(0)} MB`;
  return [
    row('all of Node-RED, and the database', 100 * (live.cores + storing), 3, '% of a core', own),
    row('written in a day', written / MEGABYTE, 200, 'MB'),
    row('400 days on the disk', size / MEGABYTE, 500, 'MB'),
    row('the slowest trend, from an hour to a year', live.usual, 100, 'ms'),
    row('the same with the finest steps, up to 38,400 rows', live.fine, 100, 'ms'),
    row(`a month’s report of ${meters} bays`, live.report, 1000, 'ms'),
    row('the longest stall meanwhile', live.longestStall, 20, 'ms'),
  ];
}

export async function history(setup: Setup): Promise<Result[]> {
  return [...(await measure(setup, 30, 24)), ...(await measure(setup, 300, 4))];
}
