import type { Node } from 'node-red';
import type { AlarmCounts, AlarmTransition } from '../../src/alarms/alarm';
import type { AlarmManager } from '../../src/alarms/alarm-manager';
import type { AlarmKeeper } from '../../src/alarms/keeper';
import { tagOf } from '../../src/live/origin';
import type { Ending } from '../../src/notify/memory';
import { systemClock } from '../../src/support/clock';
import { label } from '../../src/support/label';
import { Throttle } from '../../src/support/throttle';
import type { Host } from './host';
import { registerList } from './running';

export const OUTPUT = { list: 1, transitions: 2, counts: 3 } as const;

/** Milliseconds between two lists, so that a flood of events is not a flood of tables. */
const LIST_PERIOD = 250;
const NOT_FED = label('no device heard', 'нет данных от устройств');

/** By list and alarm. A notify node that was stopped at the time can still say who took the alarm. */
const ENDINGS = new Map<string, Ending>();
const MOST_ENDINGS = 2000;

export const lastEndingOf = (list: Node, alarm: string): Ending | undefined =>
  ENDINGS.get(`${list.id} ${alarm}`);

function noteEnding(list: Node, { id, transition: how, acknowledged, user }: AlarmTransition): void {
  const key = `${list.id} ${id}`;
  if (how === 'acknowledged' || how === 'shelved') ENDINGS.set(key, { how, user });
  else if (!acknowledged) ENDINGS.delete(key);
  const [oldest = ''] = ENDINGS.keys();
  if (ENDINGS.size > MOST_ENDINGS) ENDINGS.delete(oldest);
}

/** Sends each transition at once, and the list and the counts when they differ. Returns what stops it. */
export function publishAlarms(host: Host, manager: AlarmManager, keeper: AlarmKeeper): () => void {
  const sent = new Map<number, string>();
  const sendIfNew = (output: number, topic: string, payload: object): void => {
    const text = JSON.stringify(payload);
    if (sent.get(output) !== text)
      host.send(output, { topic, payload, device: host.ownTag(manager.isSimulated) });
    sent.set(output, text);
  };
  const throttle = new Throttle(systemClock, LIST_PERIOD, () => {
    const { alarms, counts } = manager;
    showStatus(host, counts, { isFed: manager.isFed, isFailing: keeper.isFailing });
    sendIfNew(OUTPUT.list, host.topic, alarms);
    sendIfNew(OUTPUT.counts, `${host.topic}/counts`, counts);
  });
  host.status('grey', NOT_FED, 'ring');
  manager.changed.listen(() => throttle.ask());
  void keeper.restored.then(() => throttle.ask());

  keeper.transitions.listen(({ transition: payload, origin, eventId, tripId }) => {
    host.send(OUTPUT.transitions, {
      topic: `${host.topic}/${payload.transition}`,
      payload,
      device: tagOf(origin),
      // Two lists may raise one trip, and feed one log.
      eventId: `${host.node.id}-${eventId}`,
      ...(tripId !== undefined && { tripId }),
    });
  });
  manager.transitions.listen(({ transition }) => noteEnding(host.node, transition));
  const unregister = registerList({
    node: host.node,
    manager,
    get isRestored() {
      return keeper.isRestored;
    },
  });
  return () => {
    unregister();
    throttle.stop();
  };
}

/** Green only if the list is empty and devices are feeding it. */
function showStatus(
  host: Host,
  { total, active, unacknowledged, shelved, stale, overflow }: AlarmCounts,
  { isFed, isFailing }: { isFed: boolean; isFailing: boolean },
): void {
  if (total === 0 && !isFailing) {
    if (isFed) host.status('green', label('no alarms', 'сигналов нет'));
    else host.status('grey', NOT_FED, 'ring');
    return;
  }
  const parts = [
    [isFailing, label('not saved', 'не сохранён')],
    [overflow, label('list full', 'список переполнен')],
    [active, label(`${active} active`, `активных: ${active}`)],
    [unacknowledged, label(`${unacknowledged} unacknowledged`, `не квитировано: ${unacknowledged}`)],
    [shelved, label(`${shelved} shelved`, `отложено: ${shelved}`)],
    [stale, label(`${stale} stale`, `недостоверных: ${stale}`)],
  ] as const;
  const text = parts.flatMap(([count, words]) => (count ? [words[host.language]] : [])).join(', ');
  host.status(unacknowledged > 0 ? 'red' : 'yellow', text || label('chattering', 'дребезг'));
}
