import type { LogEntry } from './entry';
import { KINDS, outcomeOf, SIMULATED } from './words';

const NUMBER = /^\d+([.,]\d+)?$/;
/** Between a word and its number. */
const BEFORE_NUMBER = '[ №#-]*';
/** People type these around words, and a name may lack them. */
const PUNCTUATION = /["«»“”№#]|[,;](?!\d)/g;

/** The texts of an entry, in lower case. */
interface Texts {
  readonly name: string;
  /** All that a screen shows, with the name. */
  readonly shown: string;
  readonly ids: string;
}

const plain = (text: string): string => text.toLowerCase().replaceAll('ё', 'е');

/** Digits at its ends are not part of a longer number, so "DI1" does not find DI12. Nor does "shelved" find unshelved. */
function patternOf(word: string): string {
  const escaped = word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (NUMBER.test(word)) return `(?<!\\d[.,:]?)${escaped}(?![.,:]?\\d)`;
  return `${/^\d/.test(word) ? '(?<!\\d)' : '(?<!\\bun)'}${escaped}${/\d$/.test(word) ? '(?!\\d)' : ''}`;
}

function testOf(word: string, before: string | undefined): (texts: Texts) => boolean {
  const pattern = new RegExp(patternOf(word));
  if (!NUMBER.test(word)) return ({ shown, ids }) => pattern.test(shown) || pattern.test(ids);
  if (before === undefined || /\d$/.test(before)) return ({ shown }) => pattern.test(shown);
  // "Feeder 3" is not "Feeder 1" with a 3 elsewhere, nor is "Overcurrent 3" any stage of Feeder 3.
  const lead = `${patternOf(before)}\\p{L}*${BEFORE_NUMBER}`;
  const [numbered, phrase] = [new RegExp(`${lead}\\d`, 'u'), new RegExp(lead + pattern.source, 'u')];
  return ({ name, shown }) =>
    phrase.test(shown) ||
    (name.includes(before) ? pattern.test(name) : !numbered.test(shown) && pattern.test(shown));
}

/** Tells whether an entry has all the words of the text, in any letter case. */
export function textSearch(text: string): (entry: LogEntry) => boolean {
  const words = plain(text).replace(PUNCTUATION, ' ').trim().split(/\s+/);
  const tests = words.map((word, index) => testOf(word, words[index - 1]));
  return (entry) => {
    const { site, device, name, point, label, value, user, kind, simulated } = entry;
    const worded = [KINDS[kind], outcomeOf(entry), simulated && SIMULATED].flatMap((words) =>
      Object.values(words ?? {}),
    );
    const shown = plain([site, name ?? device, label ?? point, value, user, ...worded].join('\n'));
    const ids = plain([device, point].join('\n'));
    const texts = { name: plain(name ?? ''), shown, ids };
    return tests.every((test) => test(texts));
  };
}
