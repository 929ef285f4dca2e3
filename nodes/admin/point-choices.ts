import type { Model } from '../../src/device/model';
import { contentOf, placesOf, readPoint } from '../../src/live/point';
import type { Language } from '../../src/support/label';
import type { PointChoice } from './views';

/** A model's points, for a dialog to pick from. */
export function pointChoicesOf(model: Model, language: Language): PointChoice[] {
  return placesOf({ model }).map((place) => {
    const { path, label, unit } = readPoint({ model }, place, language);
    return { path, keys: place.keys, label, unit, type: contentOf(place.field) };
  });
}
