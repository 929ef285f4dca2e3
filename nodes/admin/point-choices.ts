import type { Model } from '../../src/device/model';
import { placesOf, readPoint } from '../../src/live/point';
import type { Language } from '../../src/support/label';
import type { PointChoice } from './views';

/** A model's points, for a dialog to pick from. */
export function pointChoicesOf(model: Model, language: Language): PointChoice[] {
  return placesOf({ model }).map((place) => {
    const { path, label, unit, type } = readPoint({ model }, place, language);
    // A computed value has no type until it is read.
    const holds = place.field?.point.role === 'pulse' ? 'pulse' : (type ?? 'number');
    return { path, keys: place.keys, label, unit, type: holds };
  });
}
