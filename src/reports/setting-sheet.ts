import type { Model } from '../device/model';
import { label, type Language } from '../support/label';
import { TimeZone } from '../support/time-zone';
import { markup, type Content, type Markup } from './html';
import { otherDeviceIn } from './other-device';
import { datedFileName, pageOf, row, warning, type Printout } from './page';
import { linesOf, type Line } from './setting-lines';
import { siteOf, type SettingSource } from './setting-source';
import { UNKNOWN, Wording } from './wording';

export interface SettingSheet extends Printout {
  /** Only in a comparison: how many lines are marked, and how many one side lacks. */
  differences?: number;
  uncompared?: number;
  /** Only where the two sides are of different devices, or may be: the sentence that says so. */
  otherDevice?: string;
}

const WORDS = {
  sheet: label('Setting sheet', 'Карта уставок'),
  comparison: label('Comparison of settings', 'Сравнение уставок'),
  source: label('Source', 'Источник'),
  device: label('The device', 'Устройство'),
  backup: label('Backup', 'Резервная копия'),
  site: label('Place', 'Объект'),
  model: label('Model, address', 'Тип, адрес'),
  serialNumber: label('Serial number', 'Заводской номер'),
  setting: label('Setting', 'Уставка'),
  value: label('Value', 'Значение'),
  secondary: label('As set (secondary)', 'Задано (вторичное)'),
  primary: label('Primary', 'Первичное'),
  differences: label('Differences, marked ≠:', 'Отличий, отмеченных знаком ≠:'),
  same: label('No differences were found.', 'Отличий не найдено.'),
  uncompared: label(
    'Not compared, because one side has no value:',
    'Не сравнивались из-за отсутствия значения:',
  ),
  all: label('All settings', 'Все уставки'),
};

/** The settings of one source, or of two side by side with their differences first. */
export function settingSheet(
  model: Model,
  sources: readonly [SettingSource] | readonly [SettingSource, SettingSource],
  language: Language = 'en-US',
): SettingSheet {
  const say = new Wording(language);
  const lines = linesOf(say, model, sources);
  const titles = sources.map(({ title, live }, index) => {
    const number = sources.filter((source) => !source.live).length > 1 ? ` ${index + 1}` : '';
    return title ?? say.text(live ? WORDS.device : WORDS.backup) + number;
  });
  const tableOf = (shown: readonly Line[]): Markup =>
    settingTable(say, titles, shown, model.settings.sheet?.transformers !== undefined);
  const differing = lines.filter(isMarked);
  const uncompared = lines.filter(({ isUncompared }) => isUncompared).length;
  const isComparison = sources.length > 1;

  const findings = isComparison && [
    markup`<h2>${differing.length > 0 ? `${say.text(WORDS.differences)} ${differing.length}` : say.text(WORDS.same)}</h2>`,
    uncompared > 0 && markup`<p>${say.text(WORDS.uncompared)} ${uncompared}.</p>`,
    differing.length > 0 && tableOf(differing),
    markup`<h2>${say.text(WORDS.all)}</h2>`,
  ];
  const otherDevice = sources.length === 2 ? otherDeviceIn(model, sources)?.message[language] : undefined;
  const device = sources.find((source) => source.live);
  const { unit, live, openedAt } = device ?? sources[0];
  const date = live?.readAt ?? openedAt ?? new TimeZone().format(Date.now());
  // Beside a device, a backup must not lend its names to the heading: they may be another relay's.
  const named = device ? [device] : sources;
  const html = pageOf(say, {
    title: say.text(isComparison ? WORDS.comparison : WORDS.sheet),
    subject: distinct(named.map((one) => placeOf(model, one) || one.live?.name)) || say.text(model.title),
    details: [distinct(named.map((one) => say.device(model.title, one))), say.zonedTime(date)],
    isSimulated: live?.isSimulated ?? false,
    body: [
      otherDevice && warning(otherDevice),
      sourceTable(say, model, sources, titles),
      findings,
      tableOf(lines),
    ],
  });
  const name = `${[model.id, unit ?? []].flat().join('-')}_${isComparison ? 'comparison' : 'settings'}`;
  return {
    html,
    filename: datedFileName(name, date, html),
    ...(isComparison && { differences: differing.length, uncompared }),
    ...(otherDevice && { otherDevice }),
  };
}

const isMarked = ({ differs }: Line): boolean => differs.value || differs.primary;

const distinct = (texts: readonly (string | undefined)[]): string =>
  [...new Set(texts)].filter(Boolean).join(' / ');

const placeOf = (model: Model, source: SettingSource): string =>
  siteOf(model, source).filter(Boolean).join(' · ');

function sourceTable(
  say: Wording,
  model: Model,
  sources: readonly SettingSource[],
  titles: string[],
): Markup {
  const each = (describe: (source: SettingSource, index: number) => Content): Content[] =>
    sources.map(describe);
  const rows = [
    row(
      say.text(WORDS.source),
      ...each(({ live, backedUpAt }, index) => {
        const readAt = live?.readAt ?? backedUpAt;
        return [titles[index], readAt && `, ${say.zonedTime(readAt)}`];
      }),
    ),
    model.settings.sheet?.site &&
      row(say.text(WORDS.site), ...each((source) => placeOf(model, source) || UNKNOWN)),
    row(say.text(WORDS.model), ...each(({ unit }) => `${say.text(model.title)}, ${unit ?? UNKNOWN}`)),
    model.serialNumber &&
      row(say.text(WORDS.serialNumber), ...each(({ serialNumber }) => serialNumber ?? UNKNOWN)),
  ];
  return markup`<table class="sheet"><col class="names">${rows}</table>\n`;
}

function settingTable(say: Wording, titles: string[], lines: readonly Line[], hasPrimary: boolean): Markup {
  const headings = (hasPrimary ? [WORDS.secondary, WORDS.primary] : [WORDS.value]).map((words) =>
    say.text(words),
  );
  const columns = titles.flatMap(() => headings);
  const head = [
    titles.length > 1 &&
      markup`<tr><th></th>${titles.map((title) => markup`<th colspan="${headings.length}"><b>${title}</b></th>`)}</tr>`,
    markup`<tr>${[say.text(WORDS.setting), ...columns].map((heading) => markup`<th>${heading}</th>`)}</tr>`,
  ];
  const groups: Line[][] = [];
  for (const line of lines) {
    const latest = groups.at(-1);
    if (latest?.[0]?.group === line.group) latest.push(line);
    else groups.push([line]);
  }
  const bodies = groups.map((members) => {
    const title = members[0]?.group;
    const heading =
      title && markup`<tr class="group"><th colspan="${1 + columns.length}">${title}</th></tr>\n`;
    return markup`<tbody>${heading}${members.map((line) => settingRow(line, hasPrimary))}</tbody>\n`;
  });
  return markup`<table class="sheet"><col class="names"><thead>${head}</thead>\n${bodies}</table>\n`;
}

function settingRow(line: Line, hasPrimary: boolean): Markup {
  const { name, cells, differs } = line;
  const shown = cells.map(({ value, primary }) => {
    const span = hasPrimary && primary.length === 0 ? 2 : 1;
    const cases = primary.map((text) => markup`<div>${text}</div>`);
    return [
      markup`<td colspan="${span}" class="${differs.value && 'changed'}">${value}</td>`,
      primary.length > 0 && markup`<td class="${differs.primary && 'changed'}">${cases}</td>`,
    ];
  });
  const mark = isMarked(line) && markup`<b>≠</b> `;
  return markup`<tr class="${mark && 'differs'}"><th>${mark}${name}</th>${shown}</tr>\n`;
}
