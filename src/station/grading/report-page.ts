// A station's setting report as a page to print.
import type { Device } from '../../device/device';
import { CURRENTS, type Stage } from '../../device/stage';
import { markup, type Markup } from '../../reports/html';
import { headRow, pageOf, row } from '../../reports/page';
import { UNKNOWN, Wording } from '../../reports/wording';
import { en, label, listOf, type Label, type Language } from '../../support/label';
import { sectionsAt, type BayKind, type BayLayout } from '../layout';
import { KIND_LABELS } from '../sheet/columns';
import type { Verdict } from './characteristic';
import { figure, type Finding, type Grading, type Reading } from './findings';

export interface StationSettings extends Grading {
  readonly name: string;
  readonly margin: number;
  readonly readAt: string;
  readonly isSimulated: boolean;
  readonly bays: readonly { bay: BayLayout; device: Device | undefined; reading: Reading }[];
}

const WORDS = {
  title: label('Setting report', 'Отчёт об уставках'),
  station: label('Station', 'Подстанция'),
  graded: label('No findings.', 'Замечаний нет.'),
  noPairs: label(
    'Nothing was judged: the sheet has no bay that another backs up.',
    'Селективность не проверялась: в ведомости нет присоединений, которые резервируют друг друга.',
  ),
  grading: label('Grading', 'Селективность'),
  pairs: [
    label('Bay', 'Присоединение'),
    label('Backed up by', 'Резервируется'),
    label('Phase faults', 'Междуфазные КЗ'),
    label('Earth faults', 'Замыкания на землю'),
  ],
  allStages: label('All current stages', 'Все токовые ступени'),
  stages: [
    label('Stage', 'Ступень'),
    label('Action', 'Действие'),
    label('Primary pickup', 'I сраб., первичный'),
    label('As set × CT ratio', 'Задано × Ктт'),
    label('Delay', 'Т сраб.'),
    label('Remarks', 'Примечания'),
  ],
  off: label('off', 'выведена'),
  trips: label('trips', 'на отключение'),
  signals: label('only signals', 'на сигнал'),
  method: label('How it is judged', 'Как выполнена проверка'),
};

const KINDS: Readonly<Record<BayKind, Label>> = {
  ...KIND_LABELS,
  busbar: label('busbar cubicle', 'шины'),
};

const VERDICTS: Readonly<Record<Verdict, Label>> = {
  graded: label('graded', 'обеспечена'),
  notGraded: label('NOT GRADED', 'НЕ ОБЕСПЕЧЕНА'),
  notJudged: label('not judged', 'не проверена'),
  noBackup: label('the backup does not trip', 'резервирования нет'),
};

const methodOf = (margin: Label): Label[] => [
  en`At every current at which the backup trips, the bay must trip at least ${margin} earlier. Both are taken to carry the same current. Only stages that open the breaker count.`
    .ru`При любом токе, при котором срабатывает вышестоящая защита, защита присоединения должна сработать хотя бы на ${margin} раньше. Ток через обе считается одинаковым. Учитываются только ступени с действием на отключение.`,
  label(
    'Fault levels and loads are not known, so sensitivity is not checked. Nor is the accelerated delay after a close. A directional stage is taken to look into its own bay.',
    'Токи КЗ и нагрузки неизвестны, поэтому чувствительность не проверяется. Не проверяется и ускорение при включении. Считается, что направленная ступень направлена в своё присоединение.',
  ),
];

export function reportPage(settings: StationSettings, language: Language): string {
  const { name, margin, readAt, isSimulated, findings, pairs, bays } = settings;
  const say = new Wording(language);
  const heading = (words: Label): Markup => markup`<h2>${say.text(words)}</h2>\n`;
  const head = (headings: readonly Label[]): Markup => headRow(headings.map((words) => say.text(words)));
  const pairRows = pairs.map(({ bay, backup, verdicts }) => {
    const cells = CURRENTS.map((current) => verdicts[current]).map((verdict) =>
      verdict === 'notGraded' ? markup`<b>${say.text(VERDICTS[verdict])}</b>` : say.text(VERDICTS[verdict]),
    );
    return row(bay.name, backup.name, ...cells);
  });
  const count = en`Findings: ${findings.length}`.ru`Замечаний: ${findings.length}`;
  const step = figure(margin, 's');
  return pageOf(say, {
    title: say.text(WORDS.title),
    subject: name || say.text(WORDS.station),
    details: [say.text(en`Grading margin ${step}`.ru`Ступень селективности ${step}`), say.zonedTime(readAt)],
    isSimulated,
    body: [
      heading(findings.length > 0 ? count : pairs.length > 0 ? WORDS.graded : WORDS.noPairs),
      findings.map((finding) => findingBox(say, finding)),
      pairs.length > 0 && [
        heading(WORDS.grading),
        markup`<table class="sheet long">${head(WORDS.pairs)}${pairRows}</table>\n`,
      ],
      heading(WORDS.allStages),
      markup`<table class="sheet stages">${head(WORDS.stages)}${bays.map((bay) => bayRows(say, bay))}</table>\n`,
      heading(WORDS.method),
      methodOf(step).map((words) => markup`<p>${say.text(words)}</p>\n`),
    ],
  });
}

function findingBox(say: Wording, { kind, summary, details }: Finding): Markup {
  const sentences = details.map((detail) => markup`<div>${say.text(detail)}</div>`);
  return markup`<div class="finding ${kind !== 'notJudged' && 'grave'}"><b>${say.text(summary)}</b>${sentences}</div>\n`;
}

function bayRows(say: Wording, { bay, device, reading }: StationSettings['bays'][number]): Markup {
  const sections = sectionsAt(bay).join(' – ');
  const about = listOf([
    KINDS[bay.kind],
    en`section ${sections}`.ru`секция ${sections}`,
    ...(device ? [say.device(device.model.title, { unit: device.unit })] : []),
  ]);
  const rows =
    'failure' in reading
      ? markup`<tr><td colspan="${WORDS.stages.length}">${say.text(reading.failure)}</td></tr>\n`
      : reading.stages.map((stage) => stageRow(say, stage));
  return markup`<tbody><tr class="group"><th colspan="${WORDS.stages.length}">${bay.name} <small>${say.text(about)}</small></th></tr>\n${rows}</tbody>\n`;
}

function stageRow(say: Wording, stage: Stage): Markup {
  const { enabled, opensBreaker, inverseCurve, blockedBy, acceleratedDelay } = stage;
  const action = enabled ? (opensBreaker ? WORDS.trips : WORDS.signals) : WORDS.off;
  const pickup = say.number(stage.pickup, 'A');
  const accelerated = acceleratedDelay !== false && figure(acceleratedDelay, 's');
  const remarks = [
    inverseCurve && en`${inverseCurve}: not judged`.ru`${inverseCurve}: не проверяется`,
    stage.isDirectional && label('directional', 'направленная'),
    stage.startsOnVoltage && label('starts on voltage', 'пуск по напряжению'),
    !stage.startsOnCurrent && label('does not start on current', 'без пуска по току'),
    blockedBy && en`blocked by ${blockedBy}`.ru`блокировка по ${blockedBy}`,
    stage.opensAtPickup && label('pickup works an opening output', 'пуск назначен на отключение'),
    accelerated && en`${accelerated} after a close`.ru`ускорение ${accelerated}`,
  ];
  return row(
    say.text(stage.label),
    enabled === null ? UNKNOWN : say.text(action),
    enabled ? markup`<b>${pickup}</b>` : pickup,
    `${say.number(stage.secondaryPickup, 'A')} × ${say.number(stage.ratio)}`,
    say.number(stage.delay, 's'),
    remarks.flatMap((remark) => (remark ? say.text(remark) : [])).join('; '),
  );
}
