/** The library's own models by id, as its entry point declares them. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled in from above, so that no model is named here
export interface BuiltInModels {}
export type ModelId = keyof BuiltInModels;
