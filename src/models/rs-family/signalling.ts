// The registers that the РС80 and the РС83-C have at the same addresses, in the same formats.
import { flag } from '../../registers/codes';
import type { Field } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { bit, highByte, lowByte } from '../../registers/place';
import { wallClock } from '../../registers/wall-clock';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { inputLabel, ledLabel, relayLabel, signal } from '../../device/point';

export const INPUTS = 0x0021;
export const RELAYS = 0x0022;
export const LEDS = 0x0023;
export const HEALTH = 0x0024;
export const UNACKNOWLEDGED = 0x0025;

/** What a watch reads. The LEDs are left out, because they may flash. */
export const SIGNAL_WORDS = [INPUTS, RELAYS, HEALTH, UNACKNOWLEDGED].map((address) => scaled(address));

/** Format F16: two parts to a register. */
export const packedTime = (base: number) => ({
  year: highByte(base),
  month: lowByte(base),
  day: highByte(base + 1),
  hour: lowByte(base + 1),
  minute: highByte(base + 2),
  second: lowByte(base + 2),
});

export const deviceClock = wallClock({ ...packedTime(0x0028), centisecond: highByte(0x002b) });

type Names = readonly Field<string>[];

export const inputs = <N extends number>(count: N, names: Names = []) =>
  numbered('di', count, (index, number) =>
    signal(flag(bit(INPUTS, index)), inputLabel(number), { nameInDevice: names[index] }),
  );

export const relays = <N extends number>(count: N, names: Names = []) =>
  numbered('kl', count, (index, number) =>
    signal(flag(bit(RELAYS, index)), relayLabel(number), { nameInDevice: names[index] }),
  );

export const leds = <N extends number>(count: N) =>
  numbered('vd', count, (index, number) => signal(flag(bit(LEDS, index)), ledLabel(number)));

/** Any bit counts against it, also one that the manual calls reserved. */
export const healthOk = signal(
  flag(HEALTH, { inverted: true }),
  label('Device self-test', 'Состояние устройства'),
  {
    severity: 'warning',
    normal: true,
  },
);

export const UNACKNOWLEDGED_LABEL = label('not acknowledged', 'не сквитировано');
