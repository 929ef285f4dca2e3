import { roundTo } from '../support/format';
import { en, label, type Label, type Language } from '../support/label';
import { atOnce, type Steps } from '../support/steps';
import { fileNameFrom } from '../waveform/archive';
import { CHANNEL_KEYS, CHANNELS, PHASE_KEYS, SIDES } from '../waveform/channels';
import type { Recording, FeederNames } from '../waveform/recording';
import { summarize, type Summary } from '../waveform/summary';
import { svgSteps } from '../waveform/svg';
import { markup, Markup, type Content } from './html';
import { secondsBetween, type IncidentRecord } from './incidents';
import type { Fault } from './read-fault';
import { isRecordedAt, TOLERANCE } from './trip-waveform';
import { headRow, pageOf, row, type Printout } from './page';
import { UNKNOWN, Wording, zoneOf } from './wording';

export interface FaultReport extends Printout {
  /** Of the record that it is about. */
  id: string;
  time: string | null;
  hasWaveform: boolean;
}

const WORDS = {
  title: label('Fault report', 'Протокол аварии'),
  fault: label('Fault', 'Авария'),
  time: label('Relay’s time', 'Время устройства'),
  stage: label('Protection', 'Защита'),
  phases: label('Phases', 'Фазы'),
  earth: label('To earth (waveform)', 'На землю (по осц.)'),
  pickup: label('Pickup, prim. / sec.', 'Уставка, перв. / втор.'),
  delay: label('Set delay', 'Выдержка времени'),
  operateTime: label('Operate time', 'Время срабатывания'),
  signals: label('Inputs and relays on', 'Активные входы и реле'),
  device: label('Device', 'Устройство'),
  station: label('Station', 'Станция'),
  feeder: label('Feeder', 'Присоединение'),
  model: label('Model, address', 'Тип, адрес'),
  serialNumber: label('Serial number', 'Заводской номер'),
  firmware: label('Firmware', 'Версия ПО'),
  readAt: label('Journal read', 'Журнал прочитан'),
  values: label('Measured at the trip', 'Измерено при срабатывании'),
  primary: label('Primary', 'Первичные'),
  secondary: label('Secondary', 'Вторичные'),
  times: label('Times by the waveform', 'Времена по осциллограмме'),
  inceptionToPickup: label('Start of the fault to pickup', 'От начала аварии до пуска'),
  pickupToTrip: label('Pickup to trip', 'От пуска до срабатывания'),
  tripToCurrentEnd: label('Trip to the end of the current', 'От срабатывания до исчезновения тока'),
  duration: label('The fault lasted', 'Длительность аварии'),
  sequence: label('Trips and reclosures', 'Срабатывания и АПВ'),
  sinceTrip: label('From this trip', 'От этого срабатывания'),
  record: label('Record', 'Запись'),
  currents: label('Ia / Ib / Ic / 3I0, primary', 'Ia / Ib / Ic / 3I0, первичные'),
  noReclosure: label(
    'No reclosure had been recorded when the journal was read.',
    'На момент чтения журнала записей об АПВ не было.',
  ),
  waveform: label('Waveform', 'Осциллограмма'),
  saturated: label(
    'The waveform shows CT saturation, so these currents may read too low:',
    'На осциллограмме видно насыщение ТТ, поэтому эти токи могут быть занижены:',
  ),
  faultCount: label('Faults in this waveform:', 'Аварий на этой осциллограмме:'),
  yes: label('yes', 'да'),
  no: label('no', 'нет'),
};

/** Millimetres of the page: what the picture may take, less a line for each record and warning. */
const ROOM = { most: 120, least: 50, perLine: 5.2 };

const nameOrNull = (value: unknown): string | null =>
  (typeof value === 'string' && value !== '') || typeof value === 'number' ? String(value) : null;

/** One printable page. */
export function faultReport(fault: Fault, language: Language = 'en-US'): FaultReport {
  return atOnce(faultReportSteps(fault, language));
}

export function* faultReportSteps(fault: Fault, language: Language): Steps<FaultReport> {
  const say = new Wording(language);
  const { main, identity, waveform, isSimulated } = fault;
  const site: FeederNames = { station: nameOrNull(identity.station), feeder: nameOrNull(identity.feeder) };
  const recording = 'missing' in waveform ? undefined : waveform;
  const tripAt = secondsBetween(recording?.header.time ?? null, main.time);
  const summary = recording && (yield* summarize(recording, 'primary', tripAt));
  const own = summary && describes(summary, tripAt) ? summary : undefined;
  const section = (title: Label, ...content: Content[]): Markup =>
    markup`<section><h2>${say.text(title)}</h2>\n${content}</section>\n`;

  const summaries = [
    section(WORDS.fault, faultTable(say, main, own)),
    section(WORDS.device, deviceTable(say, fault, site)),
    main.operateTime !== null && section(WORDS.values, valueTable(say, main)),
    own && section(WORDS.times, timeTable(say, own)),
  ];
  const warnings = summary ? [...warningsOf(say, summary), ...placeInPicture(say, recording, main)] : [];
  const body = [
    markup`<div class="columns">${summaries}</div>`,
    warnings,
    section(WORDS.sequence, sequenceTable(say, fault)),
    section(WORDS.waveform, yield* picture(say, fault, fault.steps.length + warnings.length)),
  ];
  const subject = [site.station, site.feeder].filter(Boolean).join(' · ') || addressOf(say, fault);
  const details = [
    say.device(fault.model, { unit: fault.unit, serialNumber: identity.serialNumber }),
    say.zonedTime(main.time ?? fault.readAt),
  ];
  const html = pageOf(say, { title: say.text(WORDS.title), subject, details, isSimulated, body });
  return {
    html,
    // A later report of the same trip may lack the waveform, and must not take this one's name.
    filename: `${fileNameFrom({ id: main.id + html, time: main.time ?? fault.readAt }, site)}_report.html`,
    id: main.id,
    time: main.time,
    hasWaveform: summary !== undefined,
  };
}

/** A recording may hold several faults, and its summary is about one of them. */
function describes({ faultCount, times }: Summary, tripAt: number): boolean {
  if (times.trip === null) return faultCount === 1;
  return Math.abs(tripAt - times.trip) <= TOLERANCE;
}

const addressOf = (say: Wording, { model, unit }: Fault): string => `${say.text(model)}, ${unit}`;

/** A line whose value is false is left out. */
function table(say: Wording, lines: readonly (readonly [Label, Content])[]): Markup {
  const rows = lines.map(([words, value]) => value !== false && row(say.text(words), value ?? UNKNOWN));
  return markup`<table>${rows}</table>`;
}

function faultTable(say: Wording, trip: IncidentRecord, summary: Summary | undefined): Markup {
  const { time, pickup, delay, curve, operateTime, inputs, relays } = trip;
  const earth = summary?.earth ?? null;
  const names = trip.signals?.map((words) => say.text(words)) ?? [...(inputs ?? []), ...(relays ?? [])];
  const signals = names.join(', ');
  return table(say, [
    [WORDS.time, time && markup`<b>${say.time(time)}</b> <small>${zoneOf(time)}</small>`],
    [WORDS.stage, markup`<b>${say.text(trip.label)}</b>`],
    [WORDS.phases, trip.phases.length > 0 && trip.phases.join('–')],
    [WORDS.earth, summary !== undefined && (earth === null ? null : say.text(earth ? WORDS.yes : WORDS.no))],
    [
      WORDS.pickup,
      pickup.secondary !== null && SIDES.map((side) => say.number(pickup[side], 'A')).join(' / '),
    ],
    [WORDS.delay, delay !== null && [say.number(delay, 's'), curve && `, ${say.text(curve)}`]],
    [WORDS.operateTime, operateTime !== null && say.number(operateTime, 's')],
    [WORDS.signals, signals !== '' && signals],
  ]);
}

function deviceTable(say: Wording, fault: Fault, { station, feeder }: FeederNames): Markup {
  return table(say, [
    [WORDS.station, station],
    [WORDS.feeder, feeder],
    [WORDS.model, addressOf(say, fault)],
    [WORDS.serialNumber, fault.identity.serialNumber],
    [WORDS.firmware, fault.identity.firmware],
    [WORDS.readAt, say.zonedTime(fault.readAt)],
  ]);
}

function valueTable(say: Wording, { values }: IncidentRecord): Markup {
  const headings = CHANNEL_KEYS.map((key) => `${CHANNELS[key].name}, ${say.unit(CHANNELS[key].unit)}`);
  const rows = SIDES.map((side) =>
    row(say.text(WORDS[side]), ...CHANNEL_KEYS.map((key) => say.number(values[side][key]))),
  );
  return markup`<table class="numbers">${headRow(['', ...headings])}${rows}</table>`;
}

function timeTable(say: Wording, { times }: Summary): Markup {
  const between = (from: number | null, to: number | null): string =>
    say.number(from === null || to === null || to < from ? null : Math.round(1000 * (to - from)), 'ms');
  return table(say, [
    [WORDS.inceptionToPickup, between(times.inception, times.pickup)],
    [WORDS.pickupToTrip, between(times.pickup, times.trip)],
    [WORDS.tripToCurrentEnd, between(times.trip, times.currentEnd)],
    [WORDS.duration, between(times.inception, times.currentEnd)],
  ]);
}

function warningsOf(say: Wording, { saturated, faultCount }: Summary): Markup[] {
  const names = saturated.map((key) => CHANNELS[key].name).join(', ');
  return [
    names !== '' && markup`<p><b>${say.text(WORDS.saturated)} ${names}.</b></p>`,
    faultCount > 1 && markup`<p>${say.text(WORDS.faultCount)} ${faultCount}.</p>`,
  ].filter((warning) => warning !== false);
}

/** Where the trip is, unless the picture's own mark shows it. */
function placeInPicture(say: Wording, { header }: Recording, { time }: IncidentRecord): Markup[] {
  const seconds = secondsBetween(header.time, time);
  if (Math.abs(seconds) <= TOLERANCE) return [];
  const at = say.number(Math.round(1000 * seconds), 'ms');
  const words = isRecordedAt(header, time)
    ? en`In the waveform, this trip is at t = ${at}.`.ru`На осциллограмме это срабатывание — при t = ${at}.`
    : en`The waveform ends before this trip, which came at t = ${at}.`
        .ru`Осциллограмма кончается раньше этого срабатывания: оно произошло при t = ${at}.`;
  return [markup`<p>${say.text(words)}</p>`];
}

function sequenceTable(say: Wording, { main, steps }: Fault): Content {
  const headings = [WORDS.time, WORDS.sinceTrip, WORDS.record, WORDS.phases].map((words) => say.text(words));
  const rows = steps.map((step) => {
    const seconds = roundTo(secondsBetween(main.time, step.time), 2) || 0;
    const currents = [...PHASE_KEYS, 'i0' as const].map((key) => step.values.primary[key]);
    const cells = [
      say.time(step.time),
      (seconds > 0 ? '+' : '') + say.number(seconds, 's'),
      say.text(step.label),
      step.phases.join('–'),
      currents.some((current) => current !== null) &&
        currents.map((current) => say.number(current)).join(' / '),
    ];
    return markup`<tr class="${step === main && 'chosen'}">${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  });
  return [
    markup`<table>${headRow([...headings, `${say.text(WORDS.currents)}, ${say.unit('A')}`])}${rows}</table>`,
    !steps.some(({ isReclosure }) => isReclosure) && markup`<p>${say.text(WORDS.noReclosure)}</p>`,
  ];
}

function* picture(say: Wording, { waveform }: Fault, lines: number): Steps<Markup> {
  if ('missing' in waveform) return markup`<p>${say.text(waveform.missing)}</p>`;
  const room = Math.max(ROOM.least, Math.round(ROOM.most - ROOM.perLine * lines));
  const svg = new Markup(yield* svgSteps(waveform, { language: say.language, hasTitle: false }));
  return markup`<figure style="--room: ${room}mm">${svg}</figure>`;
}
