import { wordChoice } from '../../registers/codes';
import { scaled } from '../../registers/numbers';
import { wallClock } from '../../registers/wall-clock';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { autoSummerTime } from '../rs-family/commands';
import { packedTime } from '../rs-family/signalling';
import type { SettingsMap } from '../../device/setting';
import { checks } from './checks';
import { effects } from './effects';
import { stages } from './grading';
import * as masks from './masks';
import { names } from './names';
import { FOLLOWING, relays } from './outputs';
import { sheet } from './printing';
import { oneInput, protections, seconds } from './protections';
import { ratios } from './scaling';
import { terms } from './terms';

export { hasRelayFor } from './outputs';

const led = (base: number) => ({
  mode: wordChoice(base, { following: FOLLOWING, latched: label('latched', 'с фиксацией') }),
  signals: masks.mask(base + 1, masks.LED_SIGNALS),
  inputs: masks.mask(base + 2, masks.LED_INPUTS),
});

export const settings = {
  ratios,
  ...protections,
  inputs: { acknowledgedBy: oneInput(0x005f), debounce: seconds(0x0060, 0.01, 0, 0.25) },
  leds: numbered('vd', 7, (index) => led(0x0080 + 4 * index)),
  relays,
  oscillograph: {
    signals: masks.mask(0x0502, masks.OSCILLOGRAPH_SIGNALS),
    inputs: masks.mask(0x0503, masks.INPUTS),
  },
  loadJournal: { start: wallClock(packedTime(0x0510)) },
  breaker: {
    wornBy: masks.mask(0x0520, masks.WEAR_SIGNALS),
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

export const settingsMap: SettingsMap<typeof settings> = {
  fields: settings,
  terms,
  writeStyle: 'single',
  effects,
  checks,
  sheet,
  stages,
  watch: { except: [settings.breaker.life] },
};
