// Where the blocks of settings begin, and the settings that a poll needs. The manual counts in decimal.
import { choice, wordChoice } from '../../registers/codes';
import { float, scaled } from '../../registers/numbers';
import { highByte, lowByte } from '../../registers/place';
import { text } from '../../registers/text';
import { label } from '../../support/label';

export const channelBase = (index: number): number => 20 * index;
export const mathBase = (index: number): number => 80 + 149 * index;
export const NETWORK_BASE = 744;

export const unitText = (address: number) => text(address, 3, { terminated: true });
export const channelUnit = (index: number) => unitText(channelBase(index) + 11);
export const mathUnit = (index: number) => unitText(mathBase(index) + 1);

export const channelFloats = (index: number) => ({
  coldJunctionCorrection: float(channelBase(index) + 3, { unit: '°C' }),
  scaleLow: float(channelBase(index) + 5),
  scaleHigh: float(channelBase(index) + 7),
  offset: float(channelBase(index) + 9),
  barLow: float(channelBase(index) + 16),
  barHigh: float(channelBase(index) + 18),
});

export const UNITS = { min: 0, max: 255 };

export const port = {
  address: scaled(highByte(NETWORK_BASE), UNITS),
  interface: wordChoice(lowByte(NETWORK_BASE), { rs485: label('RS-485'), ethernet: label('Ethernet') }),
  baudRate: choice(highByte(NETWORK_BASE + 1), [9600, 19200, 38400, 57600, 115200]),
};
