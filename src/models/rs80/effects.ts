// When a РС80 trips and recloses.
import { derived, fieldOf, type Field } from '../../registers/field';
import { above, chosenBy, upTo, when, type EffectCondition, type Effect } from '../../device/effect';
import { RELAY_SIGNALS } from './masks';
import { moves, relays, works, type Signal } from './outputs';
import { protections } from './protections';
import type { Stage } from './stages';

const { autoreclose, external, loadShedding } = protections;
const FULL_CIRCLE = 360;

type PhaseStage = typeof protections.instantaneous1 | typeof protections.overcurrent1;
type EarthFaultStage = typeof protections.earthFault1;

/** The value while its option is on, and otherwise one that stands for its absence. */
const ifOn = <T, U>(option: Field<boolean>, value: Field<T>, otherwise: U): Field<T | U> =>
  derived([option, value], (isOn, own) => (isOn ? own : otherwise));

const onInput = (input: Field): EffectCondition[] => [
  when(derived([input], (name) => name !== 'off')),
  chosenBy(input),
];

const picksUp = (stage: PhaseStage): EffectCondition[] => [
  when(stage.enabled),
  chosenBy(stage.blockedBy, 'off'),
  above(stage.pickup),
  above(stage.resetRatio),
];

/** The manual gives no formula for the curves, so none counts as slower than another. */
const phaseTrip = (stage: PhaseStage): EffectCondition[] => [
  ...picksUp(stage),
  above(stage.delay),
  chosenBy('curve' in stage ? stage.curve : derived([], () => 'definite')),
  above('curve' in stage ? ifOn(stage.acceleration, stage.acceleratedDelay, Infinity) : fieldOf(Infinity)),
];

const earthFaultBasics = (stage: EarthFaultStage): EffectCondition[] => [
  when(stage.enabled),
  chosenBy(stage.blockedBy, 'off'),
  above(stage.delay),
  chosenBy(ifOn(stage.directional, stage.characteristicAngle, 'any'), 'any'),
  upTo(ifOn(stage.directional, stage.sectorWidth, FULL_CIRCLE)),
];

export const hasNoStart = (stage: EarthFaultStage): Field<boolean> =>
  derived([stage.startsOnCurrent, stage.startsOnVoltage], (onCurrent, onVoltage) => !onCurrent && !onVoltage);

/** Each start condition that is on must be met. */
const earthFaultTrip = (stage: EarthFaultStage): EffectCondition[] => [
  ...earthFaultBasics(stage),
  when(derived([hasNoStart(stage)], (hasNone) => !hasNone)),
  above(ifOn(stage.startsOnCurrent, stage.pickup, 0)),
  above(ifOn(stage.startsOnVoltage, stage.voltagePickup, 0)),
];

/** The manual leaves open whether one start condition is enough, and what a stage does with neither. */
const otherEarthFaultReadings = (stage: EarthFaultStage): Effect[] =>
  [
    [when(stage.startsOnCurrent), above(stage.pickup)],
    [when(stage.startsOnVoltage), above(stage.voltagePickup)],
    [when(hasNoStart(stage))],
  ].map((start) => ({ conditions: [...earthFaultBasics(stage), ...start], isDoubtful: true }));

const TRIPS: Readonly<Record<Stage, { conditions: EffectCondition[]; group?: string }>> = {
  overcurrent1: { conditions: phaseTrip(protections.overcurrent1), group: 'phase' },
  overcurrent2: { conditions: phaseTrip(protections.overcurrent2), group: 'phase' },
  instantaneous1: { conditions: phaseTrip(protections.instantaneous1), group: 'phase' },
  instantaneous2: { conditions: phaseTrip(protections.instantaneous2), group: 'phase' },
  earthFault1: { conditions: earthFaultTrip(protections.earthFault1), group: 'earth' },
  earthFault2: { conditions: earthFaultTrip(protections.earthFault2), group: 'earth' },
  external: { conditions: [when(external.enabled), ...onInput(external.input), above(external.delay)] },
  loadShedding: { conditions: [when(loadShedding.enabled), ...onInput(loadShedding.input)] },
};
export const STAGES = Object.keys(TRIPS) as Stage[];

export const isAutorecloseOn = derived([autoreclose.shots], (shots) => shots !== 0);
const hasSecondShot = derived([autoreclose.shots], (shots) => shots !== 0 && shots !== 1);

const RECLOSES: EffectCondition[] = [
  when(isAutorecloseOn),
  chosenBy(autoreclose.blockedBy, 'off'),
  chosenBy(autoreclose.breakerContact),
  above(autoreclose.readyTime),
  above(autoreclose.firstDelay),
  above(ifOn(hasSecondShot, autoreclose.secondDelay, Infinity)),
];

const reclosure = (start: EffectCondition[]): Effect[] => [
  { conditions: [...RECLOSES, ...start] },
  { conditions: [...RECLOSES, ...start, when(moves('autoreclose', 'breakerClose'))] },
];

function effectsOfStage(name: Stage): Effect[] {
  const { conditions, group } = TRIPS[name];
  const stage = protections[name];
  const signal = `${name}Trip` as const;
  const recloses = when(
    'startsAutoreclose' in stage ? stage.startsAutoreclose : autoreclose.afterLoadShedding,
  );
  return [
    { conditions, isProtection: true },
    { conditions: [...conditions, when(moves(signal, 'breakerOpen'))], isProtection: true, group },
    { conditions: [...conditions, recloses, when(isAutorecloseOn)] },
    ...reclosure([recloses]),
    { conditions: [...conditions, recloses, ...RECLOSES], isDoubtful: true },
    // Nothing keeps KL4 from being wired to a trip coil.
    { conditions: [...conditions, when(works(signal, relays.kl4))], isDoubtful: true },
  ];
}

export const effects: Effect[] = [
  ...STAGES.flatMap(effectsOfStage),
  ...[protections.earthFault1, protections.earthFault2].flatMap(otherEarthFaultReadings),
  ...(['overcurrent1', 'overcurrent2'] as const).map((name) => ({
    conditions: [...picksUp(protections[name]), when(moves(`${name}Pickup`, 'breakerOpen'))],
  })),
  ...reclosure(onInput(autoreclose.startedBy)),
  // The paths themselves, whether or not their stages are on.
  ...(Object.keys(RELAY_SIGNALS) as Signal[]).flatMap((signal) => [
    { conditions: [when(moves(signal, 'breakerOpen'))], isProtection: signal.endsWith('Trip') },
    { conditions: [when(moves(signal, 'breakerClose'))] },
  ]),
];
