import { Saver } from '../storage/saver';
import type { Format, Store } from '../storage/store';
import type { Clock } from '../support/clock';
import type { Notifier } from '../support/notifier';
import { arrayOf, shaped, text } from '../support/shape';
import { hasPassed, isMarks, type EventId, type Marks } from './protocol';

/** The runs of a site whose events are remembered. */
const MAX_RUNS = 10;
/**
 * An event is confirmed only after this many seconds, because the alarm list and event log need one to save
 * it.
 */
const SECONDS_TO_SAVE = 2;

export type SavedLedger = { site: string; offers: boolean; events: Marks }[];

export const LEDGER_FORMAT: Format<SavedLedger> = {
  version: 1,
  isValid: arrayOf(shaped({ site: text, events: isMarks })),
};

/** What the centre knows of a site. Marks are replaced, never changed. */
export interface Account {
  readonly site: string;
  /** It makes offers, so its silence is an outage. */
  offers: boolean;
  received: Marks;
  /** Of the events that are old enough to have been saved by those who got them. */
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
  /** What had been received at each of the last seconds. */
  readonly #settling: Map<Account, Marks>[] = [];

  constructor(store: Store<SavedLedger>, clock: Clock) {
    this.#saver = new Saver(clock, async () => {
      const rows = [...this.accounts.values()].map((account) => ({ account, events: account.settled }));
      await store.save(rows.map(({ account: { site, offers }, events }) => ({ site, offers, events })));
      for (const { account, events } of rows) account.stored = events;
    });
    this.problems = this.#saver.problems;
    this.restored = store.load().then(({ data = [], problem }) => {
      if (problem) this.problems.notify(problem);
      for (const { events, ...row } of data) {
        this.accounts.set(row.site, { ...row, received: events, settled: events, stored: events });
      }
    });
  }

  get isFailing(): boolean {
    return this.#saver.isFailing;
  }

  accountOf(site: string): Account {
    let account = this.accounts.get(site);
    if (!account) {
      const none = {};
      account = { site, offers: false, received: none, settled: none, stored: none };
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

  /** Call it once a second. */
  settle(): void {
    const moved = [...this.accounts.values()].filter(({ received, settled }) => received !== settled);
    this.#settling.push(new Map(moved.map((account) => [account, account.received])));
    if (this.#settling.length <= SECONDS_TO_SAVE) return;
    for (const [account, marks] of this.#settling.shift() ?? []) this.#setSettled(account, marks);
  }

  forget(site: string): boolean {
    this.#saver.ask();
    return this.accounts.delete(site);
  }

  /** On closing, all received events count as saved, because their receivers also save when they stop. */
  async close(): Promise<void> {
    for (const account of this.accounts.values()) this.#setSettled(account, account.received);
    await this.#saver.close();
  }

  #setSettled(account: Account, marks: Marks): void {
    if (account.settled !== marks) this.#saver.ask();
    account.settled = marks;
  }
}
