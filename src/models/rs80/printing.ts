import { derived } from '../../registers/field';
import { joinLabels, label, type Label } from '../../support/label';
import type { SheetLayout, Transformer } from '../../device/printing';
import { names } from './names';
import { isI0Calculated, ratios } from './scaling';
import { PICKUP_LABEL, STAGE_LABELS, TRIP_LABEL } from './stages';

export const CURVE_LABELS: Readonly<Record<string, Label>> = {
  definite: label('definite time', 'независимая'),
  normalInverse: label('normal inverse', 'нормально зависимая'),
  veryInverse: label('very inverse', 'сильно зависимая'),
  rtv1: label('RTV-I', 'аналог РТВ-I'),
  rtv4: label('RTV-IV', 'аналог РТВ-IV, РТ-80'),
};

const signals = Object.entries(STAGE_LABELS).flatMap(([stage, name]): [string, Label][] => [
  [`${stage}Pickup`, joinLabels(name, PICKUP_LABEL)],
  [`${stage}Trip`, joinLabels(name, TRIP_LABEL)],
]);

const inputs = [1, 2, 3, 4].flatMap((number): [string, Label][] => [
  [`di${number}`, label(`DI${number}`)],
  [`di${number}Inverted`, label(`DI${number} inverted`, `DI${number} инверсно`)],
]);

const PHASE: readonly Transformer[] = [{ ratio: ratios.ct }];
const RESIDUAL_VOLTAGE: readonly Transformer[] = [{ ratio: ratios.vt0 }];
const RESIDUAL_CURRENT: readonly Transformer[] = [
  {
    ratio: ratios.ct0,
    only: {
      if: derived([isI0Calculated], (isCalculated) => !isCalculated),
      label: label('if 3I0 is measured', 'при измеряемом 3I0'),
    },
  },
  {
    ratio: ratios.ct,
    only: { if: isI0Calculated, label: label('if 3I0 is calculated', 'при расчётном 3I0') },
  },
];

export const sheet: SheetLayout = {
  site: [names.station, names.feeder],
  transformers: {
    'overcurrent1.pickup': PHASE,
    'overcurrent2.pickup': PHASE,
    'instantaneous1.pickup': PHASE,
    'instantaneous2.pickup': PHASE,
    'earthFault1.pickup': RESIDUAL_CURRENT,
    'earthFault2.pickup': RESIDUAL_CURRENT,
    'earthFault1.voltagePickup': RESIDUAL_VOLTAGE,
    'earthFault2.voltagePickup': RESIDUAL_VOLTAGE,
  },
  values: {
    ...CURVE_LABELS,
    ...Object.fromEntries([...signals, ...inputs]),
    off: label('off', 'откл.'),
    following: label('follows the signal', 'потенциальный'),
    latched: label('latched', 'с фиксацией'),
    pulse: label('pulse', 'импульсный'),
    breakerOpen: label('opens', 'отключение'),
    breakerClose: label('closes', 'включение'),
    autoreclose: label('Autoreclose', 'АПВ'),
    autorecloseReady: label('Autoreclose ready', 'Готовность АПВ'),
    breakerWornOut: label('Breaker worn out', 'Ресурс ВВ исчерпан'),
    breakerContact: label('breaker contact', 'БКВ'),
    acknowledge: label('acknowledgement', 'квитирование'),
  },
};
