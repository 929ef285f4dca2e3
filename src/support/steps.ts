import { setImmediate as yieldToOthers } from 'node:timers/promises';

/** Long work, which may be interrupted at each `yield`. */
export type Steps<T> = Generator<void, T, void>;

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets polls and other nodes run between the steps. */
export async function inTurns<T>(steps: Steps<T>, pause: () => Promise<void> = yieldToOthers): Promise<T> {
  for (;;) {
    await pause();
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Like `map`, with one step for each item. */
export function* mapInSteps<T, U>(items: readonly T[], convert: (item: T) => U): Steps<U[]> {
  const results: U[] = [];
  for (const item of items) {
    yield;
    results.push(convert(item));
  }
  return results;
}
