// What a note or a title seems to say of a value. It is never acted on: the user is asked.
import type { Table } from '../../../modbus/tables';
import type { Question } from './doubt';
import { divide, readDecimal } from './figures';

/** It concerns only a row that leaves this cell empty, and none that is read as one of the answers anyway. */
export interface Hint extends Question {
  /** It concerns a row even if its reading is among the answers. */
  readonly isAlwaysAsked?: boolean;
  /** It is against what the user has said, so the row is read meanwhile. */
  readonly isOnlyWarning?: boolean;
}

const LONGEST_NOTE = 600;
/** `\b` knows no Cyrillic. */
const words = (pattern: string): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\d])(?:${pattern.replaceAll('~', String.raw`\p{L}*`)})(?![\p{L}\d])`, 'iu');

export const SIGNED = ['int16', 'int32', 'int64', 'float32', 'float64', 'signMagnitude16', 'signMagnitude32'];
/** Half of a value, in a row of its own, is read as it is. */
const HALF = words('high|low|upper|lower|[ml]s[wb]|старш~|младш~|молодш~');
const TEN = String.raw`(?:10{1,4}|0[.,]0{0,3}1)(?![.,]?\d)`;

const PHRASES: readonly (readonly [Hint['role'], RegExp, (found: string) => readonly string[]])[] = [
  ['type', words('sign(?: and |[- /])magnitude|sign bit|знаков~ бит|прям~ код~'), () => SIGNED.slice(-2)],
  ['type', words('bcd|двоично-десятичн~|двійково-десятков~'), () => ['bcd16', 'bcd32']],
  [
    'type',
    words(
      'float ?32|floating[- ]point|ieee[- ]?754|(?<=^|is |are |as |[(:] ?)floats?(?=$|[.,;)])|плавающ~|рухом~ ком~',
    ),
    () => ['float32', 'float64'],
  ],
  ['type', words('u?int ?(?:16|32|64)'), (found) => [found.toLowerCase().replace(' ', '')]],
  ['type', words('32[- ]?(?:bits?|бит~|біт~|разрядн~)'), () => ['uint32', 'int32', 'float32']],
  [
    'type',
    words(
      String.raw`signed|(?:two|2)['’]?s complement|(?:со|зі) знаком|знаков(?:ое|ый|ые|е|ий)|дополнительн~ код~|[−-]\d+(?:[.,]\d+)? ?(?:…|\.{2,3}|to|до) ?\+?\d+`,
    ),
    () => SIGNED,
  ],
  [
    'order',
    words('words?[- ]swap~|swap~ words?|(?:low(?:er)? word|lsw) first|cdab|младш~ слов~ (?:впер[её]д|перв~)'),
    () => ['CDAB'],
  ],
  ['order', words('(?:high(?:er)? word|msw) first|abcd|старш~ слов~ (?:впер[её]д|перв~)'), () => ['ABCD']],
  ['order', words('little[- ]endian'), () => ['CDAB', 'DCBA']],
  [
    'bit',
    words(
      String.raw`(?:bit|b|бит|біт|разряд)[ .#№:]{0,2}\d\d?|\d\d?(?:-?й|st|nd|rd|th)? (?:bit|бит|біт)|^\d\d?$`,
    ),
    digitsIn,
  ],
  [
    'scale',
    new RegExp(
      String.raw`(?:(?<![\p{L}\d])[xх]|(?<!\d ?)[×*]|(?<![\d.,])1/) ?${TEN}|(?<!\d ?)[/÷] ?${TEN}(?!\p{L})`,
      'iu',
    ),
    stepsIn,
  ],
  [
    'scale',
    words(
      String.raw`(?:divi[ds]|multipl|scal|factor|gain|(?:раз|по)?д[еі]л[еиі]|[уп]о?множ|множ|коэфф)~\D{1,16}${TEN}`,
    ),
    stepsIn,
  ],
  [
    'scale',
    words(String.raw`(?<![.,±…\x7e–-] ?|(?:from|от) )0[.,]0{0,3}1 ?(?!to|до)[\p{L}°%]{1,5}|^0[.,]0{0,3}1$`),
    stepsIn,
  ],
  ['scale', words('tenths|десятых|десятих'), () => ['0.1']],
  ['scale', words('hundredths|сотых|сотих'), () => ['0.01']],
  [
    'scale',
    words(String.raw`[1-4] (?:decimals?|знак~ п[оі]сл[ея])`),
    (found) => [String(Number(`1e-${found.charAt(0)}`))],
  ],
];

function digitsIn(found: string): string[] {
  return [String(Number(found.replace(/\D/g, '')))];
}

/** "× 10" may say what to do with the register, or what has been done to the value. */
function stepsIn(found: string): string[] {
  const factor = readDecimal(new RegExp(TEN).exec(found)?.[0] ?? '') ?? 1;
  return factor < 1 ? [String(factor)] : [String(divide(1, factor)), String(factor)];
}

/** At most one for each role. */
export function hintsIn(note: string): Hint[] {
  const text = note.slice(0, LONGEST_NOTE);
  const hints = new Map<Hint['role'], Hint>();
  for (const [role, pattern, answersFor] of PHRASES) {
    const found = hints.has(role) ? undefined : pattern.exec(text)?.[0];
    if (found !== undefined && !(role === 'type' && /32/.test(found) && HALF.test(text)))
      hints.set(role, {
        role,
        text: role === 'order' ? found.toLowerCase() : found,
        answers: answersFor(found),
      });
  }
  return [...hints.values()];
}

const byCode = (code: number): string =>
  String.raw`(?:fc|functions?(?: codes?)?|функц~)[ :=№]{0,3}(?:0x)?0?${code}h?`;
const MENTIONS: readonly (readonly [Table, RegExp])[] = [
  ['holding', words(`holding|регистр~ хранения|регістр~ зберігання|${byCode(3)}|0?3 ?/ ?0?4`)],
  [
    'input',
    words(`input[- ]reg~|рег[иі]стр~ (?:ввод[ау]|введення)|вх[оі]дн~ рег[иі]стр~|3x{1,4}|${byCode(4)}`),
  ],
  ['coil', words(`coils|${byCode(1)}`)],
  ['discrete', words(`discrete inputs|${byCode(2)}`)],
];

/** The kinds of registers that a text mentions, by name or by their reading function. */
export function kindsIn(text: string): Table[] {
  return MENTIONS.flatMap(([kind, pattern]) => (pattern.test(text.slice(0, LONGEST_NOTE)) ? kind : []));
}
