// What the lines between the rows say of them: titles, comments and sentences.
import type { Table } from '../../../modbus/tables';
import { hintsIn, kindsIn, type Hint } from '../cells/hints';
import { registersNamed } from '../cells/keywords';
import type { Line } from './lines';

/** What holds for a row because of where it stands. */
export interface Context {
  /** From a title that leaves no doubt. */
  readonly registers?: Table;
  readonly hints: readonly Hint[];
}

/** A Markdown title and all below it. The page itself has level 0. */
interface Chapter {
  readonly level: number;
  readonly hints: readonly Hint[];
  /** The kind of its registers, or the question which it is. */
  kind?: Table | Hint;
}

const SAYS_ALL = /\b(all|every)\b|(^|\s)(все|всех|усі|всі|усіх)\s/i;
const LONGEST_TITLE = 60;
const MOST_HINTS = 20;
const FUNCTIONS: Readonly<Record<Table, number>> = { coil: 1, discrete: 2, holding: 3, input: 4 };

/** Is given every line that is no row, in order, and asked at every row. */
export class Titles {
  readonly #chapters: [Chapter, ...Chapter[]] = [{ level: 0, hints: [] }];
  readonly #named = new Set<Table>();
  readonly #ofPage: Hint[] = [];
  /** From the lines since the last row, or from those above it while more rows follow. */
  #near: Hint[] = [];
  #isAfterRow = false;
  #isKindNew = false;

  constructor(readonly usual: Table) {}

  take({ text, level }: Pick<Line, 'text' | 'level'>): void {
    if (this.#isAfterRow) [this.#near, this.#isAfterRow, this.#isKindNew] = [[], false, false];
    const hints = hintsIn(text).filter(({ role }) => role !== 'bit');
    if (level) this.#open(level, text, hints);
    (SAYS_ALL.test(text) ? this.#ofPage : this.#near).push(...hints);
    this.takeKind(text);
  }

  takeKind(text: string): void {
    const chapter = this.#chapters.at(-1) ?? this.#chapters[0];
    const named = kindOfTitle(text);
    const kinds = kindsIn(text);
    const above = this.#kind();
    if (named) {
      this.#named.add((chapter.kind = named));
      this.#isKindNew = true;
    } else if (kinds.length > 0 && !(typeof above === 'string' && (this.#isKindNew || !chapter.kind))) {
      // A list of function codes mentions several kinds, and so tells none.
      const listed = this.#isKindNew && typeof above === 'object' ? above.answers : [];
      chapter.kind = { role: 'registers', text, answers: [...new Set([...listed, ...kinds])] };
      this.#isKindNew = true;
    }
  }

  atRow(): Context {
    this.#isAfterRow = true;
    const kind = this.#kind();
    const hints = [...this.#near, ...this.#chapters.flatMap((chapter) => chapter.hints)].slice(0, MOST_HINTS);
    return typeof kind === 'object' ? { hints: [kind, ...hints] } : { registers: kind, hints };
  }

  /** Once all lines are taken: what is said of all values, and the notes below the last row. */
  ofPage(): Hint[] {
    return [...this.#ofPage, ...(this.#isAfterRow ? [] : this.#near)].slice(0, MOST_HINTS);
  }

  #kind(): Chapter['kind'] {
    return this.#chapters.findLast(({ kind }) => kind)?.kind;
  }

  #open(level: number, text: string, hints: readonly Hint[]): void {
    while ((this.#chapters.at(-1)?.level ?? 0) >= level) this.#chapters.pop();
    const answers = [...new Set([...this.#named, this.usual])];
    // The chapter that named a kind has ended, and this one may go on with it or not.
    const isOpen = !this.#kind() && answers.length > 1;
    const kind = isOpen ? ({ role: 'registers', text, answers, isAlwaysAsked: true } as const) : undefined;
    this.#chapters.push({ level, hints, kind });
  }
}

/** "3.2 Input registers (read only)" names a kind. "04 Read input registers" and a sentence only mention one. */
function kindOfTitle(text: string): Table | undefined {
  const [, number, title = ''] =
    /^[\s*_=-]*(?:(?:table|таблиц[ая]) )?(\d[\dx.]*h?(?!x))?[\s.:;,)–—-]*(.*)$/is.exec(text) ?? [];
  const name = title.replace(/\(.*/s, '');
  const [mentioned, other] = kindsIn(title);
  const isShort = name.length <= LONGEST_TITLE && !/[.!?]\s*$|\b(see|not)\b|см\./i.test(name);
  const exact = /regist|рег[иі]стр|coils|inputs|вход[ыи]/i.test(title) ? registersNamed(name) : undefined;
  const isOfRegisters = /holding|input[- ]reg|рег[иі]стр.*(ввод|хранен)|вх[оі]дн.*рег[иі]стр/i.test(title);
  const kind = exact ?? (isShort && isOfRegisters && !other ? mentioned : undefined);
  return kind && Number(number?.replace('h', '')) !== FUNCTIONS[kind] ? kind : undefined;
}
