// A screen shows the history whose node is beside it: in the same instance of a subflow, or on the same flow.
import type { Node, NodeAPI } from 'node-red';
import type { History } from '../../src/history/history';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { runningHistories } from '../runtime/histories';

export const findHistory = (screen: Node): History | undefined =>
  runningHistories().find(({ node }) => node.z === screen.z)?.history;

/** Throws CLOSED, in the operator's words. */
export function historyOf(_RED: NodeAPI, screen: Node): History {
  const history = findHistory(screen);
  if (history) return history;
  throw new SubstationError(
    'CLOSED',
    label(
      'Ask the engineer to open the editor and to press Update the dashboard, or to check the node Substation overview.',
      'Попросите инженера открыть редактор и нажать «Обновить панель» или проверить узел «Обзор подстанции».',
    ),
    { brief: label('this dashboard keeps no history', 'эта панель не ведёт историю') },
  );
}
