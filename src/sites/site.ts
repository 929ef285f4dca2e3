import { DeviceIds, type Identify } from '../live/device-ids';
import { QUALITY, readMessage, type InputMessage } from '../live/message';
import { uniqueTopicOf } from '../live/origin';
import { Saver } from '../storage/saver';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { badInput, SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { Notifier } from '../support/notifier';
import { hostTime } from '../support/time-zone';
import { publishable } from '../support/topic';
import { valueAt } from '../support/tree';
import { readSiteConfig, type SiteConfig } from './config';
import { CAPACITY, Outbox, type SavedOutbox } from './outbox';
import { ownAlarm, siteQuality } from './own-alarms';
import { ASK_FOR_OFFERS, dataTopic, HEARTBEAT, REQUEST_TOPIC, syncTopic } from './protocol';
import { isReceipt, isRecordId } from './protocol';
import type { Delivery, EventId, Item, Kind, Publication, Receipt, SiteRecord } from './protocol';
import { Rounds } from './rounds';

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
  readonly #states = new Map<string, Item>();
  #isConnected = true;
  #centreConfirms: boolean | null = null;
  #receiptAt = -Infinity;
  #lastSentBeforeOffer: EventId | undefined;
  /** Until this time, states wait behind the events of an outage, unless the centre answers sooner. */
  #statesWaitUntil: number | undefined;
  #hasOverflowed = false;
  #denial: Timer | undefined;

  /** Throws BAD_CONFIG. */
  constructor(
    config: SiteConfig,
    { store = new MemoryStore(), clock = systemClock, identify = new DeviceIds().at('') }: SiteParts = {},
  ) {
    this.config = readSiteConfig(config);
    this.#clock = clock;
    this.#identify = identify;
    this.#rounds = new Rounds(clock, (isRepeat) => this.#offer(isRepeat));
    this.#saver = new Saver(clock, () =>
      store.save({ centreConfirms: this.#centreConfirms, ...this.#outbox.save() }),
    );
    this.#saver.problems.listen((error) => this.problems.notify(error));
    this.#outbox.overflowed.listen(() => this.#tellOfOverflow(true));
    this.restored = store.load().then(({ data, problem }) => {
      if (problem) this.problems.notify(problem);
      if (data) this.#outbox.restore(data);
      this.#centreConfirms = data?.centreConfirms ?? null;
      this.#outbox.changed.listen(() => this.#saver.ask());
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
    const message = readMessage(input);
    if (message.kind === 'other') return;
    const { topic } = input;
    if (typeof topic !== 'string' || topic === '') {
      throw badInput(
        en`msg.topic is ${quote(topic)}. Keep the topic that the device node gave.`
          .ru`msg.topic равно ${quote(topic)}. Сохраняйте тему, которую задал узел устройства.`,
      );
    }
    const { id } = this.#identify({ ...message.origin, site: null });
    const device = id === undefined ? input.device : { ...(input.device as object), id };
    // A copy, and proof that it can be saved.
    const itemOf = <T>(payload: T, under = topic): Item<T> =>
      JSON.parse(JSON.stringify({ topic: under, device, payload })) as Item<T>;
    if (message.kind === 'state') {
      const state = itemOf(message.state);
      this.#states.set(uniqueTopicOf(state), state);
      this.#publishStates([uniqueTopicOf(state)]);
    } else if (message.kind === 'records') {
      for (const record of checkedRecords(message.records)) this.#takeRecord(itemOf(record));
    } else if (message.payload === input.payload) {
      this.#takeEvent(itemOf(message.payload));
    } else {
      // A journal node's notice has neither a time nor a topic of its own.
      const timestamp = hostTime(this.#clock.epoch());
      this.#takeEvent(itemOf({ timestamp, ...message.payload }, `${topic}/${message.point}`));
    }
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
    this.#denial?.cancel();
    await this.#saver.close();
  }

  #takeEvent(event: Item): void {
    const isNext = this.#outbox.backlog === 0;
    this.#outbox.addEvent(event);
    if (isNext) this.#publishEvents(Infinity);
    this.#rounds.plan('soon');
  }

  #takeRecord(record: Item<SiteRecord>): void {
    if (!this.#outbox.addRecord(record)) return;
    if (this.#centreConfirms) this.#rounds.plan('now');
    else this.#publish('record', record);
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

  /** The will of an earlier connection can come after this one's birth message. */
  #hearOwnQuality(message: unknown): void {
    this.#denial?.cancel();
    if (valueAt(message, ['payload', 'value']) !== 'offline') return;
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

    this.#statesWaitUntil = undefined;
    const eventCount = this.#sendBacklog(allowance);
    this.#publishStates(states);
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
    if (!isRepeat) this.#lastSentBeforeOffer = outbox.lastSent;
    this.#send({
      topic: syncTopic(this.config.site, 'offer'),
      payload: {
        round: this.#rounds.current,
        records: outbox.offered,
        states: Object.fromEntries(
          [...this.#states].map(([topic, { payload }]) => [topic, payload.timestamp]),
        ),
        backlog: outbox.backlog,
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

  /** A state that overtook the events of a trip would make the centre raise that trip twice. */
  #holdStates(): void {
    this.#statesWaitUntil = this.#outbox.backlog > 0 ? this.#clock.now() + SILENCE : undefined;
  }

  #publishStates(topics: readonly string[] = [...this.#states.keys()]): void {
    if (this.#statesWaitUntil !== undefined && this.#outbox.backlog > 0) return;
    for (const state of topics.flatMap((topic) => this.#states.get(topic) ?? []))
      this.#publish('state', state);
  }

  #publish(kind: Kind, item: Item): void {
    const { topic, ...payload } = item;
    const published = publishable(uniqueTopicOf(item));
    this.#send({
      topic: dataTopic(this.config.site, kind, published),
      payload: published === topic ? payload : { ...payload, topic },
      qos: 1,
      retain: kind === 'state',
    });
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

/** Throws BAD_INPUT. */
function checkedRecords(records: readonly SiteRecord[]): readonly SiteRecord[] {
  const bad = records.map(({ id }): unknown => id).find((id) => !isRecordId(id));
  if (bad === undefined) return records;
  throw badInput(
    en`The record id ${quote(bad)} cannot name a file. Pass records on unchanged.`
      .ru`Id записи ${quote(bad)} не годится для имени файла. Передавайте записи без изменений.`,
  );
}
