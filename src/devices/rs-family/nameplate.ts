// The РС80 and the РС83-C begin their maps alike.
import { choice } from '../../registers/codes';
import { derived } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { scaled } from '../../registers/numbers';
import { highByte, lowByte } from '../../registers/place';
import { planReads } from '../../registers/read-plan';
import { text } from '../../registers/text';
import { quote } from '../../support/format';
import type { Recognition } from '../model';
import type { UnitAccess } from '../unit-access';

export const UNITS = { min: 1, max: 247 };

export const name = text(0x0000, 3);
export const specification = text(0x0006, 7);
export const version = { major: scaled(highByte(0x000f)), minor: scaled(lowByte(0x000f)) };
export const firmware = derived([version.major, version.minor], (major, minor) => `${major}.${minor}`);
export const address = scaled(0x0010, UNITS);
export const baudRate = choice(
  0x0011,
  [1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 76800, 115200],
);

// The letters may be Latin or Cyrillic.
const RELAYS = {
  rs80: { pattern: /^[PР][CС] ?80/, title: 'a РС80' },
  rs83c: { pattern: /^[PР][CС] ?83-?[CС]/, title: 'a РС83-C' },
};
const ANY_RELAY = /^[PР][CС] ?\d\d/;
const NAME_PLAN = planReads([name]);

async function readName(access: UnitAccess, image: RegisterImage): Promise<string> {
  await access.loadIfServed(NAME_PLAN, image);
  return name.decode(image) ?? '';
}

function titleOf(found: string): string {
  const relay = Object.values(RELAYS).find(({ pattern }) => pattern.test(found));
  return relay?.title ?? `a device that calls itself ${quote(found)}`;
}

export async function recogniseRelay(
  id: keyof typeof RELAYS,
  access: UnitAccess,
  image: RegisterImage,
): Promise<Recognition> {
  const found = await readName(access, image);
  if (RELAYS[id].pattern.test(found)) return { is: 'yes' };
  // Other models hold small numbers here, which are no text.
  const isBlank = name.slots.every((slot) =>
    (image.words(slot) ?? []).every((word) => word === 0 || word === 0xffff),
  );
  if (isBlank) return { is: 'unsure' };
  return { is: 'no', found: /^\P{Cc}+$/u.test(found) ? titleOf(found) : 'some other kind of device' };
}

/** For the models that have no name of their own to show. */
export async function ruleOutRelays(access: UnitAccess, image: RegisterImage): Promise<Recognition> {
  const found = await readName(access, image);
  return ANY_RELAY.test(found) ? { is: 'no', found: titleOf(found) } : { is: 'unsure' };
}
