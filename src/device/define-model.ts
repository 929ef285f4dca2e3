import { fieldsOf } from '../registers/description';
import { planReads } from '../registers/read-plan';
import { label } from '../support/label';
import type { ModelId } from './model-id';
import type { Model } from './model';
import type { StateDescription } from './point';

/** The paths of a group's members. */
export const pathsIn = (state: StateDescription, group: string): string[] =>
  Object.keys(state[group] ?? {}).map((key) => `${group}.${key}`);

export type ModelDefinition<D extends StateDescription> = Partial<Omit<Model<D>, 'id'>> & {
  /** Any text that no other model has. It stands wherever a `ModelId` does. */
  readonly id: string;
  readonly state: D;
};

/** A model from as little as an id and a state. By default it is polled whole, and has nothing to write. */
export function defineModel<D extends StateDescription>(definition: ModelDefinition<D>): Model<D> {
  const plan = planReads(fieldsOf(definition.state));
  return {
    title: label(definition.id),
    units: { min: 1, max: 247 },
    hasByteOrder: false,
    settings: { fields: {}, terms: {}, writeStyle: 'mixed' },
    commands: { guards: [] },
    // A model that declares neither gets them by the usual names of these groups.
    channels: pathsIn(definition.state, 'channels'),
    lamps: 'inputs',
    identify: () => Promise.resolve({ serialNumber: null, firmware: null }),
    createReader: ({ image }) => ({
      refresh: () => Promise.resolve(),
      poll: (access) => access.load(plan, image),
    }),
    headline: (_state, language) => label('online', 'на связи')[language],
    ...definition,
    id: definition.id as ModelId,
  };
}
