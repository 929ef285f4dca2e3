import { wordsOfBytes } from '../../registers/image';
import { badInput } from '../../support/errors';
import { label, type Label } from '../../support/label';
import { Properties } from '../../support/properties';
import { valueAt } from '../../support/tree';
import { guard, type CommandSet, type DeviceFunction } from '../../device/command-set';
import { alarmBase, CHANNELS, inputBase } from './channel-settings';
import { dateAndTime, PORT_PERMISSIONS } from './settings';
import { state } from './state';

export const LOAD_FILE = 0x0672;
export const SAVE_FILE = 0x0673;
const CLEAR_MEMORY = 0x0675;
export const LOGIN = 0x06a5;
export const NEW_PASSWORD = 0x06a7;

const FILES = ['default', 'user1', 'user2', 'user3', 'user4', 'user5'] as const;

const copyChannel: DeviceFunction = {
  writes: label('Copy a channel', 'Копирование канала'),
  prepare(payload) {
    const given = Properties.ofArguments(payload);
    const from = given.choice('from', CHANNELS);
    const others = CHANNELS.filter((channel) => channel !== from);
    const to = given.choice('to', others);
    const part = given.choice('part', ['input', 'alarms'], 'input');
    const address = (part === 'input' ? inputBase : alarmBase)(CHANNELS.indexOf(to));
    return {
      detail: { from, to, part },
      run: (access) => access.writeRegister(address, CHANNELS.indexOf(from) + 1),
    };
  },
};

const parameterFile = (address: number, writes: Label): DeviceFunction => ({
  writes,
  prepare(payload) {
    const file = Properties.ofArguments(payload).choice('file', FILES);
    return {
      detail: { file },
      // A file holds the communication settings too.
      mayDisconnect: address === LOAD_FILE,
      run: (access) => access.writeRegister(address, FILES.indexOf(file) + 1),
    };
  },
});

const password = (address: number, writes: Label): DeviceFunction => ({
  writes,
  takesPassword: true,
  prepare(payload) {
    const given = valueAt(payload, ['password']);
    const digits = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
    // Unlike other errors, this one must not quote what it got.
    if (!/^\d{4}$/.test(digits)) {
      throw badInput(
        label(
          '"password" must be four digits. Send it as text, to keep leading zeros.',
          'В "password" нужны четыре цифры. Передавайте их текстом, чтобы сохранить нули впереди.',
        ),
      );
    }
    return {
      run: (access) => access.writeRegisters(address, wordsOfBytes(Buffer.from(digits)), { isSecret: true }),
    };
  },
});

const PASSWORD_FUNCTIONS = {
  login: password(LOGIN, label('Log in', 'Вход администратора')),
  changePassword: password(NEW_PASSWORD, label('Change the password', 'Изменение пароля')),
};

const coil = (address: number, text: Label, isPulse = true) => ({
  address,
  label: text,
  isPulse,
  mayNeed: PORT_PERMISSIONS,
});

export const commands = {
  targets: {
    recording: coil(0x0000, state.recording.point.label, false),
    feed: coil(0x0001, label('Feed the paper', 'Подача бумаги')),
    printSettings: coil(0x0002, label('Print the settings', 'Вывод списка')),
    printMemo: coil(0x0003, label('Print a digital memo', 'Цифровой мемо')),
  },
  clock: { shown: state.clock, written: dateAndTime(0x0648), isAtomic: true, mayNeed: PORT_PERMISSIONS },
  functions: {
    copyChannel,
    loadParameters: parameterFile(LOAD_FILE, label('Load a parameter file', 'Загрузка файла параметров')),
    saveParameters: parameterFile(SAVE_FILE, label('Save a parameter file', 'Сохранение файла параметров')),
    ...PASSWORD_FUNCTIONS,
  },
  guards: [
    ...CHANNELS.flatMap((_, index) => [guard('action', inputBase(index)), guard('action', alarmBase(index))]),
    guard('action', LOAD_FILE, SAVE_FILE),
    guard('action', CLEAR_MEMORY),
    guard('secret', LOGIN, NEW_PASSWORD + 1),
    guard('link', 0x05dc, 0x060d),
  ],
} satisfies CommandSet;
