// A station's setting report: what it reads, and what it answers.
import { CURRENTS, type Current } from '../../device/stage';
import { datedFileName, type Printout } from '../../reports/page';
import { closedError } from '../../support/errors';
import { joinLabels, label, type Language } from '../../support/label';
import { TimeZone } from '../../support/time-zone';
import type { Column } from '../sheet/columns';
import { sentenceOf } from '../sheet/sheet';
import { pairsOf } from './backups';
import { MARGIN, type Verdict } from './characteristic';
import { grade, unread, type Finding } from './findings';
import { readStages, type GradedStation } from './read';
import { reportPage, type StationSettings } from './report-page';

export interface SettingReport extends Printout {
  margin: number;
  findings: (Pick<Finding, 'kind' | 'bay' | 'backup' | 'current'> & {
    message: string;
    /** In primary amperes. The last may have no end. */
    ranges?: { from: number; to: number | null }[];
  })[];
  pairs: ({ bay: string; backup: string } & Record<Current, Verdict>)[];
}

export interface ReportOptions {
  /** Ends it with CLOSED. */
  readonly signal: AbortSignal;
  /** Seconds. */
  readonly margin?: number;
  /** Counts bays. */
  readonly onProgress?: (progress: { done: number; total: number }) => void;
}

/** An error in a contact does not bear on grading. */
const PAIRING_COLUMNS: readonly Column[] = ['name', 'kind', 'section', 'toSection', 'relay'];

/** Only reads. A relay that cannot be read is a finding, not an error. */
export async function readStationSettings(
  station: GradedStation,
  { signal, margin = MARGIN, onProgress }: ReportOptions,
): Promise<StationSettings> {
  const { name, layout } = station;
  const problems = station.problems.filter(
    ({ column = 'name', isWarning }) => !isWarning && PAIRING_COLUMNS.includes(column),
  );
  const pairs = pairsOf(layout);
  const paired = new Set(pairs.flatMap(({ bay, backup }) => [bay, backup]));
  const bays = layout.filter((bay) => paired.has(bay) || bay.relay !== undefined);
  const devices = new Map(bays.map((bay) => [bay, station.relayOf(bay.name)?.device]));
  const readingOf = await readStages(station, bays, {
    signal,
    onProgress: (done) => onProgress?.({ done, total: bays.length }),
  });
  if (signal.aborted) throw closedError();

  const grading = grade(pairs, readingOf, CURRENTS, margin);
  const backed = new Set(pairs.map(({ bay }) => bay));
  const unpaired = bays.flatMap((bay) => {
    const reading = readingOf(bay);
    if (bay.kind === 'feeder' && !backed.has(bay)) return unread(bay, NO_SOURCE);
    return !paired.has(bay) && 'failure' in reading ? unread(bay, reading.failure) : [];
  });
  const ofSheet: Finding[] =
    problems.length > 0 ? [{ kind: 'notJudged', summary: BAD_SHEET, details: problems.map(sentenceOf) }] : [];
  const buses = [...devices.values()].flatMap((device) => device?.bus ?? []);
  return {
    name,
    margin,
    readAt: (buses[0]?.config.timezone ?? new TimeZone()).format(buses[0]?.clock.epoch() ?? Date.now()),
    isSimulated: buses.some(({ isSimulated }) => isSimulated),
    bays: bays.map((bay) => ({ bay, device: devices.get(bay), reading: readingOf(bay) })),
    pairs: grading.pairs,
    findings: [...grading.findings, ...unpaired, ...ofSheet],
  };
}

const NO_SOURCE = label(
  'The sheet has no incomer that can feed its section.',
  'В ведомости нет ввода, от которого может питаться его секция.',
);
const BAD_SHEET = label(
  'The sheet has errors, so some bays may be missing or wrongly paired.',
  'В ведомости есть ошибки, поэтому часть присоединений может быть пропущена или сопоставлена неверно.',
);

export function settingReport(settings: StationSettings, language: Language): SettingReport {
  const html = reportPage(settings, language);
  return {
    html,
    filename: datedFileName('station_settings', settings.readAt, html),
    margin: settings.margin,
    findings: settings.findings.map(({ summary, details, conflicts, ...about }) => ({
      ...about,
      message: joinLabels(summary, ...details)[language],
      ...(conflicts && {
        ranges: conflicts.map(({ from, to }) => ({ from, to: to < Infinity ? to : null })),
      }),
    })),
    pairs: settings.pairs.map(({ bay, backup, verdicts }) => ({
      bay: bay.name,
      backup: backup.name,
      ...verdicts,
    })),
  };
}
