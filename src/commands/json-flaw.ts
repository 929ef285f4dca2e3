// Where edited JSON goes wrong, and why. JSON.parse often gives no place, and it quotes the text, which may hold a password.
import { printParseErrorCode, visit, type JSONVisitor } from 'jsonc-parser';
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';

export interface Flaw {
  readonly line: number;
  /** The last key before it. */
  readonly key: string | undefined;
  /** What is wrong and what to do, in whole sentences. */
  readonly advice: Label;
}

/** The first that fits names what is wrong with a word that is no JSON value. */
const BAD_WORDS: readonly (readonly [RegExp, Label])[] = [
  [/^(\/[/*]|#)/, label('JSON has no comments. Remove this one.', 'В JSON нет комментариев. Уберите его.')],
  [
    /^[\u00a0\u2000-\u200b\u202f\ufeff]/,
    label('There is a special space here. Type an ordinary one.', 'Здесь особый пробел. Наберите обычный.'),
  ],
  [
    /^[«“„‘'”]/,
    label(
      'Text needs straight double quotes: "like this".',
      'Текст нужно заключать в прямые двойные кавычки: "вот так".',
    ),
  ],
  [
    /^".*"$/,
    label(
      'The text holds a tab or a single backslash. Write \\t or \\\\.',
      'В тексте есть табуляция или одиночная обратная косая черта. Пишите \\t или \\\\.',
    ),
  ],
  [
    /^"/,
    label(
      'The text has no closing quote. End it with a straight double quote.',
      'У текста нет закрывающей кавычки. Закончите его прямой двойной кавычкой.',
    ),
  ],
  [
    /^(true|false|null)$/i,
    label('Write true, false and null in small letters.', 'Пишите true, false и null строчными буквами.'),
  ],
  [
    /^(-|[+−–]?[.\d])/,
    label(
      'Write a number like 0.5 or -12, with no unit, plus sign or extra zero before it.',
      'Пишите число как 0.5 или -12: без единиц, знака плюс и лишнего нуля впереди.',
    ),
  ],
];

const NO_COMMA = label(
  'A comma or a closing bracket is missing. A quote inside text must be written \\".',
  'Пропущена запятая или закрывающая скобка. Кавычку внутри текста пишите как \\".',
);

/** By the parser's error. */
const MISSING: Readonly<Record<string, Label>> = {
  ValueExpected: label('A value is missing.', 'Пропущено значение.'),
  PropertyNameExpected: label('A key in double quotes is missing.', 'Пропущен ключ в двойных кавычках.'),
  ColonExpected: label('A colon must follow the key.', 'После ключа нужно двоеточие.'),
  EndOfFileExpected: label(
    'Something follows the last closing bracket. Check that the brackets pair up.',
    'После последней закрывающей скобки есть лишнее. Проверьте парность скобок.',
  ),
};

const ADVICE = {
  decimalComma: label(
    'A number has a decimal comma. Write it with a point.',
    'В числе десятичная запятая. Пишите его с точкой.',
  ),
  trailingComma: label(
    'Remove the comma before the closing bracket.',
    'Уберите запятую перед закрывающей скобкой.',
  ),
  bareWord: label('A word must be in double quotes.', 'Слово нужно заключить в двойные кавычки.'),
  cutShort: label(
    'It ends too early. Check that the file is whole.',
    'Текст обрывается. Проверьте, цел ли файл.',
  ),
  empty: label('It is empty.', 'Текст пуст.'),
};

const repeatedKey = (key: string): Label =>
  en`The key ${quote(key)} appears twice in one object. Keep one.`
    .ru`Ключ ${quote(key)} встречается в одном объекте дважды. Оставьте один.`;

export const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n?|\n/).length;

/** Where the parser's first error lies for the user, and what to do. */
function explain(json: string, error: string, offset: number, length: number): [number, Label] {
  const before = json.slice(0, offset).trimEnd();
  const [last, token] = [Math.max(0, before.length - 1), json.slice(offset, offset + length)];
  if (offset === json.length) return [last, before ? ADVICE.cutShort : ADVICE.empty];
  if (error === 'PropertyNameExpected' && /^\d,\d$/.test(json.slice(offset - 2, offset + 1)))
    return [offset, ADVICE.decimalComma];
  // The parser takes 05 or 7.5A for a number with something after it.
  const endsNumber = /^\d[^\s{}[\]:,]/.test(json.slice(offset - 1, offset + 1));
  const word = endsNumber ? '0' : error.endsWith('Expected') ? undefined : token;
  const advice = BAD_WORDS.find(([pattern]) => pattern.test(word ?? ''))?.[1];
  if (advice) return [offset, advice];
  if (word) return '{[:,'.includes(before.slice(-1)) ? [offset, ADVICE.bareWord] : [last, NO_COMMA];
  if (before.endsWith(',') && '}]'.includes(token)) return [last, ADVICE.trailingComma];
  // What is missing belongs after the last token, which is often on the line above.
  const isAfterLast =
    error === 'CommaExpected' ? !'{}[]:,'.includes(token) : token === '}' && error !== 'EndOfFileExpected';
  return [isAfterLast ? last : offset, MISSING[error] ?? NO_COMMA];
}

/**
 * Also finds a key that appears twice, of which JSON.parse would silently keep the last.
 * @param checkDepth must throw before the nesting overflows the parser's stack
 */
export function findFlaw(
  json: string,
  checkDepth: (depth: number) => void = () => undefined,
): Flaw | undefined {
  /** The keys of each open object or list. */
  const open: Set<string>[] = [];
  let key: string | undefined;
  let flaw: Flaw | undefined;
  // The parser would go on after an error, and only a throw stops it.
  const stop = (offset: number, advice: Label): never => {
    flaw = { line: lineAt(json, offset), key, advice };
    throw new SyntaxError();
  };
  const begin = (): void => checkDepth(open.push(new Set()));
  const end = (): void => void open.pop();
  const visitor: JSONVisitor = {
    ...{ onObjectBegin: begin, onArrayBegin: begin, onObjectEnd: end, onArrayEnd: end },
    onObjectProperty(name, offset) {
      key = name;
      if (open.at(-1)?.has(name)) stop(offset, repeatedKey(name));
      open.at(-1)?.add(name);
    },
    onError: (code, offset, length) => stop(...explain(json, printParseErrorCode(code), offset, length)),
  };
  try {
    visit(json, visitor, { disallowComments: true });
  } catch (error) {
    if (!flaw) throw error;
  }
  return flaw;
}
