// What a row's other cells, and the titles above it, suggest where the row itself does not say.
import { holdsBits } from '../../modbus/tables';
import { readCodes } from './cells/codes';
import { readDecimal, readRange } from './cells/figures';
import { hintsIn, kindsIn, SIGNED, type Hint } from './cells/hints';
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
    bit: row.type === 'bool' && !row.bits && !holdsBits(row.registers),
    scale: isNumber && !row.type.startsWith('float') && row.step === 1 && cell('scale') === '',
  };
  // The name of a code says nothing of how the row is read.
  const texts = [
    ...notes,
    ...[cell('label'), cell('range'), cell('unit')],
    cell('values'),
    NAME_ENDING.exec(nameOf(source))?.[0] ?? '',
  ].filter((text) => text !== '' && (readCodes(text)?.size ?? 0) < 2);
  const hints = [...texts.flatMap(hintsOfNote), ...(isNumber ? limitHints(row, source) : []), ...above];
  if (isOpen.bit) hints.push(...hintsIn(nameOf(source)).filter(({ role }) => role === 'bit'));
  return [...hints.filter(({ role }) => isOpen[role]), ...(isNumber ? signHints(row, source) : [])];
}

function hintsOfNote(text: string): Hint[] {
  // "As input register 5" speaks of another row.
  const kinds = /рег[иі]стр\S* \S* ?\d|reg\S* \d|holding \S*$(?<!registers?)/i.test(text)
    ? []
    : kindsIn(text);
  const isOfRegisters = kinds.length > 0 && kinds.every((kind) => !holdsBits(kind));
  return isOfRegisters ? [{ role: 'registers', text, answers: kinds }, ...hintsIn(text)] : hintsIn(text);
}

function limitsOf({ cell }: RowSource): { min?: number; max?: number; text: string } {
  if (cell('range').startsWith('±')) return { min: -1, text: cell('range') };
  const text = [cell('range'), cell('values'), cell('unit')].find(readRange);
  if (text !== undefined) return { ...readRange(text), text };
  return {
    min: readDecimal(cell('min')),
    max: readDecimal(cell('max')),
    text: `${cell('min')}…${cell('max')}`,
  };
}

/** Limits that the row, as it is read, cannot reach. */
function limitHints(row: Row, source: RowSource): Hint[] {
  const { max = 0, text } = limitsOf(source);
  const places = /\d[.,](\d{1,3})(?!\d)/.exec(text.replace(/\d,\d{3}/g, ''))?.[1]?.length;
  const isTooLarge = row.count === 1 && row.offset === 0 && max > 0x10000 * Math.max(1, Math.abs(row.step));
  return [
    ...(isTooLarge ? [{ role: 'type', text, answers: ['uint32', 'int32', 'float32'] } as const] : []),
    ...(places ? [{ role: 'scale', text, answers: [String(Number(`1e-${places}`))] } as const] : []),
  ];
}

/** These count even against the row's own type, since a wrong sign looks like a good value until it is negative. */
function signHints(row: Row, source: RowSource): Hint[] {
  const { min = 0, text } = limitsOf(source);
  const flag = source.cell('signed');
  const sign = readSign(flag);
  const width = 16 * row.count;
  const said = `${source.column('signed')?.heading ?? ''}: ${flag}`;
  if (SIGNED.includes(row.type))
    return sign === 'unsigned' && row.type.startsWith('int')
      ? [{ role: 'type', text: said, answers: [`uint${width}`] }]
      : [];
  const answers = [`int${width}`, `signMagnitude${width}`];
  if (sign !== 'unsigned' && flag !== '') return [{ role: 'type', text: said, answers }];
  const isOnlyWarning = source.options.types.has(source.cell('type').toLowerCase());
  return min < 0 && row.offset >= 0 && row.step > 0 ? [{ role: 'type', text, answers, isOnlyWarning }] : [];
}
