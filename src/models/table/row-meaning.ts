// What a row's counts mean, and what may be done with it.
import { quote } from '../../support/format';
import { label, type Label } from '../../support/label';
import { readBoolean } from '../../support/typed-values';
import { readCodes, readInvalid } from './cells/codes';
import { Doubt, unclear } from './cells/doubt';
import { divide, readDecimal, readFactor, readHex, readRange } from './cells/figures';
import { readAccess, readSeverity } from './cells/keywords';
import { readUnit } from './cells/unit';
import { conflict, type RowPlace, type RowSource } from './row-place';
import type { Row } from './terms';

/** For a problem that leaves the value correct, but loses its names, its write access or the like. */
export type Warn = (text: Label) => void;

type Meaning = Omit<Row, keyof RowPlace | 'line' | 'name' | 'label'>;

/** Throws a Doubt. */
export function readMeaning(source: RowSource, place: RowPlace, warn: Warn): Meaning {
  const { cell } = source;
  const { step, unit } = scaleOf(source, place);
  const offset = cell('offset') === '' ? 0 : readDecimal(cell('offset'));
  if (offset === undefined || Math.abs(offset) > 1e30)
    throw unclear(label('offset', 'Смещение'), cell('offset'), '-40, 273.15');
  if ((place.type === 'bool' || place.type === 'text') && (step !== 1 || offset !== 0))
    throw conflict(place.type, step === 1 ? cell('offset') : String(step));

  const severity = cell('severity') === '' ? undefined : readSeverity(cell('severity'));
  if (cell('severity') !== '' && !severity)
    throw unclear(label('severity', 'Важность'), cell('severity'), 'alarm, warning, info');

  const bits = place.bits?.count ?? 16 * place.count;
  const invalid =
    cell('invalid') === ''
      ? []
      : place.type === 'text'
        ? undefined
        : readInvalid(cell('invalid'), bits, place.type.startsWith('float'));
  if (!invalid)
    throw unclear(label('invalid value', 'Недостоверное значение'), cell('invalid'), '0xFFFF; -32768');

  const values = place.type === 'text' ? undefined : readCodes(cell('values'));
  if (!values && /=|\d ?:/.test(cell('values'))) {
    warn(
      label(
        `The names ${quote(cell('values'))} are not understood, so the value stays a number. Write them like 0=Off; 1=On.`,
        `Список ${quote(cell('values'))} не распознан, значение остаётся числом. Пример: 0=Откл; 1=Вкл.`,
      ),
    );
  }
  const limits = mayWrite(source, place, warn)
    ? limitsOf(source, step === 1 && offset === 0, warn)
    : undefined;
  const isWriteOnly = readAccess(cell('access')) === 'write';
  return {
    step,
    offset,
    unit,
    values,
    invalid,
    severity,
    isWriteOnly,
    isWritable: limits !== undefined,
    ...limits,
  };
}

/** A scale may stand in its own column, in the type, in the unit or in a tool's formula. All must agree. */
function scaleOf(source: RowSource, place: RowPlace): { step: number; unit: string | undefined } {
  const { cell, dialect } = source;
  const inUnit = readUnit(cell('unit'));
  const steps = [place.typeStep, inUnit.step, formulaStep(source)];
  let { unit } = inUnit;
  if (cell('scale') !== '') {
    const factor = readFactor(cell('scale'));
    const withUnit = factor ? undefined : readUnit(cell('scale'));
    const step = factor
      ? dialect.divides && !factor.isExplicit
        ? divide(1, factor.value)
        : factor.value
      : withUnit?.step;
    const isDoubtful =
      (dialect.isResolution && place.type.startsWith('float') && step !== 1) ||
      (withUnit && !isPlainUnit(withUnit.unit, unit));
    if (step === undefined || isDoubtful)
      throw unclear(label('scale', 'Множитель'), cell('scale'), '0.1, 1/10, 1000');
    steps.push(step);
    unit ??= withUnit?.unit;
  }
  const [step = 1, other] = new Set(steps.filter((one) => one !== undefined && one !== 1));
  if (other !== undefined) throw conflict(`× ${step}`, `× ${other}`);
  if (inUnit.isInDoubt) throw unclear(label('unit', 'Единица'), cell('unit'), 'V, 0.1 V');
  return { step, unit };
}

/** "0.1 V" in the scale column is a scale, but "10 if CT > 5" and "1 mA" beside the unit A are not. */
const isPlainUnit = (found: string | undefined, stated: string | undefined): boolean =>
  found !== undefined && /^[^\s\d()+*=-]{1,8}$/.test(found) && found === (stated ?? found);

function formulaStep({ cell, title }: RowSource): number | undefined {
  const formula = cell('formula');
  if (formula === '' || formula === 'x') return undefined;
  const factor = readFactor(formula);
  if (factor?.isExplicit) return factor.value;
  throw new Doubt(
    `The column ${title('formula') ?? ''} holds ${quote(formula)}, which is not understood. Give a scale and an offset instead.`,
    `В столбце ${title('formula') ?? ''} стоит ${quote(formula)}; такая запись не поддерживается. Укажите множитель и смещение.`,
  );
}

function mayWrite({ cell, title, dialect }: RowSource, { registers }: RowPlace, warn: Warn): boolean {
  if (registers === 'input' || registers === 'discrete') return false;
  const text = cell('access');
  // A coil is writable by default, unless the table has an access column.
  if (text === '') return registers === 'coil' && title('access') === undefined;
  const access = readAccess(text);
  const flag = dialect.isAccessFlag ? readBoolean(text) : undefined;
  if (!access && flag === undefined) {
    warn(
      label(
        `The access ${quote(text)} is unknown, so the value is only read. Write R or RW.`,
        `Доступ ${quote(text)} не распознан, значение только читается. Напишите R или RW.`,
      ),
    );
  }
  return flag ?? (access === 'write' || access === 'both');
}

/** Undefined if they are in doubt: such a value is not written at all. */
function limitsOf(
  { cell }: RowSource,
  isUnscaled: boolean,
  warn: Warn,
): Pick<Row, 'min' | 'max'> | undefined {
  const read = (text: string): number | undefined =>
    text === '' ? undefined : (readDecimal(text) ?? (isUnscaled ? Number(readHex(text)) : NaN));
  let [min, max] = [read(cell('min')), read(cell('max'))];
  let written = `${cell('min')}…${cell('max')}`;
  if (min === undefined && max === undefined) {
    // Such a range is in counts in some manuals and in units in others.
    const text = [cell('range'), cell('values'), cell('unit')].find(
      (one) => !readCodes(one) && readRange(one),
    );
    if (text === undefined) return {};
    ({ min, max } = (isUnscaled ? readRange(text) : undefined) ?? { min: NaN, max: NaN });
    written = text;
  }
  if ((min ?? -Infinity) <= (max ?? Infinity)) return { min, max };
  warn(
    label(
      `The limits ${quote(written)} are unclear, so the value is only read. Give "min" and "max" in its unit.`,
      `Пределы ${quote(written)} неясны, значение только читается. Укажите "Мин" и "Макс" в его единицах.`,
    ),
  );
  return undefined;
}
