import { choice } from '../../registers/codes';
import { scaled } from '../../registers/numbers';
import { lowByte } from '../../registers/place';

export const FILTER_SECONDS = [0, 0.5, 1, 2] as const;

export const settings = {
  address: scaled(lowByte(0x0000), { min: 1, max: 255 }),
  baudRate: choice(
    lowByte(0x0001),
    [2400, 4800, 9600, 19200, 28800, 38400, 57600, 76800, 115200, 153600, 230400],
  ),
  filter: choice(lowByte(0x0002), FILTER_SECONDS),
};
