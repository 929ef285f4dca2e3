import type { Failure } from '../../screen/protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import { failureOf } from '../common/link';
import { say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';

/** Milliseconds. A question may have a relay read, so one that has failed is not repeated at every beat. */
const PAUSE_AFTER_FAILURE = 10_000;

interface Question<T> {
  /** When it changes, the last answer is dropped. */
  readonly subject: string;
  /** When it changes, the last answer stays in view until the next one comes. */
  readonly version?: string;
  readonly ask: () => Promise<T>;
}

export interface LatestAnswer<T> {
  readonly value: T | undefined;
  /** Call it at each beat, and when the question has changed. */
  follow(question: Question<T> | undefined): void;
  render(show: (value: T) => unknown): View;
}

/**
 * The answer to a question that may take long. The diagram's beat does not wait for it.
 * @param isFinal whether there is no need to ask again
 */
export function useAnswer<T>(isFinal: (value: T) => boolean): LatestAnswer<T> {
  const latest = shallowRef<{ value?: T; failure?: Failure }>({});
  let task: (Question<T> & { dueAt: number }) | undefined;

  function follow(question: Question<T> | undefined): void {
    if (question?.subject !== task?.subject) [latest.value, task] = [{}, undefined];
    if (!question) return;
    if (!task || question.version !== task.version) task = { ...question, dueAt: 0 };
    const own = task;
    if (performance.now() < own.dueAt) return;
    own.dueAt = Infinity;
    own.ask().then(
      (value) => {
        if (task === own) latest.value = { value };
        if (!isFinal(value)) own.dueAt = 0;
      },
      (error: unknown) => {
        const failure = failureOf(error);
        if (task === own) latest.value = { ...latest.value, failure };
        own.dueAt = failure.code === 'NO_ANSWER' ? 0 : performance.now() + PAUSE_AFTER_FAILURE;
      },
    );
  }

  function retry(): void {
    latest.value = { value: latest.value.value };
    if (task && task.dueAt !== Infinity) task.dueAt = 0;
    follow(task);
  }

  return {
    get value() {
      return latest.value.value;
    },
    follow,
    render(show) {
      const { value, failure } = latest.value;
      return (
        <div>
          {failure && [failureNotice(failure), button(say('Read again', 'Прочитать снова'), retry)]}
          {value === undefined ? !failure && note(say('Reading…', 'Чтение…')) : show(value)}
        </div>
      );
    },
  };
}
