import { label } from '../../support/label';
import { terms as familyTerms } from '../rs-family/terms';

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
