// The pages that the sidebar offers to print. Each comes in every language, because reading again takes time.
import type { Device } from '../../src/device/device';
import { checkAssumptions } from '../../src/diagnostics/check/check';
import { checkPage } from '../../src/diagnostics/check/check-page';
import { faultReportSteps } from '../../src/reports/fault-report';
import type { Printout } from '../../src/reports/page';
import { readFault } from '../../src/reports/read-fault';
import { settingSheet } from '../../src/reports/setting-sheet';
import { deviceSource } from '../../src/reports/setting-source';
import { readStationSettings, settingReport } from '../../src/station/grading/report';
import { badInput, SubstationError } from '../../src/support/errors';
import { label, LANGUAGES, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { inTurns } from '../../src/support/steps';
import { runningStation } from '../runtime/stations';
import { readBackupFile } from './backup-file';
import { findUnit, nameOf } from './overview';
import { reading } from './readings';
import type { Call } from './route';
import type { PrintProgress, PrintView } from './views';

type Printer = (device: Device, call: Call<PrintProgress>) => Promise<PrintView>;

export const inEveryLanguage = (print: (language: Language) => Printout): PrintView => ({
  pages: Object.fromEntries(LANGUAGES.map((language) => [language, print(language)])),
});

const PRINTERS = {
  async fault(device, { input, progress }) {
    const id = Properties.ofArguments(input).optionalText(
      'id',
      label('the id of a fault record', 'id записи об аварии'),
    );
    const fault = await readFault(device, {
      id,
      onProgress: ({ received, total }) => progress({ done: received, total }),
    });
    const pages: PrintView['pages'] = {};
    for (const language of LANGUAGES) pages[language] = await inTurns(faultReportSteps(fault, language));
    return { pages };
  },

  async settings(device, { input }) {
    if (Object.keys(device.model.settings.fields).length === 0) {
      const text = label(
        'This device has no settings: its table has no holding register that can be written.',
        'У этого устройства нет уставок: в его таблице нет регистров хранения, доступных для записи.',
      );
      throw badInput(text, { brief: label('no settings', 'нет уставок') });
    }
    const [first, second, ...more] = [input.backups ?? []].flat().map((file) => readBackupFile(device, file));
    if (more.length > 0)
      throw badInput(label('Choose one backup, or two.', 'Выберите одну или две резервные копии.'));
    const last = second ?? (await deviceSource(device, { name: nameOf(findUnit(input)) }));
    return inEveryLanguage((language) =>
      settingSheet(device.model, first ? [first, last] : [last], language),
    );
  },

  async check(device, { input, language, progress }) {
    const identifying = Properties.ofArguments(input).boolean('identifying', false);
    const onProgress = (done: number): void => progress({ done });
    const capture = await checkAssumptions(device, { identifying, language, onProgress });
    return { pages: { [language]: checkPage(device.model, capture, language) }, capture };
  },
} satisfies Record<string, Printer>;

export type PrintoutKind = keyof typeof PRINTERS;

export function printoutOf(call: Call<PrintProgress>): Promise<PrintView> {
  const kind = Properties.ofArguments(call.input).choice('kind', Object.keys(PRINTERS) as PrintoutKind[]);
  return reading(call, (device) => PRINTERS[kind](device, call));
}

export async function stationReportOf({ input, signal, progress }: Call<PrintProgress>): Promise<PrintView> {
  const station = runningStation(
    Properties.ofArguments(input).text('station', label('a station', 'подстанция')),
  );
  if (!station) {
    const text = label('That station is not deployed.', 'Эта подстанция не развёрнута.');
    throw new SubstationError('CLOSED', text, { brief: label('not deployed', 'узел не развёрнут') });
  }
  const settings = await readStationSettings(station, { signal, onProgress: progress });
  return inEveryLanguage((language) => {
    const { html, filename } = settingReport(settings, language);
    return { html, filename };
  });
}
