// The stages that measure a current. A РС80 has one group of settings.
import { computed, derived, type Field } from '../../registers/field';
import type { StageDescription } from '../../device/stage';
import { label, type Label } from '../../support/label';
import { moves } from './outputs';
import { protections } from './protections';
import { i0Ratio, phaseRatio, primary } from './scaling';
import { STAGE_LABELS } from './stages';

const [NO, YES] = [computed([], () => false as const), computed([], () => true)];

const wordUnless = (usual: string, field: Field): Field<Label | false> =>
  derived([field], (code) => code !== usual && (field.wordOf?.(code) ?? label(String(code))));

function stage(
  path: `${'overcurrent' | 'instantaneous' | 'earthFault'}${1 | 2}`,
  current: StageDescription['current'],
  own: Partial<StageDescription['fields']> = {},
): StageDescription {
  const { enabled, pickup, delay, blockedBy } = protections[path];
  const ratio = current === 'phase' ? phaseRatio : i0Ratio;
  return {
    path,
    label: STAGE_LABELS[path],
    current,
    fields: {
      enabled,
      opensBreaker: moves(`${path}Trip`, 'breakerOpen'),
      opensAtPickup: NO,
      pickup: primary(pickup, ratio),
      secondaryPickup: pickup,
      ratio,
      delay,
      inverseCurve: NO,
      acceleratedDelay: NO,
      blockedBy: wordUnless('off', blockedBy),
      isDirectional: NO,
      startsOnCurrent: YES,
      startsOnVoltage: NO,
      ...own,
    },
  };
}

function overcurrent(path: `overcurrent${1 | 2}`): StageDescription {
  const { curve, acceleration, acceleratedDelay } = protections[path];
  return stage(path, 'phase', {
    opensAtPickup: moves(`${path}Pickup`, 'breakerOpen'),
    inverseCurve: wordUnless('definite', curve),
    acceleratedDelay: derived([acceleration, acceleratedDelay], (isOn, delay) => isOn && delay),
  });
}

function earthFault(path: `earthFault${1 | 2}`): StageDescription {
  const { directional, startsOnCurrent, startsOnVoltage } = protections[path];
  return stage(path, 'earth', { isDirectional: directional, startsOnCurrent, startsOnVoltage });
}

export const stages: StageDescription[] = [
  overcurrent('overcurrent1'),
  overcurrent('overcurrent2'),
  stage('instantaneous1', 'phase'),
  stage('instantaneous2', 'phase'),
  earthFault('earthFault1'),
  earthFault('earthFault2'),
];
