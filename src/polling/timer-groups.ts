// Waking the process costs more than a poll does. So work with one interval shares a few timers.
import type { Clock, Timer } from '../support/clock';

/** Milliseconds between the groups of one interval, at most. */
const SPACING = 100;

interface Group {
  /** Each with the time of its first call, on the clock's `now`. */
  readonly members: Map<() => void, number>;
  timer?: Timer;
}

const GROUPS = new WeakMap<Clock, Map<string, Group>>();

/**
 * Calls the member at this interval, until the function that it returns is called.
 * @param first on the clock's `now`. The first call comes at the nearest group's time, within 50 ms of it.
 */
export function joinGroup(clock: Clock, interval: number, first: number, member: () => void): () => void {
  const count = Math.max(2, Math.ceil(interval / SPACING));
  const step = interval / count;
  const slot = Math.round(first / step);
  const key = `${interval} ${slot % count}`;
  const groups = GROUPS.get(clock) ?? new Map<string, Group>();
  const group = groups.get(key) ?? startGroup(clock, interval, slot * step);
  GROUPS.set(clock, groups.set(key, group));
  group.members.set(member, (slot - 0.5) * step);
  return () => {
    if (!group.members.delete(member) || group.members.size > 0) return;
    group.timer?.cancel();
    groups.delete(key);
  };
}

function startGroup(clock: Clock, interval: number, first: number): Group {
  const group: Group = { members: new Map() };
  const wakeAt = (dueAt: number): void => {
    group.timer = clock.after(dueAt - clock.now(), () => {
      const missed = Math.max(0, Math.floor((clock.now() - dueAt) / interval));
      wakeAt(dueAt + (missed + 1) * interval);
      group.members.forEach((from, member) => from <= dueAt + missed * interval && member());
    });
  };
  // A later member may be due a whole interval before the first one.
  wakeAt(first - interval > clock.now() ? first - interval : first);
  return group;
}
