import { decode, fieldsOf } from '../../registers/description';
import { derived } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { highByte, lowByte } from '../../registers/place';
import { planReads } from '../../registers/read-plan';
import { joinLabels, label, listOf } from '../../support/label';
import type { Model } from '../../device/model';
import { serves } from '../../device/recognition';
import * as nameplate from '../rs-family/nameplate';
import { SIGNAL_WORDS } from '../rs-family/signalling';
import { assumptions } from './assumptions';
import { breaker, commands, CONTROL_SETTINGS } from './commands';
import { rs80Faults } from './fault-journal';
import { rs80Loads } from './load-journal';
import { names, site } from './names';
import { oscillograph } from './oscillograph';
import { i0Step, phaseRatio } from './scaling';
import { settingsMap } from './settings';
import { STAGE_LABELS, TRIP_LABEL, type Stage } from './stages';
import { state } from './state';

export const made = { month: scaled(highByte(0x000e)), year: scaled(lowByte(0x000e)) };

export const identity = {
  name: nameplate.name,
  specification: nameplate.specification,
  serialNumber: scaled(0x000d),
  manufactured: derived([made.year, made.month], (year, month) =>
    year <= 99 && month >= 1 && month <= 12 ? `${2000 + year}-${String(month).padStart(2, '0')}` : null,
  ),
  firmware: nameplate.firmware,
  address: nameplate.address,
  baudRate: nameplate.baudRate,
};

const IDENTITY_PLAN = planReads(fieldsOf(identity));
const SITE_PLAN = planReads(fieldsOf(site));
const RARE_PLAN = planReads([...CONTROL_SETTINGS, ...fieldsOf(names.inputs), ...fieldsOf(names.relays)]);
const POLL_PLAN = planReads(fieldsOf(state));
const SCALES_PLAN = planReads([i0Step, phaseRatio]);

const journals = { faults: rs80Faults, loads: rs80Loads };

export const rs80: Model<typeof state> & { journals: typeof journals } = {
  id: 'rs80',
  title: label('РС80'),
  units: nameplate.UNITS,
  hasByteOrder: false,
  serialNumber: identity.serialNumber,
  state,
  bay: {
    position: 'breaker.position',
    currents: ['primary.ia', 'primary.ib', 'primary.ic'],
    life: 'breaker.life',
  },
  // In secondary amperes, so that it suits any current transformer.
  sensing: { paths: ['secondary.ia', 'secondary.ib', 'secondary.ic'], least: 0.1 },
  polled: POLL_PLAN,
  watched: planReads([state.counters.faults, ...SIGNAL_WORDS]),
  settings: settingsMap,
  commands,
  assumptions,
  breaker,
  journals,
  oscillograph,
  recognise: (access, image) =>
    nameplate.recogniseRelay(/^[PР][CС] ?80/, access, image, async () => {
      if (!(await serves(access, SCALES_PLAN, image))) return false;
      return i0Step.decode(image) !== null && phaseRatio.decode(image) !== null;
    }),
  oddity: (image) => (i0Step.decode(image) === null ? 'divisor' : undefined),
  async identify(access, image) {
    await access.load(IDENTITY_PLAN, image);
    await access.loadIfServed(SITE_PLAN, image);
    return decode({ ...identity, ...site }, image);
  },
  createReader: ({ image }) => ({
    refresh: (access) => access.loadIfServed(RARE_PLAN, image),
    poll: (access) => access.load(POLL_PLAN, image),
  }),
  headline({ trip, unacknowledged, primary }, language) {
    // The latches do not tell which trip was the last.
    const tripped = (Object.keys(trip) as Stage[]).filter((stage) => trip[stage] || unacknowledged[stage]);
    if (tripped.length > 0)
      return joinLabels(listOf(tripped.map((stage) => STAGE_LABELS[stage])), TRIP_LABEL)[language];
    return `${[primary.ia, primary.ib, primary.ic].map((current) => current ?? '?').join(' / ')} A`;
  },
};
