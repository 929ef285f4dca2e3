// The sidebar's work on settings: it reads them, shows what an edit or a backup would change, and writes that.
import { catalogOf, isWriteOnly } from '../../src/commands/settings/catalog';
import { previewWrite, type Preview } from '../../src/commands/settings/preview';
import { readSettings, type Backup } from '../../src/commands/settings/read';
import type { Device } from '../../src/device/device';
import type { SettingSource } from '../../src/reports/setting-source';
import { badInput, hasCode, type SubstationError } from '../../src/support/errors';
import { en, label, listOf, type Label, type Language } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import type { RunningDevice } from '../runtime/running';
import { doubtOn, notRestored, payloadOf, readBackupFile } from './backup-file';
import { findUnit, nodesOf } from './overview';
import { reading } from './readings';
import type { Call } from './route';
import { SettingWords } from './setting-words';
import { offerWrite } from './settings-write';
import type { DifferencesView, SettingsView } from './views';

const NO_WRITER = label(
  'No node may write to this device. Open its node, tick Writes, and deploy.',
  'Ни одному узлу не разрешена запись в это устройство. Откройте его узел, отметьте «Запись» и разверните поток.',
);

const writerFor = ({ input }: Call): RunningDevice | undefined =>
  nodesOf(findUnit(input)).find(({ polling }) => polling?.commander.config.allowWrite);

export function settingsOf(call: Call): Promise<SettingsView> {
  return reading(call, async (device) => settingsView(call, device, await readSettings(device)));
}

function settingsView(call: Call, device: Device, backup: Backup): SettingsView {
  const { config, clock, linkName: line } = device.bus;
  return {
    backup,
    readAt: config.timezone.format(clock.epoch()),
    line,
    descriptions: new SettingWords(device.model, call.language).describe(backup, device.newImage()),
    obstacle: writerFor(call) ? undefined : NO_WRITER[call.language],
  };
}

/** Takes `edits` by path, or a `backup` file. It only reads. */
export async function differencesOf(call: Call): Promise<DifferencesView> {
  const { input, language } = call;
  const writer = writerFor(call);
  // Through the node that will write, whose byte order and serial number may be its own.
  const { device, polling } = writer ?? findUnit(input);
  const words = new SettingWords(device.model, language);
  const file = input.backup === undefined ? undefined : readBackupFile(device, input.backup);
  const payload = file ? payloadOf(device, file) : input.edits;
  if (!isRecord(payload))
    throw badInput(
      label('Change a setting, or choose a backup.', 'Измените уставку или выберите резервную копию.'),
    );
  const preview = await device.bus
    .admit('command', () => previewWrite(device, payload, polling?.commander.adviser))
    .catch((error: unknown) => {
      if (!hasCode(error, 'BAD_INPUT')) throw error;
      const brief = label('these settings cannot be written', 'такие уставки записать нельзя');
      throw badInput(label(words.sentence(error.text)), { brief });
    });

  const settings = settingsView(call, device, preview.before);
  const obstacle = preview.obstacle ? obstacleText(preview.obstacle, words, language) : settings.obstacle;
  const isWritable = writer && preview.changes.length > 0 && obstacle === undefined;
  const { warnings, dangers } = warningsOf(device, preview, file);
  // Otherwise two names that differ only in a no-break space would look the same.
  const shown = (path: string, value: unknown): string => words.value(path, value).replaceAll('\u00a0', '␣');
  const sentences = (messages: readonly Label[]): string[] => messages.map((one) => words.sentence(one));
  return {
    id: isWritable
      ? offerWrite({ writer, user: call.user, payload, preview, hasDangers: dangers.length > 0 })
      : undefined,
    differences: preview.changes.map(({ path, from, to, rescaled = false }) => ({
      path,
      name: words.name(path),
      from: shown(path, from),
      to: shown(path, to),
      members: words.membersChanged(path, from, to),
      isRescaled: rescaled,
    })),
    settings,
    backupReadAt: file?.backedUpAt,
    notes: file ? sentences(notesOn(device, file, preview)) : [],
    warnings: sentences(warnings),
    dangers: sentences(dangers),
    obstacle,
  };
}

const quoted = (paths: readonly string[]): Label => listOf(paths.map((path) => `"${path}"`));

function warningsOf(
  device: Device,
  { warnings, link, before }: Preview,
  file: SettingSource | undefined,
): Record<'warnings' | 'dangers', Label[]> {
  const ofOrigin = warnings.filter(({ path }) => path.startsWith('backup.'));
  const others = warnings.filter((warning) => !ofOrigin.includes(warning));
  const dangers = [...ofOrigin, ...others.filter(({ interlock }) => interlock)].map(({ message }) => message);
  // A write knows only the serial number and the unit. The names in a backup, or its line, may tell more.
  const doubt = file && ofOrigin.length === 0 && doubtOn(device, file, before);
  if (doubt) dangers.unshift(doubt);
  const paths = quoted(link.map(({ path }) => path));
  if (link.length > 0)
    dangers.push(
      en`A change of ${paths} can cut off contact with the device. Afterwards, change its node or its bus to match.`
        .ru`Изменение ${paths} может оборвать связь с устройством. После записи задайте то же в его узле или шине.`,
    );
  return { dangers, warnings: others.filter(({ interlock }) => !interlock).map(({ message }) => message) };
}

/** Says where the device will not equal the backup. */
function notesOn({ model }: Device, file: SettingSource, { before, skipped }: Preview): Label[] {
  const left = notRestored(file, before);
  const absent = catalogOf(model).leaves.filter(
    (leaf) => leaf.field.role !== 'gauge' && !isWriteOnly(leaf) && !file.values.has(leaf),
  );
  return [
    left.length > 0 &&
      en`The backup also differs in ${quoted(left)}. Settings of the connection and read-only ones are not restored.`
        .ru`В копии отличаются также ${quoted(left)}. Настройки связи и уставки только для чтения не восстанавливаются.`,
    skipped.length > 0 &&
      en`The backup has no value for ${quoted(skipped)}. These stay as they are.`
        .ru`В копии нет значений для ${quoted(skipped)}. Они останутся прежними.`,
    absent.length > 0 &&
      en`The file holds only a part of the settings. The other ${absent.length} stay as they are.`
        .ru`В файле только часть уставок. Остальные (${absent.length}) останутся прежними.`,
  ].filter((note) => note !== false);
}

/** Where the core gives a flow the JSON of a first step, a person needs its settings by name. */
function obstacleText({ text, cause }: SubstationError, words: SettingWords, language: Language): string {
  const [paths, firstStep] = [valueAt(cause, ['paths']), valueAt(cause, ['firstStep'])];
  const switches = Object.entries(isRecord(firstStep) ? firstStep : {});
  if (switches.length === 0) return words.sentence(text);
  const names = (paths as string[]).map((path) => words.name(path)).join(', ');
  const step = switches.map(([path, value]) => `${words.name(path)}: ${words.value(path, value)}`).join(', ');
  return en`There is no safe order in which to write ${names}: between two writes the device could act where neither the old nor the new settings would. Do it in two steps. First write only this: ${step}. Then write these settings, and switch it back on with them.`
    .ru`Нет безопасного порядка записи для уставок ${names}: между двумя записями устройство могло бы сработать там, где не сработали бы ни старые, ни новые уставки. Сделайте это в два шага. Сначала запишите только это: ${step}. Затем запишите эти уставки и вместе с ними верните прежнее значение.`[
    language
  ];
}
