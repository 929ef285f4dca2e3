// The manual counts in decimal.
import { choice, flag, wordChoice } from '../../registers/codes';
import type { Field } from '../../registers/field';
import { float, scaled } from '../../registers/numbers';
import { bits, highByte, lowByte, type Place } from '../../registers/place';
import { numberedWords } from '../../registers/words';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { chosenBy, when, type Effect } from '../../device/effect';
import { withRole, type SettingsMap } from '../../device/setting';
import { channelLabel, mathLabel, thermocouple } from '../recorder-family/channel';
import { channelBase, channelFloats, channelUnit, mathBase, mathUnit } from './layout';
import { network } from './network';
import { terms } from './terms';

const SENSORS = {
  '50P': label('50P', '50П'),
  '100P': label('100P', '100П'),
  Pt50: label('Pt50'),
  Pt100: label('Pt100'),
  '50M': label('50M', '50М'),
  '100M': label('100M', '100М'),
  S: thermocouple('S'),
  K: thermocouple('K'),
  L: thermocouple('L'),
  B: thermocouple('B'),
  A1: thermocouple('A1'),
  J: thermocouple('J'),
  N: thermocouple('N'),
  '0-5mA': label('0–5 mA', '0–5 мА'),
  '4-20mA': label('4–20 mA', '4–20 мА'),
  '20-4mA': label('20–4 mA', '20–4 мА'),
  '0-10mV': label('0–10 mV', '0–10 мВ'),
  '0-100mV': label('0–100 mV', '0–100 мВ'),
  '0-1V': label('0–1 V', '0–1 В'),
  'RK-15': label('RK-15', 'РК-15'),
  'RK-20': label('RK-20', 'РК-20'),
  'RS-20': label('RS-20', 'РС-20'),
};
const MEASURED = numberedWords('ch', 4, channelLabel);
const MATH = numberedWords('math', 4, mathLabel);
const COLORS = {
  red: label('red', 'красный'),
  green: label('green', 'зелёный'),
  blue: label('blue', 'синий'),
};

const enabled = (address: number) => withRole('switch', flag(highByte(address)));
const anyChannel = (place: Place) => wordChoice(place, { ...MEASURED, ...MATH });
const decimalPoint = (place: Place) => scaled(place, { min: 0, max: 5 });
const brightness = (place: Place) => choice(place, [100, 80, 60, 40], { unit: '%' });
const nthByte = (base: number, index: number) => (index % 2 === 0 ? highByte : lowByte)(base + (index >> 1));

const barColors = (address: number) => ({
  barColor: wordChoice(highByte(address), COLORS),
  aboveColor: wordChoice(bits(address, 0, 4), COLORS),
  belowColor: wordChoice(bits(address, 4, 4), COLORS),
});

function channel(index: number) {
  const base = channelBase(index);
  return {
    enabled: enabled(base),
    sensor: wordChoice(lowByte(base), SENSORS),
    coldJunctionCompensation: flag(highByte(base + 1)),
    wiring: wordChoice(lowByte(base + 1), {
      fourWire: label('four-wire', 'четырёхпроводная'),
      threeWire: label('three-wire', 'трёхпроводная'),
    }),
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
  const operand = (position: number) => wordChoice(nthByte(base + 10, position), MEASURED);
  return {
    enabled: enabled(base),
    formula: wordChoice(lowByte(base), {
      sum: label('sum A + B', 'сумма A + B'),
      difference: label('difference A − B', 'вычитание A − B'),
      mean: label('mean (A + B) / 2', 'среднее значение (A + B) / 2'),
      linearization: label('linearization of A', 'линеаризация A'),
      weightedSum: label('A·K1 + B·K2 + C·K3 + D·K4'),
    }),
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
  type: wordChoice(highByte(base + 1), { above: label('above', 'больше'), below: label('below', 'меньше') }),
  contact: wordChoice(lowByte(base + 1), {
    normallyClosed: label('normally closed', 'замкнуто'),
    normallyOpen: label('normally open', 'разомкнуто'),
  }),
  value: float(base + 2),
  hysteresis: float(base + 4),
});

const measuredChannels = numbered('ch', 4, channel);

export const settings = {
  channels: { ...measuredChannels, ...numbered('math', 4, mathChannel) },
  outputs: numbered('out', 4, (index) => ({
    enabled: enabled(676 + index),
    source: wordChoice(lowByte(676 + index), { ownChannel: label('its own channel', 'свой канал'), ...MATH }),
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
    mode: wordChoice(highByte(736), {
      static: label('static', 'статическая'),
      cycling: label('cycling', 'динамическая'),
    }),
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
  ...Object.values(measuredChannels).map((own) =>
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
