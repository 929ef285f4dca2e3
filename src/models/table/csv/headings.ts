import { glossary, LONGEST_KEYWORD } from '../../../support/spelling';
import type { Column } from '../terms';

/** Beside our columns: a name to fall back on, the unit that a row is for, a tool's formula, both limits, and so on. */
export type Role =
  Column | 'otherName' | 'unitId' | 'formula' | 'range' | 'signed' | 'writeFunction' | 'notes';

/**
 * A heading's meaning is the roles that it may have, the likeliest first; its cells decide between them.
 * Of two columns with one role, the one whose meaning stands higher here wins.
 */
const MEANINGS = {
  name: '(variable|var|tag|point|signal|short|field)?name tag key topic имя(переменной|тега|сигнала|параметра|зминнои)? тег',
  'name label': `(register|reg|parameter|param|documented|object|data|item|value|channel)name
    (наименование|название|назва|найменування)(параметр[ау]|регистр[ау]|сигнал[ау]|величин[ыи]|переменной|зминнои)? имярегистра
    parameter variable signal point item (object)?designation measurement measurand metric symbol
    (измеряем(ый|ая))?(параметр|величина) переменная сигнал обозначение(параметра)? позначення зминна`,
  address: `(modbus|mb|register|reg|start|starting|data|point|pdu|protocol|wire|modicon|plc)*(address|addr|adress|adresse|adr)(register|modbus)?
    (modbus|start)?(register|reg)(number|no|nr|num|range) (modbus|register|address)offset
    (начальный|початкова|modbus)?(адреса?|адр)(первого|начального)?(регистр[ау]|регистров|параметра|ячейки)?(modbus)?
    номер(первого)?регистра смещениеmodbus`,
  'address registers name': '(modbus|holding|input|start)?(register|reg) регистр(modbus)?',
  registers: `(register|reg|object|modbus|memory)(type|table|area|kind|space) table area (modbus|read)?(function|func|fn)(code)?s? fc
    тип(регистр[ау]|регистров|регистрив) таблиц[ая] область(памяти)? (код)?функци[яи](чтения|читання|modbus)?`,
  writeFunction: 'write(function|func|fn|fc)(code)?s? (код)?функци[яи]запис[иу]',
  'registers length address': 'registers regs регистры',
  type: '(modbus|register)?(data|value|variable|var|number)(type|format) dtype (тип|формат)(данн?[ыи]х|значен[ин]я|переменной|параметра|числа)',
  'type registers access': 'type typ format encoding тип формат представление',
  length: `(data|register|reg)?(length|len|size|count)(in)?(bytes?|words?|registers?|regs?)? words bytes qty
    (number|no|num|nr)(of)?(registers|regs?|words|bytes) (длина|размер|довжина|розмир)(данн?[ыи]х)?в?(байт(ах)?|слов(ах)?|регистр(ов|ах))?
    (количество|колво|число|килькисть)(рег|регистр[ои]в|слов|байт)?`,
  'length name': 'quantity',
  scale: `scale scaling (scale|scaling|conversion|multiplication)?factor multiplier mult coefficient coeff?
    divisor divider gain sf exponent powerof(ten|10) множитель множник делитель дильник масштаб(ирование|ування)?
    (масштабн[ыи]й)?(коэффициент|коефициент|коэфф?)(масштабирования|пересчета)?
    resolution разрешение дискретность цена(деления|младшегоразряда|единицы)`,
  'offset address': 'offset смещение сдвиг змищення зсув',
  unit: `(engineering|eng|measurement|data)?units? uom units?ofmeasure(ment)? unitsorresolution
    (значение)?ед(иниц[аы])?(изм(ерения)?)? размерность од(иниц[яи])?(вим(иру|ирювання)?)?`,
  label: 'label caption title displayname подпись метка',
  'label name':
    '(parameter|register)?(description|descr?) meaning (описание|опис|назначение|призначення)(параметра|регистра)? содержание',
  order: '(byte|word)?order endian(n?ess)? порядок(байт([ои]в)?|сл[ои]в)?',
  bit: 'bits?(number|no|nr|index|position|offset)? (номер)?бит[аыи]? р[ао]зряд',
  values: `values? enum(eration)? states codes coding options (value)?(map|mapping|names)
    (возможные|допустимые)?значен(и[яе]|ня) состояния стани код[ыи] расшифровка`,
  invalid: `invalid(values?)? nan(value)? (error|null|no)value nodata notavailable
    (недостоверн|недействительн|ошибочн)(о|ое|ые)(значени[ея])? нетданных значениеприошибке`,
  severity: 'severity alarm(level|class)? важность серьезность уровеньтревоги важливисть',
  normal: 'normal(value|state|code)?s? норма нормальн(ое|ые|е)(значени[ея]|значення|состояние)?',
  signed: '(is)?signed sign знак сознаком',
  access: `access(type|mode|rights)? rw wr readwrite writeread write?able permissions?
    (тип|режим|права)?доступа? чтениезапись чтзап читаннязапис`,
  min: 'min(imum)?(value)? low(er)?limit мин(имум|имальное)?(значение)? минимальне(значення)? нижнийпредел',
  max: 'max(imum)?(value)? (high|upper)limit макс(имум|имальное)?(значение)? максимальне(значення)? верхнийпредел',
  range: '(value|setting|data)?range limits диапазон(значений|значень)? пределы',
  unitId: '(device|unit|slave|server)(id|address) slave адреса?(устройства|прибора|пристрою)',
  formula:
    'formula transform(ation)? conversion expression equation calculation формула преобразование пересчет',
  notes:
    'notes? comments? remarks? info(rmation)? details accuracy примечани[ея] комментари[йи] примитк[аи] коментар[и]?',
  // These change no value.
  '': `n sn no nr num (parameter|item)?number id index пп зп номер role room group category section page mqtt.* icon (device|state)class
    (factory)?(default|setting)(value|setting)? (значение)?поумолчанию заводскоезначение зазамовчуванням (poll(ing)?)?(frequency|interval|period)
    (since|min)?(firmware|fw)?(version|revision)s? firmware since poll(ing)? channel phase канал фаза menu nummer example(value)? sample(value)? групп?а раздел стр(аница)? версия пример`,
};

type Meaning = keyof typeof MEANINGS;
const ORDER = Object.keys(MEANINGS);
const meaningOf = glossary<Meaning>(MEANINGS);

export const HEX = /hex(adecimal)?|шестн[а-я]*|16-?ричн[а-я]*/i;
const RADIX = new RegExp(String.raw`${HEX.source}|dec(imal)?(?![a-z])|десятичн[а-я]*|дес\.`, 'gi');

export interface Heading {
  readonly roles: readonly Role[];
  /** Lower wins. */
  readonly rank: number;
}

/** Undefined for one that we do not know. What follows a comma or stands in brackets may be ignored. */
export function readHeading(cell: string): Heading | undefined {
  const text = cell.slice(0, LONGEST_KEYWORD);
  const bare = text.replace(RADIX, '');
  let meaning: Meaning | undefined;
  if (/^[#№]$/.test(text)) meaning = '';
  else if (/^№\s*рег/i.test(text) || isRadix(text)) meaning = 'address';
  else meaning = meaningOf(bare) ?? meaningOf(bare.replace(/[([,].*/s, ''));
  if (meaning === undefined) return undefined;
  return { roles: meaning.split(' ').filter(Boolean) as Role[], rank: ORDER.indexOf(meaning) };
}

/** "Hex" or "(dec)" alone, as under a heading that spans two columns. */
export const isRadix = (cell: string): boolean =>
  cell.length < LONGEST_KEYWORD && /[^\s().]/.test(cell) && /^[\s().]*$/.test(cell.replace(RADIX, ''));

export function countHeadings(cells: readonly string[]): number {
  return cells.filter((cell) => readHeading(cell)?.roles.some((role) => role !== 'notes')).length;
}
