import { bitNames } from '../../registers/bit-names';
import { choice, flag } from '../../registers/codes';
import { scaled } from '../../registers/numbers';
import { wallClock } from '../../registers/wall-clock';
import { numbered } from '../../support/tree';
import { autoSummerTime } from '../rs-family/commands';
import { packedTime } from '../rs-family/signalling';
import type { SettingsMap } from '../setting';
import * as masks from './masks';
import { names } from './names';
import { oneInput, protections, seconds } from './protections';
import { ratios } from './scaling';
import { terms } from './terms';

const led = (base: number) => ({
  mode: choice(base, ['following', 'latched']),
  signals: bitNames(base + 1, masks.LED_SIGNALS),
  inputs: bitNames(base + 2, masks.LED_INPUTS),
});

const relay = (base: number) => ({
  mode: choice(base, ['following', 'pulse']),
  pulseTime: seconds(base + 1, 0.01, 0.05, 0.5),
  releaseDelay: seconds(base + 2, 0.01, 0, 0.5),
  action: choice(base + 3, ['breakerOpen', 'breakerClose']),
  signals: bitNames(base + 4, masks.RELAY_SIGNALS),
  remoteControl: flag(base + 5),
});

const tripOutput = (address: number) => ({
  signals: bitNames(address, masks.TRIP_SIGNALS),
  remoteControl: flag(address + 1),
});

export const settings = {
  ratios,
  ...protections,
  inputs: { acknowledgedBy: oneInput(0x005f), debounce: seconds(0x0060, 0.01, 0, 0.25) },
  leds: numbered('vd', 7, (index) => led(0x0080 + 4 * index)),
  relays: {
    ...numbered('kl', 3, (index) => relay(0x00a0 + 8 * index)),
    kl4: { ...tripOutput(0x00bc), resetBy: bitNames(0x00be, masks.RESETS) },
    deshunt: tripOutput(0x00dc),
  },
  oscillograph: {
    signals: bitNames(0x0502, masks.OSCILLOGRAPH_SIGNALS),
    inputs: bitNames(0x0503, masks.INPUTS),
  },
  loadJournal: { start: wallClock(packedTime(0x0510)) },
  breaker: {
    wornBy: bitNames(0x0520, masks.WEAR_SIGNALS),
    life: scaled(0x0522, { min: 0, max: 100, unit: '%' }),
    wornOutAt: scaled(0x0523, { min: 0, max: 50, unit: '%' }),
    ratedCurrent: scaled(0x0524, { min: 100, max: 5000, increment: 10, unit: 'A' }),
    breakingCurrent: scaled(0x0525, { min: 10, max: 100, unit: 'kA' }),
    operationsAtRatedCurrent: scaled(0x0526, { step: 100, min: 500, max: 500_000 }),
    operationsAtBreakingCurrent: scaled(0x0527, { min: 10, max: 1000 }),
  },
  clock: { autoSummerTime },
  names,
};

export const settingsMap: SettingsMap<typeof settings> = { fields: settings, terms, writeStyle: 'single' };
