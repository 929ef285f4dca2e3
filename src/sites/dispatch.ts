import { setMaxListeners } from 'node:events';
import { isRoutine } from '../device/journal';
import { keyOf, KnownIds } from '../live/known-ids';
import { uniqueTopicOf } from '../live/origin';
import { Handover, type Receivers } from '../storage/handover';
import { sleep, type Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { readText } from '../support/typed-values';
import type { Account, Ledger } from './ledger';
import { isEventId, type Item } from './protocol';
import type { Filed } from './record-files';

/** Milliseconds after which receivers that cannot be asked are taken to have stored what they got. */
const TIME_TO_STORE = 2000;

/** A state or an event, as a node at the site sent it. Without a site, it is of the centre itself. */
export interface SiteMessage extends Item {
  site?: string;
  kind: 'state' | 'event';
  /** A state that the broker had kept, or that may be another site's. */
  stale?: true;
}

interface Parcel {
  readonly isRoutine: boolean;
  readonly send: () => void;
  /** Moves the ledger past it. */
  readonly settle: () => void;
}

/** Hands a centre's events and records on, each once. The ledger passes one only when the receivers have stored it. */
export class Dispatch {
  readonly messages = new Notifier<SiteMessage>();
  readonly records = new Notifier<Filed>();
  readonly #ledger: Ledger;
  readonly #handover: Handover<Parcel>;
  /** A site that was killed may send an event again, under a new number. */
  readonly #known = new KnownIds(10_000);
  readonly #closing = new AbortController();

  constructor(ledger: Ledger, clock: Clock, { ready, untilStored = () => this.#wait(clock) }: Receivers) {
    this.#ledger = ledger;
    setMaxListeners(0, this.#closing.signal);
    this.#handover = new Handover<Parcel>({
      ...{ clock, ready, untilStored },
      send: (parcel) => parcel.send(),
      isRoutine: (parcel) => parcel.isRoutine,
    });
    this.#handover.confirmed.listen((parcels) => parcels.forEach((parcel) => parcel.settle()));
  }

  /** @param fields of the site's message, with the event's number and that of the one before it */
  takeEvent(account: Account, item: Item, { id, after, ...fields }: Record<string, unknown>): void {
    if (isEventId(id) && !this.#ledger.admit(account, id, isEventId(after) ? after : null)) return;
    const { site, received } = account;
    const eventId = readText(fields.eventId) ?? (isEventId(id) ? id.join('-') : null);
    const tripId = readText(fields.tripId);
    const message = {
      site,
      kind: 'event',
      ...item,
      ...(eventId && { eventId }),
      ...(tripId && { tripId }),
    } as const;
    const device = `${site}/${uniqueTopicOf(item)}`;
    const isNew = !eventId || this.#known.add(keyOf(device, item.payload, eventId));
    this.#handover.add({
      isRoutine: isRoutine(item.payload),
      send: () => isNew && this.messages.notify(message),
      settle: () => this.#ledger.settle(account, received, !isRoutine(item.payload)),
    });
  }

  takeRecord(record: Filed): void {
    this.#handover.add({
      isRoutine: false,
      send: () => this.records.notify(record),
      settle: () => this.#ledger.clearDue(record.site, record.payload.id),
    });
  }

  async close(): Promise<void> {
    // Such receivers save when they stop.
    this.#closing.abort();
    await this.#handover.close();
  }

  async #wait(clock: Clock): Promise<boolean> {
    await sleep(clock, TIME_TO_STORE, this.#closing.signal).catch(() => undefined);
    return true;
  }
}
