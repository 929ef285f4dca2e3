import type { Model, ModelId } from '../../src/devices/model';
import { MODELS } from '../../src/devices/models';
import { mapValues } from '../../src/support/tree';

export type ModelFacts = Pick<Model, 'units' | 'hasByteOrder'> & { readonly hasControls: boolean };

/** The build writes these into the dialogs. */
export const MODEL_FACTS: Readonly<Record<ModelId, ModelFacts>> = mapValues<ModelId, Model, ModelFacts>(
  MODELS,
  ({ units, hasByteOrder, commands }) => ({
    units,
    hasByteOrder,
    hasControls: commands.targets !== undefined,
  }),
);
