/** No heading, type or other keyword is longer. It keeps the work on a cell small. */
export const LONGEST_KEYWORD = 80;

/** Only the letters and digits, in lower case: `Ед. изм.` is `едизм`, and the Ukrainian `Біт` is `бит`. */
export function squash(text: string): string {
  return text
    .slice(0, LONGEST_KEYWORD)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[ёє]/g, 'е')
    .replace(/[ії]|(?<=[а-я])i(?=[а-я]|$)/g, 'и')
    .replace(/[^a-zа-я0-9]/g, '');
}

/** Finds a meaning by any of its spellings. These are patterns for squashed text, separated by spaces. */
export function glossary<T extends string>(
  spellings: Readonly<Partial<Record<T, string>>>,
): (text: string) => T | undefined {
  const patterns = (Object.entries(spellings) as [T, string][]).map(
    ([meaning, list]) => [meaning, new RegExp(`^(${list.trim().split(/\s+/).join('|')})$`)] as const,
  );
  return (text) => {
    const squashed = squash(text);
    return patterns.find(([, pattern]) => pattern.test(squashed))?.[0];
  };
}

const NOTES =
  '(no?|nr|номер)(пп)? пп notes? comments? remarks? description примечани[ея] комментари[йи] описание';

/** Finds a column by its heading. Null for one that is passed over: the rows' numbers, notes, and these others. */
export function headingGlossary<T extends string>(
  spellings: Readonly<Record<T, string>>,
  others = '',
): (heading: string) => T | null | undefined {
  const [meaningOf, noteOf] = [glossary<T>(spellings), glossary({ notes: `${NOTES} ${others}` })];
  return (heading) => meaningOf(heading) ?? (noteOf(heading) || /^[#№]$/.test(heading) ? null : undefined);
}

/** What manuals print in a cell that holds nothing. */
export const isBlank = (cell: string): boolean => /^([-–—−]*|n\/a|none|null|нет)$/i.test(cell);
