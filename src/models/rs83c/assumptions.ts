import { journalFormat, recognition, type Assumption, type Assumptions } from '../../device/assumption';
import { hex } from '../../support/format';
import { en, label } from '../../support/label';
import { valueAt } from '../../support/tree';
import * as nameplate from '../rs-family/nameplate';
import { HEALTH } from '../rs-family/signalling';
import { faultCoils } from './state';

/** If the byte could reach 255, this many readings would hardly all be below 100. */
const ENOUGH_TIMES = 10;

const centiseconds: Assumption = {
  id: 'rs83c.centiseconds',
  title: label('Fractions of a second', 'Доли секунды'),
  steps: ['state', 'faults', 'events'],
  claim: label('Register 002B holds tens of milliseconds.', 'Регистр 002B содержит десятки миллисекунд.'),
  needs: label('ten records in the journals', 'десять записей в журналах'),
  judge({ image, journals: { faults = [], events = [] } }) {
    const word = image.word('holding', 0x002b);
    if (word === undefined) return undefined;
    const seen = en`The clock showed ${word >> 8} there, and the most that fits is 99.`
      .ru`Часы показали в нём ${word >> 8}, а допустимо не больше 99.`;
    if (word >> 8 > 99) return { holds: false, seen };
    const times = [...faults, ...events].map(({ time }) => time);
    return times.length >= ENOUGH_TIMES && !times.includes(null) ? { holds: true, seen } : undefined;
  },
};

const health: Assumption = {
  id: 'rs83c.health',
  title: label('Faults of the device', 'Отказы устройства'),
  steps: ['state'],
  claim: label(
    'The health register says whether there is a fault, and the coils say which.',
    'Регистр состояния показывает, есть ли отказ, а биты 2030–2033 показывают, какой.',
  ),
  needs: label('a fault of the device itself', 'отказ самого устройства'),
  judge({ image }) {
    const word = image.word('holding', HEALTH);
    if (!word) return undefined;
    const holds = Object.values(faultCoils).some((coil) => coil.decode(image));
    const coils = holds
      ? label('a coil names the fault', 'один из битов называет отказ')
      : label('no coil is on', 'ни один из битов не установлен');
    return {
      holds,
      seen: en`The register holds ${hex(word, 4)}, and ${coils}.`.ru`В регистре ${hex(word, 4)}, и ${coils}.`,
    };
  },
};

const remoteControl: Assumption = {
  id: 'rs83c.remoteControl',
  title: label('Remote control', 'Разрешение ТУ'),
  steps: ['settings'],
  claim: label('Remote control is allowed by FF or by 1.', 'ТУ разрешается значением FF или 1.'),
  needs: label('remote control allowed at the device', 'разрешение ТУ на устройстве'),
  judge({ image }) {
    const word = image.word('holding', 0x0059);
    if (!word) return undefined;
    const seen = en`Register 0059 holds ${hex(word)}.`.ru`В регистре 0059 значение ${hex(word)}.`;
    return { holds: word === 1 || word === 0xff, seen };
  },
};

const settingCodes: Assumption = {
  id: 'records.settingCodes',
  title: label('Changes of settings', 'Изменения уставок'),
  steps: ['events'],
  claim: label(
    'An event code from 0050 to 0200 is the address of the setting that changed.',
    'Код события от 0050 до 0200 — это адрес изменённой уставки.',
  ),
  needs: label('a change of a setting in the event journal', 'изменение уставки в журнале событий'),
  judge({ journals: { events = [] } }) {
    const changes = events.filter(({ type }) => type === 'settingChanged');
    const unnamed = changes.filter((record) => valueAt(record, ['setting', 'path']) === null).length;
    if (changes.length === 0) return undefined;
    const named = changes.length - unnamed;
    const seen = en`Changes that name a known setting: ${named} of ${changes.length}.`
      .ru`Изменений, в которых названа известная уставка: ${named} из ${changes.length}.`;
    return { holds: unnamed === 0, seen };
  },
};

export const assumptions: Assumptions = {
  list: [
    recognition(
      'rs83c.name',
      label('Its name begins with PC83-C.', 'Имя устройства начинается с PC83-C.'),
      nameplate.name,
    ),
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
