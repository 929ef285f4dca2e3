// A scale may stand in its own column, in the type, in the unit or in a tool's formula. All must agree.
import { quote } from '../../support/format';
import { label } from '../../support/label';
import { conflict, Doubt, unclear } from './cells/doubt';
import { divide, isSmallWhole, powerOfTen, readDecimal, readFactor } from './cells/figures';
import { readUnit } from './cells/unit';
import { titleOf } from './csv/layout';
import { COLUMN_MEANINGS, columnChoices } from './decisions';
import type { RowPlace, RowSource } from './row-place';
import type { Row } from './terms';

/** What a spreadsheet makes of 1/10: a day and a month, a whole date, or the number of that day. */
const DATE =
  /^\d\d?[ ./-](jan|feb|ma[ry]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz]|янв|фев|ма[рйя]|апр|ию[нл]|авг|сен|окт|ноя|дек|січ|лют|жов)|^\d+[./-]\d+[./-]\d+$|^0[1-9]\.\d\d$|^4\d{3}(?<!00)\d$/i;
const AS_DATE = label(
  'It looks like a date, which is what a spreadsheet makes of 1/10.',
  'Похоже на дату: электронная таблица превращает в неё дробь 1/10.',
);
const LARGEST_POWER = 30;

/** Throws a Doubt. */
export function readScale(source: RowSource, place: RowPlace): Pick<Row, 'step' | 'unit' | 'exponentRow'> {
  const { cell, written } = source;
  const inUnit = readUnit(cell('unit'));
  const isNumber = place.type !== 'bool' && place.type !== 'text';
  // It may mean that there is none, or that the author did not know it.
  if (isNumber && /^n\/a$/i.test(written('scale')))
    throw unclear('scale', written('scale'), { keepsName: true });
  const own = cell('scale') === '' ? {} : scaleCell(source, place, inUnit.unit);
  const steps = [place.typeStep, inUnit.step, formulaStep(source), own.step];
  const [step = 1, other] = new Set(steps.filter((one) => one !== undefined && one !== 1));
  if (other !== undefined) throw conflict(`× ${step}`, `× ${other}`);
  if (inUnit.isInDoubt) throw unclear('unit', cell('unit'), { answers: unitsFor(cell('unit')) });
  if (!isNumber && own.exponentRow !== undefined) throw conflict(place.type, own.exponentRow);
  return { step, unit: inUnit.unit ?? own.unit, exponentRow: own.exponentRow };
}

function scaleCell(source: RowSource, place: RowPlace, unit: string | undefined): Partial<Row> {
  const { dialect, names } = source;
  const text = source.cell('scale');
  const factor = readFactor(text);
  const number = readDecimal(text);
  if (factor?.isExplicit) return { step: factor.value };
  if (!factor && number === undefined && names.has(text)) return { exponentRow: text };
  if (DATE.test(text) && dialect.scaling !== 'divisor')
    throw unclear('scale', text, { answers: ['0.1', '0.01', '1'], advice: AS_DATE, keepsName: true });
  if (number !== undefined && (dialect.scaling === 'exponent' || dialect.scaling === 'decimals')) {
    if (!Number.isInteger(number) || Math.abs(number) > LARGEST_POWER) throw unclear('scale', text);
    return { step: powerOfTen(dialect.scaling === 'exponent' ? number : -number) };
  }
  const column = source.column('scale');
  if (column && dialect.scaling === 'maybeExponent' && isSmallWhole(text)) {
    // Beside 10 or 0.1, the column as a whole holds no powers.
    if (column.cells.some((one) => readDecimal(one) !== undefined && !isSmallWhole(one))) {
      const answers = [powerOfTen(number ?? 0), number].filter(Boolean).map(String);
      throw unclear('scale', text, { answers, keepsName: true });
    }
    const asFactor = { text: COLUMN_MEANINGS.exponent[1], config: { factor: 'exponent' } } as const;
    throw new Doubt(
      `The column ${titleOf(column)} may hold powers of ten, where -3 means × 0.001. If so, set "factor" to exponent.`,
      `В столбце ${titleOf(column)} могут быть степени десяти: тогда -3 означает × 0,001. Если так, задайте "factor": exponent.`,
      { choices: [asFactor, ...columnChoices(column, ['decimals', 'multiplier'])], keepsName: true },
    );
  }
  if (column && dialect.scaling === 'maybeDivisor' && number !== 1) {
    throw new Doubt(
      `Many makers divide by ${titleOf(column)}, and some multiply. If yours divides, set "factor" to divides.`,
      `На ${titleOf(column)} одни изготовители делят, другие умножают. Если нужно делить, задайте "factor": divides.`,
      { choices: columnChoices(column, ['divisor', 'multiplier']), keepsName: true },
    );
  }
  const withUnit = factor ? undefined : readUnit(text);
  const step = factor
    ? dialect.scaling === 'divisor'
      ? divide(1, factor.value)
      : factor.value
    : withUnit?.step;
  const isDoubtful =
    (dialect.isResolution && place.type.startsWith('float') && step !== 1) ||
    (withUnit && !isPlainUnit(withUnit.unit, unit));
  if (step === undefined || isDoubtful) throw unclear('scale', text);
  return { step, unit: withUnit?.unit };
}

/** "0.1 V" in the scale column is a scale, but "10 if CT > 5" and "1 mA" beside the unit A are not. */
const isPlainUnit = (found: string | undefined, stated: string | undefined): boolean =>
  found !== undefined && /^(?![⁻⁰¹²³⁴])[^\s\d()+*=-]{1,8}$/.test(found) && found === (stated ?? found);

/** "V*10" is 0.1 V to some makers, and 10 V to others. */
function unitsFor(text: string): string[] {
  const [, before = '', figure = '', after = ''] = /^(.*?)[\s(xх×*/÷]*(\d[\d.,]*)\)?(.*)$/i.exec(text) ?? [];
  const [factor, unit] = [readFactor(figure)?.value, (before + after).trim()];
  if (factor === undefined || unit === '') return [''];
  return [...[divide(1, factor), factor].sort((a, b) => a - b).map((step) => `${step} ${unit}`), unit];
}

function formulaStep({ cell, column }: RowSource): number | undefined {
  const [text, holder] = [cell('formula'), column('formula')];
  if (!holder || text === '' || text === 'x') return undefined;
  const factor = readFactor(text);
  if (factor?.isExplicit) return factor.value;
  throw new Doubt(
    `The column ${titleOf(holder)} holds ${quote(text)}, which is not understood. Without it, the value may be wrong.`,
    `В столбце ${titleOf(holder)} стоит ${quote(text)}; такая запись не поддерживается. Без неё значение может быть неверным.`,
    { questions: [{ role: 'formula', text, answers: [''] }] },
  );
}
