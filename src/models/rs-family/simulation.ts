import * as nameplate from './nameplate';
import { HEALTH, INPUTS, LEDS, RELAYS, UNACKNOWLEDGED } from './signalling';
import type { RegisterImage } from '../../registers/image';
import type { Lookup } from '../../simulator/register-server';

export function writeNameplate(image: RegisterImage, name: string, unit: number): void {
  nameplate.name.encode(name, image);
  nameplate.specification.encode('SIMULATED', image);
  nameplate.version.major.encode(1, image);
  nameplate.version.minor.encode(4, image);
  nameplate.address.encode(unit, image);
  nameplate.baudRate.encode(9600, image);
}

export function resetLatches(image: RegisterImage): void {
  for (const address of [UNACKNOWLEDGED, LEDS]) image.store('holding', address, [0]);
}

const FIRST_BIT = 0x2000;

/**
 * Functions 01 and 02 show six registers bit by bit.
 * @param first the register at 2000, which differs between the two models
 */
export function registersAsBits(image: RegisterImage, first?: number): Lookup {
  const shown = [first, INPUTS, RELAYS, HEALTH, UNACKNOWLEDGED, LEDS];
  return (address) => {
    const index = (address - FIRST_BIT) >> 4;
    if (index < 0 || index >= shown.length) return undefined;
    const register = shown[index];
    return register === undefined ? 0 : ((image.word('holding', register) ?? 0) >> (address & 15)) & 1;
  };
}
