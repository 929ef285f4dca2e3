// The РС80 and the РС83-C begin their maps alike.
import { choice } from '../../registers/codes';
import { derived } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { scaled } from '../../registers/numbers';
import { highByte, lowByte } from '../../registers/place';
import { planReads } from '../../registers/read-plan';
import { text } from '../../registers/text';
import { quote } from '../../support/format';
import type { Recognition } from '../../device/model';
import { serves, UNKNOWN_KIND, unsureIf } from '../../device/recognition';
import type { UnitAccess } from '../../device/unit-access';
import { en, type Label } from '../../support/label';
import { hasControlCharacter } from '../../support/windows1251';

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
const FAMILY_NAME = /^[PР][CС] ?(\d\d)(-?[CС])?/;
/** Never written, spaces, or erased. */
const BLANKS = [0x0000, 0x2020, 0xffff];
const NAME_PLAN = planReads([name]);

async function readName(access: UnitAccess, image: RegisterImage): Promise<string> {
  // Models that are tried one after another share the image.
  if (name.decode(image) === null) await serves(access, NAME_PLAN, image);
  return name.decode(image) ?? '';
}

function titleOf(found: string): Label {
  const [, number, variant] = FAMILY_NAME.exec(found) ?? [];
  const title = `РС${number}${variant ? '-C' : ''}`;
  return number
    ? en`a ${title}`.ru`${title}`
    : en`a device that calls itself ${quote(found)}`.ru`устройство, которое называет себя ${quote(found)}`;
}

/** @param fits for a unit with a blank name: reads other registers, and says whether they are as this model's */
export async function recogniseRelay(
  ownName: RegExp,
  access: UnitAccess,
  image: RegisterImage,
  fits: () => Promise<boolean>,
): Promise<Recognition> {
  const found = await readName(access, image);
  if (ownName.test(found)) return { is: 'yes' };
  const isBlank = name.slots.every((slot) =>
    (image.words(slot) ?? []).every((word) => BLANKS.includes(word)),
  );
  if (isBlank) return unsureIf(await fits());
  // Other models hold small numbers here, which are no text.
  return found === '' || hasControlCharacter(found) ? UNKNOWN_KIND : { is: 'no', found: titleOf(found) };
}

/** For the models that have no name here. Undefined if the unit is no relay. */
export async function ruleOutRelays(
  access: UnitAccess,
  image: RegisterImage,
): Promise<Recognition | undefined> {
  const found = await readName(access, image);
  return FAMILY_NAME.test(found) ? { is: 'no', found: titleOf(found) } : undefined;
}
