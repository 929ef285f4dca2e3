import { flag } from '../../registers/codes';
import { label } from '../../support/label';
import { guard, type Coil } from '../../device/command-set';
import { RELAYS } from './signalling';

export const FIRST_COIL = 0x3000;

export const acknowledge: Coil = { address: 0x3010, label: label('Reset relay', 'Сброс') };

export const autoSummerTime = flag(0x002d);

export const guards = [
  guard('link', 0x0010, 0x0012),
  // Some firmware takes a register write for a coil's.
  guard('output', RELAYS),
  guard('output', FIRST_COIL, 0x301f),
];
