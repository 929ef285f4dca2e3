// What the user decides where a table is unclear. A decision's key is its subject and the table's own text.
import { quote } from '../../support/format';
import { en, label, type Label } from '../../support/label';
import type { Question } from './cells/doubt';
import type { Role } from './csv/headings';
import type { Choice } from './terms';

export type Decisions = ReadonlyMap<string, string>;
type Subject = Role | 'heading' | 'lines';

const LONGEST_KEY = 120;
const LONGEST_QUOTED = 20;
const MOST_AT_ONCE = 200;

export const keyOf = (subject: Subject, text: string): string =>
  `${subject}: ${text.slice(0, LONGEST_KEY).replace(/\s+/g, ' ').trim()}`.trim();

export const choiceOf = (subject: Subject, text: string, answer: string, shown: Label): Choice => ({
  text: shown,
  config: { decisions: { [keyOf(subject, text)]: answer } },
});

export function choicesFor({ role, text, answers, subject = text }: Question): Choice[] {
  return answers.map((answer) => choiceOf(role, subject, answer, answerText(role, text, answer)));
}

function answerText(role: Role, text: string, answer: string): Label {
  if (answer === '' && text.length > LONGEST_QUOTED) return label('Ignore it', 'Не учитывать');
  if (answer === '') return en`Ignore ${quote(text)}`.ru`Не учитывать ${quote(text)}`;
  if (role === 'bit') return en`Bit ${answer}`.ru`Бит ${answer}`;
  return role === 'scale' ? label(`× ${answer}`) : en`Read as ${answer}`.ru`Читать как ${answer}`;
}

/** A status word has a question for each of its bits. This answers them all. */
export function allBitsChoice(questions: readonly Question[]): Choice | undefined {
  const pairs = new Map(questions.map(({ text, answers: [bit = ''] }) => [keyOf('bit', text), bit]));
  const decisions = Object.fromEntries([...pairs].slice(0, MOST_AT_ONCE));
  const text = label('Take each row’s bit as written', 'Взять указанный бит во всех строках');
  return pairs.size > 1 ? { text, config: { decisions } } : undefined;
}

export const SKIP = label('Skip', 'Пропустить');

/** For lines that may be registers, or something else. */
export const keepOrSkip = (text: string): Choice[] => [
  choiceOf('lines', text, 'skip', SKIP),
  choiceOf('lines', text, 'keep', label('Read as registers', 'Читать как регистры')),
];

/** What a column can be decided to hold. */
export const COLUMN_MEANINGS = {
  multiplier: ['scale', label('It multiplies', 'Это множитель')],
  divisor: ['scale', label('It divides', 'Это делитель')],
  exponent: ['scale', label('It is a power of ten', 'Это степень десяти')],
  decimals: ['scale', label('It counts decimal places', 'Это число знаков после запятой')],
  offset: ['offset', label('It is an offset', 'Это смещение')],
  bit: ['bit', label('It is the bit’s number', 'Это номер бита')],
  type: ['type', label('It is the type', 'Это тип данных')],
  signed: ['signed', label('It tells signed values', 'Это признак знака')],
  order: ['order', label('It is the byte order', 'Это порядок байтов')],
  registers: ['registers', label('It is the kind of registers', 'Это тип регистров')],
  hex: ['address', label('The addresses are hexadecimal', 'Адреса шестнадцатеричные')],
  decimal: ['address', label('The addresses are decimal', 'Адреса десятичные')],
  '': [undefined, label('Ignore the column', 'Не учитывать столбец')],
} as const satisfies Record<string, readonly [Role | undefined, Label]>;
export type ColumnMeaning = keyof typeof COLUMN_MEANINGS;

interface Headed {
  readonly heading: string;
  readonly index: number;
}

const nameOf = ({ heading, index }: Headed): string => heading || String(index + 1);

export const columnChoices = (column: Headed, meanings: readonly ColumnMeaning[]): Choice[] =>
  meanings.map((meaning) => choiceOf('heading', nameOf(column), meaning, COLUMN_MEANINGS[meaning][1]));

export function decidedMeaning(column: Headed, decisions: Decisions): ColumnMeaning | undefined {
  const answer = decisions.get(keyOf('heading', nameOf(column)));
  return answer !== undefined && Object.hasOwn(COLUMN_MEANINGS, answer)
    ? (answer as ColumnMeaning)
    : undefined;
}
