import { isStill } from '../live/occurrence';
import { pointOf } from '../polling/points';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { Properties } from '../support/properties';
import { valueAt } from '../support/tree';
import { isRecord } from '../support/typed-values';
import type { AlarmList } from './alarm-list';
import type { Entry } from './entry';
import { SHELVE_TIMES } from './config';
import type { View } from './view';

const ALL = 'all';

const idOf = (item: unknown): unknown => (isRecord(item) ? item.id : item);

/**
 * What people do to alarms. `which` is an id, a row of the list, an array of either, or `all`.
 * Each method throws BAD_INPUT, and has then changed nothing.
 */
export class Operator {
  readonly #list: AlarmList;
  readonly #view: View;
  readonly #shelveTime: number;

  constructor(list: AlarmList, view: View, shelveTime: number) {
    this.#list = list;
    this.#view = view;
    this.#shelveTime = shelveTime;
  }

  acknowledge(which: unknown): void {
    // An Inject node sends the time, or an empty text, when it means nothing.
    const isBare = (which ?? '') === '' || typeof which === 'number';
    for (const entry of this.#find(isBare ? ALL : which)) this.#list.step(entry, entry.acknowledge());
  }

  /**
   * Stops the horn until the next alarm, and acknowledges nothing.
   * @param how with `{ audit: true }`, each alarm that was sounding gives a transition
   */
  silence(how?: unknown): void {
    const isAudited = valueAt(how, ['audit']) === true;
    for (const entry of this.#list.listed()) {
      const { isSounding } = entry;
      entry.facts.silenced = true;
      if (isSounding && isAudited) this.#list.step(entry, 'silenced');
    }
    this.#list.changed.notify();
  }

  /** @param which may be `{ id, duration, untilTrip }`, with the duration in seconds */
  shelve(which: unknown): void {
    const given = Properties.ofArguments(which);
    const duration = given.number('duration', SHELVE_TIMES, this.#shelveTime);
    const hidesTrips = idOf(which) !== ALL && !given.boolean('untilTrip', false);
    for (const entry of this.#find(which))
      this.#list.step(entry, entry.shelve(Math.round(1000 * duration), hidesTrips));
  }

  unshelve(which: unknown): void {
    for (const entry of this.#find(which)) this.#list.step(entry, entry.unshelve());
  }

  /** For the alarms of a device, or of a part of one, that is gone for good. */
  remove(which: unknown): void {
    const entries = this.#find(which);
    const gone = entries.filter((entry) => this.#view.isStale(entry) || isLoss(entry));
    if (gone.length === 0 && entries.length > 0) {
      throw badInput(
        label(
          'Only a stale alarm can be removed, or that of a channel that is gone. Acknowledge or shelve the others.',
          'Удалить можно только устаревший сигнал или сигнал исчезнувшего канала. Остальные квитируйте или отложите.',
        ),
      );
    }
    for (const entry of gone) {
      entry.source.histories.delete(entry.facts.point);
      this.#list.remove(entry, 'removed');
    }
  }

  /** Of several, some may have left the list since the operator saw them. */
  #find(which: unknown): Entry[] {
    const given = idOf(which);
    if (given === ALL) return this.#list.listed();
    const ids = new Set(Array.isArray(given) ? given.map(idOf) : [given]);
    const found = this.#list.listed().filter((entry) => ids.has(entry.id));
    // An item with `raisedAt` means one occurrence, and not what has come since.
    const occurrences = [which, given]
      .flat()
      .filter(isRecord)
      .filter((item) => 'raisedAt' in item);
    const isMeant = (entry: Entry): boolean => {
      const seen = occurrences.filter(({ id }) => id === entry.id);
      return seen.length === 0 || seen.some((item) => isStill(item, this.#view.detailed(entry)));
    };
    if (found.length > 0 || Array.isArray(given)) return found.filter(isMeant);
    throw badInput(
      en`${quote(given ?? which)} is no alarm in the list. Send an alarm's id or its row, an array of them, or "all".`
        .ru`В списке нет сигнала ${quote(given ?? which)}. Передайте id сигнала, его строку, их массив или "all".`,
    );
  }
}

function isLoss({ source, facts: { point, value, active } }: Entry): boolean {
  const condition = pointOf(source.model, point)?.conditionOf?.(value);
  return active && condition?.ifLost !== undefined;
}
