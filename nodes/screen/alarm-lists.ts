import type { Node, NodeAPI } from 'node-red';
import type { Alarm } from '../../src/alarms/alarm';
import { fullIdOf, type Origin } from '../../src/live/origin';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { isRecord } from '../../src/support/typed-values';
import { askNode } from '../runtime/asking';
import type { Message } from '../runtime/host';
import { runningLists, type RunningList } from '../runtime/running';
import { feeds } from '../runtime/wires';
import type { AlarmsView } from './protocol';

/** Nobody reads more. */
const MOST_ROWS = 200;

/** So that a list skips what was raised again since the operator saw it, also for a page that sends only the count. */
export const asOccurrences = (seen: unknown): unknown =>
  Array.isArray(seen)
    ? seen.map((item: unknown) => (isRecord(item) ? { raisedAt: null, ...item } : item))
    : seen;

/**
 * The alarm lists that are wired to a screen node. They are asked each time, so that a stopped list is not
 * shown as an empty one.
 */
export class AlarmLists {
  readonly #RED: NodeAPI;
  readonly #screen: Node;

  constructor(RED: NodeAPI, screen: Node) {
    this.#RED = RED;
    this.#screen = screen;
  }

  get view(): AlarmsView {
    const managers = this.#lists.map(({ manager }) => manager);
    const counts = managers.map((manager) => manager.counts);
    const sum = (name: 'total' | 'active' | 'unacknowledged'): number =>
      counts.reduce((total, some) => total + some[name], 0);
    const rows = managers.flatMap(({ alarms }) => alarms);
    return {
      state: managers.length === 0 ? 'unwired' : managers.every(({ isFed }) => isFed) ? 'live' : 'unfed',
      counts: {
        ...{ total: sum('total'), active: sum('active'), unacknowledged: sum('unacknowledged') },
        horn: counts.some(({ horn }) => horn),
      },
      rows: rows.sort((a, b) => Number(a.acknowledged) - Number(b.acknowledged)).slice(0, MOST_ROWS),
    };
  }

  /** Gives the function that finds a device's rows. That gives undefined for a device which no list has heard. */
  rowsByDevice(): (origin: Origin) => Alarm[] | undefined {
    const sources = this.#lists.flatMap(({ manager }) => manager.alarmsByOrigin);
    return (wanted) => {
      const alike = sources.filter(({ origin }) => fullIdOf(origin) === fullIdOf(wanted));
      // Two nodes may read one device.
      return (alike.find(({ origin }) => origin.sender === wanted.sender) ?? alike[0])?.alarms;
    };
  }

  /** Gives the command to each list, as a wire would. */
  async command(msg: Message): Promise<void> {
    const lists = this.#lists;
    if (lists.length === 0)
      throw new SubstationError(
        'NOT_ALLOWED',
        label('Wire output 1 of an alarm node to it.', 'Подключите к нему выход 1 узла сигнализации.'),
        { brief: label('the alarm list is not running', 'список сигналов не работает') },
      );
    await Promise.all(lists.map(({ node }) => askNode(node, { ...msg })));
  }

  get #lists(): RunningList[] {
    return runningLists().filter(({ node }) => feeds(this.#RED, node, this.#screen));
  }
}
