import type { Model } from '../device/model';
import { pointsOf } from '../polling/points';
import { valueAt } from '../support/tree';
import type { Source } from './source';

interface Memory {
  readonly model: Model;
  /** By point. */
  readonly values: Map<string, unknown>;
}

/**
 * Remembers which signals were normal in a device's last states. Most signals never change, and checking them
 * again in every state would take most of a centre's time.
 */
export class QuietPoints {
  readonly #memories = new WeakMap<Source, Memory>();

  /** The signals of a state that are to be judged. An offline state has none. */
  othersIn(source: Source, state: Record<string, unknown>): string[] {
    const { model } = source;
    if (!model || state.quality !== 'good') {
      this.forget(source);
      return [];
    }
    let memory = this.#memories.get(source);
    if (memory?.model !== model) this.#memories.set(source, (memory = { model, values: new Map() }));
    const paths: string[] = [];
    for (const { path, keys, field } of pointsOf(model)) {
      if (field.point.role !== 'signal') continue;
      const quiet = memory.values.get(path);
      if (quiet !== undefined && quiet === valueAt(state, keys)) continue;
      memory.values.delete(path);
      paths.push(path);
    }
    return paths;
  }

  note(source: Source, point: string, value: unknown): void {
    this.#memories.get(source)?.values.set(point, value);
  }

  /** Call it when something other than a state has changed this device's alarms. */
  forget(source: Source): void {
    this.#memories.delete(source);
  }
}
