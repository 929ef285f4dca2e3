import { access, rename } from 'node:fs/promises';
import { systemCodeOf, writeError } from '../../storage/disk';
import { unusableFile, type Flaw } from '../../storage/file-store';
import type { Clock } from '../../support/clock';
import { closedError, SubstationError } from '../../support/errors';
import { en, label } from '../../support/label';
import { Mutex } from '../../support/mutex';
import { Notifier } from '../../support/notifier';
import { Child } from './child';
import type { Answer, Failure } from './protocol';

type Method = (...args: never[]) => unknown;
type Methods<Service> = { [Name in keyof Service]: Service[Name] extends Method ? Service[Name] : never };

/** Milliseconds for which a file that failed twice in a row is left alone. Each try starts a process. */
const PAUSE = 5000;

/** One SQLite file, away from the event loop. */
export class Database<Service> {
  /** Each failure, unless it is the same as the one before and nothing has worked since. */
  readonly problems = new Notifier<SubstationError>();
  /** The file was set aside. The next call opens an empty one. */
  readonly replaced = new Notifier();
  readonly path: string;
  /** The last failure was that SQLite does not load. Trying again will not help. */
  lacksBinding = false;
  readonly #entry: string;
  readonly #clock: Clock;
  readonly #turns = new Mutex();
  #child: Child | undefined;
  #failed: { readonly error: SubstationError; readonly pausedUntil: number } | undefined;
  /** By method. A full disk still answers questions. */
  readonly #told = new Map<string, string>();
  #isClosed = false;

  /** @param entry the module that calls `serve` */
  constructor(path: string, entry: string, clock: Clock) {
    this.path = path;
    this.#entry = entry;
    this.#clock = clock;
  }

  /** Calls run in order. Rejects with STORAGE or CLOSED, or with what the method refuses. */
  call<Name extends keyof Service & string>(
    method: Name,
    ...args: Parameters<Methods<Service>[Name]>
  ): Promise<ReturnType<Methods<Service>[Name]>> {
    return this.#turns.run(async () => {
      if (this.#isClosed) throw closedError();
      if (this.#failed && this.#clock.now() < this.#failed.pausedUntil) throw this.#failed.error;
      const answer = await this.#ask(method, args);
      if ('failure' in answer) throw await this.#fail(method, answer.failure);
      this.#failed = undefined;
      this.#told.delete(method);
      if ('refusal' in answer)
        throw new SubstationError(answer.refusal.code, answer.refusal.text, answer.refusal);
      return answer.result as ReturnType<Methods<Service>[Name]>;
    });
  }

  /** After the calls that were made before. */
  close(): Promise<void> {
    return this.#turns.run(async () => {
      this.#isClosed = true;
      await this.#child?.end();
    });
  }

  #ask(method: string, args: readonly unknown[]): Promise<Answer> | Answer {
    try {
      if (!this.#child?.isUsable) {
        void this.#child?.end();
        this.#child = new Child(this.#entry, this.path);
      }
    } catch (error) {
      return { failure: { kind: 'other', detail: String(error) } };
    }
    return this.#child.ask({ method, args });
  }

  async #fail(method: string, failure: Failure): Promise<SubstationError> {
    await this.#child?.end();
    this.lacksBinding = failure.kind === 'binding';
    const isUnusable = failure.kind === 'damaged' || failure.kind === 'newer';
    const error = isUnusable ? await this.#setAside(failure) : errorOf(this.path, failure);
    const isRepeated = this.#failed?.error.message === error.message;
    this.#failed = { error, pausedUntil: isRepeated ? this.#clock.now() + PAUSE : -Infinity };
    if (![...this.#told.values()].includes(error.message)) this.problems.notify(error);
    this.#told.set(method, error.message);
    return error;
  }

  async #setAside({ kind, detail }: Failure): Promise<SubstationError> {
    const flaw: Flaw = kind === 'newer' ? { version: Number(detail) } : 'damaged';
    let { suffix, problem } = unusableFile(this.path, flaw);
    for (let number = 2; await exists(`${this.path}.${suffix}`); number++)
      ({ suffix, problem } = unusableFile(this.path, flaw, number));
    try {
      // The journal goes first, or it would be played into the new file.
      for (const ending of ['-journal', ''])
        await rename(this.path + ending, `${this.path}.${suffix}${ending}`).catch((error: unknown) => {
          if (systemCodeOf(error) !== 'ENOENT') throw error;
        });
    } catch (error) {
      return writeError(this.path, error);
    }
    this.replaced.notify();
    return problem;
  }
}

const exists = (path: string): Promise<boolean> =>
  access(path).then(
    () => true,
    () => false,
  );

function errorOf(path: string, { kind, detail }: Failure): SubstationError {
  if (kind !== 'binding')
    return writeError(path, Object.assign(new Error(detail), { code: kind === 'full' ? 'ENOSPC' : '' }));
  return new SubstationError(
    'STORAGE',
    en`No history is kept, because the SQLite package "libsql" does not load on this computer (${detail}). Install node-red-contrib-substation again here, with its optional dependencies. All other nodes work without it.`
      .ru`История не ведётся: пакет SQLite "libsql" не загружается на этом компьютере (${detail}). Установите node-red-contrib-substation заново на нём же, с необязательными зависимостями. Остальные узлы работают и без него.`,
    { brief: label('SQLite does not load', 'SQLite не загружается') },
  );
}
