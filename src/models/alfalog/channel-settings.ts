import { above, chosenBy, upTo, when, type Effect } from '../../device/effect';
import { withRole, withRule } from '../../device/setting';
import { flag, wordChoice } from '../../registers/codes';
import { derived, type Field, type WritableField } from '../../registers/field';
import { scale, scaled, scaled32 } from '../../registers/numbers';
import { text } from '../../registers/text';
import { NONE, numberedWords, OFF, withWords } from '../../registers/words';
import { joinLabels, label, type Label } from '../../support/label';
import { numbered } from '../../support/tree';
import { channelLabel, thermocouple } from '../recorder-family/channel';
import { decimalPoint, MAX_COUNTS, stepOfPoint } from './reading';
import { unitChoice, UNITS_OF_MEASURE } from './units';

/** Each block begins with its "copy" register. The manual prints channel 3 with the addresses of channel 4. */
export const inputBase = (index: number): number => 0x0000 + 50 * index;
export const alarmBase = (index: number): number => 0x0258 + 50 * index;

export const CHANNELS = ['ch1', 'ch2', 'ch3', 'ch4', 'ch5', 'ch6'] as const;

const resistance = (type: string): Label => joinLabels(label('RTD', 'термосопротивление'), type);

/** Table *5. */
const THERMOMETERS = {
  'TC-B': thermocouple('B'),
  'TC-C': thermocouple('C'),
  'TC-E': thermocouple('E'),
  'TC-G': thermocouple('G'),
  'TC-J': thermocouple('J'),
  'TC-K': thermocouple('K'),
  'TC-L': thermocouple('L'),
  'TC-L-Russia': thermocouple(label('L (Russia)', 'L (Россия)')),
  'TC-N': thermocouple('N'),
  'TC-P': thermocouple('P'),
  'TC-R': thermocouple('R'),
  'TC-S': thermocouple('S'),
  'TC-T': thermocouple('T'),
  'TC-U': thermocouple('U'),
  PT100: resistance('PT100'),
  DPT100: resistance('DPT100'),
  DPT50: resistance('DPT50'),
  CU100: resistance('CU100'),
  CU50: resistance('CU50'),
};

const SIGNALS = {
  '±60mV': label('±60 mV', '±60 мВ'),
  '±200mV': label('±200 mV', '±200 мВ'),
  '±2V': label('±2 V', '±2 В'),
  '1-5V': label('1 to 5 V', 'от 1 до 5 В'),
  '±5V': label('±5 V', '±5 В'),
  '-1-10V': label('−1 to 10 V', 'от −1 до 10 В'),
  '0-20mA': label('0 to 20 mA', 'от 0 до 20 мА'),
  '4-20mA': label('4 to 20 mA', 'от 4 до 20 мА'),
};

/** Table *6: the step of the range limits, whatever the channel's own point. */
const SIGNAL_STEPS = new Map([
  ['±60mV', 0.01],
  ['±200mV', 0.1],
  ['±2V', 0.001],
  ['1-5V', 0.001],
  ['±5V', 0.001],
  ['-1-10V', 0.01],
  ['0-20mA', 0.01],
  ['4-20mA', 0.01],
] as const);
const THERMOMETER_STEP = 0.1;

const isThermometer = (type: unknown): boolean => Object.hasOwn(THERMOMETERS, String(type));
const rangeStepOf = (type: unknown): number | null =>
  isThermometer(type) ? THERMOMETER_STEP : (SIGNAL_STEPS.get(type as '±2V') ?? null);

const FOR_THERMOMETERS = { none: NONE, difference: label('difference', 'разность') };
const FOR_SIGNALS = {
  none: NONE,
  squareRoot: label('square root', 'корень'),
  square: label('square', 'квадратичная'),
  twoUnit: label('two units', 'две ед. изм.'),
};

/** Its codes mean one thing for thermometers and another for signals. */
function specialFunction(address: number, inputType: Field): WritableField<string | number> {
  const variants = [
    wordChoice<string>(address, FOR_SIGNALS),
    wordChoice<string>(address, FOR_THERMOMETERS),
  ] as const;
  const variantFor = (type: unknown) => variants[isThermometer(type) ? 1 : 0];
  const words = { ...FOR_THERMOMETERS, ...FOR_SIGNALS };
  const field: WritableField<string | number> = {
    shape: { kind: 'choice', choices: Object.keys(words) },
    slots: variants[0].slots,
    uses: [inputType],
    decode: (image) => variantFor(inputType.decode(image)).decode(image),
    encode: (value, image) => variants[value === 'difference' ? 1 : 0].encode(value, image),
  };
  return withWords(field, words);
}

const ALARM_TYPES = {
  off: OFF,
  high: label('high limit', 'верхний предел'),
  low: label('low limit', 'нижний предел'),
  deviationHigh: label('deviation, high', 'верхний предел отклонения'),
  deviationLow: label('deviation, low', 'нижний предел отклонения'),
  sensorBreak: label('sensor break', 'обрыв датчика'),
  paperEnd: label('out of paper', 'нет бумаги'),
};

const channelChoice = (address: number) =>
  wordChoice(address, { none: NONE, ...numberedWords('ch', 6, channelLabel) });

const NAME_FORMAT = {
  allowed: label('text of 1 to 6 Windows-1251 characters', 'текст из 1–6 символов Windows-1251'),
  read: (name: string) => (name === '' ? undefined : name),
};

export function channelSettings(index: number) {
  const base = inputBase(index);
  const inputType = wordChoice(base + 7, { ...THERMOMETERS, ...SIGNALS });
  const point = decimalPoint(base + 8);
  const unit = unitChoice(base + 9);
  const special = specialFunction(base + 16, inputType);
  const step = stepOfPoint(point);
  const counts = (least: number, most: number) => ({
    step,
    min: derived([step], (size) => scale(least, size)),
    max: derived([step], (size) => scale(most, size)),
  });
  const wide = (address: number) => scaled32(address, counts(-MAX_COUNTS, MAX_COUNTS));
  const rangeLimit = (address: number) =>
    scaled(address, { step: derived([inputType], rangeStepOf), signed: true });

  const alarm = (first: number) => ({
    // To change between high and low safely, the alarm is switched off first.
    type: { ...withRole('switch', wordChoice(first, ALARM_TYPES)), interimValue: () => 'off' as const },
    referenceChannel: channelChoice(first + 1),
    option: wordChoice(first + 2, {
      none: NONE,
      latch: label('latch', 'фиксатор'),
      standby: label('standby', 'режим ожидания'),
      latchAndStandby: label('latch and standby', 'фиксатор и режим ожидания'),
    }),
    setpoint: wide(first + 3),
    hysteresis: scaled(first + 5, counts(1, 999)),
    onDelay: scaled(first + 6, { min: 0, max: 3600, unit: 's' }),
    offDelay: scaled(first + 7, { min: 0, max: 3600, unit: 's' }),
    output: scaled(first + 8, { min: 0, max: 6 }),
  });

  return {
    name: text(base + 4, 3, { padding: ' ', format: NAME_FORMAT }),
    recorded: flag(base + 1),
    penColor: wordChoice(base + 2, {
      violet: label('violet', 'фиолетовый'),
      red: label('red', 'красный'),
      grey: label('grey', 'серый'),
      green: label('green', 'зелёный'),
      blue: label('blue', 'синий'),
      brown: label('brown', 'коричневый'),
    }),
    zone: scaled(base + 3, { min: 0, max: 12 }),
    inputType,
    decimalPoint: withRule(point, {
      allowed: label(
        'at most 1 for a thermometer, and at most 2 with twoUnit',
        'не больше 1 для термометра и не больше 2 при функции «две ед. изм.»',
      ),
      uses: [inputType, special],
      holds(image) {
        const most = isThermometer(inputType.decode(image)) ? 1 : special.decode(image) === 'twoUnit' ? 2 : 4;
        return (point.decode(image) ?? 0) <= most;
      },
    }),
    unit: withRule(unit, {
      allowed: label('°C, °F or K for a thermometer', '°C, °F или K для термометра'),
      uses: [inputType],
      holds: (image) =>
        !isThermometer(inputType.decode(image)) ||
        UNITS_OF_MEASURE.slice(0, 3).some((degrees) => degrees === unit.decode(image)),
    }),
    rangeLow: rangeLimit(base + 10),
    rangeHigh: rangeLimit(base + 11),
    scaleLow: wide(base + 12),
    scaleHigh: wide(base + 14),
    specialFunction: withRule(special, {
      allowed: label(
        'none or difference for a thermometer, and not difference for a signal',
        'для термометра — «нет» или «разность», для сигнала — любая функция, кроме разности',
      ),
      uses: [],
      holds: (image) => typeof special.decode(image) === 'string',
    }),
    // The manual gives both "1 to 35" and "100 means 1.00".
    twoUnit: scaled(base + 17, { min: 1, max: 3500 }),
    referenceChannel: channelChoice(base + 18),
    offset: scaled(base + 19, { ...counts(-9999, 9999), signed: true }),
    gain: scaled(base + 20, { step: 0.001, min: 0.1, max: 5 }),
    recordedValue: wordChoice(base + 21, {
      instant: label('instantaneous', 'мгновенное'),
      average: label('average', 'среднее'),
      minimum: label('minimum', 'минимальное'),
      maximum: label('maximum', 'максимальное'),
    }),
    filter: wordChoice(base + 22, {
      none: NONE,
      movingAverage: label('moving average', 'скользящее среднее'),
    }),
    filterLength: scaled(base + 23, { min: 1, max: 128 }),
    burnout: wordChoice(base + 24, {
      off: OFF,
      upScale: label('to the top of the scale', 'к верхнему пределу шкалы'),
      downScale: label('to the bottom of the scale', 'к нижнему пределу шкалы'),
    }),
    ...numbered('alarm', 4, (position) => alarm(alarmBase(index) + 1 + 9 * position)),
  };
}

type Channel = ReturnType<typeof channelSettings>;

/** Which way a setpoint must move for the alarm to come less. For deviationLow the manual does not say. */
const DIRECTIONS: Readonly<Record<string, number>> = { high: 1, deviationHigh: 1, low: -1 };

/** When it raises an alarm. */
function alarmEffect(alarm: Channel['alarm1']): Effect {
  const { type, setpoint, referenceChannel } = alarm;
  return {
    conditions: [
      when(derived([type], (name) => name !== 'off')),
      chosenBy(type),
      above(derived([type, setpoint], (name, limit) => limit * (DIRECTIONS[String(name)] ?? 0))),
      chosenBy(derived([type, setpoint], (name, limit) => name === 'deviationLow' && limit)),
      chosenBy(
        derived([type, referenceChannel], (name, other) => String(name).startsWith('deviation') && other),
      ),
      upTo(alarm.hysteresis),
      above(alarm.onDelay),
      upTo(alarm.offDelay),
      chosenBy(alarm.output),
    ],
  };
}

export const effectsOf = ({ alarm1, alarm2, alarm3, alarm4 }: Channel): Effect[] =>
  [alarm1, alarm2, alarm3, alarm4].map(alarmEffect);
