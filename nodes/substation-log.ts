import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { readLogConfig, type CheckedLogConfig } from '../src/event-log/config';
import { EventLog } from '../src/event-log/event-log';
import type { LogQuery } from '../src/event-log/query';
import { recognise } from '../src/live/message';
import { en, label } from '../src/support/label';
import { badProperty } from '../src/support/properties';
import { valueAt } from '../src/support/tree';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import type { Host } from './runtime/host';
import { identifyAt } from './runtime/identities';
import { registerReceiver } from './runtime/receivers';
import { substationZone } from './runtime/running';
import { logPage } from './screen/log-page';
import { answerPage, isFromBrowser } from './screen/page-requests';
import type { LogQuestion } from './screen/protocol';

const WRITING = label('logging', 'журнал ведётся');
const FAILING = label('cannot write to the disk', 'нет записи на диск');

/** What a log could not write when it stopped. The next one with its folder, or with its node, takes it over. */
let leftovers: { directory: string; node: string; lines: string[] }[] = [];

/** Nodes that name the same folder share one log, so that each flow or subflow can have its own node. */
class SharedLog {
  static readonly #open = new Map<string, SharedLog>();
  readonly log: EventLog;
  readonly #hosts = new Set<Host>();
  #isWritten: boolean | undefined;

  /** Throws BAD_CONFIG. */
  static join(host: Host, config: CheckedLogConfig): SharedLog {
    const shared = SharedLog.#open.get(config.directory) ?? new SharedLog(config, host.node.id);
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

  private constructor(config: CheckedLogConfig, node: string) {
    const taken = leftovers.filter((left) => left.directory === config.directory || left.node === node);
    leftovers = leftovers.filter((left) => !taken.includes(left));
    this.log = new EventLog(config, { zone: substationZone, unwritten: taken.flatMap(({ lines }) => lines) });
    this.log.problems.listen((error) => [...this.#hosts].at(-1)?.raise(error));
    this.log.attempted.listen(({ isWritten }) => {
      this.#isWritten = isWritten;
      this.#show();
    });
  }

  async leave(host: Host): Promise<void> {
    if (this.#hosts.size === 1) {
      const { directory } = this.log.config;
      SharedLog.#open.delete(directory);
      const lines = await this.log.suspend();
      if (lines.length > 0) {
        leftovers.push({ directory, node: host.node.id, lines });
        host.warn(
          en`${lines.length} entries could not be written to ${directory}. They wait in memory for this node to start again, and are lost if Node-RED stops.`
            .ru`Не удалось сохранить в ${directory} записей: ${lines.length}. Они ждут в памяти нового запуска узла и пропадут при остановке Node-RED.`,
        );
      }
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
  // A program may start several Node-REDs, one after another.
  leftovers = [];
  const start: Start = (host, onClose) => {
    const config = readLogConfig(host.config);
    host.language = config.language;
    host.takeTopic('log');
    const directory = resolve(RED.settings.userDir ?? '', config.directory);
    const shared = SharedLog.join(host, { ...config, directory });
    onClose(() => shared.leave(host));
    onClose(registerReceiver(host.node, shared.log));
    const identify = identifyAt(RED, host.node, config.directory);

    const answer = async (question: unknown): Promise<unknown> => {
      if (valueAt(question, ['filter'])) return logPage(shared.log, question as LogQuestion);
      // The widget of the second release sends the bare query, and shows no detail.
      const entries = await shared.log.query(question as LogQuery, { folds: true });
      return entries.map((entry) => ({ ...entry, detail: null }));
    };
    const query: Handler = async (msg, reply) => {
      // Another log's answer still carries this command.
      if (Array.isArray(msg.payload) && recognise(msg)) return;
      if (isFromBrowser(msg)) return answerPage(msg, reply, config.language, () => answer(msg.payload));
      // A screen's question has a `request`.
      const payload = await shared.log.query(msg.payload as LogQuery, { folds: msg.request !== undefined });
      reply(1, { payload, device: host.ownTag() });
    };
    return {
      commands: { query },
      otherwise(msg) {
        if (!isFromBrowser(msg)) shared.log.append(msg, identify);
      },
      alsoTakes: 'replies',
    };
  };
  defineNode(RED, 'substation-log', start, { drains: true });
};
