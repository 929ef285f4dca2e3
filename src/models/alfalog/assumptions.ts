import { recognition, valuesOf, type Assumption, type Assumptions } from '../../device/assumption';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { label } from '../../support/label';
import { mapValues } from '../../support/tree';
import { settings } from './settings';
import { channels } from './state';

type Key = keyof typeof channels;
const KEYS = Object.keys(channels) as Key[];
const STATUSES = mapValues(channels, ({ status }) => status);

const byteOrder: Assumption = {
  id: 'alfalog.byteOrder',
  claim: label(
    'The values show the byte order, and it is ABCD or CDAB.',
    'Порядок байтов определяется по значениям: ABCD или CDAB.',
  ),
  needs: label('a channel whose value is not 0', 'канал с ненулевым значением'),
  judge({ image }) {
    const isInvalid = Object.values(STATUSES).some((status) => status.decode(image) === 'invalid');
    if (isInvalid) return { holds: false, seen: valuesOf(STATUSES, image) };
    const [order, ...others] = image.byteOrders;
    return order && others.length === 0
      ? { holds: ['ABCD', 'CDAB'].includes(order), seen: order }
      : undefined;
  },
};

const units: Assumption = {
  id: 'alfalog.units',
  claim: label(
    'Units of measure count from 0, in the values as in the settings.',
    'Единицы измерения нумеруются с 0 и в значениях, и в настройках.',
  ),
  judge({ image }) {
    // Channel 3's settings are a question of their own.
    const pairs = KEYS.filter((key) => key !== 'ch3')
      .map((key) => [channels[key].unit.decode(image), settings.channels[key].unit.decode(image)])
      .filter((pair) => !pair.includes(null));
    if (pairs.length === 0) return undefined;
    return {
      holds: pairs.every(([one, other]) => one === other),
      seen: pairs.map((pair) => pair.join(' / ')).join(', '),
    };
  },
};

const traitsOf = (image: RegisterImage, ...fields: Field[]): string =>
  fields.map((field) => String(field.decode(image))).join(' ');

const channel3: Assumption = {
  id: 'alfalog.channel3',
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
    return { holds: set === third, seen: `${third ?? ''} / ${set}` };
  },
};

const burnoutLow: Assumption = {
  id: 'alfalog.burnoutLow',
  claim: label(
    'Low burnout is 260000000 or −260000000.',
    'Обрыв «вниз» передаётся как 260000000 или −260000000.',
  ),
  needs: label(
    'an open sensor on a channel set to downScale',
    'обрыв датчика на канале с настройкой downScale',
  ),
  judge({ image }) {
    const key = KEYS.find((one) => STATUSES[one].decode(image) === 'burnoutLow');
    return key && { holds: true, seen: valuesOf({ [key]: channels[key].counts }, image) };
  },
};

/** @param plate the registers of the nameplate */
export const assumptionsFor = (plate: Record<'name' | 'serialHigh' | 'serialLow', Field>): Assumptions => ({
  identifying: [plate.serialHigh, plate.serialLow],
  list: [
    recognition(
      'alfalog.name',
      label(
        'Its name begins with KRN100, Альфалог or Alfalog.',
        'Имя начинается с KRN100, Альфалог или Alfalog.',
      ),
      { name: plate.name },
    ),
    byteOrder,
    units,
    channel3,
    burnoutLow,
  ],
});
