import { leavesOf } from '../../registers/description';
import { RegisterImage } from '../../registers/image';
import { inWords, OFF, unlistedWord } from '../../registers/words';
import { hex } from '../../support/format';
import { label, type Language } from '../../support/label';
import type { TimeZone } from '../../support/time-zone';
import { unitWord } from '../../support/units';
import type { JournalLayout, Meaning } from '../../device/journal';
import type { PointField } from '../../device/point';
import { kindColumns, typeWordsOf, unknownCode } from '../rs-family/journal';
import { termFor, type Setting } from '../../device/setting';
import { LOOK_EVERY, oneRecordAtATime } from './journal-frames';
import { settings, terms } from './settings';
import { state } from './state';

/** Where its three words lie in a record's content. */
export const EVENT_OFFSETS = { code: 7, value: 9, source: 11 };

export const EVENTS = {
  powerOn: { code: 1, label: label('Switched on', 'Устройство включено') },
  powerOff: { code: 2, label: label('Switched off', 'Устройство выключено') },
  acknowledged: { code: 6, label: label('Signalling acknowledged', 'Сброс сигнализации') },
  remoteControl: { code: 7, label: label('Remote control', 'Команда ТУ') },
  inputsChanged: { code: 8, label: label('Inputs changed', 'Изменение входов') },
  factoryReset: { code: 9, label: label('Factory settings restored', 'Установлены заводские настройки') },
  calibrated: { code: 10, label: label('Calibrated', 'Калибровка') },
};
/** Such a code is the address of the setting. */
export const SETTING_CODES = {
  first: 0x0050,
  last: 0x0200,
  label: label('Setting changed', 'Изменена уставка'),
};

export const SOURCES = {
  di1: { code: 1, label: label('by DI1', 'по DI1') },
  keypad: { code: 250, label: label('at the keypad', 'от кнопок') },
  network: { code: 252, label: label('over the network', 'по сети') },
};

const CALIBRATED_CHANNELS = new Map([
  ['I1 AC', label('I1 AC', 'I1, переменный ток')],
  ['I1 DC', label('I1 DC', 'I1, постоянный ток')],
  ['I2 AC', label('I2 AC', 'I2, переменный ток')],
  ['I2 DC', label('I2 DC', 'I2, постоянный ток')],
]);
const ON = label('on', 'вкл.');
const SETTINGS = leavesOf<Setting>(settings);

export interface DeviceEventDetails {
  code: number;
  type: keyof typeof EVENTS | 'settingChanged' | 'unknown';
  /** A number where the manual does not list it. */
  source: keyof typeof SOURCES | number | null;
  /** The inputs or relays that changed. */
  changes: { point: string; value: boolean; previous: boolean }[];
  /** The path is null, and the value raw, for an address that the manual does not list. */
  setting: { path: string | null; value: unknown; unit: string | null } | null;
  /** Of a calibration. */
  channel: string | number | null;
  /** The record's "new value", as it is. */
  rawValue: number;
}

function nameOf<Name extends string>(table: Readonly<Record<Name, { code: number }>>, code: number) {
  return (Object.keys(table) as Name[]).find((name) => table[name].code === code);
}

function changesOf(group: 'inputs' | 'relays', now: number, before: number): DeviceEventDetails['changes'] {
  return Object.keys(state[group]).flatMap((name, bit) => {
    const value = ((now >> bit) & 1) === 1;
    return ((now ^ before) >> bit) & 1 ? [{ point: `${group}.${name}`, value, previous: !value }] : [];
  });
}

function settingOf(address: number, word: number, timezone: TimeZone): DeviceEventDetails['setting'] {
  const leaf = SETTINGS.find(({ field }) => field.slots[0]?.address === address);
  if (!leaf) return { path: null, value: word, unit: null };
  const image = new RegisterImage(timezone);
  image.store('holding', address, [word]);
  const { shape } = leaf.field;
  return { path: leaf.path, value: leaf.field.decode(image), unit: ('unit' in shape && shape.unit) || null };
}

function detailsOf(content: Buffer, timezone: TimeZone): DeviceEventDetails {
  const code = content.readUInt16BE(EVENT_OFFSETS.code);
  const value = content.readUInt16BE(EVENT_OFFSETS.value);
  const source = content.readUInt16BE(EVENT_OFFSETS.source);
  const isSetting = code >= SETTING_CODES.first && code <= SETTING_CODES.last;
  const type = nameOf(EVENTS, code) ?? (isSetting ? 'settingChanged' : 'unknown');
  // For these two, the source field holds the previous state.
  const group = type === 'inputsChanged' ? 'inputs' : type === 'remoteControl' ? 'relays' : undefined;
  return {
    code,
    type,
    source: group || source === 0 ? null : (nameOf(SOURCES, source) ?? source),
    changes: group ? changesOf(group, value, source) : [],
    setting: isSetting ? settingOf(code, value, timezone) : null,
    channel: type === 'calibrated' ? ([...CALIBRATED_CHANNELS.keys()][value] ?? value) : null,
    rawValue: value,
  };
}

function labelOf({ code, type, source, changes, setting, channel }: DeviceEventDetails, language: Language) {
  const shown = (value: unknown): string =>
    typeof value === 'boolean' ? (value ? ON : OFF)[language] : String(value);
  const what = changes.map(
    ({ point, value }) => `${point.replace(/.*\./, '').toUpperCase()} ${shown(value)}`,
  );
  if (channel !== null) what.push(CALIBRATED_CHANNELS.get(String(channel))?.[language] ?? String(channel));
  if (setting) {
    const name = setting.path?.split('.').map((key) => termFor(terms, key, language));
    const unit = unitWord(setting.unit ?? '')[language];
    const field = SETTINGS.find(({ path }) => path === setting.path)?.field;
    const value = inWords(field, setting.value, language) ?? shown(setting.value);
    what.push(`${name?.join(' / ') ?? hex(code, 4)} = ${value} ${unit}`.trim());
  }
  const kind =
    type === 'unknown' ? unknownCode(code) : type === 'settingChanged' ? SETTING_CODES : EVENTS[type];
  const title =
    kind.label[language] + (typeof source === 'string' ? ` ${SOURCES[source].label[language]}` : '');
  return what.length > 0 ? `${title}: ${what.join(', ')}` : title;
}

/** An input that comes on sets its latch. DI1 and DI2 have none. */
function meaningsOf({ changes = [] }: Partial<DeviceEventDetails>): Meaning[] {
  const latches: Readonly<Record<string, PointField>> = state.unacknowledged;
  return changes.flatMap(({ point, value }) => {
    const name = point.replace('inputs.', '');
    const text = latches[name]?.point.label;
    const latch = `unacknowledged.${name}`;
    return value && text ? [{ point: latch, value, label: text, severity: 'warning', latch }] : [];
  });
}

export const rs83cEvents: JournalLayout<DeviceEventDetails> = {
  ...oneRecordAtATime(0x18),
  events: {
    lookEvery: LOOK_EVERY,
    hints: ['unacknowledged', 'inputs', 'relays', 'leds'],
    latches: /\.di\d+$/,
    meaningsOf,
    clearsLatches: ({ type }) => type === 'acknowledged',
    changesSettings: ({ type }) => type === 'settingChanged' || type === 'factoryReset',
  },
  decode(content, timezone, language) {
    const details = detailsOf(content, timezone);
    return { label: labelOf(details, language), ...details };
  },
  columns: ({ code, type, source }) => ({ code, type, source }),
  table: {
    ...kindColumns(
      typeWordsOf(
        Object.entries({ ...EVENTS, settingChanged: SETTING_CODES }).map(([type, kind]) => ({
          type,
          ...kind,
        })),
      ),
    ),
    source: {
      heading: label('Source', 'Источник'),
      wordOf: (source) =>
        typeof source === 'number' ? unlistedWord(source) : SOURCES[source as keyof typeof SOURCES].label,
    },
  },
};
