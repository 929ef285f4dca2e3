import { language } from '../common/text';

/** Milliseconds after which a reading is marked as old. */
const OLD_AFTER = 60_000;

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

export const isOld = (age = 0): boolean => age > OLD_AFTER;

/** Such as "5 min. ago". */
export function ageText(age: number): string {
  const [unit, length] = UNITS.find(([, one]) => age >= one) ?? (['second', 1000] as const);
  return new Intl.RelativeTimeFormat(language(), { style: 'short' }).format(-Math.floor(age / length), unit);
}
