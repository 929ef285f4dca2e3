import {
  journalFormat,
  recognition,
  valuesOf,
  type Assumption,
  type Assumptions,
} from '../../device/assumption';
import { hex } from '../../support/format';
import { label } from '../../support/label';
import { valueAt } from '../../support/tree';
import * as nameplate from '../rs-family/nameplate';
import { HEALTH } from '../rs-family/signalling';
import { faultCoils } from './state';

/** If the byte could reach 255, this many readings would hardly all be below 100. */
const ENOUGH_TIMES = 10;

const centiseconds: Assumption = {
  id: 'rs83c.centiseconds',
  claim: label('Register 002B holds tens of milliseconds.', 'Регистр 002B содержит десятки миллисекунд.'),
  needs: label('ten records in the journals', 'десять записей в журналах'),
  judge({ image, journals: { faults = [], events = [] } }) {
    const word = image.word('holding', 0x002b);
    if (word === undefined) return undefined;
    const seen = `002B = ${hex(word, 4)}`;
    if (word >> 8 > 99) return { holds: false, seen };
    const times = [...faults, ...events].map(({ time }) => time);
    return times.length >= ENOUGH_TIMES && !times.includes(null) ? { holds: true, seen } : undefined;
  },
};

const health: Assumption = {
  id: 'rs83c.health',
  claim: label(
    'The health register says whether there is a fault, and the coils say which.',
    'Регистр состояния показывает, есть ли отказ, а биты 2030–2033 показывают, какой.',
  ),
  needs: label('a fault of the device itself', 'отказ самого устройства'),
  judge({ image }) {
    const word = image.word('holding', HEALTH);
    if (!word) return undefined;
    const holds = Object.values(faultCoils).some((coil) => coil.decode(image));
    return { holds, seen: `0024 = ${hex(word, 4)}, ${valuesOf(faultCoils, image)}` };
  },
};

const remoteControl: Assumption = {
  id: 'rs83c.remoteControl',
  claim: label('Remote control is allowed by FF or by 1.', 'ТУ разрешается значением FF или 1.'),
  needs: label('remote control allowed at the device', 'разрешение ТУ на устройстве'),
  judge({ image }) {
    const word = image.word('holding', 0x0059);
    return word ? { holds: word === 1 || word === 0xff, seen: `0059 = ${hex(word, 4)}` } : undefined;
  },
};

const settingCodes: Assumption = {
  id: 'records.settingCodes',
  claim: label(
    'An event code from 0050 to 0200 is the address of the setting that changed.',
    'Код события от 0050 до 0200 — это адрес изменённой уставки.',
  ),
  needs: label('a change of a setting in the event journal', 'изменение уставки в журнале событий'),
  judge({ journals: { events = [] } }) {
    const changes = events.filter(({ type }) => type === 'settingChanged');
    const unnamed = changes.filter((record) => valueAt(record, ['setting', 'path']) === null).length;
    if (changes.length === 0) return undefined;
    return { holds: unnamed === 0, seen: `n = ${changes.length}, setting.path = null: ${unnamed}` };
  },
};

export const assumptions: Assumptions = {
  list: [
    recognition('rs83c.name', label('Its name begins with PC83-C.', 'Имя устройства начинается с PC83-C.'), {
      name: nameplate.name,
    }),
    journalFormat(
      'records.secondParameter',
      label(
        'A record is asked for with a second parameter of 1.',
        'Запись запрашивается со вторым параметром 1.',
      ),
      ['faults', 'events'],
    ),
    centiseconds,
    health,
    remoteControl,
    settingCodes,
  ],
};
