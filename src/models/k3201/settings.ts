import { choice } from '../../registers/codes';
import { scaled } from '../../registers/numbers';
import { lowByte } from '../../registers/place';
import { label } from '../../support/label';
import { withRole, type SettingsMap } from '../../device/setting';

export const FILTER_SECONDS = [0, 0.5, 1, 2] as const;
const BAUD_RATES = [2400, 4800, 9600, 19200, 28800, 38400, 57600, 76800, 115200, 153600, 230400] as const;

export const settings = {
  address: withRole('link', scaled(lowByte(0x0000), { min: 1, max: 255 })),
  baudRate: withRole('link', choice(lowByte(0x0001), BAUD_RATES)),
  filter: choice(lowByte(0x0002), FILTER_SECONDS, { unit: 's' }),
};

export const COMMIT = { address: 0x007f, value: 0xaa55 };

export const settingsMap: SettingsMap<typeof settings> = {
  fields: settings,
  terms: {
    address: label('Address', 'Сетевой адрес'),
    baudRate: label('Speed', 'Скорость RS-485'),
    filter: label('Input filter', 'Входной фильтр'),
  },
  writeStyle: 'single',
  commit: COMMIT,
};
