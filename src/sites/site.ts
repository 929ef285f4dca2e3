import { DeviceIds, type Identify } from '../live/device-ids';
import { QUALITY, WITHDRAWN, type InputMessage } from '../live/message';
import { Saver } from '../storage/saver';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { SubstationError } from '../support/errors';
import { en } from '../support/label';
import { Notifier } from '../support/notifier';
import { valueAt } from '../support/tree';
import { readSiteConfig, type SiteConfig } from './config';
import { CAPACITY, Outbox } from './outbox';
import { ownAlarm, siteQuality, withdrawal } from './own-alarms';
import {
  ASK_FOR_OFFERS,
  dataTopic,
  HEARTBEAT,
  isEmpty,
  isReceipt,
  publicationOf,
  REQUEST_TOPIC,
  syncTopic,
} from './protocol';
import type { Delivery, EventId, Item, Kind, Publication, Receipt, SiteRecord } from './protocol';
import { RetainedStates, type Withdrawal } from './retained-states';
import { Rounds } from './rounds';
import type { SavedOutbox } from './site-file';
import { readSiteInput } from './site-input';
import { Withdrawals } from './withdrawals';

/**
 * Milliseconds. A site that is shutting down receives its own offline message. It must stop before it would
 * answer that it is online.
 */
const DENY_WILL_AFTER = 500;
/** Milliseconds without a receipt, after which the centre counts as silent. */
const SILENCE = 3 * HEARTBEAT;

export interface SiteStatus {
  /** `unconfirmed`: the centre is one that confirms nothing. */
  link: 'noBroker' | 'noCentre' | 'unconfirmed' | 'confirmed';
  /** Events and records that the centre has not confirmed. */
  waiting: number;
  isStorageFailing: boolean;
}

export interface SiteParts {
  store?: Store<SavedOutbox>;
  clock?: Clock;
  identify?: Identify;
  /** Whether the node that `msg.deviceNode` names runs in this process, and is wired here. */
  isFeeding?: (node: string) => boolean;
}

/** A substation's end: it turns states, events and records into publications, until the centre has them. */
export class Site {
  readonly publications = new Notifier<Publication>();
  readonly problems = new Notifier<unknown>();
  /** Call the methods only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly config: Required<SiteConfig>;
  readonly #clock: Clock;
  readonly #identify: Identify;
  readonly #outbox = new Outbox();
  readonly #saver: Saver;
  readonly #rounds: Rounds;
  readonly #states: RetainedStates;
  readonly #withdrawals: Withdrawals;
  #isConnected = true;
  #centreConfirms: boolean | null = null;
  #receiptAt = -Infinity;
  #lastSentBeforeOffer: EventId | undefined;
  /** Until this time, states wait behind the events of an outage, unless the centre answers sooner. */
  #statesWaitUntil: number | undefined;
  #offers = 0;
  #hasOverflowed = false;
  #denial: Timer | undefined;

  /** Throws BAD_CONFIG. */
  constructor(config: SiteConfig, parts: SiteParts = {}) {
    const { store = new MemoryStore<SavedOutbox>(), clock = systemClock, isFeeding = () => false } = parts;
    this.config = readSiteConfig(config);
    this.#clock = clock;
    this.#identify = parts.identify ?? new DeviceIds().at('');
    this.#states = new RetainedStates(clock, isFeeding);
    this.#states.withdrawn.listen((state) => this.#withdraw(state));
    this.#withdrawals = new Withdrawals(this.config.site);
    this.#rounds = new Rounds(clock, (isRepeat) => this.#offer(isRepeat));
    this.#saver = new Saver(clock, () =>
      store.save({
        ...{ centreConfirms: this.#centreConfirms, retained: this.#states.save() },
        ...{ ...this.#outbox.save(), ...this.#withdrawals.save() },
      }),
    );
    this.#saver.problems.listen((error) => this.problems.notify(error));
    this.#outbox.overflowed.listen(() => this.#tellOfOverflow(true));
    this.restored = store.load().then(({ data, problem }) => {
      if (problem) this.problems.notify(problem);
      if (data) this.#outbox.restore(data);
      this.#centreConfirms = data?.centreConfirms ?? null;
      this.#outbox.changed.listen(({ isUrgent }) => this.#saver.ask(isUrgent));
      for (const { changed } of [this.#states, this.#withdrawals]) changed.listen(() => this.#saver.ask());
      this.#states.start(this.#withdrawals.restore(data));
      this.#holdStates();
      this.#rounds.plan('soon');
    });
  }

  get status(): SiteStatus {
    const isAnswered = this.#clock.now() - this.#receiptAt < SILENCE;
    const centre = this.#centreConfirms === false ? 'unconfirmed' : isAnswered ? 'confirmed' : 'noCentre';
    return {
      link: this.#isConnected ? centre : 'noBroker',
      waiting: this.#outbox.size,
      isStorageFailing: this.#saver.isFailing,
    };
  }

  /** Sends on a state, an event or records, and passes over our other messages. Throws BAD_INPUT. */
  take(input: InputMessage): void {
    for (const taken of readSiteInput(input, this.#identify, this.#clock.epoch())) {
      if (taken.kind === 'state') this.#publishStates([this.#states.take(taken.item, taken.sender)]);
      else if (taken.kind === 'event') this.#takeEvent(taken.item, taken.key);
      else this.#takeRecord(taken.item);
    }
  }

  /** Resolves once all that it has taken is on the disk. False if it is closed before that. */
  async untilStored(): Promise<boolean> {
    await this.restored;
    return this.#saver.untilSaved();
  }

  /** Takes what came from the broker, and tells whether its topic is one that a site listens to. */
  hear({ topic, payload }: Delivery): boolean {
    const { site } = this.config;
    if (topic === REQUEST_TOPIC) this.#hearRequest(payload === ASK_FOR_OFFERS);
    else if (topic === dataTopic(site, 'event', QUALITY)) this.#hearOwnQuality(payload);
    else if (topic !== syncTopic(site, 'receipt')) return false;
    else if (isReceipt(payload) && this.#rounds.isAnswer(payload.round)) this.#hearReceipt(payload);
    return true;
  }

  /** Whether the MQTT client has the broker. Until told otherwise, it has. */
  setConnected(isConnected: boolean): void {
    const isBack = isConnected && !this.#isConnected;
    this.#isConnected = isConnected;
    if (!isBack) return;
    this.#holdStates();
    this.#publishStates();
    this.#rounds.start();
  }

  /** Resolves once what waits is saved. */
  async close(): Promise<void> {
    await this.restored;
    this.#rounds.stop();
    this.#states.close();
    this.#denial?.cancel();
    await this.#saver.close();
  }

  #takeEvent(event: Item, key?: string): void {
    const isNext = this.#outbox.backlog === 0;
    if (!this.#outbox.addEvent(event, key)) return;
    if (isNext) this.#publishEvents(Infinity);
    this.#rounds.plan('soon');
  }

  #takeRecord(record: Item<SiteRecord>): void {
    if (!this.#outbox.addRecord(record)) return;
    if (this.#centreConfirms) this.#rounds.plan('now');
    else this.#publish('record', record);
  }

  #withdraw({ topic, device, reason }: Withdrawal): void {
    this.#withdrawals.add({ topic, device });
    this.#rounds.start();
    this.#takeEvent({
      topic: `${topic}/${WITHDRAWN}`,
      device,
      payload: withdrawal(reason, this.config.language),
    });
  }

  #hearRequest(wantsOffers: boolean): void {
    this.#setCentreConfirms(wantsOffers);
    if (!wantsOffers) {
      this.#publishEvents(Infinity);
      this.#publishStates();
      for (const record of this.#outbox.records) this.#publish('record', record);
    }
    this.#outbox.offerAllAgain();
    this.#rounds.start();
  }

  /** An earlier connection's will can come late, and a site that had the same name may withdraw our messages. */
  #hearOwnQuality(message: unknown): void {
    this.#denial?.cancel();
    if (!isEmpty(message) && valueAt(message, ['payload', 'value']) !== 'offline') return;
    this.#denial = this.#clock.after(DENY_WILL_AFTER, () => {
      const topic = dataTopic(this.config.site, 'event', QUALITY);
      this.#send({
        topic,
        payload: { payload: siteQuality(true, this.config.language) },
        qos: 1,
        retain: true,
      });
      this.#publishStates();
      this.#rounds.start();
    });
  }

  #hearReceipt({ stored, wanted, states, events, allowance }: Receipt): void {
    const outbox = this.#outbox;
    this.#receiptAt = this.#clock.now();
    if (this.#setCentreConfirms(true)) outbox.offerAllAgain();
    outbox.confirmRecords(stored);
    outbox.confirmEvents(events, this.#lastSentBeforeOffer);
    if (outbox.size < CAPACITY / 2) this.#tellOfOverflow(false);
    this.#withdrawals.clear();

    const wereHeld = this.#statesWaitUntil !== undefined;
    this.#statesWaitUntil = undefined;
    const eventCount = this.#sendBacklog(allowance);
    this.#publishStates(wereHeld && eventCount === 0 ? undefined : states);
    const records = wanted.flatMap((id) => outbox.recordOf(id) ?? []);
    for (const record of records) this.#publish('record', record);

    const isMoving = eventCount + records.length > 0 || (stored.length > 0 && outbox.offered.length > 0);
    this.#rounds.finish(isMoving ? 'now' : outbox.size > 0 ? 'soon' : 'idle');
  }

  #offer(isRepeat: boolean): void {
    const outbox = this.#outbox;
    if (this.#centreConfirms !== true) this.#sendBacklog(Infinity);
    if (this.#clock.now() >= (this.#statesWaitUntil ?? Infinity)) {
      this.#statesWaitUntil = undefined;
      this.#publishStates();
    }
    if (isRepeat && this.#isConnected && this.#centreConfirms === false) outbox.forgetSent();
    if (isRepeat && this.#isConnected && !this.#centreConfirms) this.#withdrawals.clear();
    if (!isRepeat) this.#lastSentBeforeOffer = outbox.lastSent;
    if (!isRepeat) for (const empty of this.#withdrawals.publications) this.#send(empty);
    this.#send({
      topic: syncTopic(this.config.site, 'offer'),
      payload: {
        round: this.#rounds.current,
        records: outbox.offered,
        states: Object.fromEntries(
          [...this.#states.latest].map(([topic, { payload }]) => [topic, payload.timestamp]),
        ),
        backlog: outbox.backlog,
        serial: [outbox.run, ++this.#offers],
        formerly: this.#withdrawals.formerly,
      },
      // The first must not overtake what was sent before it. Repeats must not fill the queue of a centre that is down.
      qos: isRepeat ? 0 : 1,
      retain: false,
    });
  }

  /** Late events tell of the past, so the states follow the last of them. */
  #sendBacklog(allowance: number): number {
    const count = this.#publishEvents(allowance);
    if (count > 0 && this.#outbox.backlog === 0) this.#publishStates();
    return count;
  }

  #publishEvents(allowance: number): number {
    const events = this.#outbox.takeEvents(this.#isConnected ? allowance : 0);
    for (const event of events) this.#publish('event', event);
    return events.length;
  }

  /** The broker may have lost the events that were sent. */
  get #mayLackEvents(): boolean {
    return this.#centreConfirms ? this.#outbox.hasEvents : this.#outbox.backlog > 0;
  }

  /** So that the centre raises alarms in the order in which they came. */
  #holdStates(): void {
    this.#statesWaitUntil = this.#mayLackEvents ? this.#clock.now() + SILENCE : undefined;
  }

  #publishStates(topics: readonly string[] = [...this.#states.latest.keys()]): void {
    if (this.#statesWaitUntil !== undefined && this.#mayLackEvents) return;
    for (const state of topics.flatMap((topic) => this.#states.latest.get(topic) ?? [])) {
      this.#withdrawals.cancel(state);
      this.#publish('state', state);
    }
  }

  #publish(kind: Kind, item: Item): void {
    this.#send(publicationOf(this.config.site, kind, item));
  }

  #send(publication: Publication): void {
    if (this.#isConnected) this.publications.notify(publication);
  }

  /** Tells whether that is a change. */
  #setCentreConfirms(confirms: boolean): boolean {
    if (this.#centreConfirms === confirms) return false;
    this.#centreConfirms = confirms;
    this.#saver.ask();
    return true;
  }

  #tellOfOverflow(hasOverflowed: boolean): void {
    if (this.#hasOverflowed === hasOverflowed) return;
    this.#hasOverflowed = hasOverflowed;
    const payload = ownAlarm('outboxFull', hasOverflowed, this.config.language);
    this.#outbox.addEvent({ topic: 'site/outboxFull', device: undefined, payload });
    if (!hasOverflowed) return;
    const message = en`More than ${CAPACITY} events or records wait for the centre, so the oldest are dropped. Check the broker and the centre.`
      .ru`Центра ждут больше ${CAPACITY} событий или записей, поэтому самые старые удаляются. Проверьте брокер и центр.`;
    this.problems.notify(new SubstationError('BUSY', message));
  }
}
