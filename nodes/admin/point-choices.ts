import { knownModels } from '../../src/device/known-models';
import { legendOf } from '../../src/points/legend';
import type { Call } from './route';
import type { PointChoices } from './views';

export function pointChoices({ language }: Call): PointChoices[] {
  return knownModels().map((model) => ({
    model: model.id,
    title: model.title[language],
    points: legendOf(model, language),
  }));
}
