import { FAULT_KINDS } from '../../devices/rs80/fault-codes';
import { settings } from '../../devices/rs80/settings';
import { STAGE_LABELS, type Stage } from '../../devices/rs80/stages';
import type { RegisterImage } from '../../registers/image';
import { SubstationError } from '../../support/errors';
import { roundTo } from '../../support/format';
import type { Properties } from '../../support/properties';

const PHASE_SETS = ['A', 'B', 'C', 'AB', 'BC', 'CA', 'ABC'] as const;
/** In secondary amperes. */
const CURRENTS = { phase: { usual: 18.5, max: 150 }, earth: { usual: 1.25, max: 20 } };
const ABOVE_PICKUP = 1.2;

export interface Fault {
  stage: Stage;
  phases: (typeof PHASE_SETS)[number];
  /** Secondary amperes. */
  current: number;
}

/** A fault, and what the relay's settings make of it. */
export interface PlannedFault extends Fault {
  code: number;
  measuredIn: 'phase' | 'earth' | undefined;
  pickup: number;
  /** Seconds. */
  delay: number;
}

/** Throws BAD_INPUT for a fault on which the stage would not trip. */
export function planFault(options: Properties, image: RegisterImage): PlannedFault {
  const stage = options.choice('stage', Object.keys(STAGE_LABELS) as Stage[], 'overcurrent1');
  const [code = 0, kind] = [...FAULT_KINDS].find(([, { type }]) => type === stage) ?? [];
  const measuredIn = kind?.current;
  const own = settings[stage];
  const pickup = ('pickup' in own && own.pickup.decode(image)) || 0;
  const delay = ('delay' in own && own.delay.decode(image)) || 0;
  const { usual, max } = CURRENTS[measuredIn ?? 'phase'];
  const enough = Math.max(pickup, Math.min(max, roundTo(ABOVE_PICKUP * pickup, 2)));
  const current = options.number('current', { min: 0.01, max }, Math.max(usual, enough));
  const phases = options.choice('phases', PHASE_SETS, measuredIn === 'earth' ? 'A' : 'AB');
  if (!own.enabled.decode(image)) {
    throw new SubstationError(
      'BAD_INPUT',
      `"stage" is ${stage}, which is switched off. Enable it, or take another.`,
    );
  }
  if (current < pickup) {
    const finding = `"current" is ${current} A, and ${stage} picks up at ${pickup} A`;
    throw new SubstationError('BAD_INPUT', `${finding}. Raise it, or leave it out.`);
  }
  return { stage, phases, current, code, measuredIn, pickup, delay };
}
