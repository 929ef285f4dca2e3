import { ignoreRefusal } from '../../modbus/exceptions';
import { decode, fieldsOf } from '../../registers/description';
import { planReads, planValues } from '../../registers/read-plan';
import { label } from '../../support/label';
import type { Model, ReaderContext, StateReader } from '../../device/model';
import { assumptions } from './assumptions';
import { commands } from './commands';
import { readManufacturer } from './functions';
import { AccumulatorReads, PulseCatcher } from './pulses';
import { oddity, recognise } from './recognition';
import { settings, settingsMap } from './settings';
import { filteredWord, LEVELS, PULSES, state, WORDS, wordsOf } from './state';

const SETTINGS_PLAN = planReads(fieldsOf(settings));
const WORDS_PLAN = planValues(wordsOf(WORDS));

function createReader({ image, shared, closed }: ReaderContext): StateReader {
  const reads = shared.part(AccumulatorReads);
  const catcher = new PulseCatcher(reads, closed);
  const store = (levels: number | null, pulses?: number): void => {
    for (const slot of [LEVELS, PULSES]) image.forget(slot);
    if (levels === null) return;
    image.set(LEVELS, levels);
    if (pulses !== undefined) image.set(PULSES, pulses);
  };
  return {
    refresh: (access) => access.load(SETTINGS_PLAN, image),
    poll: (access) =>
      reads.read(access, (words, backdate) => {
        image.store(WORDS.space, WORDS.address, words);
        const filtered = filteredWord.decode(image);
        const levels = filtered === null ? null : backdate(filtered);
        store(levels, catcher.take(levels));
      }),
    async peek(access) {
      await access.load(WORDS_PLAN, image);
      store(filteredWord.decode(image));
    },
    handOver: () => catcher.handOver(),
    takeOver: (handed) => catcher.takeOver(handed),
  };
}

export const k3201: Model<typeof state> = {
  id: 'k3201',
  title: label('К-3201'),
  // With jumper S1 it answers as unit 0.
  units: { min: 0, max: 255 },
  hasByteOrder: false,
  state,
  lamps: 'inputs',
  polled: [WORDS],
  settings: settingsMap,
  commands,
  assumptions,
  recognise,
  oddity,
  async identify(access, image) {
    await access.load(SETTINGS_PLAN, image);
    const manufacturer = (await readManufacturer(access).catch(ignoreRefusal)) ?? null;
    return { serialNumber: null, firmware: null, manufacturer, ...decode(settings, image) };
  },
  createReader,
  headline({ inputs }, language) {
    const on = Object.values(inputs).flatMap((isOn, index) => (isOn ? [index + 1] : []));
    return on.length > 0 ? `DI ${on.join(' ')}` : label('no input on', 'входы отключены')[language];
  },
};
