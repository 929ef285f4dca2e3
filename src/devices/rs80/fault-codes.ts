import { joinLabels, label, type Label } from '../../support/label';
import { unknownCode } from '../rs-family/journal';
import { AUTORECLOSE_LABELS, STAGE_LABELS, type Stage } from './stages';

export interface FaultKind {
  readonly type: string;
  readonly label: Label;
  /** Which current the fault is measured in, if any. */
  readonly current?: 'phase' | 'earth';
}

const stage = (type: Stage, current?: FaultKind['current']): FaultKind => ({
  type,
  label: STAGE_LABELS[type],
  current,
});

const RECLOSE_OUTCOMES = [
  ['Operated', label('operated', 'работа')],
  ['NoClose', label('did not close', 'нет включения')],
  ['Failed', label('unsuccessful', 'не успешное')],
  ['Succeeded', label('successful', 'успешное')],
] as const;

const reclose = (firstCode: number, type: string, text: Label): [number, FaultKind][] =>
  RECLOSE_OUTCOMES.map(([outcome, outcomeText], index) => [
    firstCode + index,
    { type: type + outcome, label: joinLabels(text, outcomeText) },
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
  ...reclose(24, 'frequencyReclose', label('Reclose after load shedding', 'ЧАПВ')),
  [33, stage('loadShedding')],
  [140, stage('external')],
  [160, { type: 'breakerWornOut', label: label('Breaker worn out', 'Ресурс ВВ исчерпан') }],
]);

export function faultKind(code: number): FaultKind {
  return FAULT_KINDS.get(code) ?? unknownCode(code);
}
