// Node-RED drops a message for a node that a deploy has stopped, and a deploy may never start it again.
import type { Node, NodeAPI } from 'node-red';
import { SubstationError } from '../../src/support/errors';
import { en, label, type Label } from '../../src/support/label';
import { Notifier } from '../../src/support/notifier';
import { placementsIn, type Placements } from './node-places';
import { reachOf } from './wires';

interface Events {
  'flows:stopping': object;
  'flows:stopped': { diff?: { removed?: string[] } };
  'flows:started': object;
  'runtime-event': { id: string; payload?: { types?: string[]; modules?: { module: string }[] } };
}

/** Milliseconds. By default, Node-RED itself gives a node 15 s to close. */
const LONGEST_DEPLOY = 20_000;

type Listener = (details: never) => void;

/** By event. Node.js warns of a leak past ten listeners, so all our node types share one. */
const SUBSCRIPTIONS = new Map<keyof Events, { owners: Map<string, Listener>; tellAll: Listener }>();

/** One listener for each owner and event, however often the types are registered. */
export function onDeploy<Name extends keyof Events>(
  RED: NodeAPI,
  owner: string,
  event: Name,
  listener: (details: Events[Name]) => void,
): void {
  const owners = SUBSCRIPTIONS.get(event)?.owners ?? new Map<string, Listener>();
  const tellAll: Listener =
    SUBSCRIPTIONS.get(event)?.tellAll ?? ((details) => owners.forEach((tell) => tell(details)));
  SUBSCRIPTIONS.set(event, { owners: owners.set(owner, listener), tellAll });
  RED.events.off(event, tellAll as () => void).on(event, tellAll as () => void);
}

class Deploys {
  readonly changed = new Notifier();
  /** Fires with the new flows, once Node-RED has stopped the nodes that this deploy affects. */
  readonly stopped = new Notifier<Placements>();
  /** Resolves once the nodes that Node-RED forgot to stop have stopped themselves. */
  leftovers: Promise<unknown> = Promise.resolve();
  isUnderWay = false;
  /** Why the deploy that is under way does not finish. */
  stall: SubstationError | undefined;
  #timer: NodeJS.Timeout | undefined;

  watch(RED: NodeAPI): void {
    onDeploy(RED, 'all', 'flows:stopping', () => {
      this.#enter(true);
      const giveUp = (): void =>
        this.#enter(
          true,
          stallError(label('See the log of Node-RED for the cause', 'Причину смотрите в журнале Node-RED')),
        );
      this.#timer = setTimeout(giveUp, LONGEST_DEPLOY).unref();
    });
    onDeploy(RED, 'all', 'flows:stopped', () => this.stopped.notify(placementsIn(RED)));
    onDeploy(RED, 'all', 'flows:started', () => this.#enter(false));
    onDeploy(RED, 'all', 'runtime-event', ({ id, payload }) => {
      const missing =
        id === 'runtime-state' && (payload?.types ?? payload?.modules?.map((one) => one.module));
      if (missing)
        this.#enter(
          true,
          stallError(
            en`Install ${missing.join(', ')}, or delete the nodes that need it`
              .ru`Установите ${missing.join(', ')} или удалите то, что от этого зависит`,
          ),
        );
    });
  }

  addLeftover(stopping: Promise<void>): void {
    this.leftovers = this.leftovers.then(() => stopping);
  }

  /** Whether what the node sends now could be dropped. */
  holdsUp(RED: NodeAPI, node?: Node): boolean {
    return this.isUnderWay && !(this.stall && node && receiversRun(RED, node));
  }

  #enter(isUnderWay: boolean, stall?: SubstationError): void {
    clearTimeout(this.#timer);
    this.isUnderWay = isUnderWay;
    this.stall = stall;
    this.changed.notify();
  }
}

export const DEPLOYS = new Deploys();

/**
 * Returns a function that waits until no deploy is under way, or the signal aborts. Given a sender, it does
 * not wait for a stalled deploy if all the sender's receivers are still running.
 */
export function deployGate(RED: NodeAPI): (signal: AbortSignal, sender?: Node) => Promise<void> {
  return (signal, sender) =>
    new Promise((resolve) => {
      const tryToPass = (): void => {
        if (!signal.aborted && DEPLOYS.holdsUp(RED, sender)) return;
        stopListening();
        signal.removeEventListener('abort', tryToPass);
        resolve();
      };
      const stopListening = DEPLOYS.changed.listen(tryToPass);
      signal.addEventListener('abort', tryToPass);
      tryToPass();
    });
}

function stallError(remedy: Label): SubstationError {
  return new SubstationError(
    'CLOSED',
    en`The last deploy has stopped nodes that this one needs, and Node-RED has not started them again. ${remedy}.`
      .ru`Последнее развёртывание остановило узлы, нужные этому узлу, и Node-RED не запустил их снова. ${remedy}.`,
    { brief: label('waits: deploy unfinished', 'ожидание: развёртывание не завершено') },
  );
}

/** Whether every node that the wires lead to is running, however far down. */
function receiversRun(RED: NodeAPI, sender: Node): boolean {
  return [...reachOf(RED, sender)].every((id) => Boolean(RED.nodes.getNode(id)));
}
