import { fork, type ChildProcess } from 'node:child_process';
import type { Answer, Call, Failure } from './protocol';

/** Milliseconds of real time, after which a call is taken to hang. */
const LONGEST_CALL = 120_000;
/** The binding's memory grows a little with each query, so a process answers only so many calls. */
const MOST_CALLS = 2000;
/** Characters of its error output that are kept. */
const KEPT_OUTPUT = 4000;

/** The process that serves one file. A thread would not do: the binding aborts on some damaged files. */
export class Child {
  readonly #process: ChildProcess;
  readonly #ended: Promise<void>;
  #failure: Failure | undefined;
  #calls = 0;
  #settle: ((answer: Answer) => void) | undefined;

  constructor(entry: string, path: string) {
    const child = (this.#process = fork(entry, ['--serve-database', path], {
      ...{ execArgv: [], serialization: 'advanced' },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    }));
    let output = '';
    child.stderr?.on('data', (chunk) => (output = (output + String(chunk)).slice(0, KEPT_OUTPUT)));
    child.on('message', (answer: Answer) => this.#settle?.(answer));
    this.#ended = new Promise((resolve) => {
      const end = (detail: string): void => {
        const isDamaged = /panicked.*Utf8Error/s.test(output);
        this.#failure ??= isDamaged ? { kind: 'damaged', detail: 'invalid text' } : { kind: 'other', detail };
        this.#settle?.({ failure: this.#failure });
        resolve();
      };
      child.on('error', (error) => end(error.message));
      child.on('close', (code, signal) => end(`its process ended: ${signal ?? code}`));
    });
  }

  get isUsable(): boolean {
    return this.#failure === undefined && this.#calls < MOST_CALLS;
  }

  /** One at a time. */
  ask(call: Call): Promise<Answer> {
    this.#calls++;
    return new Promise((resolve) => {
      // A process that is gone tells why when it closes.
      if (this.#process.connected) this.#process.send(call, () => undefined);
      const timer = setTimeout(
        () => this.#settle?.({ failure: { kind: 'other', detail: 'no answer' } }),
        LONGEST_CALL,
      );
      this.#settle = (answer) => {
        clearTimeout(timer);
        this.#settle = undefined;
        resolve(answer);
      };
    });
  }

  /** What it has answered for is on the disk, so there is nothing to wait for. */
  end(): Promise<void> {
    this.#process.kill('SIGKILL');
    return this.#ended;
  }
}
