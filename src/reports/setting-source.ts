// One column of a setting sheet: a device as it is now, or a backup.
import { catalogOf, type SettingLeaf } from '../commands/settings/catalog';
import { faultsError, readRequest, type Origin } from '../commands/settings/request';
import { readSettings, type Backup } from '../commands/settings/read';
import type { Device } from '../device/device';
import type { Model } from '../device/model';
import type { Field } from '../registers/field';
import { RegisterImage } from '../registers/image';
import { planReads } from '../registers/read-plan';
import { validate } from '../registers/validate';
import { badInput, SubstationError } from '../support/errors';
import { label, listOf } from '../support/label';
import { TimeZone } from '../support/time-zone';
import { valueAt } from '../support/tree';
import { readNumber } from '../support/typed-values';
import { isFullTime } from './wording';

export interface SettingSource extends Origin {
  /** A backup may lack some. Null is unknown. */
  readonly values: ReadonlyMap<SettingLeaf, unknown>;
  /** Such as the name of its file. */
  readonly title?: string;
  /** The port or the host. Of the backups, only the sidebar's say on which line and when they were read. */
  readonly line?: string;
  readonly backedUpAt?: string;
  /** When it was opened, by the host's clock. It dates a sheet for which no device was read. */
  readonly openedAt?: string;
  /** Only for a device. */
  readonly live?: {
    /** What its user calls it. */
    readonly name?: string;
    readonly readAt: string;
    readonly isSimulated: boolean;
    /** What it says of the conditions of its transformers. */
    readonly conditions: ReadonlyMap<Field<boolean>, boolean | null>;
  };
}

type Live = NonNullable<SettingSource['live']>;

/** @param backup an object, JSON text or a file's bytes. Throws BAD_INPUT. */
export function backupSource(
  model: Model,
  backup: unknown,
  { title, timezone = new TimeZone() }: { title?: string; timezone?: TimeZone } = {},
): SettingSource {
  try {
    const { values, faults, origin, header } = readRequest(model, backup);
    if (faults.length > 0) throw faultsError(faults);
    if (values.size === 0)
      throw badInput(
        label('It holds no settings. Choose a backup.', 'В нём нет уставок. Выберите резервную копию.'),
      );
    const image = new RegisterImage(timezone);
    const tidied = [...values].map(([leaf, value]) => [leaf, tidy(leaf, value, image)] as const);
    const openedAt = timezone.format(Date.now());
    return { ...origin, ...lineAndTimeOf(header, image), title, openedAt, values: new Map(tidied) };
  } catch (error) {
    if (title === undefined || !(error instanceof SubstationError)) throw error;
    throw new SubstationError(error.code, listOf([title, error.text], ': '), { cause: error.cause });
  }
}

function lineAndTimeOf(header: unknown, image: RegisterImage): Pick<SettingSource, 'line' | 'backedUpAt'> {
  const line = valueAt(header, ['line']);
  const time = validate({ kind: 'time' }, valueAt(header, ['readAt']), image);
  return {
    ...(typeof line === 'string' && { line }),
    ...('value' in time && { backedUpAt: String(time.value) }),
  };
}

/** "7,50" and 7.5 are one value. What the device would not take is printed as it stands. */
function tidy({ field: { shape } }: SettingLeaf, value: unknown, image: RegisterImage): unknown {
  if (shape.kind === 'number') return readNumber(value) ?? value;
  if (shape.kind === 'time' && isFullTime(value)) return value;
  const result = validate(shape, value, image);
  return 'value' in result ? result.value : value;
}

/** Only reads. The `name` heads the sheet of a device that stores no name of its own. */
export async function deviceSource(device: Device, { name }: { name?: string } = {}): Promise<SettingSource> {
  const settings = await readSettings(device);
  const transformers = Object.values(device.model.settings.sheet?.transformers ?? {}).flat();
  const fields = transformers.flatMap(({ only }) => only?.if ?? []);
  const image = device.newImage();
  await device.access({ priority: 'command' }).loadIfServed(planReads(fields), image);
  const conditions = new Map(fields.map((field) => [field, field.decode(image)]));
  return liveSource(device, settings, { name, conditions });
}

/** The source for settings that have just been read from the device. */
export function liveSource(
  { model, bus }: Device,
  settings: Backup,
  { name, conditions = new Map() }: Partial<Pick<Live, 'name' | 'conditions'>> = {},
): SettingSource {
  const { timezone } = bus.config;
  return {
    ...backupSource(model, settings, { timezone }),
    line: bus.linkName,
    live: { name, readAt: timezone.format(bus.clock.epoch()), isSimulated: bus.isSimulated, conditions },
  };
}

export function valueOf(model: Model, { values }: SettingSource, field: Field): unknown {
  const leaf = catalogOf(model).leaves.find((candidate) => candidate.field === field);
  return leaf && values.get(leaf);
}

/** The names of the place, such as the station's and the feeder's. One that is unknown is empty. */
export function siteOf(model: Model, source: SettingSource): string[] {
  const names = model.settings.sheet?.site?.map((field) => valueOf(model, source, field)) ?? [];
  return names.map((name) => (typeof name === 'string' ? name : ''));
}
