import { en } from '../../../support/label';
import { FAULT_KINDS } from '../fault-codes';
import { settings } from '../settings';
import { STAGE_LABELS, type Stage } from '../stages';
import type { RegisterImage } from '../../../registers/image';
import { badInput } from '../../../support/errors';
import { roundTo } from '../../../support/format';
import type { Properties } from '../../../support/properties';

const PHASE_SETS = ['A', 'B', 'C', 'AB', 'BC', 'CA', 'ABC'] as const;
const RECLOSURES = ['none', 'succeeds', 'fails', 'doesNotClose'] as const;
/** In secondary amperes. */
const CURRENTS = { phase: { usual: 18.5, max: 150 }, earth: { usual: 1.25, max: 20 } };
const ABOVE_PICKUP = 1.2;

export interface Fault {
  stage: Stage;
  phases: (typeof PHASE_SETS)[number];
  /** Secondary amperes. */
  current: number;
  /** What follows the trip. Without it, the trip is held for a poll to see, and the breaker stays closed. */
  reclose?: (typeof RECLOSURES)[number];
}

/** A fault, and what the relay's settings make of it. */
export interface PlannedFault extends Fault {
  code: number;
  measuredIn: 'phase' | 'earth' | undefined;
  pickup: number;
  /** Seconds. */
  delay: number;
}

export function codeOf(type: string): number {
  return [...FAULT_KINDS].find(([, kind]) => kind.type === type)?.[0] ?? 0;
}

/** Throws BAD_INPUT for a fault on which the stage would not trip. */
export function planFault(options: Properties, image: RegisterImage): PlannedFault {
  const stage = options.choice('stage', Object.keys(STAGE_LABELS) as Stage[], 'overcurrent1');
  const code = codeOf(stage);
  const measuredIn = FAULT_KINDS.get(code)?.current;
  const own = settings[stage];
  const pickup = ('pickup' in own && own.pickup.decode(image)) || 0;
  const delay = ('delay' in own && own.delay.decode(image)) || 0;
  const { usual, max } = CURRENTS[measuredIn ?? 'phase'];
  const enough = Math.max(pickup, Math.min(max, roundTo(ABOVE_PICKUP * pickup, 2)));
  const current = options.number('current', { min: 0.01, max }, Math.max(usual, enough));
  const phases = options.choice('phases', PHASE_SETS, measuredIn === 'earth' ? 'A' : 'AB');
  const reclose = options.has('reclose') ? options.choice('reclose', RECLOSURES) : undefined;
  if (!own.enabled.decode(image)) {
    throw badInput(
      en`"stage" is ${stage}, which is switched off. Enable it, or take another.`
        .ru`В "stage" указана выведенная ступень ${stage}. Введите её или выберите другую.`,
    );
  }
  if (current < pickup) {
    const finding = en`"current" is ${current} A, and ${stage} picks up at ${pickup} A`
      .ru`"current" равно ${current} А, а ступень ${stage} пускается при ${pickup} А`;
    throw badInput(
      en`${finding}. Raise it, or leave it out.`.ru`${finding}. Увеличьте ток или не задавайте его.`,
    );
  }
  return { stage, phases, current, reclose, code, measuredIn, pickup, delay };
}
