// What a note or a title seems to say of a value. It is never acted on: the user is asked.
import type { Table } from '../../../modbus/tables';
import type { Question } from './doubt';
import { divide, powerOfTen, readDecimal } from './figures';

/** It concerns only a row that leaves this cell empty, and none that is read as one of the answers anyway. */
export interface Hint extends Question {
  /** It concerns a row even if its reading is among the answers. */
  readonly isAlwaysAsked?: boolean;
  /** It is against what the user has said, so the row is read meanwhile. */
  readonly isOnlyWarning?: boolean;
}

/** Only this much of a note or a title is looked at. It keeps the work small. */
export const LONGEST_NOTE = 600;
/** `\b` knows no Cyrillic. */
const words = (pattern: string): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\d])(?:${pattern.replaceAll('~', String.raw`\p{L}*`)})(?![\p{L}\d])`, 'iu');

export const SIGNED = ['int16', 'int32', 'int64', 'float32', 'float64', 'signMagnitude16', 'signMagnitude32'];
export const WIDE = ['uint32', 'int32', 'float32'];
/** Half of a value, in a row of its own, is read as it is. */
const HALF = words('high|low|upper|lower|[ml]s[wb]|старш~|младш~|молодш~');
const TEN = String.raw`(?:10{1,4}|0[.,]0{0,3}1)(?![.,]?\d)`;

/** A number below zero. The dash in "0 -100" or "P1-03" is no minus. */
export const NEGATIVE = /(?<![\p{L}\d%°)]|\d )[−–-]\d|(?<!\d ?)(±|\+\/?[−-])|м[иі]нус/iu;
const SIGNED_RANGE = String.raw`(?<!\d )[−–-]\d[\d., ]{0,12}[\p{L}°%]{0,3} ?(?:…|\.\.|\x7e|÷|to|bis|до|[-–—] |/\+)[. +−-]{0,3}\d+~`;

const PHRASES: readonly (readonly [Hint['role'], RegExp, (found: string) => readonly string[]])[] = [
  [
    'type',
    words(
      'float ?32|floating[- ]point|ieee[- ]?754|(?<=^|is |are |as |[(:] ?)floats?(?=$|[.,;)])|плавающ~|рухом~ ком~',
    ),
    () => ['float32', 'float64'],
  ],
  ['type', words('(?<!unsigned )u?int ?(?:16|32|64)'), (found) => [found.toLowerCase().replace(' ', '')]],
  [
    'type',
    words(
      '32[- ]?(?:bits?|бит~|біт~|разрядн~)|[su]32|dword|(?:2|two|два) (?:registers|words|рег[иі]стр[аи]|слова)',
    ),
    () => WIDE,
  ],
  ['type', words('sign(?: and |[- /])magnitude|sign bit|знаков~ бит|прям~ код~'), () => SIGNED.slice(-2)],
  ['type', words('bcd|двоично-десятичн~|двійково-десятков~'), () => ['bcd16', 'bcd32']],
  [
    'type',
    words(
      String.raw`(?<!not )signed|(?:two|2)['’]?s complement|(?:со|зі) знаком|знаков(?:ое|ый|ые|е|ий)|дополнительн~ код~|s16|mit vorzeichen|be negative|negative(?: ?[=:] ?~| (?:when|if|for|means|values?))|(?:отрицательн|від.ємн)~ (?:при|значен~)|^±\d+$|${SIGNED_RANGE}`,
    ),
    () => SIGNED,
  ],
  [
    'order',
    words(
      'words?[- ]swap~|swap~ words?|(?:low(?:er)?[- ]word|lsw)[- ]first|ls?w[,/] ?[hm]s?w|cdab|м(?:ла|оло)дш~ слов~ (?:впер[её]д|пер[вш]~|по младш~)',
    ),
    () => ['CDAB'],
  ],
  ['order', words('(?:high(?:er)? word|msw) first|abcd|старш~ слов~ (?:впер[её]д|перв~)'), () => ['ABCD']],
  ['order', words('little[- ]endian'), () => ['CDAB', 'DCBA']],
  [
    'bit',
    words(
      String.raw`(?:bit|b|бит|біт|разряд)[ .#№:]{0,2}\d\d?|(?!(?:1|16) )\d\d?(?:-?й|st|nd|rd|th)? (?:bit|бит|біт)|^[d.]?\d\d?$`,
    ),
    digitsIn,
  ],
  ['bit', words('(?<=^|mask:? |маска:? |& ?)0x0*[1248]0*'), (found) => [String(Math.log2(Number(found)))]],
  ['scale', words(String.raw`\w{1,40}_sf`), (found) => [found]],
  ['scale', words(String.raw`sf ?[=:]? ?[−-]\d`), (found) => [String(powerOfTen(-Number(found.slice(-1))))]],
  [
    'scale',
    new RegExp(
      String.raw`(?:(?<![\p{L}\d]|terminal |клемм. )[xх]|(?<!\d ?)[×*]|(?<![\d.,])1/) ?${TEN}|(?<!\d ?)[/÷] ?${TEN}(?!\p{L})`,
      'iu',
    ),
    stepsIn,
  ],
  [
    'scale',
    words(
      String.raw`(?:divi[ds]|multipl|scal|(?<!power )factor|gain|(?:раз|по)?д[еі]л[еиі]|[уп]о?множ|множ|коэфф(?!~ мощн))~\D{1,16}${TEN}`,
    ),
    stepsIn,
  ],
  [
    'scale',
    words(
      String.raw`(?<![.,±…\x7e–-] ?|(?:from|от|every|каждые) )0[.,]0{0,3}1 ?(?!to|до)[\p{L}°%]{1,5}|^0[.,]0{0,3}1$`,
    ),
    stepsIn,
  ],
  [
    'offset',
    words(String.raw`(?:(?:offset|смещен~|зміщен~)(?: of|:| =)? [+−-]?|(?:value|raw) ?[+−-] ?)[1-9]\d{1,3}`),
    (found) => digitsIn(found).flatMap((digits) => [`-${digits}`, digits]),
  ],
  ['scale', words('tenths|десятых|десятих'), () => ['0.1']],
  ['scale', words('hundredths|сотых|сотих'), () => ['0.01']],
  [
    'scale',
    words(String.raw`[1-4] (?:decimals?|знак~ п[оі]сл[ея])`),
    (found) => [String(powerOfTen(-Number(found.charAt(0))))],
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

/** At most one for each role, but a type may be told in parts, as in "signed, 32 bits". */
export function hintsIn(note: string): Hint[] {
  const text = note.slice(0, LONGEST_NOTE);
  const hints = new Map<string, Hint>();
  for (const [role, pattern, answersFor] of PHRASES) {
    const found = hints.has(role) ? undefined : pattern.exec(text)?.[0];
    if (found !== undefined && !(role === 'type' && /32|^(2|two|два) |dword/i.test(found) && HALF.test(text)))
      hints.set(role === 'type' ? `${role} ${found}` : role, {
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
  ['holding', words(`holding~|halteregister|регистр~ хранения|регістр~ зберігання|${byCode(3)}|0?3 ?/ ?0?4`)],
  [
    'input',
    words(
      String.raw`input[- ]?reg~|eingangsregister|(?<=(?:registers|рег[иі]стр[ыи]) \()(?:0x04|04h?)(?=\))|рег[иі]стр~ (?:ввод[ау]|введення)|вх[оі]дн~ рег[иі]стр~|3x{1,4}|${byCode(4)}`,
    ),
  ],
  ['coil', words(`coils|coil status|к[ао]тушки|${byCode(1)}`)],
  ['discrete', words(`discrete inputs|${byCode(2)}`)],
];

/** The kinds of registers that a text mentions, by name or by their reading function. */
export function kindsIn(text: string): Table[] {
  return MENTIONS.flatMap(([kind, pattern]) => (pattern.test(text.slice(0, LONGEST_NOTE)) ? kind : []));
}
