import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { readLogConfig, type CheckedLogConfig } from '../src/event-log/config';
import { EventLog } from '../src/event-log/event-log';
import type { LogQuery } from '../src/event-log/query';
import { recognise } from '../src/live/message';
import { en, label } from '../src/support/label';
import { badProperty } from '../src/support/properties';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import type { Host } from './runtime/host';
import { identifyAt } from './runtime/identities';

const WRITING = label('logging', 'журнал ведётся');
const FAILING = label('cannot write to the disk', 'нет записи на диск');

/** Nodes that name the same folder share one log, so that each flow or subflow can have its own node. */
class SharedLog {
  static readonly #open = new Map<string, SharedLog>();
  readonly log: EventLog;
  readonly #hosts = new Set<Host>();
  #isWritten: boolean | undefined;

  /** Throws BAD_CONFIG. */
  static join(host: Host, config: CheckedLogConfig): SharedLog {
    const shared = SharedLog.#open.get(config.directory) ?? new SharedLog(config);
    const { days, megabytes } = shared.log.config;
    if (days !== config.days || megabytes !== config.megabytes) {
      throw badProperty(
        days === config.days ? 'megabytes' : 'days',
        en`Another log node uses ${config.directory} with limits of ${days} days and ${megabytes} MB. Give both nodes the same limits, or separate folders.`
          .ru`Другой узел журнала хранит ${config.directory} с пределами ${days} сут и ${megabytes} МБ. Задайте обоим одинаковые пределы или разные папки.`,
      );
    }
    SharedLog.#open.set(config.directory, shared);
    shared.#hosts.add(host);
    shared.#show();
    return shared;
  }

  private constructor(config: CheckedLogConfig) {
    this.log = new EventLog(config);
    this.log.problems.listen((error) => [...this.#hosts].at(-1)?.raise(error));
    this.log.attempted.listen(({ isWritten }) => {
      this.#isWritten = isWritten;
      this.#show();
    });
  }

  async leave(host: Host): Promise<void> {
    if (this.#hosts.size === 1) {
      SharedLog.#open.delete(this.log.config.directory);
      await this.log.close();
    }
    this.#hosts.delete(host);
  }

  #show(): void {
    if (this.#isWritten === undefined) return;
    for (const host of this.#hosts)
      host.status(this.#isWritten ? 'green' : 'red', this.#isWritten ? WRITING : FAILING);
  }
}

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const config = readLogConfig(host.config);
    host.language = config.language;
    host.takeTopic('log');
    const directory = resolve(RED.settings.userDir ?? '', config.directory);
    const shared = SharedLog.join(host, { ...config, directory });
    onClose(() => shared.leave(host));
    const identify = identifyAt(RED, host.node, config.directory);

    const query: Handler = async (msg, reply) => {
      // Another log's answer still carries this command.
      if (Array.isArray(msg.payload) && recognise(msg)) return;
      reply(1, { payload: await shared.log.query(msg.payload as LogQuery), device: host.ownTag() });
    };
    return {
      commands: { query },
      otherwise: (msg) => shared.log.append(msg, identify),
      alsoTakes: 'replies',
    };
  };
  defineNode(RED, 'substation-log', start, { drains: true });
};
