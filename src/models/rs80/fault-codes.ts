import { joinLabels, label, type Label } from '../../support/label';
import { FAULT, type Meaning } from '../../device/journal';
import type { Severity } from '../../device/point';
import { typeWordsOf, unknownCode } from '../rs-family/journal';
import { AUTORECLOSE_LABELS, STAGE_LABELS, TRIP_LABEL, WORN_OUT_LABEL, type Stage } from './stages';

export interface FaultKind {
  readonly type: string;
  readonly label: Label;
  /** Which current the fault is measured in, if any. */
  readonly current?: 'phase' | 'earth';
  /** Default: alarm, so that a code which the manual does not list is not overlooked. */
  readonly severity?: Severity;
  /** Its flag among the unacknowledged. */
  readonly latch?: string;
}

const stage = (type: Stage, current?: FaultKind['current']): FaultKind => ({
  type,
  label: STAGE_LABELS[type],
  current,
  latch: type,
});

const RECLOSE_OUTCOMES = [
  ['Operated', label('operated', 'работа'), 'info'],
  ['NoClose', label('did not close', 'нет включения'), 'alarm'],
  ['Failed', label('unsuccessful', 'неуспешное'), 'alarm'],
  ['Succeeded', label('successful', 'успешное'), 'info'],
] as const;

const reclose = (firstCode: number, type: string, text: Label): [number, FaultKind][] =>
  RECLOSE_OUTCOMES.map(([outcome, outcomeText, severity], index) => [
    firstCode + index,
    {
      type: type + outcome,
      label: joinLabels(text, outcomeText),
      severity,
      latch: type in AUTORECLOSE_LABELS ? type : undefined,
    },
  ]);

/** Format F20. */
export const FAULT_KINDS: ReadonlyMap<number, FaultKind> = new Map([
  [1, stage('overcurrent1', 'phase')],
  [2, stage('instantaneous1', 'phase')],
  [3, stage('instantaneous2', 'phase')],
  [4, stage('overcurrent2', 'phase')],
  [5, stage('earthFault1', 'earth')],
  [6, stage('earthFault2', 'earth')],
  ...reclose(16, 'autoreclose1', AUTORECLOSE_LABELS.autoreclose1),
  ...reclose(20, 'autoreclose2', AUTORECLOSE_LABELS.autoreclose2),
  ...reclose(24, 'frequencyReclose', label('Reclose after underfrequency load shedding', 'ЧАПВ')),
  [33, stage('loadShedding')],
  [140, stage('external')],
  [160, { type: 'breakerWornOut', label: WORN_OUT_LABEL, severity: 'warning' }],
]);

export const FAULT_WORDS = typeWordsOf(FAULT_KINDS.values());

export function faultKind(code: number): FaultKind {
  return FAULT_KINDS.get(code) ?? unknownCode(code);
}

export function faultMeaning(code: number): Meaning {
  const { type, label: text, severity = 'alarm', latch } = faultKind(code);
  const isTrip = type in STAGE_LABELS;
  return {
    point: FAULT,
    value: type,
    isTrip,
    label: isTrip ? joinLabels(text, TRIP_LABEL) : text,
    severity,
    latch: latch ? `unacknowledged.${latch}` : null,
  };
}
