import { setImmediate } from 'node:timers/promises';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { asSubstationError, closedError, SubstationError } from '../../src/support/errors';
import { quote } from '../../src/support/format';
import { readChoice } from '../../src/support/typed-values';
import { Host, onOutput, type Message } from './host';

/** Sends the input on, with the node's topic and device and with this content. Outputs count from 1. */
export type Reply = (output: number, content: Message) => void;

/** The input ends when the handler does: with `done()`, or with what it throws. */
export type Handler = (msg: Message, reply: Reply) => void | Promise<void>;

export interface Behaviour {
  /** By `msg.command`. */
  readonly commands: Readonly<Record<string, Handler>>;
  /** For a message without a command. */
  readonly otherwise: Handler;
}

/** Registers what to undo when the node stops. It runs last first, and must end the node's waiting inputs. */
export type OnClose = (undo: (removed: boolean) => void | Promise<void>) => void;

/** Throws BAD_CONFIG. */
export type Start = (host: Host, onClose: OnClose) => Behaviour;

export interface NodeOptions {
  /** Whether a message's payload must get to its handler alone: not to a reply, to Catch or to Complete. */
  isSecret?: (msg: Message) => boolean;
  /** Whether it takes the messages that are on their way when it is stopped. Never for a node that gives commands. */
  drains?: boolean;
}

/** Registers a node type whose every input ends exactly once, and whose bad configuration harms nothing else. */
export function defineNode(RED: NodeAPI, type: string, start: Start, options: NodeOptions = {}): void {
  RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    run(new Host(this, config), start, options);
  });
}

function run(host: Host, start: Start, { isSecret, drains }: NodeOptions): void {
  const undoes: Parameters<OnClose>[0][] = [];
  const inputs = new Set<Promise<void>>();
  const undoAll = async (removed: boolean): Promise<void> => {
    for (const undo of undoes.splice(0).reverse()) {
      await (async () => undo(removed))().catch((error: unknown) => host.raise(error));
    }
  };

  let behaviour: Behaviour | SubstationError;
  let undoing = Promise.resolve();
  try {
    behaviour = start(host, (undo) => undoes.push(undo));
  } catch (error) {
    const failure = asSubstationError(error, 'BAD_CONFIG');
    behaviour = failure;
    // Later, because Catch and Status nodes may start after this one.
    undoing = Promise.all([undoAll(false), setImmediate()]).then(() => {
      host.status('red', failure.brief, 'ring');
      host.raise(failure);
    });
  }

  host.node.on('input', (message, send, done) => {
    const msg = message as Message;
    const request = isSecret?.(msg) ? { ...msg } : msg;
    if (request !== msg) delete msg.payload;
    const reply: Reply = (output, content) => send(onOutput(output, { ...msg, ...host.message(content) }));
    const input = handle(behaviour, request, reply)
      .then(
        () => done(),
        (error: unknown) => done(host.explain(error)),
      )
      .finally(() => inputs.delete(input));
    inputs.add(input);
  });

  const stop = async (removed: boolean): Promise<void> => {
    // Node-RED delivers a message one turn of the event loop after routing it.
    if (drains) await setImmediate();
    behaviour = closedError();
    await Promise.allSettled([undoing, undoAll(removed), ...inputs]);
  };
  host.node.on('close', (removed: boolean, done: () => void) => void stop(removed).then(() => done()));
}

async function handle(behaviour: Behaviour | SubstationError, msg: Message, reply: Reply): Promise<void> {
  if (behaviour instanceof SubstationError) throw behaviour;
  if ((msg.command ?? '') === '') return behaviour.otherwise(msg, reply);
  const names = Object.keys(behaviour.commands);
  const handler = behaviour.commands[readChoice(msg.command, names) ?? ''];
  if (handler) return handler(msg, reply);
  throw new SubstationError(
    'BAD_INPUT',
    `${quote(msg.command)} is no command of this node. Use one of ${names.join(', ')}.`,
  );
}
