import { failureIn, type Assumption } from '../../device/assumption';
import type { Model } from '../../device/model';
import { isField } from '../../registers/description';
import type { Field } from '../../registers/field';
import { en, label } from '../../support/label';

const YEAR = 365 * 24 * 3_600_000;

const REGISTER_STEPS = ['state', 'settings'];

const reserved: Assumption = {
  id: 'all.reserved',
  title: label('Reserved registers', 'Резервные регистры'),
  claim: label(
    'Reserved registers either answer, or refuse with exception 02.',
    'Резервные регистры либо читаются, либо дают отказ с кодом 02.',
  ),
  steps: REGISTER_STEPS,
  judge(evidence) {
    if (!evidence.steps.includes('settings')) return undefined;
    const seen = label('All values and settings were read.', 'Все значения и уставки прочитаны.');
    return failureIn(evidence, REGISTER_STEPS) ?? { holds: true, seen };
  },
};

const year = (clock: Field): Assumption => ({
  id: 'all.year',
  title: label('The year', 'Год'),
  steps: ['state'],
  claim: label('A two-digit year is 20xx.', 'Год из двух цифр отсчитывается от 2000.'),
  needs: label('a clock that is set', 'установленные часы'),
  judge({ image, at }) {
    const time = String(clock.decode(image));
    const shown = time.slice(0, 4);
    const seen = en`The device’s clock shows the year ${shown}.`.ru`Часы устройства показывают ${shown} год.`;
    return Math.abs(Date.parse(time) - at) < YEAR ? { holds: true, seen } : undefined;
  },
});

export function commonAssumptions({ state: { clock } }: Model): Assumption[] {
  return clock && isField(clock) ? [reserved, year(clock)] : [reserved];
}
