// The events with which a site and a centre speak of themselves.
import { QUALITY, WITHDRAWN } from '../live/message';
import { label, type Language } from '../support/label';

const ALARMS = {
  outboxFull: label(
    'Events or records were dropped: too many waited for the centre',
    'События или записи потеряны: очередь в центр переполнена',
  ),
  nameUsedTwice: label(
    'Two sites have this name, so their data are mixed. Rename one of them',
    'У двух объектов одно имя, поэтому их данные смешиваются. Переименуйте один из них',
  ),
  overloaded: label(
    'The centre is overloaded and skips states',
    'Центр перегружен и пропускает состояния устройств',
  ),
  storageFailed: label('The centre cannot write to its disk', 'Центр не может записать данные на диск'),
};
export type OwnAlarm = keyof typeof ALARMS;

const SITE_ONLINE = label('Site online', 'Объект на связи');
const SITE_OFFLINE = label('Site offline', 'Нет связи с объектом');
const NO_BROKER = label('No connection to the broker', 'Нет соединения с брокером');

const WITHDRAWALS = {
  renamed: label('The device has a new topic', 'У устройства новая тема'),
  removed: label('The site no longer sends this device', 'Объект больше не передаёт это устройство'),
};

export function withdrawal(value: keyof typeof WITHDRAWALS, language: Language): Record<string, unknown> {
  return { point: WITHDRAWN, value, label: WITHDRAWALS[value][language], severity: 'info', active: false };
}

export function ownAlarm(point: OwnAlarm, active: boolean, language: Language): Record<string, unknown> {
  return {
    point,
    value: active,
    label: ALARMS[point][language],
    severity: active ? 'alarm' : 'info',
    active,
  };
}

/** As a site's birth message and last will have it. */
export function siteQuality(isOnline: boolean, language: Language): Record<string, unknown> {
  const text = isOnline ? SITE_ONLINE : SITE_OFFLINE;
  return { point: QUALITY, value: isOnline ? 'good' : 'offline', label: text[language] };
}

export function brokerQuality(isConnected: boolean, language: Language): Record<string, unknown> {
  return { point: QUALITY, value: isConnected ? 'good' : 'offline', label: NO_BROKER[language] };
}
