import type { ByteOrderSample } from '../../registers/byte-order';
import { choice, flag, wordChoice } from '../../registers/codes';
import { fieldsOf } from '../../registers/description';
import type { Field } from '../../registers/field';
import { isWide, scaled, scaled32 } from '../../registers/numbers';
import { holding } from '../../registers/place';
import { text } from '../../registers/text';
import { wallClock } from '../../registers/wall-clock';
import { NONE, OFF } from '../../registers/words';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { withRole, withRule, type Rule, type SettingsMap } from '../../device/setting';
import { channelSettings, effectsOf } from './channel-settings';
import { MAX_COUNTS } from './reading';
import { terms } from './terms';

export const dateAndTime = (base: number) =>
  wallClock(
    {
      year: holding(base),
      month: holding(base + 1),
      day: holding(base + 2),
      hour: holding(base + 3),
      minute: holding(base + 4),
      second: holding(base + 5),
    },
    { yearDigits: 4 },
  );

const contacts = <N extends number>(base: number, count: N) =>
  numbered('al', count, (index) =>
    wordChoice(base + index, {
      normallyOpen: label('normally open', 'нормально разомкнут'),
      normallyClosed: label('normally closed', 'нормально замкнут'),
    }),
  );

const fixed = <F extends Field>(field: F) => withRole('readOnly', field);

const communication = {
  rs485: {
    address: fixed(scaled(0x05dc, { min: 1, max: 127 })),
    enabled: fixed(flag(0x05dd)),
    baudRate: fixed(choice(0x05de, [2400, 4800, 9600, 19200, 38400])),
    parity: fixed(
      wordChoice(0x05df, { none: NONE, odd: label('odd', 'нечётный'), even: label('even', 'чётный') }),
    ),
    stopBits: fixed(scaled(0x05e0, { min: 1, max: 2 })),
    terminator: fixed(flag(0x05e1)),
    replyDelay: fixed(scaled(0x05e2, { step: 0.001, min: 0.005, max: 0.099, unit: 's' })),
    protocol: fixed(wordChoice(0x05e3, { modbusRtu: label('Modbus RTU') })),
    remoteWrite: fixed(flag(0x05e4)),
  },
  ethernet: {
    enabled: fixed(flag(0x05e5)),
    ipAddress: fixed(text(0x05e6, 8)),
    subnetMask: fixed(text(0x05ee, 8)),
    gateway: fixed(text(0x05f6, 8)),
    remoteWrite: fixed(flag(0x05fe)),
  },
  usb: { enabled: fixed(flag(0x05ff)), remoteWrite: fixed(flag(0x0600)) },
};

const paperSpeed = (address: number) => choice(address, [10, 20, 40, 60, 120, 240], { unit: 'mm/h' });
const standardSpeed = paperSpeed(0x0610);

function fasterSpeed(address: number) {
  // The device moves it along with the standard speed.
  const speed = { ...paperSpeed(address), uses: [standardSpeed] };
  return withRule(speed, {
    allowed: label('no lower than standardSpeed', 'не ниже стандартной скорости записи'),
    uses: [standardSpeed],
    holds: (image) => !(Number(speed.decode(image)) < Number(standardSpeed.decode(image))),
  });
}

const recordPeriod = (address: number) => scaled(address, { min: 0, max: 5999, unit: 's' });

const recording = {
  mode: wordChoice(0x060e, { graph: label('graph', 'графический'), digital: label('digital', 'цифровой') }),
  channelsPerLine: choice(0x060f, [1, 2]),
  standardSpeed,
  optionSpeed: fasterSpeed(0x0611),
  memoPeriod: choice(0x0612, [1, 5, 10, 15, 30, 60, 120, 180, 240, 480, 960, 1440], { unit: 'min' }),
  zones: scaled(0x0613, { min: 1, max: 12 }),
  standardPeriod: recordPeriod(0x0614),
  optionPeriod: recordPeriod(0x0615),
  language: wordChoice(0x0616, { english: label('English', 'английский') }),
  alarmSpeed: fasterSpeed(0x0617),
  atPowerOn: wordChoice(0x0618, {
    hold: label('hold', 'ожидание'),
    run: label('run', 'запуск'),
    stop: label('stop', 'остановка'),
  }),
  listAtStart: flag(0x0619),
  listStyle: wordChoice(0x061a, {
    standard: label('standard', 'стандартный'),
    option: label('option', 'дополнительный'),
  }),
  zoneDotSpacing: choice(0x061b, [0, 0.8, 1.6, 2.4, 3.2, 4, 4.8, 5.6, 6.4, 7.2, 8], { unit: 'mm' }),
  channelMarkSpacing: scaled(0x061c, { step: 10, min: 0, max: 100, unit: 'mm' }),
  startLine: flag(0x061d),
  rangePrintPeriod: scaled(0x061e, { min: 0, max: 24, unit: 'h' }),
};

const changeover = (base: number) => ({
  month: scaled(base, { min: 1, max: 12 }),
  day: scaled(base + 1, { min: 1, max: 31 }),
  hour: scaled(base + 2, { min: 0, max: 23 }),
});

const scheduled = { start: dateAndTime(0x0657), end: dateAndTime(0x065d) };

const TIMES_DIFFER = {
  allowed: label('such that start and end differ', 'такое значение, чтобы начало и окончание различались'),
  uses: Object.values(scheduled),
  holds: (image) => scheduled.start.decode(image) !== scheduled.end.decode(image),
} satisfies Rule;

const LEVELS = {
  off: OFF,
  minimum: label('minimum', 'минимум'),
  standard: label('standard', 'стандарт'),
  maximum: label('maximum', 'максимум'),
};

const system = {
  name: text(0x0640, 8, { padding: ' ' }),
  dateFormat: wordChoice(0x064e, {
    'yy/mm/dd': label('yy/mm/dd', 'гг/мм/дд'),
    'mm/dd/yy': label('mm/dd/yy', 'мм/дд/гг'),
    'dd/mm/yy': label('dd/mm/yy', 'дд/мм/гг'),
  }),
  summerTime: {
    enabled: withRole('switch', flag(0x064f)),
    start: changeover(0x0650),
    end: changeover(0x0653),
  },
  schedule: {
    mode: withRole(
      'switch',
      wordChoice(0x0656, {
        off: OFF,
        once: label('once', 'одиночная запись'),
        repeat: label('repeatedly', 'повторная запись'),
      }),
    ),
    start: withRule(scheduled.start, TIMES_DIFFER),
    end: withRule(scheduled.end, TIMES_DIFFER),
  },
  alarmSound: wordChoice(0x0663, LEVELS),
  samplingPeriod: choice(0x0664, [0.025, 0.125, 0.25], { unit: 's' }),
  logPeriod: scaled(0x0665, { min: 1, max: 3600, unit: 's' }),
  backlight: wordChoice(0x0666, LEVELS),
  backlightMode: wordChoice(0x0667, {
    temporary: label('for a time', 'временно'),
    always: label('always', 'всегда'),
  }),
};

export const settings = {
  channels: numbered('ch', 6, channelSettings),
  outputs: {
    slot7: contacts(0x04b0, 6),
    slot8: contacts(0x04b6, 6),
    slot9: contacts(0x04bc, 6),
    slot10: contacts(0x04c2, 2),
  },
  communication,
  recording,
  system,
  memory: {
    used: withRole('gauge', scaled(0x0674, { min: 0, max: 100, unit: '%' })),
    whenFull: wordChoice(0x0676, {
      stop: label('stop', 'остановка'),
      overwrite: label('overwrite', 'перезапись'),
    }),
  },
  user: {
    lock: withRole(
      'lock',
      wordChoice(0x06a9, {
        off: OFF,
        lock1: label('lock 1', 'блокировка 1'),
        lock2: label('lock 2', 'блокировка 2'),
        lock3: label('lock 3', 'блокировка 3'),
      }),
    ),
    loginRequired: withRole('lock', flag(0x06a4)),
  },
};

/** A gateway hides by which port we come in. */
export const PORT_PERMISSIONS = Object.values(communication).map((port) => port.remoteWrite);

export const byteOrderSamples: ByteOrderSample[] = fieldsOf(settings.channels)
  .filter(isWide)
  .flatMap((field) => field.slots)
  .map((slot) => ({ field: scaled32(slot), isPlausible: (counts) => Math.abs(counts) <= MAX_COUNTS }));

export const settingsMap: SettingsMap<typeof settings> = {
  fields: settings,
  terms,
  writeStyle: 'mixed',
  effects: Object.values(settings.channels).flatMap(effectsOf),
  byteOrderSamples,
  mayNeed: PORT_PERMISSIONS,
};
