import { derived } from '../../registers/field';
import type { Words } from '../../registers/words';
import { label } from '../../support/label';
import type { SheetLayout, Transformer } from '../../device/printing';
import { names } from './names';
import { CURVES } from './protections';
import { isI0Calculated, ratios } from './scaling';

export const CURVE_LABELS: Words = CURVES;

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
};
