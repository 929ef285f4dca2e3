import { asSubstationError, type SubstationError } from '../../src/support/errors';
import type { Behaviour, OnClose, Start } from './define-node';
import type { Host } from './host';

/** One run of a node's `start`, until it is undone. */
export class NodeRun {
  /** The node's handlers, or the error that kept it from starting. */
  readonly behaviour: Behaviour | SubstationError;
  readonly #host: Host;
  readonly #undoes: Parameters<OnClose>[0][] = [];
  #ending: Promise<void> | undefined;

  constructor(host: Host, start: Start) {
    this.#host = host;
    try {
      this.behaviour = start(host, (undo) => this.#undoes.push(undo));
    } catch (error) {
      this.behaviour = asSubstationError(error, 'BAD_CONFIG');
      void this.end(false);
    }
  }

  /**
   * Never rejects.
   * @param timeout milliseconds after which a step that hangs is left behind
   */
  end(removed: boolean, timeout?: number): Promise<void> {
    return (this.#ending ??= this.#undo(removed, timeout));
  }

  async #undo(removed: boolean, timeout?: number): Promise<void> {
    for (const undo of this.#undoes.splice(0).reverse()) {
      await new Promise<void>((resolve) => {
        const timer = timeout === undefined ? undefined : setTimeout(resolve, timeout);
        void (async () => undo(removed))()
          .catch((error: unknown) => this.#host.raise(error))
          .finally(() => {
            clearTimeout(timer);
            resolve();
          });
      });
    }
  }
}
