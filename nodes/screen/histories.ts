// A screen shows the history whose node is beside it: in the same instance of a subflow, or on the same flow.
import type { Node, NodeAPI } from 'node-red';
import type { History } from '../../src/history/history';
import type { KeptDevice } from '../../src/history/types';
import { recognise } from '../../src/live/message';
import { hasCode, SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import type { Behaviour, OnClose } from '../runtime/define-node';
import { runningHistories, type RunningHistory } from '../runtime/histories';
import type { Host } from '../runtime/host';
import { pollingNodeOf } from '../runtime/polls';
import { registerReceiver } from '../runtime/receivers';
import { reachOf } from '../runtime/wires';
import { isFromBrowser } from './page-requests';

/** As a history node's folder: whichever the overviews have. */
export const OVERVIEW_FOLDER = '@overview';
/** Questions of all pages. A history also has values to write. */
const MOST_AT_ONCE = 16;

/** With the ids of the devices that each has heard. */
const SCREENS = new Map<Node, () => string[]>();
let underWay = 0;

/** Returns the function that takes it out again. */
export function registerScreen(screen: Node, heard: () => string[]): () => void {
  SCREENS.set(screen, heard);
  return () => SCREENS.delete(screen);
}

const besideOf = (screen: Node): RunningHistory | undefined =>
  runningHistories().find(({ node }) => node.z === screen.z);

export const findHistory = (screen: Node): History | undefined => besideOf(screen)?.history;

/**
 * Screens may share a history. Each shows the devices that it hears, and those that nobody else claims, such as a
 * deleted relay. What is left of a simulation stays off the screen of a real substation.
 */
export function keptFor(screen: Node, devices: readonly KeptDevice[]): KeptDevice[] {
  const own = new Set(SCREENS.get(screen)?.());
  const beside = besideOf(screen);
  const others = new Set([
    ...[...SCREENS.values()].flatMap((heard) => heard()),
    ...runningHistories().flatMap((one) =>
      one.node !== beside?.node && one.history === beside?.history ? one.recorder.devices : [],
    ),
    ...devices.flatMap(({ id, isStation, bays }) =>
      isStation && !own.has(id) ? [id, ...bays.map(({ relay }) => relay)] : [],
    ),
  ]);
  const isSimulation = devices.some(({ id, simulated }) => simulated && own.has(id));
  return devices.filter(
    ({ id, simulated }) => own.has(id) || (!others.has(id) && (isSimulation || !simulated)),
  );
}

/** Rejects in the operator's words. */
export async function askHistory<Answer>(
  screen: Node,
  ask: (history: History) => Promise<Answer>,
): Promise<Answer> {
  const history = findHistory(screen);
  if (!history) {
    const brief = label('this dashboard keeps no history', 'эта панель не ведёт историю');
    throw new SubstationError('BAD_CONFIG', brief, { brief });
  }
  if (underWay >= MOST_AT_ONCE) {
    const brief = label('the history is busy', 'история занята');
    throw new SubstationError('BUSY', brief, { brief });
  }
  underWay++;
  try {
    return await ask(history);
  } catch (error) {
    if (!hasCode(error, 'STORAGE')) throw error;
    throw new SubstationError('STORAGE', error.text, {
      brief: label('the history cannot be read', 'история не читается'),
    });
  } finally {
    underWay--;
  }
}

/**
 * What a history node does whose folder is `OVERVIEW_FOLDER`. At a centre, trips come only as events, and those
 * are wired to the log's subflow. Its history node hands them on, so that the folder is set in one place.
 */
export function feedOverviews(RED: NodeAPI, host: Host, onClose: OnClose): Behaviour {
  const overviews = (): RunningHistory[] => [
    ...new Set([...SCREENS.keys()].flatMap((screen) => besideOf(screen) ?? [])),
  ];
  const untilStored = async (): Promise<boolean> =>
    (await Promise.all(overviews().map(({ history }) => history.archive.untilStored()))).every(Boolean);
  onClose(registerReceiver(host.node, { untilStored }));
  return {
    commands: {},
    otherwise(msg) {
      const message = isFromBrowser(msg) ? undefined : recognise(msg);
      if (message?.kind !== 'event' && message?.kind !== 'records') return;
      // A site's event may come before its first state, so nobody can tell yet whose it is.
      const local = pollingNodeOf(message.origin);
      const reach = local && reachOf(RED, local.host.node, [1]);
      for (const { node, recorder } of overviews()) if (reach?.has(node.id) ?? true) recorder.take(msg);
    },
    alsoTakes: 'any',
  };
}
