import { badInput, SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Language } from '../support/label';
import { nearest } from '../support/nearest';
import type { BayLayout, Layout } from './layout';
import type { Tag } from './state';

/** It keeps its bay's relay, so that it stays on the breaker when the bay is renamed or its row is lost. */
export interface PlacedTag extends Tag {
  readonly bay: string;
  readonly relay?: string;
}

const TAGS_LOST = label(
  'The stored tags are lost. Check whether anybody works on this bay.',
  'Сохранённые плакаты потеряны. Проверьте, не ведутся ли работы на этом присоединении.',
);

const keyOf = ({ bay, time, text }: PlacedTag): string => [bay, time, text].join();

/** The tags on a station's bays. */
export class Tags {
  /** The keys of the tags that stopped stations had at the last deploy. */
  inherited: string[] = [];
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

  /** Any bay may have had a tag. */
  noteLoss(language: Language, time: string): void {
    for (const name of this.#bays.keys()) this.place(name, { text: TAGS_LOST[language], user: null, time });
  }

  /** Adds the tags of stopped stations, each once, and gives the bays that got one. Two on a bay become one. */
  inherit(left: readonly PlacedTag[]): string[] {
    const tagged = new Set<string>();
    for (const tag of left.filter((one) => !this.inherited.includes(keyOf(one)))) {
      const other = new Tags([...this.#bays.values()]);
      other.restore([tag]);
      for (const placed of other.all) {
        const own = this.#placed.get(placed.bay);
        if (own?.text.includes(tag.text)) continue;
        this.#placed.set(placed.bay, own ? { ...own, text: `${own.text}; ${tag.text}` } : placed);
        tagged.add(placed.bay);
      }
    }
    this.inherited = left.map(keyOf);
    return [...tagged];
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
