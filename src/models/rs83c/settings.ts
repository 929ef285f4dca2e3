import { above } from '../../device/effect';
import { withRole, type SettingsMap } from '../../device/setting';
import { bitNames } from '../../registers/bit-names';
import { choice, flag, wordChoice } from '../../registers/codes';
import { scaled } from '../../registers/numbers';
import { OFF } from '../../registers/words';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { autoSummerTime } from '../rs-family/commands';
import { terms as familyTerms } from '../rs-family/terms';
import { inputWords } from '../rs-family/words';

const inversion = (number: number) => ({ inverted: flag(0x0060 + number) });
const input = (number: number) => ({
  ...inversion(number),
  algorithm: wordChoice(0x0070 + number, { A: label('A'), B: label('B'), C: label('C') }),
});

/** Format F25. */
const RELEASES = { timeout: 0, silenceCommand: 1, di2: 2 };
const RELEASE_WORDS = {
  timeout: label('end of the hold time', 'окончание времени действия реле'),
  silenceCommand: label('silence command', 'отключение звука по сети'),
  di2: label('DI2'),
};

const SYNC_INPUTS = Array.from({ length: 12 }, (_, index) => [index + 3, `di${index + 3}`] as const);

export const settings = {
  supply: wordChoice(0x0050, { dc: label('DC', 'постоянного тока'), ac: label('AC', 'переменного тока') }),
  remoteSettings: withRole('lock', flag(0x0058)),
  // The manual gives the range as 0 to 1, and "allowed" as FF.
  remoteControl: { ...flag(0x0059, { on: 0xff }), fallback: 1 },
  currents: numbered('i', 2, (index) => ({
    pickup: scaled(0x0100 + index, { step: 0.001, increment: 0.01, min: 0.05, max: 0.25, unit: 'A' }),
    delay: scaled(0x0102 + index, { step: 0.01, increment: 0.02, min: 0, max: 20, unit: 's' }),
  })),
  inputs: {
    ...numbered('di', 14, (_, number) => input(number)),
    // These two acknowledge and silence, and so have no algorithm.
    di1: inversion(1),
    di2: inversion(2),
  },
  relays: numbered('kl', 2, (index) => ({
    releasedBy: bitNames(0x0081 + index, RELEASES, { mayBeEmpty: false, words: RELEASE_WORDS }),
    holdTime: scaled(0x0104 + index, { step: 0.1, min: 0.1, max: 99.9, unit: 's' }),
  })),
  clock: {
    autoSummerTime,
    syncedBy: choice<string>(
      0x002e,
      { 0: 'off', ...Object.fromEntries(SYNC_INPUTS) },
      { words: { off: OFF, ...inputWords(14) } },
    ),
  },
};

/** What the keys of the settings mean. */
export const terms = {
  ...familyTerms,
  supply: label('Supply', 'Тип сети'),
  remoteSettings: label('Remote settings allowed', 'Разрешение изменения настроек по RS-485'),
  currents: label('Current channels', 'Токовые каналы'),
  i: label('I'),
  inverted: label('Inverted', 'Инверсия'),
  algorithm: label('Algorithm', 'Алгоритм работы'),
  releasedBy: label('Released by', 'Разрешение отключения по'),
  holdTime: label('Hold time', 'Время действия реле'),
  syncedBy: label('Synchronising input', 'Синхронизация времени'),
};

export const settingsMap: SettingsMap<typeof settings> = {
  fields: settings,
  terms,
  writeStyle: 'single',
  effects: Object.values(settings.currents).map(({ pickup, delay }) => ({
    conditions: [above(pickup), above(delay)],
    isProtection: true,
  })),
  needs: settings.remoteSettings,
  watch: {},
};
