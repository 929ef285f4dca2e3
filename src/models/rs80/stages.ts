import { label } from '../../support/label';

export const STAGE_LABELS = {
  overcurrent1: label('Overcurrent 1', 'МТЗ1'),
  overcurrent2: label('Overcurrent 2', 'МТЗ2'),
  instantaneous1: label('Instantaneous 1', 'ТО1'),
  instantaneous2: label('Instantaneous 2', 'ТО2'),
  earthFault1: label('Earth fault 1', 'ЗНЗ1'),
  earthFault2: label('Earth fault 2', 'ЗНЗ2'),
  external: label('External protection', 'ВЗ'),
  loadShedding: label('Underfrequency load shedding', 'АЧР'),
};
export type Stage = keyof typeof STAGE_LABELS;

/** Formats F14 and F28. The settings have other orders. */
export const STAGE_BITS: Readonly<Record<Stage, number>> = {
  overcurrent1: 0,
  overcurrent2: 3,
  instantaneous1: 1,
  instantaneous2: 2,
  earthFault1: 4,
  earthFault2: 5,
  external: 12,
  loadShedding: 13,
};

export const AUTORECLOSE_LABELS = {
  autoreclose1: label('Autoreclose 1', 'АПВ1'),
  autoreclose2: label('Autoreclose 2', 'АПВ2'),
};

export const PICKUP_LABEL = label('pickup', 'пуск');
export const TRIP_LABEL = label('trip', 'работа');
export const DESHUNT_LABEL = label('Deshunting', 'Дешунтирование');
export const WORN_OUT_LABEL = label('Breaker worn out', 'Ресурс ВВ исчерпан');
