// What the lines between the rows say of them: titles, comments and sentences.
import { holdsBits, type Table } from '../../../modbus/tables';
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
const MOST_TITLE_WORDS = 5;
const SENTENCE = /[.!?]\s*$|\b(see|not|note|are|is|at|also)\b|см\.|примеч/i;
const HEX_ADDRESSES = /^(?=.*(addr|адрес))(?=.*(\bhex|шестнадц|шістнадц))(?!.*(\bdec|десят|0x))/i;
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
  /** The last one that named a kind. */
  #title = '';
  /** A line has said that the addresses are hexadecimal. */
  saysHex = false;

  constructor(readonly usual: Table) {}

  take({ text, level }: Pick<Line, 'text' | 'level'>): void {
    if (this.#isAfterRow) [this.#near, this.#isAfterRow, this.#isKindNew] = [[], false, false];
    // Outside a row, an offset is that of the addresses, and a checksum has its own byte order.
    const hints = /crc/i.test(text)
      ? []
      : hintsIn(text).filter(({ role }) => role !== 'bit' && role !== 'offset');
    if (level) this.#open(level, text, hints);
    // A device has one byte order, wherever its page tells it.
    for (const hint of hints) {
      const list = hint.role === 'order' || SAYS_ALL.test(text) ? this.#ofPage : this.#near;
      if (list.length < MOST_HINTS && !list.some((one) => one.text === hint.text)) list.push(hint);
    }
    this.saysHex ||= HEX_ADDRESSES.test(text);
    this.takeKind(text);
  }

  takeKind(text: string): void {
    const chapter = this.#chapters.at(-1) ?? this.#chapters[0];
    const named = kindOfTitle(text);
    const kinds = kindsIn(text);
    const above = this.#kind();
    if (named) {
      this.#named.add((chapter.kind = named));
      this.#title = text;
      this.#isKindNew = true;
    } else if (typeof above === 'string') {
      // Another kind is mentioned under the one that a title named: in passing, or as the start of its rows.
      if (kinds.length > 0 && !kinds.includes(above) && !this.#isKindNew)
        chapter.kind = { role: 'registers', text, answers: [above, ...kinds], isAlwaysAsked: true };
    } else if (kinds.length > 0) {
      // A list of function codes mentions several kinds, and so tells none.
      const listed = this.#isKindNew && typeof above === 'object' ? above.answers : [];
      chapter.kind = { role: 'registers', text, answers: [...new Set([...listed, ...kinds])] };
      this.#isKindNew = true;
    }
  }

  /** @param isNumber whether the row has a unit or a number's type */
  atRow(isNumber: boolean): Context {
    this.#isAfterRow = true;
    const kind = this.#kind();
    const hints = [...this.#near, ...this.#chapters.flatMap((chapter) => chapter.hints)].slice(0, MOST_HINTS);
    if (typeof kind === 'object') return { hints: [kind, ...hints] };
    // "Discrete inputs" may also be the title of the registers that hold their states.
    if (kind && holdsBits(kind) && isNumber)
      return { hints: [{ role: 'registers', text: this.#title, answers: [kind] }, ...hints] };
    return { registers: kind, hints };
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
export function kindOfTitle(text: string): Table | undefined {
  const [, number, title = ''] =
    /^[\s*_=-]*(?:(?:table|таблиц[ая]) )?(\d[\dx.]*h?(?!x))?[\s.:;,)–—-]*(.*)$/is.exec(text) ?? [];
  const name = title.replace(/\(.*/s, '');
  const [mentioned, other] = kindsIn(title);
  const isShort = (name.match(/\p{L}{3,}/gu) ?? []).length <= MOST_TITLE_WORDS && !SENTENCE.test(name);
  const exact = /regist|рег[иі]стр|coil|тушки|inputs|вход[ыи]/i.test(title)
    ? registersNamed(name)
    : undefined;
  const isOfRegisters = /holding|input[- ]reg|рег[иі]стр.*(ввод|хранен)|вх[оі]дн.*рег[иі]стр/i.test(title);
  const kind = exact ?? (isShort && isOfRegisters && !other ? mentioned : undefined);
  return kind && Number(number?.replace('h', '')) !== FUNCTIONS[kind] ? kind : undefined;
}
