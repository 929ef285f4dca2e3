// What may be amiss with the settings of a РС80 as a whole.
import { derived, type Field } from '../../registers/field';
import type { Check } from '../../device/effect';
import { en, label, type Label } from '../../support/label';
import { hasNoStart, isAutorecloseOn, STAGES } from './effects';
import { moves } from './outputs';
import { protections } from './protections';
import type { Stage } from './stages';

const DELAYED = ['overcurrent1', 'overcurrent2'] as const;
const INSTANTANEOUS = ['instantaneous1', 'instantaneous2'] as const;

const all = (...flags: Field<boolean>[]): Field<boolean> => derived(flags, (...are) => are.every(Boolean));
const not = (flag: Field<boolean>): Field<boolean> => derived([flag], (is) => !is);
const isBelow = (first: Field<number>, second: Field<number>): Field<boolean> =>
  derived([first, second], (one, other) => one < other);

/** Of a stage that is on. */
const check = (stage: Stage, key: string, isAmiss: Field<boolean>, finding: Label): Check => ({
  path: `${stage}.${key}`,
  isAmiss: all(protections[stage].enabled, isAmiss),
  message: en`"${stage}" is on, but ${finding}.`.ru`Ступень "${stage}" введена, но ${finding}.`,
});

function pathChecks(stage: Stage): Check[] {
  const signal = `${stage}Trip` as const;
  const opens = moves(signal, 'breakerOpen');
  const noPath = en`no output opens the breaker when it trips. To have one do so, add "${signal}" to the signals of a relay whose action is breakerOpen, or of the deshunt`
    .ru`при её срабатывании ни один выход не отключает выключатель. Добавьте "${signal}" в сигналы реле с действием breakerOpen или в сигналы дешунтирования`;
  const closes = en`its trip would close the breaker. Take "${signal}" out of the signals of every relay whose action is breakerClose`
    .ru`её срабатывание включило бы выключатель. Уберите "${signal}" из сигналов всех реле с действием breakerClose`;
  return [
    { ...check(stage, 'enabled', not(opens), noPath), interlock: { name: 'tripPath', after: opens } },
    { ...check(stage, 'enabled', moves(signal, 'breakerClose'), closes), isFault: true },
  ];
}

function gradingCheck(stage: (typeof INSTANTANEOUS)[number], delayed: (typeof DELAYED)[number]): Check {
  const { enabled, pickup } = protections[delayed];
  const isAmiss = all(enabled, isBelow(protections[stage].pickup, pickup));
  return check(
    stage,
    'pickup',
    isAmiss,
    en`its pickup is below that of the delayed stage "${delayed}"`
      .ru`её уставка ниже, чем у ступени с выдержкой времени "${delayed}"`,
  );
}

function accelerationCheck(stage: (typeof DELAYED)[number]): Check {
  const { acceleration, acceleratedDelay, delay, curve } = protections[stage];
  const isDefinite = derived([curve], (name) => name === 'definite');
  const isAmiss = all(acceleration, isDefinite, isBelow(delay, acceleratedDelay));
  return check(
    stage,
    'acceleratedDelay',
    isAmiss,
    label('its accelerated delay is longer than its delay', 'её выдержка при ускорении больше обычной'),
  );
}

function inputCheck(stage: 'external' | 'loadShedding'): Check {
  const hasNone = derived([protections[stage].input], (input) => input === 'off');
  return check(
    stage,
    'input',
    hasNone,
    label('it has no input, and so never trips', 'ей не назначен вход, поэтому она никогда не сработает'),
  );
}

export const checks: Check[] = [
  ...STAGES.flatMap(pathChecks),
  ...INSTANTANEOUS.flatMap((stage) => DELAYED.map((delayed) => gradingCheck(stage, delayed))),
  ...DELAYED.map(accelerationCheck),
  ...(['earthFault1', 'earthFault2'] as const).map((stage) =>
    check(
      stage,
      'startsOnCurrent',
      hasNoStart(protections[stage]),
      label('it starts on neither 3I0 nor 3U0', 'она не пускается ни по 3I0, ни по 3U0'),
    ),
  ),
  inputCheck('external'),
  inputCheck('loadShedding'),
  {
    path: 'autoreclose.shots',
    isAmiss: all(isAutorecloseOn, not(moves('autoreclose', 'breakerClose'))),
    message: label(
      '"autoreclose" is on, but is not among the signals of a relay whose action is breakerClose.',
      'АПВ ("autoreclose") введено, но его нет в сигналах реле с действием breakerClose.',
    ),
  },
];
