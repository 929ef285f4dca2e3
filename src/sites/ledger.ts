import { Saver } from '../storage/saver';
import type { Format, Store } from '../storage/store';
import type { Clock } from '../support/clock';
import type { Notifier } from '../support/notifier';
import { arrayOf, flag, optional, shaped, text } from '../support/shape';
import { hasPassed, isMarks, type EventId, type Item, type Marks } from './protocol';

/** The runs of a site whose events are remembered. */
const MAX_RUNS = 10;

/** A record whose file may be written, and which the receivers may not have stored. */
export interface DueRecord extends Pick<Item, 'topic' | 'device'> {
  id: string;
}

/** Files of earlier releases have none of the optional parts. */
export type SavedLedger = {
  site: string;
  offers: boolean;
  events: Marks;
  due?: DueRecord[];
  isNameUsedTwice?: boolean;
}[];

const due = optional(arrayOf(shaped({ id: text, topic: text })));

export const LEDGER_FORMAT: Format<SavedLedger> = {
  version: 1,
  isValid: arrayOf(shaped({ site: text, events: isMarks, due, isNameUsedTwice: optional(flag) })),
};

/** What the centre knows of a site. Marks are replaced, never changed. */
export interface Account {
  readonly site: string;
  /** It makes offers, so its silence is an outage. */
  offers: boolean;
  isNameUsedTwice: boolean;
  /** By id. */
  readonly due: Map<string, DueRecord>;
  received: Marks;
  /** Of the events that the receivers have stored. */
  settled: Marks;
  stored: Marks;
}

/** The sites that a centre knows, and how far their events have come. It outlasts a restart. */
export class Ledger {
  readonly problems: Notifier<unknown>;
  /** Never rejects. */
  readonly restored: Promise<void>;
  readonly accounts = new Map<string, Account>();
  readonly #saver: Saver;

  constructor(store: Store<SavedLedger>, clock: Clock) {
    this.#saver = new Saver(clock, async () => {
      const rows = [...this.accounts.values()].map((account) => ({ account, events: account.settled }));
      await store.save(rows.map(({ account, events }) => rowOf(account, events)));
      for (const { account, events } of rows) account.stored = events;
    });
    this.problems = this.#saver.problems;
    this.restored = store.load().then(({ data = [], problem }) => {
      if (problem) this.problems.notify(problem);
      for (const row of data) this.accounts.set(row.site, accountOf(row));
    });
  }

  get isFailing(): boolean {
    return this.#saver.isFailing;
  }

  accountOf(site: string): Account {
    let account = this.accounts.get(site);
    if (!account) {
      account = accountOf({ site, offers: false, events: {} });
      this.accounts.set(site, account);
      this.#saver.ask();
    }
    return account;
  }

  setOffers(account: Account, offers: boolean): void {
    if (account.offers !== offers) this.#saver.ask();
    account.offers = offers;
  }

  /** Tells whether an event is new and next in order. One that has overtaken a lost one will be sent again. */
  admit(account: Account, id: EventId, after: EventId | null): boolean {
    const { received } = account;
    if (hasPassed(received, id) || (after !== null && !hasPassed(received, after))) return false;
    const others = Object.entries(received).filter(([run]) => run !== id[0]);
    account.received = Object.fromEntries([...others.slice(1 - MAX_RUNS), id]);
    return true;
  }

  setNameUsedTwice(account: Account, isUsedTwice: boolean): void {
    account.isNameUsedTwice = isUsedTwice;
    this.#saver.ask(true);
  }

  /** The receivers have stored the events up to these marks. */
  settle(account: Account, marks: Marks, isUrgent: boolean): void {
    if (account.settled !== marks) this.#saver.ask(isUrgent);
    account.settled = marks;
  }

  /** Resolves once that is on the disk, or the disk has refused it. */
  async markDue(site: string, records: readonly DueRecord[]): Promise<void> {
    for (const record of records) this.accounts.get(site)?.due.set(record.id, record);
    this.#saver.ask();
    await this.#saver.flush();
  }

  clearDue(site: string, id: string): void {
    if (this.accounts.get(site)?.due.delete(id)) this.#saver.ask(true);
  }

  forget(site: string): boolean {
    this.#saver.ask();
    return this.accounts.delete(site);
  }

  close(): Promise<void> {
    return this.#saver.close();
  }
}

function accountOf({
  site,
  offers,
  events,
  due = [],
  isNameUsedTwice = false,
}: SavedLedger[number]): Account {
  const marks = { received: events, settled: events, stored: events };
  return { site, offers, isNameUsedTwice, due: new Map(due.map((record) => [record.id, record])), ...marks };
}

function rowOf({ site, offers, due, isNameUsedTwice }: Account, events: Marks): SavedLedger[number] {
  const rest = {
    ...(due.size > 0 && { due: [...due.values()] }),
    ...(isNameUsedTwice && { isNameUsedTwice }),
  };
  return { site, offers, events, ...rest };
}
