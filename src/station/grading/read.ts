// Reads the stages of many relays, without delaying their polls or controls.
import type { Bus } from '../../bus/bus';
import { withSettingsLock } from '../../commands/write-guards';
import type { Device } from '../../device/device';
import { CURRENTS, type Current, type Stage, type StageDescription } from '../../device/stage';
import { decode, fieldsOf } from '../../registers/description';
import type { RegisterImage } from '../../registers/image';
import { planReads } from '../../registers/read-plan';
import { asSubstationError } from '../../support/errors';
import { en, label, type Label } from '../../support/label';
import type { BayLayout, Layout } from '../layout';
import type { Problem } from '../sheet/cells';
import type { Reading } from './findings';

/** As much of a station as grading needs. */
export interface GradedStation {
  readonly name: string;
  readonly layout: Layout;
  readonly problems: readonly Problem[];
  relayOf(bay: string): { readonly device: Device } | undefined;
  bayOf(device: Device): BayLayout | undefined;
}

export interface ReadOptions {
  /** Ends the reading at once. The relays that are left count as not read in time. */
  readonly signal: AbortSignal;
  readonly currents?: readonly Current[];
  /** Does not wait for a relay that is known to be offline. */
  readonly skipsOffline?: boolean;
  /** May change a relay's registers before they are decoded. */
  readonly amend?: (bay: BayLayout, image: RegisterImage) => void;
  readonly onProgress?: (done: number) => void;
}

const FAILURES = {
  noRelay: label('The sheet names no relay for it.', 'В ведомости для него не указано реле.'),
  noNode: label('No running node reads its relay.', 'Его реле не опрашивает ни один работающий узел.'),
  noStages: label('Its device has no known stages.', 'Ступени его устройства неизвестны.'),
  offline: label('Its relay is offline.', 'С его реле нет связи.'),
  late: label(
    'Its relay was not read in time. The station’s setting report waits for every relay.',
    'Его реле не удалось прочитать вовремя. Отчёт об уставках подстанции дожидается всех реле.',
  ),
};

/** The buses are read side by side, and each has one request waiting at most. Never throws. */
export async function readStages(
  station: GradedStation,
  bays: readonly BayLayout[],
  options: ReadOptions,
): Promise<(bay: BayLayout) => Reading> {
  const { signal, onProgress } = options;
  const readings = new Map<string, Reading>();
  const queues = new Map<Bus, Promise<void>>();
  for (const bay of bays) {
    const device = station.relayOf(bay.name)?.device;
    if (!device) {
      readings.set(bay.name, { failure: bay.relay === undefined ? FAILURES.noRelay : FAILURES.noNode });
      continue;
    }
    const read = async (): Promise<void> => {
      if (signal.aborted) return;
      const reading = await readRelay(bay, device, options).catch((error: unknown) => ({
        failure: signal.aborted ? FAILURES.late : failureOf(error),
      }));
      readings.set(bay.name, reading);
      onProgress?.(readings.size);
    };
    queues.set(device.bus, (queues.get(device.bus) ?? Promise.resolve()).then(read));
  }
  // The signal ends a request, but not the wait for another node's write.
  await new Promise<void>((resolve) => {
    const end = (): void => {
      signal.removeEventListener('abort', end);
      resolve();
    };
    signal.addEventListener('abort', end);
    void Promise.allSettled(queues.values()).then(end);
  });
  return ({ name }) => readings.get(name) ?? { failure: FAILURES.late };
}

async function readRelay(bay: BayLayout, device: Device, options: ReadOptions): Promise<Reading> {
  const { signal, currents = CURRENTS, skipsOffline, amend } = options;
  const { bus, model, unit } = device;
  if (!model.settings.stages) return { failure: FAILURES.noStages };
  if (skipsOffline && bus.units.get(unit).state === 'offline') return { failure: FAILURES.offline };
  const described = model.settings.stages.filter(({ current }) => currents.includes(current));
  const access = device.access({ priority: 'bulk', signal });
  const image = device.newImage();
  await bus.admit('command', () =>
    withSettingsLock(device, async () => {
      await device.ruleOutOtherModels(access);
      await access.load(planReads(described.flatMap(({ fields }) => fieldsOf(fields))), image);
    }),
  );
  amend?.(bay, image);
  return { stages: described.map((stage) => stageIn(image, stage)) };
}

const stageIn = (image: RegisterImage, { fields, ...names }: StageDescription): Stage => ({
  ...names,
  ...decode(fields, image),
});

function failureOf(error: unknown): Label {
  const { brief } = asSubstationError(error, 'BAD_REPLY');
  return en`Its relay could not be read: ${brief}.`.ru`Его реле не удалось прочитать: ${brief}.`;
}
