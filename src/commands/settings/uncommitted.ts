import { isDeepStrictEqual } from 'node:util';
import type { SettingLeaf } from './catalog';
import type { Comparison } from './compare';

/**
 * Settings that were written to a unit whose commit did not follow, each with the value that is still in
 * effect. Its registers show the new one, and the next commit puts that into effect, whoever sends it.
 */
export class Uncommitted extends Map<SettingLeaf, unknown> {
  /** Counts them among the changes, unless the device has dropped them meanwhile. */
  addTo({ changes, held }: Comparison): void {
    for (const [leaf, from] of this) {
      const to = leaf.field.decode(held);
      if (to !== null && !changes.has(leaf) && !isDeepStrictEqual(from, to))
        changes.set(leaf, { path: leaf.path, from, to });
    }
  }
}
