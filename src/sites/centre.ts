import { QUALITY } from '../live/message';
import { uniqueTopicOf } from '../live/origin';
import type { Receivers } from '../storage/handover';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { Notifier } from '../support/notifier';
import { isRecord } from '../support/typed-values';
import { readCentreConfig, type CentreConfig } from './config';
import { Contact } from './contact';
import { Dispatch, type SiteMessage } from './dispatch';
import { Ledger, type SavedLedger } from './ledger';
import { brokerQuality, ownAlarm, siteQuality, type OwnAlarm } from './own-alarms';
import { ASK_FOR_OFFERS, MAX_OFFERED, REQUEST_TOPIC, SYNC_ROOT, syncTopic } from './protocol';
import { dataTopic, isEmpty, isOffer, isSiteRecord, withdrawalOf } from './protocol';
import type { Delivery, Item, Offer, Publication, Receipt } from './protocol';
import { RecordFiles, type Filed } from './record-files';
import { ReplayRequests } from './replay-requests';
import { StateQueue } from './state-queue';

/** Messages that all sites together are asked for at a time. Mosquitto drops what exceeds a queue of 1,000. */
const BUDGET = 400;
const ALLOWANCE = { min: 2, max: 50 };

const TOPIC = new RegExp(`^(?:substation/([^/]+)/(state|event|record)/(.+)|${SYNC_ROOT}/([^/]+)/offer)$`);

export interface CentreStatus {
  isConnected: boolean;
  online: number;
  offline: number;
  isOverloaded: boolean;
  isStorageFailing: boolean;
}

export interface CentreParts extends Receivers {
  readonly store?: Store<SavedLedger>;
  readonly clock?: Clock;
}

/** The centre's end: it takes what the sites publish, keeps their records, and tells them what it lacks. */
export class Centre {
  /** For an alarm list. */
  readonly messages: Notifier<SiteMessage>;
  /** Each record once, when it is on the disk. */
  readonly records: Notifier<Filed>;
  readonly publications = new Notifier<Publication>();
  readonly problems = new Notifier<unknown>();
  /** Call the methods only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly config: Required<CentreConfig>;
  readonly #clock: Clock;
  readonly #ledger: Ledger;
  readonly #dispatch: Dispatch;
  readonly #files: RecordFiles;
  readonly #states: StateQueue<SiteMessage>;
  readonly #requests = new ReplayRequests();
  readonly #contacts = new Map<string, Contact>();
  readonly #alarms = new Map<OwnAlarm, boolean>();
  #isConnected = true;
  #timer: Timer | undefined;

  /** Throws BAD_CONFIG. */
  constructor(config: CentreConfig = {}, parts: CentreParts = {}) {
    const { store = new MemoryStore<SavedLedger>(), clock = systemClock, ...receivers } = parts;
    this.config = readCentreConfig(config);
    this.#clock = clock;
    this.#states = new StateQueue(clock, (state) => this.messages.notify(state));
    this.#ledger = new Ledger(store, clock);
    const dispatch = (this.#dispatch = new Dispatch(this.#ledger, clock, receivers));
    [this.messages, this.records] = [dispatch.messages, dispatch.records];
    this.#files = new RecordFiles(this.config.directory, this.#ledger);
    this.#files.added.listen((record) => {
      dispatch.takeRecord(record);
      if (this.#contacts.get(record.site)?.account.offers === false) this.#requests.hearNewRecord();
    });
    for (const { problems } of [this.#files, this.#ledger])
      problems.listen((error) => this.problems.notify(error));
    this.restored = this.#ledger.restored.then(() => {
      for (const site of this.#ledger.accounts.keys()) this.#contactOf(site);
      this.#files.resume();
      this.#planSecond();
    });
  }

  get status(): CentreStatus {
    const offline = [...this.#contacts.values()].filter(({ presence }) => presence.isOffline).length;
    return {
      isConnected: this.#isConnected,
      online: this.#contacts.size - offline,
      offline,
      isOverloaded: this.#states.isOverloaded,
      isStorageFailing: this.#files.isFailing || this.#ledger.isFailing,
    };
  }

  /** Takes what came from the broker. Throws BAD_INPUT. */
  hear({ topic: whole, payload: message, retain }: Delivery): void {
    const [, sender, kind, published = '', offerer] = (typeof whole === 'string' && TOPIC.exec(whole)) || [];
    const fields = isRecord(message) ? message : {};
    const { device, payload } = fields;
    const topic = typeof fields.topic === 'string' ? fields.topic : published;
    const isRetained = retain === true;
    if (offerer !== undefined && isOffer(message)) {
      this.#hearOffer(this.#heardFrom(offerer, isRetained), message);
    } else if (sender !== undefined && isEmpty(message)) {
      this.#contacts.get(sender)?.retained.delete(String(whole));
    } else if (sender === undefined || !isRecord(payload) || (kind === 'record' && !isSiteRecord(payload))) {
      throw badInput(
        en`${quote(message)} under ${quote(whole)} is not what a site sends. Check who publishes there.`
          .ru`${quote(message)} в теме ${quote(whole)} — не то, что отправляет объект. Проверьте, кто туда публикует.`,
      );
    } else if (kind === 'state') {
      const contact = this.#heardFrom(sender, isRetained);
      contact.retained.add(String(whole));
      this.#hearState(contact, { topic, device, payload }, fields, isRetained);
    } else if (kind === 'record' && isSiteRecord(payload)) {
      if (!this.#heardFrom(sender, isRetained).account.offers) this.#requests.hearRecord();
      this.#files.keep(sender, { topic, device, payload });
    } else if (topic === QUALITY) {
      this.#hearQuality(this.#contactOf(sender), payload.value !== 'offline', isRetained);
    } else {
      this.#hearEvent(this.#heardFrom(sender, isRetained), { topic, device, payload }, fields);
    }
  }

  /** Whether the MQTT client has the broker. Until told otherwise, it has. */
  setConnected(isConnected: boolean): void {
    if (isConnected !== this.#isConnected) {
      this.#states.flush();
      for (const contact of this.#contacts.values()) {
        contact.presence.beginWaiting();
        contact.forgetStates();
      }
    }
    this.#isConnected = isConnected;
    this.#tell({ topic: QUALITY, payload: brokerQuality(isConnected, this.config.language) });
  }

  /** Stops waiting for a site that is gone for good. Its records stay, and what the broker retains of it goes. Throws BAD_INPUT. */
  forget(site: unknown): void {
    if (typeof site !== 'string' || !this.#ledger.forget(site)) {
      throw badInput(
        en`${quote(site)} is not a site of this centre. Send a site's name.`
          .ru`У этого центра нет объекта ${quote(site)}. Передайте имя объекта.`,
      );
    }
    const { retained, account } = this.#contacts.get(site) ?? {};
    this.#contacts.delete(site);
    for (const topic of [...(retained ?? []), dataTopic(site, 'event', QUALITY)])
      this.publications.notify(withdrawalOf(topic));
    if (account?.isNameUsedTwice) this.#tellOfName(site, false);
    this.#tell({ site, topic: QUALITY, payload: siteQuality(true, this.config.language) });
  }

  async close(): Promise<void> {
    await this.restored;
    this.#timer?.cancel();
    this.#states.close();
    for (const part of [this.#files, this.#dispatch, this.#ledger]) await part.close();
  }

  #contactOf(site: string): Contact {
    const contact = this.#contacts.get(site) ?? new Contact(this.#ledger.accountOf(site));
    this.#contacts.set(site, contact);
    return contact;
  }

  #heardFrom(site: string, isRetained: boolean): Contact {
    const contact = this.#contactOf(site);
    if (!isRetained && contact.presence.hearMessage()) this.#tellOfPresence(contact);
    return contact;
  }

  #hearQuality(contact: Contact, isBirth: boolean, isRetained: boolean): void {
    const { account, presence } = contact;
    if (isBirth) {
      presence.hearBirth();
      // It may run another flow now. If it still makes offers, one follows at once.
      if (!isRetained) this.#ledger.setOffers(account, false);
    } else if (presence.hearWill(isRetained) && !account.offers) {
      this.#requests.hearDoubtfulWill();
    }
    this.#tellOfPresence(contact);
  }

  #tellOfPresence(contact: Contact): void {
    const { account, presence } = contact;
    if (presence.isOffline) {
      this.#states.flush(contact.devices.map((device) => `${account.site}/${device}`));
      contact.forgetStates();
      contact.asked = 0;
    }
    const payload = siteQuality(!presence.isOffline, this.config.language);
    this.#tell({ site: account.site, topic: QUALITY, payload });
  }

  #hearState(
    contact: Contact,
    state: Item,
    { tripIds, pollInterval }: Partial<Item>,
    isRetained: boolean,
  ): void {
    const [{ site }, device] = [contact.account, uniqueTopicOf(state)];
    const message: SiteMessage = { site, kind: 'state', ...state };
    if (tripIds !== undefined) message.tripIds = tripIds;
    if (pollInterval !== undefined) message.pollInterval = pollInterval;
    const wasKept = contact.hearState(device, state.payload.timestamp, isRetained);
    // It may be the other site's, and must not clear this one's alarms.
    if (wasKept || contact.account.isNameUsedTwice) message.stale = true;
    this.#states.put(`${site}/${device}`, message);
  }

  #hearEvent({ account, devices }: Contact, event: Item, fields: Record<string, unknown>): void {
    const topic = uniqueTopicOf(event);
    const earlier = devices.filter((device) => topic.startsWith(`${device}/`));
    this.#states.flush(earlier.map((device) => `${account.site}/${device}`));
    this.#dispatch.takeEvent(account, event, fields);
  }

  /** The alarm outlasts the death of one of the two, which the other would hide. */
  #hearOffer(contact: Contact, offer: Offer): void {
    const former = this.#ledger.accounts.get(offer.formerly ?? '');
    if (former?.isNameUsedTwice) {
      this.#ledger.setNameUsedTwice(former, false);
      this.#contacts.get(former.site)?.forgetStates();
      this.#tellOfName(former.site, false);
    }
    if (contact.hearOffer(offer.serial)) {
      if (!contact.account.isNameUsedTwice) this.#ledger.setNameUsedTwice(contact.account, true);
      this.#tellOfName(contact.account.site, true);
    }
    void this.#answer(contact, offer);
  }

  #tellOfName(site: string, isUsedTwice: boolean): void {
    const payload = ownAlarm('nameUsedTwice', isUsedTwice, this.config.language);
    this.#tell({ site, topic: 'site/nameUsedTwice', payload });
  }

  async #answer(contact: Contact, { round, records, states, backlog }: Offer): Promise<void> {
    const { account } = contact;
    const { site, received, stored } = account;
    this.#ledger.setOffers(account, true);
    let free = BUDGET + contact.asked;
    for (const { asked } of this.#contacts.values()) free -= asked;
    const allowance = Math.min(Math.max(free, ALLOWANCE.min), ALLOWANCE.max);
    const events = Math.min(Math.max(0, backlog), allowance);
    const lacking = contact.askForStates(states);

    // Events go first, and records take what is left.
    contact.asked = Math.min(allowance, events + records.length);
    const sorted = await this.#files.sort(site, records.slice(0, MAX_OFFERED), allowance - events);
    contact.asked = events + sorted.lacking.length;
    const payload: Receipt = {
      round,
      stored: sorted.stored,
      wanted: sorted.lacking,
      states: lacking,
      events: { received, stored },
      allowance,
    };
    this.publications.notify({ topic: syncTopic(site, 'receipt'), payload, qos: 0, retain: false });
  }

  #planSecond(): void {
    this.#timer = this.#clock.after(1000, () => {
      this.#planSecond();
      this.#states.judgeLoad();
      void this.#files.retry();
      const { isOverloaded, isStorageFailing } = this.status;
      this.#setAlarm('overloaded', isOverloaded);
      this.#setAlarm('storageFailed', isStorageFailing);
      if (this.#isConnected) this.#passSecondOnline();
    });
  }

  #passSecondOnline(): void {
    for (const contact of this.#contacts.values()) {
      if (contact.presence.passSecond(contact.account.offers)) this.#tellOfPresence(contact);
    }
    if (!this.#requests.passSecond()) return;
    this.publications.notify({ topic: REQUEST_TOPIC, payload: ASK_FOR_OFFERS, qos: 1, retain: true });
  }

  /**
   * The first value is sent even if it is inactive. An alarm list may still hold the alarm from before a
   * restart.
   */
  #setAlarm(point: OwnAlarm, isActive: boolean): void {
    if (this.#alarms.get(point) === isActive) return;
    this.#alarms.set(point, isActive);
    this.#tell({ topic: `centre/${point}`, payload: ownAlarm(point, isActive, this.config.language) });
  }

  #tell(event: Pick<SiteMessage, 'site' | 'topic' | 'payload'>): void {
    this.messages.notify({ kind: 'event', device: undefined, ...event });
  }
}
