// A message names a property as a flow file has it, in quotes. People know it by its label in a dialog.
// The editor uses this too, so it imports nothing that a browser lacks.
import { en, label, type Label, type Language } from '../../src/support/label';

/** A dialog's text by its key, such as `fields.transport` or `choices.transport.tcp`. */
export type DialogTexts = (key: string) => string | undefined;

/** After these words, what stands in quotes is a value, a command or somebody's name. */
const NO_PROPERTY_AFTER = 'is|has|names|bus|setting|[Uu]se|send|равно|шине|путь|[Ии]спользуйте|отправьте';
const PROPERTY = new RegExp(String.raw`(?<!(?:^|\s)(?:${NO_PROPERTY_AFTER}) )"(\w+)"`, 'g');
/** A word that stands as a value does: `to tcp.`, `direct or select`. */
const CHOICE = /(?<=\b(?:to|is|of|or) |[,:а-я] )[a-z][\w-]*(?=[.,]|$| or | in | [а-я])/gi;
/** As in `bad configuration: timeout`. */
const PROPERTY_IN_BRIEF = /(?<=: )\w+$/;

const QUOTES = { 'en-US': '“”', ru: '«»' };
const quoted = (text: string, language: Language): string => QUOTES[language].split('').join(text);
const isAlike = (name: string, text: string): boolean => name.toLowerCase() === text.toLowerCase();

/** By property, the labels of the fields that a text names. */
function fieldsIn(text: string, texts: DialogTexts): Map<string, string> {
  const names = [...text.matchAll(PROPERTY)].map(([, name = '']) => name);
  return new Map(
    names.flatMap((name) => {
      const field = texts(`fields.${name}`);
      return field === undefined ? [] : [[name, field] as const];
    }),
  );
}

/** Some options go on to explain themselves, after a colon. */
function optionOf(choice: string, properties: Iterable<string>, texts: DialogTexts): string | undefined {
  const option = [...properties].map((name) => texts(`choices.${name}.${choice}`)).find(Boolean);
  return option?.split(': ')[0];
}

/** For a dialog or the sidebar: labels stand in place of the properties and their choices. */
export function inDialogWords(text: string, texts: DialogTexts, language: Language): string {
  const fields = fieldsIn(text, texts);
  const or = (words: string | undefined, otherwise: string): string =>
    words === undefined ? otherwise : quoted(words, language);
  return text
    .replace(CHOICE, (choice) => or(optionOf(choice, fields.keys(), texts), choice))
    .replace(PROPERTY, (whole, name: string) => or(fields.get(name), whole));
}

/** For Catch and the log, which programs read too: the text stays, and a further sentence gives the labels. */
export function withDialogWords(text: string, texts: DialogTexts, language: Language): string {
  const fields = fieldsIn(text, texts);
  const options = [...new Set(text.match(CHOICE))].map(
    (choice) => [choice, choice, optionOf(choice, fields.keys(), texts)] as const,
  );
  const pairs = [...[...fields].map(([name, field]) => [name, `"${name}"`, field] as const), ...options]
    .flatMap(([name, written, words]): Label[] => {
      if (words === undefined || isAlike(name, words)) return [];
      const shown = quoted(words, language);
      return [label(`${written} is ${shown}`, `${written} — это ${shown}`)];
    })
    .map((pair) => pair[language])
    .join(', ');
  return pairs ? en`${text} In the editor, ${pairs}.`.ru`${text} В редакторе ${pairs}.`[language] : text;
}

/** The cause in a few words, with the label in place of the property. */
export function briefInDialogWords(brief: string, texts: DialogTexts): string {
  return brief.replace(PROPERTY_IN_BRIEF, (name) => texts(`fields.${name}`) ?? name);
}

/** For a status, which programs read too: the label follows the property. */
export function briefWithDialogWords(brief: string, texts: DialogTexts): string {
  return brief.replace(PROPERTY_IN_BRIEF, (name) => {
    const field = texts(`fields.${name}`) ?? name;
    return isAlike(name, field) ? name : `${name} (${field})`;
  });
}
