import type { NodeAPI } from 'node-red';
import { setImmediate } from 'node:timers/promises';
import { SubstationError, asSubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { busNodeOf, type BusNode } from './bus-node';
import type { Behaviour, Start, OnClose } from './define-node';
import { DEPLOYS } from './deploys';
import type { Host } from './host';
import { isVacated, placeOf, type Placements } from './node-places';

/** Milliseconds for each step of ending a run that may be stuck. */
const STEP_TIMEOUT = 5000;

/**
 * Keeps a node running, or shows why it is not. When a bus changes, Node-RED restarts only the nodes that
 * have its id in their own properties. A node that names the bus through a variable must restart itself.
 */
export class Supervisor {
  readonly #RED: NodeAPI;
  readonly #host: Host;
  readonly #start: Start;
  readonly #subscriptions: (() => void)[];
  /** Undefined between two runs, and after the last. */
  #run: NodeRun | undefined;
  #ending = Promise.resolve();
  #busNode: BusNode | undefined;
  #isClosed = false;
  #toldStall: string | undefined;

  constructor(RED: NodeAPI, host: Host, start: Start) {
    this.#RED = RED;
    this.#host = host;
    this.#start = start;
    this.#subscriptions = [
      DEPLOYS.changed.listen(() => this.#followDeploy()),
      DEPLOYS.stopped.listen((placements) => this.#stopIfMoved(placements)),
    ];
    host.watchdog.recovered.listen(() => host.overrule('silence', undefined));
    host.watchdog.silent.listen(({ error, isNews }) => {
      host.overrule('silence', error.brief);
      if (isNews) host.raise(error);
      this.#restart();
    });
    this.#begin();
  }

  /** The handlers, or why there are none. Inputs are never queued: a command must not act late. */
  get behaviour(): Behaviour | SubstationError {
    const message = label(
      'The node is stopped or restarting. Send the message again if it is needed.',
      'Узел останавливается или перезапускается. При необходимости отправьте сообщение снова.',
    );
    return this.#run?.behaviour ?? new SubstationError('CLOSED', message);
  }

  close(removed: boolean, timeout?: number): Promise<void> {
    this.#isClosed = true;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    if (!removed) this.#host.clearStatus();
    return this.#end(removed, timeout);
  }

  #begin(): void {
    if (this.#isClosed || this.#run) return;
    const host = this.#host;
    host.reset();
    this.#busNode = busNodeOf(this.#RED, host.config.bus);
    this.#busNode?.stopped.addEventListener('abort', this.#waitForBus);
    const run = (this.#run = new NodeRun(host, this.#start));
    const failure = run.behaviour;
    if (!(failure instanceof SubstationError)) return;
    // Later, because Catch and Status nodes may start after this one.
    void Promise.all([run.end(false), setImmediate()]).then(() => {
      if (this.#run !== run) return;
      host.status('red', failure.brief, 'ring');
      host.raise(failure);
      host.watchdog.feed(true);
    });
  }

  #end(removed: boolean, timeout?: number): Promise<void> {
    this.#busNode?.stopped.removeEventListener('abort', this.#waitForBus);
    const run = this.#run;
    this.#run = undefined;
    if (run) this.#ending = run.end(removed, timeout);
    return this.#ending;
  }

  #restart(): void {
    void this.#end(false, STEP_TIMEOUT).then(() => {
      // During a deploy the bus may be missing for a moment. The run then begins when the deploy ends.
      if (!DEPLOYS.isUnderWay || busNodeOf(this.#RED, this.#host.config.bus)) this.#begin();
    });
  }

  readonly #waitForBus = (): void => {
    void this.#end(false, STEP_TIMEOUT).then(() => {
      if (this.#isClosed || this.#run) return;
      this.#host.status('yellow', label('waiting for its bus', 'ожидание шины'), 'ring');
    });
  };

  /** After a move into or out of a subflow, a partial deploy starts the new node and leaves the old one running. */
  #stopIfMoved(placements: Placements): void {
    if (isVacated(placeOf(this.#host.node), placements)) DEPLOYS.addLeftover(this.close(false, STEP_TIMEOUT));
  }

  #followDeploy(): void {
    const host = this.#host;
    const { isUnderWay, stall } = DEPLOYS;
    if (!isUnderWay && (!this.#run || busNodeOf(this.#RED, host.config.bus) !== this.#busNode)) {
      this.#restart();
    }
    if (isUnderWay && !stall) return;
    const hindrance = !this.#run || DEPLOYS.holdsUp(this.#RED, host.node) ? stall : undefined;
    host.overrule('deploy', hindrance?.brief);
    if (hindrance && hindrance.message !== this.#toldStall) host.raise(hindrance);
    this.#toldStall = hindrance?.message;
  }
}

/** One run of a node's `start`, until it is undone. */
class NodeRun {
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
