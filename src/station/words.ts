// The station's words: in lower case for a sentence, and as titles where they stand alone.
import type { BreakerPosition } from '../device/breaker';
import { en, label, type Label } from '../support/label';
import type { SwitchName } from './layout';
import type { Position, Supply } from './state';

export const SWITCH_WORDS: Readonly<Record<SwitchName, Label>> = {
  breaker: label('breaker', 'выключатель'),
  disconnector: label('disconnector', 'разъединитель'),
  earthing: label('earthing switch', 'заземлитель'),
};

export const POSITION_WORDS: Readonly<Record<BreakerPosition, Label>> = {
  closed: label('closed', 'включён'),
  open: label('open', 'отключён'),
  moving: label('between positions', 'в промежуточном положении'),
  faulty: label('with both position contacts on', 'в недостоверном положении, замкнуты оба блок-контакта'),
};

/** Of a section. */
export const SUPPLY_WORDS: Readonly<Record<NonNullable<Supply>, Label>> = {
  fed: label('fed', 'под питанием'),
  isolated: label('isolated', 'без питания'),
  earthed: label('earthed', 'заземлена'),
};

const UNKNOWN = label('Unknown', 'Неизвестно');

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const titleOf = (words: Label): Label => label(capital(words['en-US']), capital(words.ru));

export const switchTitle = (name: SwitchName): Label => titleOf(SWITCH_WORDS[name]);

/** A sentence has more room than a title. */
const SHORT_POSITIONS: typeof POSITION_WORDS = {
  ...POSITION_WORDS,
  moving: label('in between', 'промежуточное'),
  faulty: label('contacts faulty', 'недостоверно'),
};
const SHORT_SUPPLIES: typeof SUPPLY_WORDS = { ...SUPPLY_WORDS, isolated: label('isolated', 'отделена') };

export const positionWord = (position: Position): Label =>
  position ? titleOf(SHORT_POSITIONS[position]) : UNKNOWN;
export const supplyWord = (supply: Supply): Label => (supply ? titleOf(SHORT_SUPPLIES[supply]) : UNKNOWN);

/** A name such as "2" or "IIIa" says too little alone, unlike "Section 2" or "2 СШ". */
export const sectionTitle = (name: string): Label =>
  /\p{L}{4}|сш/iu.test(name) && !/^[IVX]+\S?$/.test(name)
    ? label(name)
    : en`Section ${name}`.ru`Секция ${name}`;

export const PULSES_ARE_NO_ENERGY = label(
  'Pulses cannot be counted as energy: the module merges those that come between two polls. Read the meter’s own counter.',
  'По импульсам нельзя считать энергию: модуль объединяет импульсы, пришедшие между двумя опросами. Читайте показание самого счётчика.',
);
