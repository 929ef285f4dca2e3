import { isDeepStrictEqual } from 'node:util';
import type { SettingLeaf } from './catalog';
import type { Comparison } from './compare';

/**
 * Settings that were written but not committed, each with the value that is still in effect. The registers
 * show the new value. The next commit puts it into effect, whoever sends that commit.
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
