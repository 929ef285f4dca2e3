import type { LogEntry } from './entry';
import { KINDS, outcomeOf, SIMULATED } from './words';

const NUMBER = /^\d+([.,]\d+)?$/;
/** Between a name and its number. */
const BEFORE_NUMBER = '[ №#-]*';

const plain = (text: string): string => text.toLowerCase().replaceAll('ё', 'е');

/** Digits at its ends are not part of a longer number, so "DI1" does not find DI12. */
function patternOf(word: string): string {
  const escaped = word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (NUMBER.test(word)) return `(?<!\\d[.,:]?)${escaped}(?!:?\\d)`;
  return `${/^\d/.test(word) ? '(?<!\\d)' : ''}${escaped}${/\d$/.test(word) ? '(?!\\d)' : ''}`;
}

function testOf(word: string, before: string | undefined): (shown: string, ids: string) => boolean {
  const pattern = new RegExp(patternOf(word));
  if (!NUMBER.test(word)) return (shown, ids) => pattern.test(shown) || pattern.test(ids);
  if (before === undefined || /\d$/.test(before)) return (shown) => pattern.test(shown);
  // "Feeder 3" is not "Feeder 1" with a 3 elsewhere.
  const name = `${patternOf(before)}\\p{L}*${BEFORE_NUMBER}`;
  const [numbered, phrase] = [new RegExp(`${name}\\d`, 'u'), new RegExp(name + pattern.source, 'u')];
  return (shown) => (numbered.test(shown) ? phrase : pattern).test(shown);
}

/** Tells whether an entry has all the words of the text, in any letter case. */
export function textSearch(text: string): (entry: LogEntry) => boolean {
  const words = plain(text).split(/\s+/);
  const tests = words.map((word, index) => testOf(word, words[index - 1]));
  return (entry) => {
    const { site, device, name, point, label, value, user, kind, simulated } = entry;
    const worded = [KINDS[kind], outcomeOf(entry), simulated && SIMULATED].flatMap((words) =>
      Object.values(words ?? {}),
    );
    const shown = plain([site, name ?? device, label ?? point, value, user, ...worded].join('\n'));
    const ids = plain([device, point].join('\n'));
    return tests.every((test) => test(shown, ids));
  };
}
