import { readArguments } from '../../src/commands/json-input';
import type { Device } from '../../src/device/device';
import { checkAssumptions } from '../../src/diagnostics/check/check';
import { faultReportSteps } from '../../src/reports/fault-report';
import { readFault, reportingOf } from '../../src/reports/read-fault';
import { settingSheet } from '../../src/reports/setting-sheet';
import { backupSource, deviceSource, type SettingSource } from '../../src/reports/setting-source';
import { MARGIN } from '../../src/station/grading/characteristic';
import { readStationSettings, settingReport, type SettingReport } from '../../src/station/grading/report';
import type { Station } from '../../src/station/station';
import { badInput } from '../../src/support/errors';
import { en, label, LANGUAGES, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { inTurns } from '../../src/support/steps';
import type { Message } from './host';

/** An Inject node sends a timestamp unless it is told otherwise. */
const isBlank = (payload: unknown): boolean =>
  ['', true, false].includes((payload ?? '') as string) || typeof payload === 'number';

/** The commands that answer with a document to print or to file. They only read. */
export function reportCommands(
  device: Device,
  name?: string,
): Record<string, (msg: Message) => Promise<unknown>> {
  const { bus, model } = device;
  const languageOf = (msg: Message): Language =>
    Properties.ofArguments(msg).choice('language', LANGUAGES, bus.config.language);
  const fromDevice = (): Promise<SettingSource> => bus.admit('command', () => deviceSource(device, { name }));
  const fromBackup = ({ titles }: Message, backup: unknown, index = 0): SettingSource => {
    const title: unknown = [titles].flat()[index];
    const { timezone } = bus.config;
    return backupSource(model, backup, { title: typeof title === 'string' ? title : undefined, timezone });
  };

  return {
    ...(reportingOf(model) && {
      async faultReport(msg) {
        const language = languageOf(msg);
        const given = readArguments(msg.payload);
        const options = Properties.ofArguments(typeof given === 'string' ? { id: given } : given);
        const id = options.optionalText(
          'id',
          label('the id of a fault record, or leave it out', 'id записи об аварии или ничего'),
        );
        const waveform = options.boolean('waveform', true);
        const fault = await bus.admit('command', () => readFault(device, { id, waveform }));
        return inTurns(faultReportSteps(fault, language));
      },
    }),
    ...(model.assumptions && {
      checkAssumptions(msg) {
        const identifying = Properties.ofArguments(readArguments(msg.payload)).boolean('identifying', false);
        const language = languageOf(msg);
        return bus.admit('command', () => checkAssumptions(device, { identifying, language }));
      },
    }),
    async settingSheet(msg) {
      const language = languageOf(msg);
      const source = isBlank(msg.payload) ? await fromDevice() : fromBackup(msg, msg.payload);
      return settingSheet(model, [source], language);
    },
    async settingComparison(msg) {
      const language = languageOf(msg);
      const backups: unknown[] = isBlank(msg.payload) ? [] : [msg.payload].flat();
      if (backups.length !== 1 && backups.length !== 2) {
        const remedy = label(
          'Send one to compare with the device, or an array of two',
          'Передайте одну для сравнения с устройством или массив из двух',
        );
        throw badInput(
          en`The payload holds ${backups.length} backups. ${remedy}.`
            .ru`Резервных копий в сообщении: ${backups.length}. ${remedy}.`,
        );
      }
      const first = fromBackup(msg, backups[0]);
      const second = backups.length === 2 ? fromBackup(msg, backups[1], 1) : await fromDevice();
      return settingSheet(model, [first, second], language);
    },
  };
}

/** The command `settingReport` of a station. */
export async function stationReport(
  station: Station,
  msg: Message,
  signal: AbortSignal,
): Promise<SettingReport> {
  const language = Properties.ofArguments(msg).choice('language', LANGUAGES, station.language);
  const options = Properties.ofArguments(isBlank(msg.payload) ? {} : readArguments(msg.payload));
  const margin = options.number('margin', { min: 0.05, max: 2 }, MARGIN);
  return settingReport(await readStationSettings(station, { signal, margin }), language);
}
