// The running history nodes. Those that name one folder share one history.
import type { Node } from 'node-red';
import { History } from '../../src/history/history';
import type { Recorder, RecorderSurroundings } from '../../src/history/recorder';
import { en } from '../../src/support/label';
import type { OnClose } from './define-node';
import type { Host } from './host';
import { substationZone } from './running';

export interface RunningHistory {
  readonly node: Node;
  readonly host: Host;
  readonly history: History;
  readonly recorder: Recorder;
}

const RUNNING = new Set<RunningHistory>();

export const runningHistories = (): RunningHistory[] => [...RUNNING];

/** Until the node stops. Its config must have been checked. */
export function joinHistory(
  host: Host,
  onClose: OnClose,
  directory: string,
  surroundings: RecorderSurroundings,
): RunningHistory {
  const history =
    runningHistories().find((one) => one.history.directory === directory)?.history ?? open(directory);
  const recorder = history.addRecorder(host.config, surroundings);
  const running = { node: host.node, host, history, recorder };
  RUNNING.add(running);
  onClose(async () => {
    RUNNING.delete(running);
    if (history.removeRecorder(recorder) > 0 || (await history.close())) return;
    host.warn(
      en`The newest trends could not be written to ${directory}, and are lost.`
        .ru`Последние тренды не удалось сохранить в ${directory}, они потеряны.`,
    );
  });
  return running;
}

function open(directory: string): History {
  const history = new History(directory, { zone: substationZone });
  const firstHost = (): Host | undefined => runningHistories().find((one) => one.history === history)?.host;
  history.problems.listen((error) => firstHost()?.raise(error));
  const stop = history.trends.shortened.listen((days) => {
    stop();
    firstHost()?.warn(
      en`The oldest trends are deleted to stay within "megabytes". Days that are left: ${days}.`
        .ru`Старые тренды удаляются, чтобы не превысить "megabytes". Осталось суток: ${days}.`,
    );
  });
  return history;
}
