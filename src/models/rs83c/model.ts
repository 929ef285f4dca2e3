import { decode, fieldsOf } from '../../registers/description';
import { derived } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { planReads } from '../../registers/read-plan';
import { text } from '../../registers/text';
import { label } from '../../support/label';
import type { Model, ReaderContext, StateReader } from '../../device/model';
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
  recognise: (access, image) => nameplate.recogniseRelay(/^[PР][CС] ?83-?[CС]/, access, image),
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
