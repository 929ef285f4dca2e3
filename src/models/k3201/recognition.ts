// A К-3201 has no name in its registers. It is known by valid settings, and by the two copies of its words.
import type { Recognition } from '../../device/model';
import { ignoreNotInMap, UNKNOWN_KIND, unsureIf } from '../../device/recognition';
import type { UnitAccess } from '../../device/unit-access';
import { ignoreLastingRefusal } from '../../modbus/exceptions';
import { decode } from '../../registers/description';
import { RegisterImage } from '../../registers/image';
import { planValues } from '../../registers/read-plan';
import { ruleOutRelays } from '../rs-family/nameplate';
import { readManufacturer } from './functions';
import { settings } from './settings';
import { FIRST_COPY_OF_WORDS, WORDS, wordsOf } from './state';

const SETTING_WORDS = { space: 'holding', address: 0x0000, count: 3 } as const;
/** One read. It crosses the accumulators, and no part of it starts at them. */
const COPIES_PLAN = planValues([FIRST_COPY_OF_WORDS, WORDS].flatMap(wordsOf));
/** Its place among the eight words. */
const STRETCHED_HIGH_5S = 5;

const isBlank = (words: readonly number[]): boolean => words.every((word) => word === 0);

/** An input that is on in a filtered or stretched word is on in the longest-stretched one. These words break that. */
function misfitsIn(words: readonly number[]): number[] {
  const longest = words[STRETCHED_HIGH_5S] ?? 0;
  return words.flatMap((word, index) => (index > 0 && (word & ~longest) !== 0 ? [index] : []));
}

export function oddity(image: RegisterImage): string | undefined {
  const words = image.words(WORDS) ?? [];
  return isBlank(words) ? 'zeros' : misfitsIn(words).join() || undefined;
}

async function readCopies(access: UnitAccess): Promise<{ words: number[]; agree: boolean }> {
  const image = new RegisterImage(access.bus.config.timezone);
  await access.load(COPIES_PLAN, image);
  const words = image.words(WORDS) ?? [];
  return { words, agree: String(words) === String(image.words(FIRST_COPY_OF_WORDS)) };
}

export async function recognise(access: UnitAccess, image: RegisterImage): Promise<Recognition> {
  // This brings the settings too: they stand where a relay has its name.
  const relay = await ruleOutRelays(access, image);
  if (relay) return relay;
  const stored = image.words(SETTING_WORDS);
  if (!stored) return UNKNOWN_KIND;
  const { address, baudRate, filter } = decode(settings, image);
  const areBytes = stored.every((word) => word <= 0xff);
  // A gateway may map addresses, so another address does not speak against it.
  const hasOwnAddress = areBytes && address === access.unit;
  const areValid =
    (address !== 0 || access.unit === 0) && typeof baudRate === 'number' && typeof filter === 'number';
  if (!areValid && !areBytes) return UNKNOWN_KIND;

  // A gateway may refuse these registers, with any code.
  let copies = await readCopies(access).catch(areValid ? ignoreLastingRefusal : ignoreNotInMap);
  // An input may have changed while the reply was being made.
  if (copies?.agree === false) copies = await readCopies(access);
  if (!copies) return unsureIf(areValid);
  const { words, agree } = copies;
  if (!agree) return unsureIf(areValid && areBytes && !isBlank(words) && misfitsIn(words).length === 0);
  if (!isBlank(words)) return areValid ? { is: 'yes' } : unsureIf(address !== 0 && new Set(words).size > 1);

  // With every input off, the copies agree on any device that answers zeros.
  if (!areValid) return unsureIf(hasOwnAddress);
  if (!isBlank(stored)) return { is: 'yes', isWeak: !hasOwnAddress };
  return (await readManufacturer(access).catch(ignoreNotInMap)) ? { is: 'yes' } : UNKNOWN_KIND;
}
