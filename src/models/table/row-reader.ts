// One line becomes a row, or is left out with its reason and the ways to settle it.
import { quote } from '../../support/format';
import { label, type Label } from '../../support/label';
import { isBlank } from '../../support/spelling';
import { readInteger } from '../../support/typed-values';
import { Doubt, type Question } from './cells/doubt';
import { readFactor } from './cells/figures';
import type { Hint } from './cells/hints';
import { UNITS } from './config';
import type { Role } from './csv/headings';
import { choiceOf, choicesFor, keyOf, SKIP } from './decisions';
import { readMeaning } from './row-meaning';
import { labelOf, nameOf } from './row-name';
import { hintsOfRow } from './row-hints';
import { readPlace, type RowSource } from './row-place';
import type { Choice, Remark, Row } from './terms';

export interface ReadRow {
  readonly row: Row & { readonly isCountInDoubt?: boolean };
  readonly warnings: readonly Omit<Remark, 'line'>[];
}

/** What stands around a row's own cells. */
export interface Surroundings {
  readonly line: number;
  readonly notes: readonly string[];
  readonly hints: readonly Hint[];
  /** From the columns that have no role. */
  readonly doubtOf: (row: Row, source: RowSource) => Doubt | undefined;
}

/** Without one of these cells, a row that contradicts itself may be readable. */
const DISPENSABLE: readonly Role[] = [
  'type',
  'length',
  'bit',
  'order',
  'registers',
  'scale',
  'unit',
  'offset',
];
const LONGEST_NAME = 250;

/** A decision is used only where its question comes up, so it changes no row that is clear. */
export function readRow(written: RowSource, around: Surroundings): ReadRow | Doubt {
  const answered = new Set<string>();
  for (let source = written; ;) {
    const read = attempt(source, around.line);
    const doubt =
      read instanceof Doubt
        ? withQuestions(read, source)
        : (around.doubtOf(read.row, source) ?? hintedDoubt(read.row, source, around, answered));
    if (!doubt) return read;
    const { decisions } = source.options;
    const settled = doubt.details.questions?.find(
      (one) => decisions.has(key(one)) && !answered.has(key(one)),
    );
    if (!settled && !(read instanceof Doubt) && doubt.details.isOnlyWarning)
      return {
        ...read,
        warnings: [
          ...read.warnings,
          { text: doubt.reason, choices: doubt.details.questions?.flatMap(choicesFor) },
        ],
      };
    if (!settled) return doubt;
    answered.add(key(settled));
    const answer = decisions.get(key(settled)) ?? '';
    if (answer === 'skip') return doubt.with({ isSkipped: true });
    if (answer !== '' || read instanceof Doubt) source = withCell(source, settled.role, answer);
  }
}

export const choicesOf = ({ details: { questions = [], choices = [] } }: Doubt): Choice[] => [
  ...choices,
  ...questions.flatMap(choicesFor),
  ...questions.slice(0, 1).map(({ role, text, subject = text }) => choiceOf(role, subject, 'skip', SKIP)),
];

const key = ({ role, text, subject = text }: Question): string => keyOf(role, subject);

function withCell(source: RowSource, role: Role, answer: string): RowSource {
  // A decided scale multiplies, whatever its column does.
  const text = role === 'scale' && readFactor(answer) ? `scale(${answer})` : answer;
  const written = (one: Role): string => (one === role ? text : source.written(one));
  return { ...source, written, cell: (one) => (isBlank(written(one)) ? '' : written(one)) };
}

function withQuestions(doubt: Doubt, source: RowSource): Doubt {
  if (doubt.details.questions ?? doubt.details.choices) return doubt;
  const questions = DISPENSABLE.filter(
    (role) => source.cell(role) !== '' && !(attempt(withCell(source, role, ''), 0) instanceof Doubt),
  ).map((role) => ({ role, text: source.cell(role), answers: [''] }));
  // Any row can be skipped.
  const ofRow = { role: 'address', text: source.cell('address'), answers: [] } as const;
  return doubt.with({ questions: [ofRow, ...questions] });
}

const codingOf = ({ registers, address, type, bits, order, step, offset, exponentRow }: Row): string =>
  JSON.stringify([registers, address, type, bits, order, step, offset, exponentRow]);

/** A hint is tried out: it is a doubt only if the row would be read differently with it. */
function hintedDoubt(
  row: Row,
  source: RowSource,
  { notes, hints }: Surroundings,
  answered: ReadonlySet<string>,
): Doubt | undefined {
  for (const hint of hintsOfRow(row, source, notes, hints)) {
    if (answered.has(key(hint))) continue;
    const readings = hint.answers.flatMap((answer) => {
      const other = attempt(withCell(source, hint.role, answer), row.line);
      return other instanceof Doubt
        ? []
        : { answer, isSame: codingOf(other.row) === codingOf(row), fits: other.row.count === row.count };
    });
    const isAsked = hint.isAlwaysAsked ?? !readings.some(({ isSame }) => isSame);
    if (!isAsked || readings.every(({ isSame }) => isSame)) continue;
    const fitting = readings.filter(({ fits }) => fits);
    // Against a row's own type, a note can only tell what its bits mean.
    if (hint.role === 'type' && source.cell('type') !== '' && fitting.length === 0) continue;
    const answers = (fitting.length > 0 ? fitting : readings).map(({ answer }) => answer);
    const { 'en-US': english, ru } = reasonOf(hint);
    const question = { ...hint, answers: hint.isAlwaysAsked ? answers : [...answers, ''] };
    return new Doubt(english, ru, {
      questions: [question],
      keepsName: true,
      isOnlyWarning: hint.isOnlyWarning,
    });
  }
  return undefined;
}

const HINTED: Partial<Record<Role, Label>> = {
  registers: label('kind of registers', 'тип регистров'),
  type: label('type', 'тип данных'),
  scale: label('scale', 'множитель'),
  offset: label('offset', 'смещение'),
  order: label('byte order', 'порядок байтов'),
  bit: label('number of the bit', 'номер бита'),
};

function reasonOf({ role, text, isAlwaysAsked }: Hint): Label {
  const what = HINTED[role] ?? label(role);
  return isAlwaysAsked
    ? label(
        `After ${quote(text)}, it is unclear whether the ${what['en-US']} is still that of the title above.`,
        `После ${quote(text)} неясно, действует ли ещё ${what.ru} из заголовка выше.`,
      )
    : label(
        `The table says ${quote(text)}. Does that give the ${what['en-US']}?`,
        `В таблице сказано ${quote(text)}. Задаёт ли это ${what.ru}?`,
      );
}

function attempt(source: RowSource, line: number): ReadRow | Doubt {
  try {
    const warnings: ReadRow['warnings'][number][] = [];
    checkIsRow(source);
    const place = readPlace(source);
    const meaning = readMeaning(source, place, (text, choices) => warnings.push({ text, choices }));
    return { row: { line, name: nameOf(source), label: labelOf(source), ...place, ...meaning }, warnings };
  } catch (error) {
    if (error instanceof Doubt) return error;
    throw error;
  }
}

function checkIsRow(source: RowSource): void {
  const { cell, dialect, options } = source;
  const name = nameOf(source);
  if (cell('address') === '') throw new Doubt('There is no address.', 'Нет адреса.');
  if (name === '' || name.length > LONGEST_NAME)
    throw new Doubt(
      `It needs a name of 1 to ${LONGEST_NAME} characters.`,
      `Нужно имя длиной от 1 до ${LONGEST_NAME} знаков.`,
    );
  const unit = dialect.hasSeveralUnits ? cell('unitId') : '';
  if (unit !== '' && readInteger(unit, UNITS.min, UNITS.max) !== options.unit) {
    throw new Doubt(
      `It is for unit ${quote(unit)}, and this node reads unit ${options.unit}.`,
      `Строка относится к устройству ${quote(unit)}, а узел читает устройство ${options.unit}.`,
      { questions: [{ role: 'unitId', text: unit, answers: [] }] },
    );
  }
}
