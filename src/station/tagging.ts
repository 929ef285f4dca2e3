// The commands that place and remove a tag.
import type { AuditTrail } from '../commands/audit';
import { refuseTrial } from '../commands/intent';
import { readArguments } from '../commands/json-input';
import { badInput } from '../support/errors';
import { en, label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Properties } from '../support/properties';
import { LONGEST_TAG, type Tag } from './state';
import type { PlacedTag, Tags } from './tags';

const BAY = label('the name of a bay', 'наименование присоединения');
const TEXT = label('the reason for the tag', 'причина, по которой вывешен плакат');

export interface TaggingParts {
  readonly tags: Tags;
  readonly audit: AuditTrail;
  readonly loaded: Promise<void>;
  readonly now: () => string;
  /** Rejects with STORAGE. */
  readonly save: (without?: PlacedTag) => Promise<void>;
  readonly changed: () => void;
}

export interface Tagged {
  accepted: true;
  bay: string;
  tag: Tag | null;
}

/** A tag holds before it is on the disk, and until it is off the disk. So a failing disk leaves it in place. */
export class Tagging {
  readonly #parts: TaggingParts;
  readonly #turns = new Mutex();

  constructor(parts: TaggingParts) {
    this.#parts = parts;
  }

  /** @param payload `{ bay, text }` */
  tag(payload: unknown, message: object = {}): Promise<Tagged> {
    const { tags, audit, loaded, now, save, changed } = this.#parts;
    return audit.record('tag', label('Place a tag', 'Вывесить плакат'), message, async (entry) => {
      const given = Properties.ofArguments(readArguments(payload));
      const [bay, text] = [given.text('bay', BAY), given.text('text', TEXT)];
      if (text.length > LONGEST_TAG) {
        throw badInput(
          en`"text" is too long. Use at most ${LONGEST_TAG} characters.`
            .ru`"text" слишком длинный. Нужно не больше ${LONGEST_TAG} знаков.`,
        );
      }
      entry.subject = en`${bay}: tag “${text}”`.ru`${bay}: плакат «${text}»`;
      entry.detail = { bay, text };
      refuseTrial('tag', { ...message, payload });
      await loaded;
      const tag = { text, user: entry.user ?? null, time: now() };
      tags.place(bay, tag);
      changed();
      await this.#turns.run(() => save());
      return { accepted: true, bay, tag };
    });
  }

  /** Takes the tags that stopped stations had, and gives the bays that got one. Never rejects. */
  async inherit(left: readonly PlacedTag[]): Promise<string[]> {
    const { tags, loaded, save, changed } = this.#parts;
    await loaded;
    const bays = tags.inherit(left);
    changed();
    // The station's next save fails too, and reports it.
    if (left.length > 0) await this.#turns.run(() => save()).catch(() => undefined);
    return bays;
  }

  /** @param payload `{ bay }` */
  untag(payload: unknown, message: object = {}): Promise<Tagged> {
    const { tags, audit, loaded, save, changed } = this.#parts;
    return audit.record('untag', label('Remove a tag', 'Снять плакат'), message, async (entry) => {
      const bay = Properties.ofArguments(readArguments(payload)).text('bay', BAY);
      entry.detail = { bay };
      refuseTrial('untag', { ...message, payload });
      await loaded;
      const placed = tags.find(bay);
      entry.isIdle = !placed;
      if (placed) {
        entry.subject = en`${bay}: removal of the tag “${placed.text}”`
          .ru`${bay}: снятие плаката «${placed.text}»`;
        entry.detail = { bay, tag: tags.of(bay) };
        await this.#turns.run(() => save(placed).then(() => tags.remove(placed)));
        changed();
      }
      return { accepted: true, bay, tag: tags.of(bay) };
    });
  }
}
