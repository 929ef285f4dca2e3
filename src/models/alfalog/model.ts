import type { ByteOrder } from '../../registers/byte-order';
import { choice, flag } from '../../registers/codes';
import { decode, fieldsOf } from '../../registers/description';
import { derived } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { discrete, input } from '../../registers/place';
import { planReads } from '../../registers/read-plan';
import { text } from '../../registers/text';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { ByteOrderFinder } from '../recorder-family/byte-order-finder';
import { channelHeadline } from '../recorder-family/channel';
import { pathsIn } from '../../device/define-model';
import type { Model, ReaderContext, StateReader } from '../../device/model';
import { serves, showsDate, unsureIf } from '../../device/recognition';
import { ruleOutRelays } from '../rs-family/nameplate';
import { assumptionsFor } from './assumptions';
import { commands } from './commands';
import { settingsMap } from './settings';
import { channels, state } from './state';

export const plate = {
  serialHigh: scaled(input(0x0064)),
  serialLow: scaled(input(0x0065)),
  hardware: scaled(input(0x0066)),
  software: scaled(input(0x0067)),
  name: text(input(0x0068), 10, { padding: ' ' }),
};

const optionSlot = (address: number) =>
  choice(input(address), ['none', 'KRN-DI6', 'KRN-AR4', 'KRN-AT6', 'KRN-24V3']);

export const modules = {
  ...numbered('slot', 3, (index) => flag(discrete(0x0034 + index))),
  slot7: optionSlot(0x0122),
  slot8: optionSlot(0x0123),
  slot9: optionSlot(0x0124),
  slot10: optionSlot(0x0125),
};

const identity = {
  name: plate.name,
  serialNumber: derived([plate.serialHigh, plate.serialLow], (high, low) => high * 0x10000 + low),
  firmware: derived([plate.software], String),
  hardware: derived([plate.hardware], String),
  modules,
};

const OWN_NAME = /^(KRN ?100|АЛЬФАЛОГ|ALFALOG)/i;
const NAMES = Object.values(channels).map((channel) => channel.name);
const BYTE_ORDER_SAMPLES = Object.values(channels).map((channel) => channel.byteOrderSample);
const PLATE_PLAN = planReads(fieldsOf(plate));
const MODULES_PLAN = planReads(fieldsOf(modules));
const CLOCK_PLAN = planReads([state.clock]);
const NAMES_PLAN = planReads(NAMES);
const POLL_PLAN = planReads(fieldsOf(state), { except: NAMES });

/**
 * Any small value is also a valid one with its bytes swapped. As the device sends its 16-bit values high
 * byte first, those two orders are taken only when the other two do not fit.
 */
function likeliest(orders: readonly ByteOrder[]): readonly ByteOrder[] {
  const wordOrders = orders.filter((order) => order === 'ABCD' || order === 'CDAB');
  return wordOrders.length > 0 ? wordOrders : orders;
}

function createReader({ image, findsByteOrder }: ReaderContext): StateReader {
  const finder = new ByteOrderFinder();
  return {
    refresh(access) {
      finder.doubt();
      return access.loadIfServed(NAMES_PLAN, image);
    },
    async poll(access) {
      await access.load(POLL_PLAN, image);
      if (findsByteOrder) image.byteOrders = likeliest(finder.find(image, () => BYTE_ORDER_SAMPLES));
    },
  };
}

export const alfalog: Model<typeof state> = {
  id: 'alfalog',
  title: label('Альфалог 100К'),
  // Its RS-485 port goes to 127; over Ethernet the unit is any.
  units: { min: 1, max: 255 },
  hasByteOrder: true,
  state,
  channels: pathsIn(state, 'channels'),
  polled: POLL_PLAN,
  settings: settingsMap,
  commands,
  assumptions: assumptionsFor(plate),
  async recognise(access, image) {
    // First what every model answers, so that one which ignores function 04 is still seen to be there.
    const relay = await ruleOutRelays(access, image);
    if (relay) return relay;
    await serves(access, PLATE_PLAN, image);
    if (OWN_NAME.test(plate.name.decode(image) ?? '')) return { is: 'yes' };
    return unsureIf((await serves(access, CLOCK_PLAN, image)) && showsDate(state.clock, image));
  },
  oddity: (image) => (showsDate(state.clock, image) ? undefined : 'clock'),
  async identify(access, image) {
    await access.load(PLATE_PLAN, image);
    await access.loadIfServed(MODULES_PLAN, image);
    return decode(identity, image);
  },
  createReader,
  headline: (values, language) => channelHeadline(values.channels, language),
};
