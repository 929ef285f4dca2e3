import { valuesOf, type Assumption } from '../../device/assumption';
import type { Model } from '../../device/model';
import { isField } from '../../registers/description';
import type { Field } from '../../registers/field';
import { label } from '../../support/label';

const YEAR = 365 * 24 * 3_600_000;

const reserved: Assumption = {
  id: 'all.reserved',
  claim: label(
    'Reserved registers either answer, or refuse with exception 02.',
    'Резервные регистры либо читаются, либо дают отказ с кодом 02.',
  ),
  judge({ steps, failures }) {
    const failed = ['state', 'settings'].flatMap((name) => {
      const failure = failures[name];
      return failure ? `${name}: ${failure.code} ${JSON.stringify(failure.cause ?? {})}` : [];
    });
    if (!steps.includes('settings')) return undefined;
    return { holds: failed.length === 0, seen: failed.join(', ') };
  },
};

const year = (clock: Field): Assumption => ({
  id: 'all.year',
  claim: label('A two-digit year is 20xx.', 'Год из двух цифр означает 20xx.'),
  needs: label('a clock that is set', 'установленные часы'),
  judge({ image, at }) {
    const isNear = Math.abs(Date.parse(String(clock.decode(image))) - at) < YEAR;
    return isNear ? { holds: true, seen: valuesOf({ clock }, image) } : undefined;
  },
});

export function commonAssumptions({ state: { clock } }: Model): Assumption[] {
  return clock && isField(clock) ? [reserved, year(clock)] : [reserved];
}
