import { alfalog } from './alfalog/model';
import { k3201 } from './k3201/model';
import type { Model, ModelId, State } from './model';
import { recorder4ch } from './recorder4ch/model';
import { rs80 } from './rs80/model';
import { rs83c } from './rs83c/model';

const ALL = { rs80, rs83c, alfalog, recorder4ch, k3201 };

export type DescriptionOf<Id extends ModelId> = (typeof ALL)[Id]['state'];
export const MODELS: { readonly [Id in ModelId]: Model<DescriptionOf<Id>> } = ALL;

/** The payload of a model's state: `StateOf<'rs80'>`. */
export type StateOf<Id extends ModelId> = State<DescriptionOf<Id>>;
