export const LANGUAGES = ['en-US', 'ru'] as const;
export type Language = (typeof LANGUAGES)[number];

/** A text for people, in every language. */
export type Label = Readonly<Record<Language, string>>;

export function label(english: string, russian: string = english): Label {
  return { 'en-US': english, ru: russian };
}

/** Joins labels with spaces; a plain string or number reads the same in every language. */
export function joinLabels(...parts: readonly (Label | string | number)[]): Label {
  const textIn = (language: Language): string =>
    parts.map((part) => (typeof part === 'object' ? part[language] : part)).join(' ');
  return label(textIn('en-US'), textIn('ru'));
}
