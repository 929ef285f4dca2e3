import { isTripPoint, rowOfTransition, type AlarmRow } from '../live/alarm-row';
import { keyOf, KnownIds } from '../live/known-ids';
import type { EventMessage } from '../live/message';
import { isStill, occurrenceOf } from '../live/occurrence';
import { Notifier } from '../support/notifier';
import type { CheckedNotifyConfig } from './config';
import type { Ending, Memory, Placed, Tracked } from './memory';
import { showsRecord } from './text';

/** An alarm list of this process. It knows what happened while its transitions were not heard. */
export interface ListView {
  /** The ids of its transitions begin with this and a hyphen. */
  readonly id: string;
  /** No node on the way could filter or change its transitions. */
  readonly isUnaltered: boolean;
  /** It differs after each change of the list, and after a restart. */
  readonly revision: unknown;
  /** The ids and sites of its unacknowledged rows. */
  waiting(): Pick<AlarmRow, 'id' | 'site'>[];
  find(alarm: string): Placed | undefined;
  /** As its transitions have it. */
  labelOf(alarm: string): string | undefined;
  endingOf(alarm: string): Ending | undefined;
}

/** The transitions that can make an alarm wait for acknowledgement. */
const RAISING: readonly unknown[] = ['raised', 'chattering', 'unshelved', 'settled', 'dropped'];
/** Milliseconds. A trip that joins at the end of `gather` gets this long for its record. */
const RECORD_WAIT = 2000;
/** Twice what a list can hold. Only a list elsewhere, whose acknowledgements never come, gets there. */
const MOST_WAITING = 20_000;

const keyIn = (list: string | null, { row }: { row: Pick<AlarmRow, 'id' | 'site'> }): string =>
  JSON.stringify([list, row.site, row.id]);
const isSame = (known: Placed, { row }: Placed): boolean => isStill(occurrenceOf(known.row), row);

/** The list's own row, but in the words that a flow may have given it on the way. */
function asListed(list: ListView, listed: Placed, { row, bay }: Placed): Placed {
  if (list.isUnaltered) return listed;
  const isOwn = [listed.row.label, list.labelOf(row.id)].some((own) => own?.startsWith(row.label));
  const label = isOwn ? listed.row.label : row.label;
  return { ...listed, bay, row: { ...listed.row, name: row.name, label } };
}

/** Follows which alarms wait for acknowledgement, and how each of them ends. */
export class Tracker {
  readonly changed = new Notifier();
  readonly #config: CheckedNotifyConfig;
  readonly #now: () => number;
  readonly #events = new KnownIds(500);
  readonly #waiting = new Map<string, Tracked>();
  #ended: Tracked[] = [];
  /** By list, the revision that it was last compared with. */
  readonly #compared = new Map<string, unknown>();
  #serial = 0;
  /** By the host's clock. */
  #stoppedAt = Infinity;
  #gathering = { since: -Infinity, readyAt: -Infinity };

  constructor(config: CheckedNotifyConfig, now: () => number) {
    [this.#config, this.#now] = [config, now];
  }

  get waiting(): Tracked[] {
    return [...this.#waiting.values()];
  }

  get all(): Tracked[] {
    return [...this.#ended, ...this.#waiting.values()];
  }

  save(): Pick<Memory, 'serial' | 'alarms' | 'events'> {
    return { serial: this.#serial, alarms: this.all, events: this.#events.keys };
  }

  restore({ serial, alarms, events, epoch, isStopped }: Memory): void {
    if (isStopped) this.#stoppedAt = epoch;
    this.#serial = serial;
    for (const key of events) this.#events.add(key);
    for (const alarm of alarms) {
      if (alarm.ending) this.#ended.push(alarm);
      else this.#waiting.set(keyIn(alarm.list, alarm), alarm);
      const { readyAt } = alarm;
      if (readyAt > this.#gathering.readyAt)
        this.#gathering = { since: readyAt - 1000 * this.#config.gather, readyAt };
    }
  }

  /** Passes over an event that is no transition. */
  take(event: EventMessage, lists: readonly ListView[]): void {
    const row = rowOfTransition(event);
    if (!row) return;
    const { transition, site } = event.payload;
    // A site may run a copy of this flow, with the same ids. Its rows do not name the site that the centre adds.
    const list = lists.find(({ id }) => event.id?.startsWith(`${id}-`) && (site ?? null) === row.site);
    const listId = list?.id ?? null;
    if (list) this.#compared.delete(list.id);
    const isTrip = event.tripId !== null || isTripPoint(event.origin, row.point);
    const heard = { row, isTrip: isTrip && row.severity === 'alarm', station: row.site, bay: row.name };
    const known = this.#waiting.get(keyIn(listId, heard));
    const listed = list?.find(row.id);
    const isCurrent = listed !== undefined && isSame(heard, listed);
    const isNew = event.id === null || this.#events.add(keyOf(keyIn(null, heard), event, event.id));
    // After a crash, a list that had not stored a trip raises it again under the same id.
    if (!isNew && !(isCurrent && !known && !listed.row.acknowledged)) return;
    // The list has been asked, and has told of a later raising already.
    if (known && listed && !isCurrent && isSame(known, listed)) return;

    const { station, bay, row: last } = listed ?? known ?? heard;
    const worded = { ...heard, station, bay: last.name === row.name ? bay : row.name };
    const placed = list && isCurrent ? asListed(list, listed, worded) : worded;
    if (RAISING.includes(transition) && !row.acknowledged) {
      // The count has gone on while it chattered.
      if (known && transition === 'settled') this.#update(known, placed);
      else this.#raise(listId, placed);
    } else {
      // A trip that was acknowledged before its record came may not have been told yet.
      const about =
        known ?? (transition === 'updated' && this.#ended.findLast((one) => one.row.id === row.id));
      // A flow's own transition may leave out the words.
      if (about && event.label !== null && isSame(about, placed)) this.#update(about, placed);
    }
    const alarm = this.#waiting.get(keyIn(listId, heard));
    if (!alarm) return;
    if (row.acknowledged)
      this.end(alarm, { how: transition === 'shelved' ? 'shelved' : 'acknowledged', user: event.user });
    else if (transition === 'dropped' || transition === 'removed') this.end(alarm, { how: 'gone' });
  }

  /** Catches up with the lists. */
  compare(all: readonly ListView[]): void {
    const lists = all.filter(({ id, revision }) => this.#compared.get(id) !== revision);
    for (const { id, revision } of lists) this.#compared.set(id, revision);
    for (const alarm of this.waiting) {
      const list = lists.find(({ id }) => id === alarm.list);
      if (!list) continue;
      const found = list.find(alarm.row.id);
      const listed = found && asListed(list, found, alarm);
      if (
        listed &&
        (isSame(alarm, listed) || (alarm.row.chattering && listed.row.severity === alarm.row.severity))
      )
        this.#update(alarm, listed);
      else if (found && !found.row.acknowledged) this.#raise(list.id, found);
      if (listed?.row.acknowledged ?? true)
        this.end(alarm, list.endingOf(alarm.row.id) ?? { how: listed ? 'acknowledged' : 'gone' });
    }
    // A node on the way may be a filter, but a trip that came during the stop is better told than missed.
    const isMissed = ({ isTrip, row }: Placed): boolean =>
      isTrip && Date.parse(row.seenAt ?? row.time) > this.#stoppedAt;
    for (const list of lists.filter(({ isUnaltered }) => isUnaltered || this.#stoppedAt < Infinity))
      for (const row of list.waiting()) {
        const listed = !this.#waiting.has(keyIn(list.id, { row })) && list.find(row.id);
        if (listed && (list.isUnaltered || isMissed(listed))) this.#raise(list.id, listed);
      }
    this.#stoppedAt = Infinity;
  }

  end(alarm: Tracked, ending: Ending): void {
    this.#waiting.delete(keyIn(alarm.list, alarm));
    this.#ended.push(Object.assign(alarm, { ending: { ...ending, at: this.#now() } }));
    this.changed.notify();
  }

  /** One that was answered is kept until its list has the acknowledgement, or it would be told as new. */
  forget(isOwed: (alarm: Tracked) => boolean, lists: readonly ListView[]): void {
    const isAheadOfList = (alarm: Tracked): boolean => {
      if (alarm.ending?.how !== 'replied') return false;
      const listed = lists.find(({ id }) => id === alarm.list)?.find(alarm.row.id);
      return listed?.row.acknowledged === false && isSame(alarm, listed);
    };
    const kept = this.#ended.filter((alarm) => isOwed(alarm) || isAheadOfList(alarm));
    if (kept.length === this.#ended.length) return;
    this.#ended = kept;
    this.changed.notify();
  }

  #update(alarm: Tracked, { row, isTrip, station, bay }: Placed): void {
    const hasChanged = (['label', 'active', 'chattering'] as const).some(
      (key) => alarm.row[key] !== row[key],
    );
    Object.assign(alarm, { row, bay, station: station ?? alarm.station, isTrip: alarm.isTrip || isTrip });
    if (hasChanged) this.changed.notify();
  }

  #raise(list: string | null, placed: Placed): void {
    const key = keyIn(list, placed);
    const known = this.#waiting.get(key);
    if (known) {
      // Its steps go on counting, so that an alarm which keeps coming still reaches the next person.
      if (!isSame(known, placed))
        Object.assign(known, { raisings: known.raisings + 1, readyAt: this.#gather(placed).readyAt });
      this.#update(known, placed);
    } else {
      const isAnswered = (alarm: Tracked): boolean =>
        alarm.ending?.how === 'replied' && alarm.row.id === placed.row.id && keyIn(alarm.list, alarm) === key;
      if (placed.row.severity === 'warning' && this.#config.severity === 'alarm') return;
      if (this.#ended.some((alarm) => isAnswered(alarm) && isSame(alarm, placed))) return;
      const serial = ++this.#serial;
      this.#waiting.set(key, { ...placed, ...this.#gather(placed), serial, list, raisings: 1, progress: {} });
      const [oldest = ''] = this.#waiting.keys();
      if (this.#waiting.size > MOST_WAITING) this.#waiting.delete(oldest);
    }
    this.changed.notify();
  }

  /** Joins the alarms that are being gathered, or begins anew. */
  #gather(placed: Placed): Pick<Tracked, 'since' | 'readyAt'> {
    const [now, gather] = [this.#now(), 1000 * this.#config.gather];
    if (now >= this.#gathering.readyAt) this.#gathering = { since: now, readyAt: now + gather };
    const { since, readyAt } = this.#gathering;
    const later = Math.min(now, since + gather) + Math.min(gather, RECORD_WAIT);
    if (placed.isTrip && !showsRecord(placed) && later > readyAt) {
      for (const alarm of this.all) if (alarm.readyAt === readyAt) alarm.readyAt = later;
      this.#gathering.readyAt = later;
    }
    return this.#gathering;
  }
}
