// What a write of settings does to the grading of its bay.
import { concerns } from '../../commands/settings/catalog';
import type { Comparison } from '../../commands/settings/compare';
import type { SettingFault } from '../../commands/settings/request';
import type { Device } from '../../device/device';
import { CURRENTS, type Current } from '../../device/stage';
import { fieldsOf } from '../../registers/description';
import type { RegisterImage } from '../../registers/image';
import { joinLabels } from '../../support/label';
import { pairsOf } from './backups';
import { MARGIN } from './characteristic';
import { grade } from './findings';
import { readStages, type GradedStation } from './read';

/** Milliseconds for which a reply waits for the other relays. */
const PATIENCE = 10_000;

/** Judges the bay against those above and below it, with the changes made. It only reads. */
export async function gradingWarnings(
  station: GradedStation | undefined,
  device: Device,
  { leaves, changes, target }: Comparison,
): Promise<SettingFault[]> {
  const name = station?.bayOf(device)?.name;
  if (!station || name === undefined) return [];
  /** The first of the settings that bears on this kind of current. */
  const pathFor = (current?: Current): string | undefined => {
    const stages = device.model.settings.stages?.filter(
      (stage) => stage.current === (current ?? stage.current),
    );
    const fields = stages?.flatMap((stage) => fieldsOf(stage.fields)) ?? [];
    return [...changes.keys(), ...leaves].find((leaf) => fields.some((one) => concerns(one, [leaf])))?.path;
  };
  const currents = CURRENTS.filter((current) => pathFor(current) !== undefined);
  if (currents.length === 0) return [];
  const pairs = pairsOf(station.layout).filter(({ bay, backup }) => [bay.name, backup.name].includes(name));
  const bays = [...new Set(pairs.flatMap(({ bay, backup }) => [bay, backup]))];
  // Nothing can be judged without the bay itself, so it is read first.
  bays.sort((one, other) => Number(other.name === name) - Number(one.name === name));

  const withChanges = (image: RegisterImage): void => {
    for (const slot of [...changes.keys()].flatMap(({ field }) => field.slots))
      image.store(slot.space, slot.address, target.words(slot) ?? []);
  };
  const ending = new AbortController();
  const { signal } = ending;
  const timer = device.bus.clock.after(PATIENCE, () => ending.abort());
  device.closed.addEventListener('abort', () => ending.abort(), { signal });
  if (device.isClosed) ending.abort();
  const readingOf = await readStages(station, bays, {
    signal,
    currents,
    skipsOffline: true,
    amend: (bay, image) => (bay.name === name ? withChanges(image) : undefined),
  });
  timer.cancel();
  ending.abort();

  return grade(pairs, readingOf, currents, MARGIN).findings.map(({ current, summary, details }) => ({
    path: pathFor(current) ?? '',
    message: joinLabels(summary, ...details),
  }));
}
