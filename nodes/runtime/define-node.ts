import { setImmediate } from 'node:timers/promises';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { badInput, SubstationError } from '../../src/support/errors';
import { quote } from '../../src/support/format';
import { en } from '../../src/support/label';
import { copyJson } from '../../src/support/tree';
import { isRecord, readChoice } from '../../src/support/typed-values';
import { askerOf } from './asking';
import { DEPLOYS } from './deploys';
import { Host, onOutput, Unshared, type Message } from './host';
import { Supervisor } from './supervisor';
import { Watchdog } from './watchdog';

/** Sends the input on, with the node's topic and device and with this content. Outputs count from 1. */
export type Reply = (output: number, content: Message) => void;

/** The commands that our nodes have answered. They tell a reply that is passed on from a mistyped command. */
const ANSWERED = new Set<unknown>(['read', 'readAll']);

type Send = (messages: (Message | null)[]) => void;

/** The input ends when the handler does: with `done()`, or with what it throws. */
export type Handler = (msg: Message, reply: Reply) => void | Promise<void>;

export interface Behaviour {
  /** By `msg.command`. */
  readonly commands: Readonly<Record<string, Handler>>;
  /** For a message without a command. */
  readonly otherwise: Handler;
  /** The other commands that `otherwise` takes: the one that a reply of our nodes still carries, or any. */
  readonly alsoTakes?: 'replies' | 'any';
}

/**
 * Registers a clean-up step for when the node stops. Steps run in reverse order. They must end the node's
 * waiting inputs.
 */
export type OnClose = (undo: (removed: boolean) => void | Promise<void>) => void;

/** Throws BAD_CONFIG. It runs again, after clean-up, when the bus is replaced or the watchdog fires. */
export type Start = (host: Host, onClose: OnClose) => Behaviour;

export interface NodeOptions {
  /** True if only the handler may see the payload. It is then kept from replies, Catch and Complete. */
  isSecret?: (msg: Message) => boolean;
  /**
   * Whether a stopping node still handles messages already sent to it. Never set for a node that gives
   * commands.
   */
  drains?: boolean;
}

/** Registers a node type whose every input ends exactly once, and whose bad configuration harms nothing else. */
export function defineNode(RED: NodeAPI, type: string, start: Start, options: NodeOptions = {}): void {
  DEPLOYS.watch(RED);
  RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    const watchdog = new Watchdog(() => DEPLOYS.holdsUp(RED, this));
    run(RED, new Host(this, config, watchdog), start, options);
  });
}

function run(RED: NodeAPI, host: Host, start: Start, { isSecret, drains }: NodeOptions): void {
  const supervisor = new Supervisor(RED, host, start);
  let inputs = 0;
  let allEnded: (() => void) | undefined;

  const take = async (msg: Message, send: Send, done: (error?: Error) => void): Promise<void> => {
    const reply: Reply = (output, content) => {
      const own = host.message(content);
      if (typeof msg.command === 'string') ANSWERED.add(msg.command.trim());
      send(onOutput(output, withRestOf(RED, msg, own)));
      askerOf(msg)?.resolve(content.payload instanceof Unshared ? copyJson(own.payload) : content.payload);
    };
    let failure: Error | undefined;
    inputs++;
    try {
      const request = isSecret?.(msg) ? { ...msg } : msg;
      if (request !== msg) delete msg.payload;
      await handle(supervisor.behaviour, request, reply);
    } catch (error) {
      askerOf(msg)?.reject(error);
      failure = host.explain(error);
    } finally {
      if (--inputs === 0) allEnded?.();
    }
    done(failure);
  };
  host.node.on('input', (msg, send, done) => void take(msg, send, done));

  const stop = async (removed: boolean): Promise<void> => {
    // Node-RED delivers a message one turn of the event loop after routing it.
    if (drains) await setImmediate();
    const ended = inputs > 0 && new Promise<void>((resolve) => (allEnded = resolve));
    await Promise.allSettled([supervisor.close(removed), ended]);
  };
  host.node.on('close', (removed: boolean, done: () => void) => void stop(removed).then(() => done()));
}

/** Adds to a reply what else the input had. */
function withRestOf(RED: NodeAPI, input: Message, reply: Message): Message {
  const rest: Message = {};
  let hasObjects = false;
  for (const key of Object.keys(input)) {
    if (Object.hasOwn(reply, key)) continue;
    rest[key] = input[key];
    hasObjects ||= typeof input[key] === 'object';
  }
  // Node-RED's own copy, which leaves `req` and `res` alone.
  return Object.assign(reply, hasObjects ? RED.util.cloneMessage(rest) : rest);
}

function handle(behaviour: Behaviour | SubstationError, msg: Message, reply: Reply): void | Promise<void> {
  if (behaviour instanceof SubstationError) throw refusal(behaviour, msg);
  if ((msg.command ?? '') === '') return behaviour.otherwise(msg, reply);
  const names = Object.keys(behaviour.commands);
  const handler = behaviour.commands[readChoice(msg.command, names) ?? ''];
  if (handler) return handler(msg, reply);
  const { alsoTakes } = behaviour;
  if (alsoTakes === 'any' || (alsoTakes && ANSWERED.has(msg.command))) return behaviour.otherwise(msg, reply);
  throw badInput(
    en`${quote(msg.command)} is not a command of this node. Use one of ${names.join(', ')}.`
      .ru`У этого узла нет команды ${quote(msg.command)}. Используйте одну из команд: ${names.join(', ')}.`,
  );
}

/** The sender of a control must learn that it was not sent. */
function refusal(error: SubstationError, { command }: Message): SubstationError {
  if (!readChoice(command, ['control'])) return error;
  const cause = { ...(isRecord(error.cause) && error.cause), sent: false };
  return new SubstationError(
    error.code,
    en`${error.text} Nothing was sent.`.ru`${error.text} Ничего не отправлено.`,
    { brief: error.brief, cause },
  );
}
