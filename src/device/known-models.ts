// The models that can be named by their id. The library's entry point adds its own; a program may add more.
import { quote } from '../support/format';
import { en } from '../support/label';
import { badProperty } from '../support/properties';
import type { Model, State } from './model';
import type { BuiltInModels, ModelId } from './model-id';

export type DescriptionOf<Id extends ModelId> = BuiltInModels[Id]['state'];
/** The payload of a model's state, by the model's id. */
export type StateOf<Id extends ModelId> = State<DescriptionOf<Id>>;

const MODELS = new Map<string, Model>();

/** From now on a scan looks for this model, and an alarm list knows its points. Throws BAD_CONFIG. */
export function addModel(model: Model): void {
  if ((MODELS.get(model.id) ?? model) !== model)
    throw badProperty(
      'id',
      en`Another model has the id ${quote(model.id)}. Choose a different id.`
        .ru`Id ${quote(model.id)} занят другой моделью. Выберите другой.`,
    );
  MODELS.set(model.id, model);
}

export const knownModels = (): Model[] => [...MODELS.values()];
export const knownModelIds = (): ModelId[] => knownModels().map(({ id }) => id);
export const findModel = (id: unknown): Model | undefined =>
  typeof id === 'string' ? MODELS.get(id) : undefined;

/** A model, or the one with this id. Throws BAD_CONFIG. */
export function modelFor(model: Model | string): Model {
  const found = typeof model === 'object' ? model : findModel(model);
  if (found) return found;
  throw badProperty(
    'model',
    en`"model" is ${quote(model)}. Set it to one of ${knownModelIds().join(', ')}.`
      .ru`"model" равно ${quote(model)}. Нужно одно из значений ${knownModelIds().join(', ')}.`,
  );
}
