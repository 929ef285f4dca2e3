import { recognition, type Assumption, type Assumptions } from '../../device/assumption';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { en, label } from '../../support/label';
import { settings } from './settings';
import { channels } from './state';

type Key = keyof typeof channels;
const KEYS = Object.keys(channels) as Key[];
const numbersOf = (keys: readonly Key[]): string => keys.map((key) => KEYS.indexOf(key) + 1).join(', ');
const channelsWith = (status: string, image: RegisterImage): Key[] =>
  KEYS.filter((key) => channels[key].status.decode(image) === status);

const byteOrder: Assumption = {
  id: 'alfalog.byteOrder',
  title: label('Byte order', 'Порядок байтов'),
  steps: ['identity', 'state'],
  claim: label(
    'The values show the byte order, and it is ABCD or CDAB.',
    'Порядок байтов определяется по значениям: ABCD или CDAB.',
  ),
  needs: label('a channel whose value is not 0', 'канал с ненулевым значением'),
  judge({ image }) {
    const invalid = numbersOf(channelsWith('invalid', image));
    if (invalid !== '')
      return {
        holds: false,
        seen: en`Channels with an impossible value: ${invalid}.`
          .ru`Каналы с невозможным значением: ${invalid}.`,
      };
    const [order, ...others] = image.byteOrders;
    if (!order || others.length > 0) return undefined;
    return {
      holds: ['ABCD', 'CDAB'].includes(order),
      seen: en`Only the order ${order} fits.`.ru`Подходит только порядок ${order}.`,
    };
  },
};

const units: Assumption = {
  id: 'alfalog.units',
  title: label('Units of measure', 'Единицы измерения'),
  steps: ['state', 'settings'],
  claim: label(
    'Units of measure count from 0, in the values as in the settings.',
    'Единицы измерения нумеруются с 0 и в значениях, и в настройках.',
  ),
  judge({ image }) {
    const unitsOf = (key: Key): unknown[] =>
      [channels[key].unit, settings.channels[key].unit].map((unit) => unit.decode(image));
    // Channel 3's settings are a question of their own.
    const known = KEYS.filter((key) => key !== 'ch3' && !unitsOf(key).includes(null));
    if (known.length === 0) return undefined;
    const differing = known.filter((key) => new Set(unitsOf(key)).size > 1);
    const holds = differing.length === 0;
    const numbers = numbersOf(holds ? known : differing);
    const seen = holds
      ? en`Channels whose value and setting have the same unit: ${numbers}.`
          .ru`Каналы, у которых единицы значения и настройки совпадают: ${numbers}.`
      : en`Channels whose value and setting have different units: ${numbers}.`
          .ru`Каналы, у которых единицы значения и настройки различаются: ${numbers}.`;
    return { holds, seen };
  },
};

const traitsOf = (image: RegisterImage, ...fields: Field[]): string =>
  fields.map((field) => String(field.decode(image))).join(' ');

const channel3: Assumption = {
  id: 'alfalog.channel3',
  title: label('Settings of channel 3', 'Настройки канала 3'),
  steps: ['state', 'settings'],
  claim: label(
    'The input settings of channel 3 start at 0064.',
    'Настройки входа канала 3 начинаются с 0064.',
  ),
  needs: label(
    'channels 3 and 4 with different units or decimal points',
    'каналы 3 и 4 с разными единицами или положением запятой',
  ),
  judge({ image }) {
    const { unit, decimalPoint } = settings.channels.ch3;
    const [third, fourth] = [channels.ch3, channels.ch4].map((own) => traitsOf(image, own.unit, own.point));
    const set = traitsOf(image, unit, decimalPoint);
    if (third === fourth || unit.decode(image) === null) return undefined;
    const holds = set === third;
    const seen = holds
      ? label(
          'The unit and the decimal point there are those of channel 3.',
          'Единица и положение запятой там такие же, как у канала 3.',
        )
      : label(
          'The unit or the decimal point there is not that of channel 3.',
          'Единица или положение запятой там не такие, как у канала 3.',
        );
    return { holds, seen };
  },
};

const burnoutLow: Assumption = {
  id: 'alfalog.burnoutLow',
  title: label('Sensor burnout', 'Обрыв датчика'),
  steps: ['state'],
  claim: label(
    'Low burnout is 260000000 or −260000000.',
    'Обрыв «вниз» передаётся как 260000000 или −260000000.',
  ),
  needs: label(
    'an open sensor on a channel whose burnout is set to go down the scale',
    'обрыв датчика на канале, который при обрыве уходит вниз шкалы',
  ),
  judge({ image }) {
    const numbers = numbersOf(channelsWith('burnoutLow', image));
    const seen = en`Channels that send this number: ${numbers}.`
      .ru`Каналы, которые передают это число: ${numbers}.`;
    return numbers === '' ? undefined : { holds: true, seen };
  },
};

/** @param plate the registers of the nameplate */
export const assumptionsFor = (plate: {
  name: Field<string>;
  serialHigh: Field;
  serialLow: Field;
}): Assumptions => ({
  identifying: [plate.serialHigh, plate.serialLow],
  list: [
    recognition(
      'alfalog.name',
      label(
        'Its name begins with KRN100, Альфалог or Alfalog.',
        'Имя начинается с KRN100, Альфалог или Alfalog.',
      ),
      plate.name,
    ),
    byteOrder,
    units,
    channel3,
    burnoutLow,
  ],
});
