// What a row's other cells, and the titles above it, suggest where the row itself does not say.
import { holdsBits } from '../../modbus/tables';
import { readCodes } from './cells/codes';
import { powerOfTen, readDecimal, readRange } from './cells/figures';
import { hintsIn, kindsIn, LONGEST_NOTE, NEGATIVE, SIGNED, WIDE, type Hint } from './cells/hints';
import { readSign } from './cells/keywords';
import { nameOf } from './row-name';
import type { RowSource } from './row-place';
import type { Row } from './terms';

/** "Voltage (0.1 V)" or "Voltage x10". The rest of a name says nothing: think of "Float voltage". */
const NAME_ENDING = /[([,].*|\s[xх×*] ?[\d.,]+$/;

export function hintsOfRow(
  row: Row,
  source: RowSource,
  notes: readonly string[],
  above: readonly Hint[],
): Hint[] {
  const { cell } = source;
  const isNumber = row.type !== 'bool' && row.type !== 'text' && !row.bits;
  const isOpen: Partial<Record<Hint['role'], boolean>> = {
    registers: cell('registers') === '',
    type: isNumber && cell('type') === '',
    order: row.takesDefaultOrder,
    bit: !row.bits && !holdsBits(row.registers) && (row.type === 'bool' || notes.some(isBitNumber)),
    scale: isNumber && !row.type.startsWith('float') && row.step === 1 && cell('scale') === '',
    offset: isNumber && !row.type.startsWith('float') && row.offset === 0,
  };
  // The name of a code says nothing of how the row is read.
  const texts = [
    ...notes,
    ...[cell('label'), cell('range'), cell('unit')],
    cell('values'),
    NAME_ENDING.exec(nameOf(source))?.[0] ?? '',
  ].filter((text) => text !== '' && (readCodes(text)?.size ?? 0) < 2);
  const own = texts.flatMap(hintsOfNote).filter(({ text }) => text !== row.name);
  const hints = [...own, ...(isNumber ? limitHints(row, source) : []), ...above];
  if (isOpen.bit) hints.push(...hintsIn(row.name).filter(({ role }) => role === 'bit'));
  // SunSpec names a scale after its value.
  const exponent = `${row.name}_SF`;
  if (source.names.has(exponent)) hints.push({ role: 'scale', text: exponent, answers: [exponent] });
  // "Read as int16" must not settle a wider row that says the same.
  const signs = (isNumber ? signHints(row, source, own) : []).map((hint) =>
    row.count > 1 ? { ...hint, subject: `${16 * row.count} bits, ${hint.text}` } : hint,
  );
  // A scale of 1 may be only a tool's default.
  const scales = isNumber && cell('scale') === '1' ? own.filter(({ role }) => role === 'scale') : [];
  return [
    ...signs,
    ...hints.filter(({ role }) => isOpen[role]),
    ...scales.map((hint) => ({ ...hint, isOnlyWarning: true })),
  ];
}

const isBitNumber = (note: string): boolean => /^(bit|б[иі]т) ?\d\d?$/i.test(note);

function hintsOfNote(note: string): Hint[] {
  const text = note.slice(0, LONGEST_NOTE);
  // "As input register 5" speaks of another row.
  const kinds = /рег[иі]стр\S* \S* ?\d|reg\S* \d|holding \S*$(?<!registers?)/i.test(text)
    ? []
    : kindsIn(text);
  const isOfRegisters = kinds.length > 0 && kinds.every((kind) => !holdsBits(kind));
  return isOfRegisters ? [{ role: 'registers', text, answers: kinds }, ...hintsIn(text)] : hintsIn(text);
}

function limitsOf({ cell }: RowSource): { max?: number; text: string } {
  const text = [cell('range'), cell('values'), cell('unit')].find(readRange);
  if (text !== undefined) return { max: readRange(text.replace(/(?<=\d) (?=\d{3})/g, ''))?.max, text };
  return { max: readDecimal(cell('max')), text: `${cell('min')}…${cell('max')}` };
}

/** Limits that the row, as it is read, cannot reach. */
function limitHints(row: Row, source: RowSource): Hint[] {
  const { max, text } = limitsOf(source);
  if (max === undefined) return [];
  const places = /\d[.,](\d{1,3})(?!\d)/.exec(text.replace(/\d,\d{3}/g, ''))?.[1]?.length;
  const isTooLarge = row.count === 1 && row.offset === 0 && max > 0x10000 * Math.max(1, Math.abs(row.step));
  return [
    ...(isTooLarge ? [{ role: 'type', text, answers: WIDE } as const] : []),
    ...(places ? [{ role: 'scale', text, answers: [String(powerOfTen(-places))] } as const] : []),
  ];
}

/** These count even against the row's own type, since a wrong sign looks like a good value until it is negative. */
function signHints(row: Row, source: RowSource, own: readonly Hint[]): Hint[] {
  const flag = source.cell('signed');
  const sign = flag === '+' ? 'unsigned' : readSign(flag);
  const width = 16 * row.count;
  const said = `${source.column('signed')?.heading ?? ''}: ${flag}`;
  if (SIGNED.includes(row.type))
    return sign === 'unsigned' && row.type.startsWith('int')
      ? [{ role: 'type', text: said, answers: [`uint${width}`] }]
      : [];
  const answers = [`int${width}`, `signMagnitude${width}`];
  if (sign !== 'unsigned' && flag !== '') return [{ role: 'type', text: said, answers }];
  if (row.offset < 0 || row.step < 0) return [];
  const isOnlyWarning = source.options.types.has(source.cell('type').toLowerCase());
  const codes = [...(row.values?.keys() ?? [])].map(String);
  const text = [source.cell('range'), limitsOf(source).text, ...codes].find((one) => NEGATIVE.test(one));
  const hints: readonly Hint[] = text === undefined ? own : [{ role: 'type', text, answers }];
  return hints.filter(({ role }) => role === 'type').map((hint) => ({ ...hint, isOnlyWarning }));
}
