// Where edited JSON goes wrong, and why. JSON.parse often gives no place, and it quotes the text, which may hold a password.
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';

export interface Flaw {
  readonly line: number;
  /** The last key before it. */
  readonly key: string | undefined;
  /** What is wrong and what to do, in whole sentences. */
  readonly advice: Label;
}

type Expected = 'value' | 'key' | 'colon' | 'comma' | 'end';

const TOKEN = /"(?:[^"\\\r\n]|\\.)*"|[{}[\]:,]|[^ \t\r\n{}[\]:,]+/g;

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
    /^[-+−–]?[.\d]/,
    label(
      'Write a number like 0.5 or -12, with no unit, plus sign or extra zero before it.',
      'Пишите число как 0.5 или -12: без единиц, знака плюс и лишнего нуля впереди.',
    ),
  ],
];

const MISSING: Readonly<Record<Expected, Label>> = {
  value: label('A value is missing.', 'Пропущено значение.'),
  key: label('A key in double quotes is missing.', 'Пропущен ключ в двойных кавычках.'),
  colon: label('A colon must follow the key.', 'После ключа нужно двоеточие.'),
  comma: label(
    'A comma or a closing bracket is missing. A quote inside text must be written \\".',
    'Пропущена запятая или закрывающая скобка. Кавычку внутри текста пишите как \\".',
  ),
  end: label(
    'Something follows the last closing bracket. Check that the brackets pair up.',
    'После последней закрывающей скобки есть лишнее. Проверьте парность скобок.',
  ),
};

export const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n?|\n/).length;

function parsed(token: string): unknown {
  try {
    return JSON.parse(token);
  } catch {
    return undefined;
  }
}

/** Also finds a key that appears twice. The parser would silently keep the last one. */
export function findFlaw(json: string): Flaw | undefined {
  /** The keys of each open object; null for a list. */
  const open: (Set<string> | null)[] = [];
  let expected: Expected = 'value';
  let key: string | undefined;
  let previous = { token: '', index: 0 };
  const flaw = (index: number, advice: Label): Flaw => ({
    line: lineAt(json, index),
    key,
    advice,
  });
  const afterValue = (): Expected => (open.length > 0 ? 'comma' : 'end');

  for (const { 0: token, index } of json.matchAll(TOKEN)) {
    const keys = open.at(-1);
    const isWord = !'{}[]:,'.includes(token);
    const value = isWord ? parsed(token) : undefined;
    const badWord = isWord && value === undefined && BAD_WORDS.find(([pattern]) => pattern.test(token));
    if (expected === 'key' && /^\d,\d$/.test(json.slice(index - 2, index + 1)))
      return flaw(
        index,
        label(
          'A number has a decimal comma. Write it with a point.',
          'В числе десятичная запятая. Пишите его с точкой.',
        ),
      );
    if (badWord) return flaw(index, badWord[1]);

    if (keys !== undefined && token === (keys ? '}' : ']')) {
      if (previous.token === ',')
        return flaw(
          previous.index,
          label('Remove the comma before the closing bracket.', 'Уберите запятую перед закрывающей скобкой.'),
        );
      if (expected !== 'comma' && !'{['.includes(previous.token))
        return flaw(previous.index, MISSING[expected]);
      open.pop();
      expected = afterValue();
    } else if (expected === 'value' && (token === '{' || token === '[')) {
      open.push(token === '{' ? new Set() : null);
      expected = token === '{' ? 'key' : 'value';
    } else if (expected === 'value' && isWord) {
      if (value === undefined)
        return flaw(
          index,
          label('A word must be in double quotes.', 'Слово нужно заключить в двойные кавычки.'),
        );
      expected = afterValue();
    } else if (expected === 'key' && typeof value === 'string') {
      key = value;
      if (keys?.has(key))
        return flaw(
          index,
          en`The key ${quote(key)} appears twice in one object. Keep one.`
            .ru`Ключ ${quote(key)} встречается в одном объекте дважды. Оставьте один.`,
        );
      keys?.add(key);
      expected = 'colon';
    } else if (expected === 'colon' && token === ':') {
      expected = 'value';
    } else if (expected === 'comma' && token === ',') {
      expected = keys ? 'key' : 'value';
    } else {
      // A comma is missing where the last value ended, which is often the line above.
      return flaw(expected === 'comma' && isWord ? previous.index : index, MISSING[expected]);
    }
    previous = { token, index };
  }
  if (expected === 'end') return undefined;
  return flaw(
    previous.index,
    previous.token
      ? label('It ends too early. Check that the file is whole.', 'Текст обрывается. Проверьте, цел ли файл.')
      : label('It is empty.', 'Текст пуст.'),
  );
}
