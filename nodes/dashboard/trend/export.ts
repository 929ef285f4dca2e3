import type { Cell } from '../../../src/support/csv';
import { localCsv, saveFile } from '../../editor/common/save-file';
import type { TrendPoint, TrendView } from '../../screen/trend-protocol';
import { say } from '../common/texts';
import { lineOf, unitText } from './plot';
import { columnTitles, tripText } from './readout';
import { wallText, zoneText } from './times';

/** Saves what the chart shows, a row for each step. A gap has empty cells. */
export function exportCsv(view: TrendView, points: readonly TrendPoint[]): void {
  const { from, to, step, offsets, trips } = view;
  const columns = points.flatMap((point) =>
    (['min', 'mean', 'max'] as const).map((name) => ({
      title: [
        point.device,
        [point.label, unitText(point)].filter(Boolean).join(', '),
        columnTitles()[name],
      ].join(' · '),
      values: lineOf(view, point)?.[name],
    })),
  );
  const rows: Cell[][] = [
    [
      say('Time', 'Время'),
      say('Time zone', 'Часовой пояс'),
      ...columns.map(({ title }) => title),
      say('Trips', 'Срабатывания'),
    ],
  ];
  for (let [index, start] = [0, from]; start < to; index++, start += step) {
    const own = trips.filter(({ time }) => time >= start && time < start + step);
    rows.push([
      wallText(offsets, start),
      zoneText(offsets, start),
      ...columns.map(({ values }) => values?.[index] ?? null),
      own.map((trip) => tripText(view, trip)).join(' | '),
    ]);
  }
  saveFile(`trend-${wallText(offsets, from, 10)}.csv`, localCsv(rows));
}
