import { decode, fieldsOf } from '../../registers/description';
import { derived } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { scaled, withinRange } from '../../registers/numbers';
import { planOf, planReads } from '../../registers/read-plan';
import { text } from '../../registers/text';
import { label } from '../../support/label';
import type { Model, ReaderContext, StateReader } from '../../device/model';
import { serves, showsDate } from '../../device/recognition';
import type { UnitAccess } from '../../device/unit-access';
import * as nameplate from '../rs-family/nameplate';
import { SIGNAL_WORDS, HEALTH } from '../rs-family/signalling';
import { assumptions } from './assumptions';
import { commands } from './commands';
import { rs83cEvents } from './event-journal';
import { rs83cFaults } from './fault-journal';
import { settings, settingsMap } from './settings';
import { faultCoils, state } from './state';

export const serialWords = { high: scaled(0x000d), low: scaled(0x000e) };

export const identity = {
  name: text(0x0000, 6),
  specification: nameplate.specification,
  serialNumber: derived([serialWords.high, serialWords.low], (high, low) => high * 0x10000 + low),
  firmware: nameplate.firmware,
  address: nameplate.address,
  baudRate: nameplate.baudRate,
};

const IDENTITY_PLAN = planReads(fieldsOf(identity));
const RARE_PLAN = planReads([settings.remoteControl]);
const FAULTS_PLAN = planReads(fieldsOf(faultCoils));
const POLL_PLAN = planReads(fieldsOf(state), { except: fieldsOf(faultCoils) });

/** Reserved here. A РС80 has its interface type there, which is always 1. */
const INTERFACE_TYPE = scaled(0x0012);
/** Reserved here, but a poll reads across them. A РС80 has the modes of its LEDs there, and a current. */
const RESERVED_IN_POLL = [0x0027, 0x0030];
const PORT_AND_CLOCK_PLAN = planReads([nameplate.address, nameplate.baudRate, state.clock]);

async function fitsWithoutName(access: UnitAccess, image: RegisterImage): Promise<boolean> {
  if (!(await serves(access, PORT_AND_CLOCK_PLAN, image))) return false;
  const hasPort =
    withinRange(nameplate.address).decode(image) !== null &&
    typeof nameplate.baudRate.decode(image) === 'number';
  if (!hasPort || !showsDate(state.clock, image)) return false;
  await access.loadIfServed(planOf(INTERFACE_TYPE), image);
  return INTERFACE_TYPE.decode(image) !== 1;
}

function oddity(image: RegisterImage): string | undefined {
  if (RESERVED_IN_POLL.some((address) => image.word('holding', address))) return 'reserved';
  return showsDate(state.clock, image) ? undefined : 'clock';
}

function createReader({ image }: ReaderContext): StateReader {
  /** The value of the health register that the coils were last read for. */
  let explained: number | undefined;
  return {
    refresh(access) {
      explained = undefined;
      return access.loadIfServed(RARE_PLAN, image);
    },
    async poll(access) {
      await access.load(POLL_PLAN, image);
      const health = image.word('holding', HEALTH);
      if (health !== 0 && health !== explained) await access.loadIfServed(FAULTS_PLAN, image);
      explained = health;
    },
  };
}

const journals = { faults: rs83cFaults, events: rs83cEvents };

export const rs83c: Model<typeof state> & { journals: typeof journals } = {
  id: 'rs83c',
  title: label('РС83-C'),
  units: nameplate.UNITS,
  hasByteOrder: false,
  serialNumber: identity.serialNumber,
  state,
  lamps: 'inputs',
  polled: POLL_PLAN,
  watched: planReads(SIGNAL_WORDS),
  settings: settingsMap,
  commands,
  assumptions,
  journals,
  recognise: (access, image) =>
    nameplate.recogniseRelay(/^[PР][CС] ?83-?[CС]/, access, image, () => fitsWithoutName(access, image)),
  oddity,
  async identify(access, image) {
    await access.load(IDENTITY_PLAN, image);
    return decode(identity, image);
  },
  createReader,
  headline({ unacknowledged, currents }, language) {
    if (unacknowledged.alarm) return state.unacknowledged.alarm.point.label[language];
    if (unacknowledged.warning) return state.unacknowledged.warning.point.label[language];
    return `${currents.i1 ?? '?'} / ${currents.i2 ?? '?'} A`;
  },
};
