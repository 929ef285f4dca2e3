// The bits of the masks among the settings. No two formats have the stages in the same order.
import { bitNames } from '../../registers/bit-names';
import type { Words } from '../../registers/words';
import { joinLabels, label } from '../../support/label';
import { inputWords } from '../rs-family/words';
import { PICKUP_LABEL, STAGE_LABELS, TRIP_LABEL, WORN_OUT_LABEL, type Stage } from './stages';

const inverted = (number: number) => joinLabels(`DI${number}`, label('inverted', 'инверсно'));

export const INPUT_WORDS = {
  ...inputWords(4),
  di1Inverted: inverted(1),
  di2Inverted: inverted(2),
  di3Inverted: inverted(3),
  di4Inverted: inverted(4),
};

const STAGE_WORDS = Object.fromEntries(
  Object.entries(STAGE_LABELS).flatMap(([stage, name]) => [
    [`${stage}Pickup`, joinLabels(name, PICKUP_LABEL)],
    [`${stage}Trip`, joinLabels(name, TRIP_LABEL)],
  ]),
) as Words<`${Stage}${'Pickup' | 'Trip'}`>;

const BIT_WORDS = {
  ...INPUT_WORDS,
  ...STAGE_WORDS,
  autoreclose: label('Autoreclose', 'АПВ'),
  autorecloseReady: label('Autoreclose ready', 'Готовность АПВ'),
  breakerWornOut: WORN_OUT_LABEL,
  breakerContact: label('breaker contact', 'БКВ'),
  acknowledge: label('acknowledgement', 'квитирование'),
};

export const mask = <Name extends keyof typeof BIT_WORDS>(
  address: number,
  format: Readonly<Record<Name, number>>,
) => bitNames(address, format, { words: BIT_WORDS });

const PICKUPS = { overcurrent1Pickup: 0, overcurrent2Pickup: 1 };

const TRIPS = {
  overcurrent2Trip: 7,
  overcurrent1Trip: 8,
  instantaneous1Trip: 9,
  instantaneous2Trip: 10,
  earthFault1Trip: 11,
  externalTrip: 12,
  loadSheddingTrip: 13,
};

/** Format F18A. */
export const TRIP_SIGNALS = { earthFault2Trip: 6, ...TRIPS, breakerWornOut: 15 };

/** Format F18. */
export const RELAY_SIGNALS = {
  ...PICKUPS,
  earthFault2Trip: 6,
  ...TRIPS,
  autoreclose: 14,
  breakerWornOut: 15,
};

/** Format F24. */
export const LED_SIGNALS = {
  ...PICKUPS,
  earthFault2Trip: 5,
  autorecloseReady: 6,
  ...TRIPS,
  autoreclose: 14,
  breakerWornOut: 15,
};

/** Format F17A. */
export const INPUTS = { di1: 0, di2: 1, di3: 2, di4: 3 };

/** Format F24A. */
export const LED_INPUTS = { ...INPUTS, di1Inverted: 8, di2Inverted: 9, di3Inverted: 10, di4Inverted: 11 };

/** Format F21. */
export const RESETS = { breakerContact: 0, acknowledge: 1 };

/** Format F17. */
export const OSCILLOGRAPH_SIGNALS = {
  overcurrent1Pickup: 0,
  instantaneous1Pickup: 1,
  instantaneous2Pickup: 2,
  earthFault1Pickup: 3,
  earthFault2Pickup: 4,
  overcurrent2Pickup: 5,
  overcurrent1Trip: 8,
  instantaneous1Trip: 9,
  instantaneous2Trip: 10,
  earthFault1Trip: 11,
  externalTrip: 12,
  earthFault2Trip: 13,
  overcurrent2Trip: 14,
};

/** Format F29. */
export const WEAR_SIGNALS = {
  overcurrent1Trip: 0,
  overcurrent2Trip: 1,
  instantaneous1Trip: 2,
  instantaneous2Trip: 3,
  earthFault1Trip: 4,
  earthFault2Trip: 5,
  externalTrip: 6,
};
