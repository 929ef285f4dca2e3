// The figures of a period as rows, as CSV and as a page to print.
import type { Zones } from '../../live/zones';
import { markup, type Content, type Markup } from '../../reports/html';
import { datedFileName, headRow, pageOf, row, type Printout } from '../../reports/page';
import { UNKNOWN, Wording } from '../../reports/wording';
import { toCsv, type Cell } from '../../support/csv';
import { roundTo } from '../../support/format';
import { en, type Language } from '../../support/label';
import type { Period } from '../types';
import type { BayFigures, Figure, Figures } from './figures';
import { COLUMNS, NOTES, WORDS } from './words';

export interface ReportRow extends Omit<BayFigures, 'peakAt' | 'notes'> {
  peakTime: string | null;
  /** Why a figure is unknown or only the least, in the report's language. */
  notes: string[];
}

export interface PeriodReport extends Printout {
  csv: string;
  rows: ReportRow[];
}

export interface ReportConfig {
  readonly period: Period;
  readonly language: Language;
  readonly zones: Zones;
  readonly now: number;
}

export function periodReport(figures: Figures, { period, language, zones, now }: ReportConfig): PeriodReport {
  const say = new Wording(language);
  const rows = figures.map(({ peakAt, notes, ...rest }) => ({
    ...rest,
    peakTime: peakAt === null ? null : zones.format(rest.site, peakAt),
    notes: notes.map((note) => say.text(NOTES[note])),
  }));
  const sites = new Set(rows.map(({ site }) => site));
  const timeOf = (time: number): string =>
    zones.format(sites.size === 1 ? (rows[0]?.site ?? null) : null, time);
  const [from, to] = [timeOf(period.from), timeOf(period.to)];
  const places = [...new Set(rows.map(placeOf))];
  const notes = [...new Set(rows.flatMap((one) => one.notes))];
  const tables = places.map((place) => {
    const lines = rows.filter((one) => placeOf(one) === place).map((one) => lineOf(say, one, notes));
    return markup`${places.length > 1 && markup`<h2>${place || say.text(WORDS.others)}</h2>`}
<table class="numbers long figures">${headRow(headingsOf(say))}<tbody>${lines}</tbody></table>\n`;
  });
  const remarks = [
    ...(rows.length === 0 ? [WORDS.empty] : [WORDS.signs, WORDS.interruption]).map((words) =>
      say.text(words),
    ),
    ...notes.map((note, index) => `${index + 1}) ${note}`),
  ];
  const made = say.zonedTime(timeOf(now));
  const html = pageOf(say, {
    title: say.text(WORDS.title),
    subject: places.filter(Boolean).slice(0, 3).join(', ') + (places.filter(Boolean).length > 3 ? ', …' : ''),
    details: [
      `${say.zonedTime(from)} – ${say.zonedTime(to)}`,
      say.text(en`Made ${made}`.ru`Составлен ${made}`),
    ],
    isSimulated: rows.some(({ simulated }) => simulated),
    body: [
      period.to > now && markup`<p><b>${say.text(WORDS.notOver)}</b></p>`,
      tables,
      remarks.map((remark) => markup`<p><small>${remark}</small></p>\n`),
    ],
  });
  return { html, filename: datedFileName('report', from, html), csv: csvOf(say, rows, from, to), rows };
}

const placeOf = ({ site, station }: ReportRow): string =>
  [...new Set([site, station])].filter(Boolean).join(' · ');

const COUNTS = [
  'trips',
  'interruptions',
  'interruptionsAfterTrip',
  'interruptionMinutes',
  'operations',
] as const;

const headingsOf = (say: Wording): string[] =>
  (['bay', 'energy', 'peakCurrent', ...COUNTS, 'coverage'] as const).map((name) => say.text(COLUMNS[name]));

function lineOf(say: Wording, one: ReportRow, notes: readonly string[]): Markup {
  const figure = (name: Figure, unit?: string | null): string => {
    const value = one[name];
    if (value === null) return UNKNOWN;
    const shown = say.number(roundTo(value, value < 1 || name === 'energy' ? 3 : 1), unit ?? undefined);
    return one.atLeast.includes(name) ? `≥\u00a0${shown}` : shown;
  };
  const marks = one.notes.map((note) => `${notes.indexOf(note) + 1})`).join(' ');
  const peak: Content = [
    figure('peakCurrent', one.currentUnit),
    one.peakTime && markup`<br><small>${say.time(one.peakTime).slice(0, -4)}</small>`,
  ];
  return row(
    [one.bay, marks && markup` <sup>${marks}</sup>`],
    figure('energy', one.energyUnit),
    peak,
    ...COUNTS.map((name) => figure(name)),
    say.number(one.coverage),
  );
}

/** What is unknown is an empty cell. Times are the wall clock's, which a spreadsheet reads as times. */
function csvOf(say: Wording, rows: readonly ReportRow[], from: string, to: string): string {
  const time = (iso: string | null): Cell => iso && say.time(iso).slice(0, -4);
  const unit = (name: string | null): Cell => name && say.unit(name);
  const names = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const lines = rows.map((one) => {
    const cells: Record<keyof typeof COLUMNS, Cell> = {
      ...one,
      station: placeOf(one),
      from: time(from),
      to: time(to),
      energyUnit: unit(one.energyUnit),
      currentUnit: unit(one.currentUnit),
      peakTime: time(one.peakTime),
      atLeast: one.atLeast.map((name) => say.text(COLUMNS[name])).join(' / '),
      notes: [...(one.simulated ? [say.text(WORDS.simulated)] : []), ...one.notes].join(' '),
    };
    return names.map((name) => cells[name]);
  });
  return toCsv([names.map((name) => say.text(COLUMNS[name])), ...lines], say.language === 'ru' ? ',' : '.');
}
