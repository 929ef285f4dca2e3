// What a row's counts mean, and what may be done with it.
import { quote } from '../../support/format';
import { en, label, type Label } from '../../support/label';
import { readBoolean } from '../../support/typed-values';
import { readCodeList, readCodes, readInvalid } from './cells/codes';
import { conflict, unclear } from './cells/doubt';
import { readDecimal, readHex, readRange } from './cells/figures';
import { readAccess, readSeverity, readWriteFunction } from './cells/keywords';
import { isBareW } from './csv/dialect';
import { choiceOf, keyOf } from './decisions';
import type { RowPlace, RowSource } from './row-place';
import { readScale } from './row-scale';
import type { Choice, Row } from './terms';

/** For a problem that leaves the value correct, but loses its names, its write access or the like. */
export type Warn = (text: Label, choices?: readonly Choice[]) => void;

type Meaning = Omit<Row, keyof RowPlace | 'line' | 'name' | 'label'>;

/** Throws a Doubt. */
export function readMeaning(source: RowSource, place: RowPlace, warn: Warn): Meaning {
  const { cell } = source;
  const { step, unit, exponentRow } = readScale(source, place);
  const offset = cell('offset') === '' ? 0 : readDecimal(cell('offset'));
  if (offset === undefined || Math.abs(offset) > 1e30) throw unclear('offset', cell('offset'));
  if ((place.type === 'bool' || place.type === 'text') && (step !== 1 || offset !== 0))
    throw conflict(place.type, step === 1 ? cell('offset') : String(step));

  const severity = cell('severity') === '' ? undefined : readSeverity(cell('severity'));
  if (cell('severity') !== '' && !severity) throw unclear('severity', cell('severity'));

  const bits = place.bits?.count ?? 16 * place.count;
  const invalid =
    cell('invalid') === ''
      ? []
      : place.type === 'text'
        ? undefined
        : readInvalid(cell('invalid'), bits, place.type.startsWith('float'));
  if (!invalid) throw unclear('invalid', cell('invalid'));

  const values = place.type === 'text' ? undefined : readCodes(cell('values'));
  if (!values && /=|\d ?:/.test(cell('values'))) {
    warn(
      label(
        `The names ${quote(cell('values'))} are not understood, so the value stays a number. Write them like 0=Off; 1=On.`,
        `Список ${quote(cell('values'))} не распознан, значение остаётся числом. Пример: 0=Откл; 1=Вкл.`,
      ),
    );
  }
  const normal = severity && cell('normal') !== '' ? readCodeList(cell('normal'), values) : undefined;
  if (severity && cell('normal') !== '' && !normal) throw unclear('normal', cell('normal'));
  if (severity && !normal && values && values.size > 1 && !values.has(0)) warn(NO_NORMAL);

  const access = accessOf(source, place, unit !== undefined, warn);
  const limits =
    access === 'read' ? undefined : limitsOf(source, step === 1 && offset === 0 && !exponentRow, warn);
  if (access === 'write' && !limits)
    throw conflict(cell('access'), cell('range') || `${cell('min')}…${cell('max')}`);
  return {
    ...{ step, offset, unit, exponentRow, values, invalid, severity, normal },
    isWriteOnly: access === 'write',
    isWritable: limits !== undefined,
    writeFunction: readWriteFunction(cell('writeFunction') || cell('registers')),
    ...limits,
  };
}

const NO_NORMAL = label(
  'Only the code 0 is no alarm, and it is not among these codes. Give the good ones in a column "normal".',
  'Нормой считается только код 0, а его нет в списке. Перечислите нормальные коды в столбце "Норма".',
);

type Access = NonNullable<ReturnType<typeof readAccess>>;

const ACCESSES: Readonly<Record<Access, readonly [answer: string, shown: Label]>> = {
  read: ['R', label('Only read it', 'Только читать')],
  both: ['RW', label('Read and write it', 'Читать и записывать')],
  write: ['WO', label('Only write it', 'Только записывать')],
};

function accessOf(source: RowSource, { registers }: RowPlace, hasUnit: boolean, warn: Warn): Access {
  const { cell, column, dialect, options } = source;
  if (registers === 'input' || registers === 'discrete') return 'read';
  const text = cell('access');
  // A coil is writable by default, unless the table has an access column.
  if (text === '') return registers === 'coil' && !column('access') ? 'both' : 'read';
  const flag = dialect.isAccessFlag ? readBoolean(text) : undefined;
  if (flag !== undefined) return flag ? 'both' : 'read';
  const decided = readAccess(options.decisions.get(keyOf('access', text)) ?? '');
  if (decided) return decided;
  const choices = (...some: Access[]): Choice[] =>
    some.map((one) => choiceOf('access', text, ...ACCESSES[one]));
  const access = readAccess(text);
  if (!access) {
    const unknown = en`The access ${quote(text)} is unknown, so the value is only read. Write R, RW or W.`
      .ru`Доступ ${quote(text)} не распознан, значение только читается. Напишите R, RW или W.`;
    warn(unknown, choices('read', 'both'));
    return 'read';
  }
  if (!isBareW(text) || dialect.bareW === 'writeOnly') return access;
  if (dialect.bareW === 'maybeWritable') {
    const read = en`Many rows say ${quote(text)} and none says RW, so they are read too.`
      .ru`Во многих строках стоит ${quote(text)}, а RW нет ни в одной, поэтому они также читаются.`;
    warn(read, choices('both', 'write'));
  } else if (dialect.bareW === 'maybeWriteOnly' && hasUnit) {
    const unread = en`Rows that say ${quote(text)} are never read. If the device lets them be read, write RW.`
      .ru`Строки с ${quote(text)} никогда не читаются. Если устройство позволяет их читать, напишите RW.`;
    warn(unread, choices('write', 'both'));
  }
  return dialect.bareW === 'maybeWriteOnly' ? 'write' : 'both';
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
