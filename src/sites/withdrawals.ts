import { QUALITY } from '../live/message';
import { Notifier } from '../support/notifier';
import { dataTopic, publicationOf, withdrawalOf, type Item, type Publication } from './protocol';
import type { Retained } from './retained-states';
import type { SavedOutbox } from './site-file';

type Named = Pick<Item, 'topic' | 'device'>;

/** The retained messages of a site that are no longer true, until the broker is known to have dropped them. */
export class Withdrawals {
  /** What is to be saved differs now. */
  readonly changed = new Notifier();
  formerly: string | undefined;
  readonly #site: string;
  readonly #topics = new Set<string>();

  constructor(site: string) {
    this.#site = site;
  }

  /** A broker may refuse the former name by hanging up. With QoS 1 the client would then try for ever. */
  get publications(): Publication[] {
    const own = dataTopic(this.#site, 'state', '');
    return [...this.#topics].map((topic) => withdrawalOf(topic, topic.startsWith(own) ? 1 : 0));
  }

  add(state: Named, site = this.#site): void {
    this.#topics.add(publicationOf(site, 'state', state).topic);
    this.changed.notify();
  }

  /** Its topic is in use again. */
  cancel(state: Named): void {
    if (this.#topics.size === 0) return;
    if (this.#topics.delete(publicationOf(this.#site, 'state', state).topic)) this.changed.notify();
  }

  clear(): void {
    if (this.#topics.size > 0 || this.formerly !== undefined) this.changed.notify();
    this.#topics.clear();
    this.formerly = undefined;
  }

  save(): Pick<SavedOutbox, 'site' | 'formerly' | 'withdrawn'> {
    return { site: this.#site, formerly: this.formerly, withdrawn: [...this.#topics] };
  }

  /** Gives the states that are still retained. If the site has a new name, none is. */
  restore(saved: SavedOutbox | undefined): Retained[] {
    const { site = this.#site, formerly, withdrawn = [], retained = [] } = saved ?? {};
    for (const topic of withdrawn) this.#topics.add(topic);
    this.#topics.delete(dataTopic(this.#site, 'event', QUALITY));
    this.formerly = site === this.#site ? formerly : site;
    if (site === this.#site) return retained;
    this.#topics.add(dataTopic(site, 'event', QUALITY));
    for (const state of retained) this.add(state, site);
    return [];
  }
}
