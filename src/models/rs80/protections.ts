import { choice, flag, wordChoice } from '../../registers/codes';
import { derived } from '../../registers/field';
import { scale, scaled } from '../../registers/numbers';
import { OFF } from '../../registers/words';
import { label } from '../../support/label';
import { withRole } from '../../device/setting';
import { INPUT_WORDS } from './masks';
import { i0Step } from './scaling';

const INPUTS = { 0: 'off', 1: 'di1', 2: 'di2', 3: 'di3', 4: 'di4' } as const;
const words = { off: OFF, ...INPUT_WORDS };

/** Format F22. */
export const oneInput = (address: number) => choice(address, INPUTS, { words });

/** Format F22A. */
const eitherWayInput = (address: number) =>
  choice(
    address,
    {
      ...INPUTS,
      101: 'di1Inverted',
      102: 'di2Inverted',
      103: 'di3Inverted',
      104: 'di4Inverted',
    },
    { words },
  );

export const seconds = (address: number, step: number, min: number, max: number) =>
  scaled(address, { step, min, max, unit: 's' });

const enabled = (address: number) => withRole('switch', flag(address));

export const CURVES = {
  definite: label('definite time', 'независимая'),
  normalInverse: label('normal inverse', 'нормально зависимая'),
  veryInverse: label('very inverse', 'сильно зависимая'),
  rtv1: label('RTV-I', 'аналог РТВ-I'),
  rtv4: label('RTV-IV', 'аналог РТВ-IV, РТ-80'),
};

const phaseStage = (base: number, longestDelay: number) => ({
  enabled: enabled(base),
  blockedBy: eitherWayInput(base + 1),
  pickup: scaled(base + 2, { step: 0.01, min: 0.3, max: 150, unit: 'A' }),
  delay: seconds(base + 3, 0.01, 0, longestDelay),
  startsAutoreclose: flag(base + 8),
  resetRatio: scaled(base + 9, { step: 0.01, min: 0.4, max: 0.95 }),
});

const overcurrentStage = (base: number) => ({
  ...phaseStage(base, 300),
  curve: wordChoice(base + 4, CURVES),
  acceleratedDelay: seconds(base + 6, 0.01, 0, 1),
  acceleration: flag(base + 5),
});

/** The relay states the limits of its earth-fault pickup, in counts. */
export const earthFaultLimits = { min: scaled(0x0016), max: scaled(0x0017) };

const earthFaultStage = (base: number) => ({
  enabled: enabled(base),
  blockedBy: eitherWayInput(base + 1),
  pickup: scaled(base + 2, {
    step: i0Step,
    min: derived([earthFaultLimits.min, i0Step], scale),
    max: derived([earthFaultLimits.max, i0Step], scale),
    unit: 'A',
  }),
  delay: seconds(base + 3, 0.01, 0, 32),
  startsAutoreclose: flag(base + 4),
  startsOnCurrent: flag(base + 5),
  characteristicAngle: scaled(base + 9, { min: 0, max: 359, unit: '°' }),
  sectorWidth: scaled(base + 10, { min: 10, max: 180, unit: '°' }),
  directional: flag(base + 8),
  voltagePickup: scaled(base + 12, { min: 2, max: 100, unit: 'V' }),
  startsOnVoltage: flag(base + 11),
});

export const protections = {
  overcurrent1: overcurrentStage(0x0100),
  overcurrent2: overcurrentStage(0x0110),
  instantaneous1: phaseStage(0x0120, 32),
  instantaneous2: phaseStage(0x0130, 32),
  earthFault1: earthFaultStage(0x0140),
  earthFault2: earthFaultStage(0x0150),
  loadShedding: { enabled: enabled(0x019c), input: oneInput(0x019d) },
  autoreclose: {
    shots: withRole('switch', choice(0x01a0, [0, 1, 2])),
    blockedBy: eitherWayInput(0x01a1),
    readyTime: seconds(0x01a2, 0.1, 1, 120),
    firstDelay: seconds(0x01a3, 0.1, 1, 25),
    afterLoadShedding: flag(0x01a4),
    breakerContact: eitherWayInput(0x01a5),
    secondDelay: seconds(0x01a6, 0.1, 1, 60),
    startedBy: oneInput(0x01a7),
  },
  external: {
    enabled: enabled(0x01b0),
    delay: seconds(0x01b1, 0.01, 0, 300),
    startsAutoreclose: flag(0x01b2),
    input: oneInput(0x01b3),
  },
};
