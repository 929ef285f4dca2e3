// The manual counts in decimal.
import { choice, flag } from '../../registers/codes';
import type { Field } from '../../registers/field';
import { float, scaled } from '../../registers/numbers';
import { bits, highByte, lowByte, type Place } from '../../registers/place';
import { numbered } from '../../support/tree';
import { chosenBy, when, type Effect } from '../../device/effect';
import { withRole, type SettingsMap } from '../../device/setting';
import { channelBase, channelFloats, channelUnit, mathBase, mathUnit } from './layout';
import { network } from './network';
import { terms } from './terms';

// prettier-ignore
const SENSORS = [
  '50P', '100P', 'Pt50', 'Pt100', '50M', '100M', 'S', 'K', 'L', 'B', 'A1', 'J', 'N',
  '0-5mA', '4-20mA', '20-4mA', '0-10mV', '0-100mV', '0-1V', 'RK-15', 'RK-20', 'RS-20',
] as const;
const MEASURED = ['ch1', 'ch2', 'ch3', 'ch4'] as const;
const MATH = ['math1', 'math2', 'math3', 'math4'] as const;
const COLORS = ['red', 'green', 'blue'] as const;

const enabled = (address: number) => withRole('switch', flag(highByte(address)));
const anyChannel = (place: Place) => choice(place, [...MEASURED, ...MATH]);
const decimalPoint = (place: Place) => scaled(place, { min: 0, max: 5 });
const brightness = (place: Place) => choice(place, [100, 80, 60, 40], { unit: '%' });
const nthByte = (base: number, index: number) => (index % 2 === 0 ? highByte : lowByte)(base + (index >> 1));

const barColors = (address: number) => ({
  barColor: choice(highByte(address), COLORS),
  aboveColor: choice(bits(address, 0, 4), COLORS),
  belowColor: choice(bits(address, 4, 4), COLORS),
});

function channel(index: number) {
  const base = channelBase(index);
  return {
    enabled: enabled(base),
    sensor: choice(lowByte(base), SENSORS),
    coldJunctionCompensation: flag(highByte(base + 1)),
    wiring: choice(lowByte(base + 1), ['fourWire', 'threeWire']),
    squareRoot: flag(highByte(base + 2)),
    scaling: flag(lowByte(base + 2)),
    unit: channelUnit(index),
    decimalPoint: decimalPoint(highByte(base + 14)),
    filter: choice(lowByte(base + 14), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], { unit: 's' }),
    ...channelFloats(index),
    ...barColors(base + 15),
  };
}

function mathChannel(index: number) {
  const base = mathBase(index);
  const operand = (position: number) => choice(nthByte(base + 10, position), MEASURED);
  return {
    enabled: enabled(base),
    formula: choice(lowByte(base), ['sum', 'difference', 'mean', 'linearization', 'weightedSum']),
    unit: mathUnit(index),
    decimalPoint: decimalPoint(lowByte(base + 4)),
    barLow: float(base + 6),
    barHigh: float(base + 8),
    ...barColors(base + 5),
    operands: { a: operand(0), b: operand(1), c: operand(2), d: operand(3) },
    weights: numbered('k', 4, (position) => float(base + 141 + 2 * position)),
    points: numbered('p', 32, (position) => ({
      x: float(base + 13 + 2 * position),
      y: float(base + 77 + 2 * position),
    })),
    pointCount: scaled(highByte(base + 12), { min: 1, max: 32 }),
  };
}

const setpoint = (base: number) => ({
  enabled: enabled(base),
  channel: anyChannel(lowByte(base)),
  type: choice(highByte(base + 1), ['above', 'below']),
  contact: choice(lowByte(base + 1), ['normallyClosed', 'normallyOpen']),
  value: float(base + 2),
  hysteresis: float(base + 4),
});

export const settings = {
  channels: { ...numbered('ch', 4, channel), ...numbered('math', 4, mathChannel) },
  outputs: numbered('out', 4, (index) => ({
    enabled: enabled(676 + index),
    source: choice(lowByte(676 + index), ['ownChannel', ...MATH]),
  })),
  setpoints: numbered('sp', 8, (index) => setpoint(680 + 6 * index)),
  recording: {
    enabled: enabled(728),
    channel: anyChannel(lowByte(728)),
    revolutionTime: choice(highByte(729), [1, 2, 4, 8, 12, 24, 48, 72], { unit: 'h' }),
    // The manual gives neither its unit nor its range.
    archivePeriod: scaled(lowByte(729), { min: 0, max: 255 }),
    paperCorrection: float(730),
    archived: {
      ...numbered('ch', 4, (index) => flag(nthByte(732, index))),
      ...numbered('math', 4, (index) => flag(nthByte(734, index))),
    },
  },
  display: {
    mode: choice(highByte(736), ['static', 'cycling']),
    cyclePeriod: choice(lowByte(736), [2, 3, 4, 5], { unit: 's' }),
    bar: flag(highByte(737)),
    brightness: {
      red: brightness(lowByte(737)),
      green: brightness(highByte(738)),
      blue: brightness(lowByte(738)),
    },
    barChannel: anyChannel(highByte(739)),
    keySound: flag(lowByte(739)),
  },
  network,
};

/** Each of these lies in one block, so one request changes it with nothing in between. */
const effect = (isOn: Field<boolean>, others: readonly Field[]): Effect => ({
  conditions: [when(isOn), ...others.map((field) => chosenBy(field))],
});

const effects = [
  ...MEASURED.map((key) => settings.channels[key]).map((own) =>
    effect(own.enabled, [
      ...[own.sensor, own.coldJunctionCompensation, own.wiring, own.squareRoot, own.scaling],
      ...[own.coldJunctionCorrection, own.scaleLow, own.scaleHigh, own.offset],
    ]),
  ),
  ...Object.values(settings.setpoints).map(({ enabled: isOn, ...others }) =>
    effect(isOn, Object.values(others)),
  ),
];

export const settingsMap: SettingsMap<typeof settings> = {
  fields: settings,
  terms,
  writeStyle: 'multiple',
  effects,
};
