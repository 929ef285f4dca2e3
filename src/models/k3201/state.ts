import { flag } from '../../registers/codes';
import { derived, type Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { scaled } from '../../registers/numbers';
import { bit, local } from '../../registers/place';
import type { Read } from '../../registers/read-plan';
import { joinLabels, label } from '../../support/label';
import { numbered } from '../../support/tree';
import { exact, inputLabel, pulse, signal } from '../../device/point';
import { FILTER_SECONDS, settings } from './settings';

/** The eight words stand at 0004, and again here, behind the accumulators. */
export const WORDS = { space: 'holding', address: 0x0010, count: 8 } as const;
export const FIRST_COPY_OF_WORDS = { ...WORDS, address: 0x0004 } as const;

/** Each word is a value of its own, so a read that is too long may be cut between any two. */
export const wordsOf = ({ space, address, count }: Read): Read[] =>
  Array.from({ length: count }, (_, index) => ({ space, address: address + index, count: 1 }));

/** Worked out by the reader. */
export const LEVELS = local(0);
export const PULSES = local(1);

const word = (offset: number, english: string, russian: string) =>
  exact(scaled(WORDS.address + offset), label(english, russian));

const words = {
  raw: word(0, 'Terminals', 'Входные клеммы'),
  filtered500ms: word(1, 'After the 0.5 s filter', 'После фильтра 0,5 с'),
  filtered1s: word(2, 'After the 1 s filter', 'После фильтра 1 с'),
  filtered2s: word(3, 'After the 2 s filter', 'После фильтра 2 с'),
  stretchedHigh2s: word(4, 'High pulses stretched to 2 s', 'Положительные импульсы, растянутые до 2 с'),
  stretchedHigh5s: word(5, 'High pulses stretched to 5 s', 'Положительные импульсы, растянутые до 5 с'),
  stretchedLow2s: word(6, 'Low pulses stretched to 2 s', 'Отрицательные импульсы, растянутые до 2 с'),
  stretchedLow5s: word(7, 'Low pulses stretched to 5 s', 'Отрицательные импульсы, растянутые до 5 с'),
};

const seconds = {
  ...settings.filter,
  decode(image: RegisterImage) {
    const filter = settings.filter.decode(image);
    return typeof filter === 'number' ? filter : null;
  },
};

/** The inputs after the filter that is chosen in the module. */
export const filteredWord: Field<number> = derived(
  [seconds, words.raw, words.filtered500ms, words.filtered1s, words.filtered2s],
  (filter, ...candidates) => candidates[FILTER_SECONDS.findIndex((listed) => listed === filter)] ?? null,
);

export const state = {
  filter: exact(seconds, label('Input filter, s', 'Входной фильтр, с')),
  inputs: numbered('di', 16, (index, number) => signal(flag(bit(LEVELS, index)), inputLabel(number))),
  pulses: numbered('di', 16, (index, number) =>
    pulse(flag(bit(PULSES, index)), joinLabels(inputLabel(number), label('pulse', 'импульс'))),
  ),
  words,
};
