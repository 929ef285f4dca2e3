const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join, sep } = require('node:path');

const ROOT = join(__dirname, '../..');
const GLOSSARY = 'docs/glossary.md';
/** The words that a user's table may have. They are read, and never shown. */
const SPELLINGS = 'src/models/table/cells/keywords.ts';
const read = (file) => readFileSync(join(ROOT, file), 'utf8');

const FILES = ['docs', 'examples', 'locales', 'nodes', 'src', 'tools']
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
  .map((file) => file.replaceAll(sep, '/'))
  .concat('README.md', 'README.ru.md')
  .filter((file) => /\.(md|json|html|tsx?|js|css)$/.test(file) && ![GLOSSARY, SPELLINGS].includes(file));

const BANNED = read(GLOSSARY)
  .split('\n')
  .filter((line) => line.startsWith('|'))
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .filter(([, english]) => !/^(English|-+)$/.test(english))
  .flatMap(([, , term, , others]) => (others ? others.split(', ').map((words) => ({ term, words })) : []));

/** Whole words in any case, with е for ё, and across a line break or a tag. */
function patternOf(words) {
  const source = words
    .replaceAll('…', '\\p{L}*')
    .replaceAll('ё', '[её]')
    .replaceAll(' ', '(?:\\s|<[^>]*>|\\*)+');
  return new RegExp(`(?<!\\p{L})${source}(?!\\p{L})`, 'giu');
}

const findings = (text) =>
  BANNED.flatMap(({ term, words }) =>
    [...text.matchAll(patternOf(words))].map(
      ({ 0: found, index }) => `${text.slice(0, index).split('\n').length}: «${found}», write «${term}»`,
    ),
  );

describe('the glossary', () => {
  it('finds a banned word in any of its forms, and no other word', () => {
    assert.deepEqual(findings('Серийного номера нет.\nВыборок: 5, время\n <b>пуска</b>'), [
      '2: «Выборок», write «отсчёты»',
      '2: «время\n <b>пуска», write «начало отсчёта времени, t = 0»',
      '1: «Серийного», write «заводской номер»',
    ]);
    assert.deepEqual(findings('Запуск осциллографа с выбором. Пуск МТЗ1, несквитированный сигнал.'), []);
  });

  it('is kept in every Russian text of the package', () => {
    assert.ok(FILES.includes('locales/ru/parts/shared.json') && FILES.includes('docs/guides/ru/alarms.md'));
    assert.deepEqual(
      FILES.flatMap((file) => findings(read(file)).map((finding) => `${file}:${finding}`)),
      [],
    );
  });
});
