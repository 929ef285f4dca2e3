import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { readArguments } from '../src/commands/json-input';
import { readHistoryConfig } from '../src/history/config';
import { en, label, LANGUAGES, type Language } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { sitesLost } from './runtime/centres';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import { joinHistory, type RunningHistory } from './runtime/histories';
import { Unshared } from './runtime/host';
import { identifyAt, surroundingsOf } from './runtime/identities';
import { membershipOf } from './runtime/membership';
import { onPoll, pollingNodeOf } from './runtime/polls';
import { registerReceiver } from './runtime/receivers';
import { feedOverviews, OVERVIEW_FOLDER } from './screen/histories';
import { isFromBrowser } from './screen/page-requests';

/** Milliseconds. */
const STATUS_PERIOD = 500;

function showStatus({ host, history, recorder }: RunningHistory): void {
  const { devices, good, points } = recorder.counts;
  if (history.problem) host.status('red', history.problem.brief);
  else if (devices === 0 || !history.trends.outcome)
    host.status('grey', label('waiting for a reading', 'ожидание данных'), 'ring');
  else if (good === 0)
    host.status('yellow', label('no device gives values', 'нет данных от устройств'), 'ring');
  else if (points === 0) host.status('blue', label('faults only, no trends', 'только аварии, без трендов'));
  else host.status('green', en`points: ${points}`.ru`точек: ${points}`);
}

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const { node } = host;
    const config = readHistoryConfig(host.config);
    host.language = config.language;
    host.takeTopic('history');
    if (config.directory === OVERVIEW_FOLDER) return feedOverviews(RED, host, onClose);
    const directory = resolve(RED.settings.userDir ?? '', config.directory);
    const running = joinHistory(host, onClose, directory, {
      ...surroundingsOf(RED, node),
      identify: identifyAt(RED, node, directory),
      membershipOf,
      deviceOf: (origin) => pollingNodeOf(origin)?.device,
    });
    const { history, recorder } = running;
    onClose(registerReceiver(node, history.archive));
    onClose(onPoll(RED, node, (poll) => recorder.takePoll(poll)));
    onClose(sitesLost.listen((sites) => recorder.loseSites(sites)));
    const timer = setInterval(() => showStatus(running), STATUS_PERIOD);
    onClose(() => clearInterval(timer));
    onClose(history.trends.changed.listen(() => showStatus(running)));
    showStatus(running);

    const answering =
      (answer: (query: unknown, language: Language) => Promise<unknown>): Handler =>
      async (msg, reply) => {
        if (isFromBrowser(msg)) return;
        const language = Properties.ofArguments(msg).choice('language', LANGUAGES, config.language);
        const payload = new Unshared(await answer(readArguments(msg.payload), language));
        reply(1, { payload, device: host.ownTag() });
      };
    return {
      commands: {
        trend: answering((query) => history.trend(query)),
        faults: answering((query) => history.faults(query)),
        fault: answering((query, language) => history.fault(query, language)),
        report: answering((query, language) => history.report(query, language)),
      },
      otherwise(msg) {
        if (!isFromBrowser(msg)) recorder.take(msg);
      },
      alsoTakes: 'replies',
    };
  };
  defineNode(RED, 'substation-history', start, { drains: true });
};
