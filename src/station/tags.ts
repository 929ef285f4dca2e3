import { badInput, SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { nearest } from '../support/nearest';
import type { BayLayout, Layout } from './layout';
import type { Tag } from './state';

/** It keeps its bay's relay, so that it stays on the breaker when the bay is renamed or its row is lost. */
export interface PlacedTag extends Tag {
  readonly bay: string;
  readonly relay?: string;
}

/** The tags on a station's bays. */
export class Tags {
  readonly #bays: ReadonlyMap<string, BayLayout>;
  readonly #placed = new Map<string, PlacedTag>();

  constructor(layout: Layout) {
    this.#bays = new Map(layout.map((bay) => [bay.name, bay]));
  }

  get all(): PlacedTag[] {
    return [...this.#placed.values()];
  }

  /**
   * A tag goes to the bay with its name and to the bay with its relay, since either may be the one that is meant.
   * If there is neither, it waits under its name.
   */
  restore(saved: readonly PlacedTag[]): void {
    for (const tag of saved)
      this.#placed.set(tag.bay, { ...tag, relay: this.#bays.get(tag.bay)?.relay ?? tag.relay });
    for (const tag of saved) {
      const heir = [...this.#bays.values()].find(
        ({ name, relay }) => relay !== undefined && relay === tag.relay && !this.#placed.has(name),
      );
      if (!heir) continue;
      if (!this.#bays.has(tag.bay)) this.#placed.delete(tag.bay);
      this.#placed.set(heir.name, { ...tag, bay: heir.name });
    }
  }

  of(name: string): Tag | null {
    const tag = this.#placed.get(name);
    return tag ? { text: tag.text, user: tag.user, time: tag.time } : null;
  }

  /** Those on these bays, and those that were placed on a relay with one of these ids. */
  on(bays: Layout, relayIds: readonly string[]): PlacedTag[] {
    return this.all.filter(
      ({ bay, relay = '' }) => bays.some(({ name }) => name === bay) || relayIds.includes(relay),
    );
  }

  /** Throws BAD_INPUT, or NOT_ALLOWED where it would take the place of another user's tag. */
  place(name: string, tag: Tag): void {
    const bay = this.#bays.get(name);
    if (!bay) throw this.#noSuchBay(name);
    const other = this.#placed.get(name);
    if (other && other.user !== null && other.user !== tag.user) {
      throw new SubstationError(
        'NOT_ALLOWED',
        en`${quote(name)} already has the tag ${quote(other.text)} of ${other.user}. Remove that first.`
          .ru`На присоединении ${quote(name)} уже есть плакат ${quote(other.text)}, пользователь ${other.user}. Сначала снимите его.`,
        { brief: label('the bay has somebody else’s tag', 'уже вывешен чужой плакат') },
      );
    }
    this.#placed.set(name, { ...tag, bay: name, relay: bay.relay });
  }

  /** Throws BAD_INPUT. Undefined if the bay has none. */
  find(name: string): PlacedTag | undefined {
    if (!this.#bays.has(name) && !this.#placed.has(name)) throw this.#noSuchBay(name);
    return this.#placed.get(name);
  }

  remove(tag: PlacedTag): void {
    if (this.#placed.get(tag.bay) === tag) this.#placed.delete(tag.bay);
  }

  #noSuchBay(name: string): SubstationError {
    const guess = nearest(name.slice(0, 100), this.#bays.keys());
    const hint =
      guess === undefined ? '' : en` The nearest is ${quote(guess)}.`.ru` Самое похожее: ${quote(guess)}.`;
    return badInput(
      en`The station has no bay ${quote(name)}.${hint}`
        .ru`На подстанции нет присоединения ${quote(name)}.${hint}`,
    );
  }
}
