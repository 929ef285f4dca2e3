// The property `points`. Light on imports, because the editor validates with it too.
import { label } from '../support/label';
import { matches } from '../support/pattern';
import type { Properties } from '../support/properties';
import { arrayOf } from '../support/shape';
import { parseJson } from '../support/typed-values';

const WANTED = label('paths such as primary.*, inputs.di1', 'пути, например primary.*, inputs.di1');

/** Throws BAD_CONFIG. */
export function readPatterns(properties: Properties): string[] {
  const list = properties.read('points', (given) => listIn(properties, given), WANTED, []);
  return list.map((pattern) => pattern.trim()).filter((pattern) => pattern !== '');
}

function listIn(properties: Properties, given: unknown): string[] | undefined {
  const text = Array.isArray(given) ? undefined : (properties.optionalText('points', WANTED) ?? '');
  const list = text === undefined ? given : text.startsWith('[') ? parseJson(text) : text.split(/[,\n]/);
  return arrayOf<string>((item) => typeof item === 'string')(list) ? list : undefined;
}

/** Whether a pattern names this point, or a group that it is in. */
export function selects(pattern: string, keys: readonly string[]): boolean {
  return keys.some((_, index) => matches(pattern, keys.slice(0, index + 1).join('.')));
}
