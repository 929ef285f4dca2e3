// A column that has no role is reported. Where its cell might change a row's value, the row waits for a decision.
import { quote } from '../../../support/format';
import { label } from '../../../support/label';
import { readBoolean } from '../../../support/typed-values';
import { Doubt } from '../cells/doubt';
import { isSmallWhole, readFactor } from '../cells/figures';
import { readOrder, readRegisters, readSign, registersNamed } from '../cells/keywords';
import { readType } from '../cells/type';
import { columnChoices, type ColumnMeaning } from '../decisions';
import type { RowSource } from '../row-place';
import type { Remark, Row } from '../terms';
import { readHeading } from './headings';
import { titleOf, type TableColumn } from './layout';

const OF_SCALING =
  /scal|skal|fa[ck]tor(?!y)|mult|divi[sd][oei]|gain|[ck]oef|formul|expon|\bratio|offset|bias|\bmask|swap|endian|множ|ко[эе]ф|д[еі]л[иь][тн]|масшт|маск|формул|смещ/i;
const OF_TYPE = /typ|format|тип|формат/i;
const OF_SIGN = /(\b|un)sign(ed)?\b|vorzeich|negat|±|знак(?!ов )/i;
const FORMULA = /^\S*[\w)] ?[*^+(] ?\d|^(x|raw|val(ue)?) ?[/-] ?\d/i;
const SCALES: readonly ColumnMeaning[] = ['multiplier', 'divisor', 'decimals', 'exponent', 'offset'];
/** A flag that is off does nothing, and nor does an offset or a power of 0. */
const isOff = (cell: string): boolean =>
  cell === '' || readBoolean(cell) === false || readSign(cell) === 'unsigned';

/** A fraction, an offset below zero or a power of ten, but not a menu's number or a sample reading. */
function looksLikeFactor(cell: string): boolean {
  const factor = readFactor(cell)?.value;
  return factor === undefined || factor < 1 || Number.isInteger(Math.log10(factor));
}

export class UnusedColumn {
  /** The first of its cells that has kept a row out. */
  #doubted: string | undefined;
  readonly #isOfScaling: boolean;
  /** Another column has its role, and such a role changes no value. */
  readonly #isSpare: boolean;
  readonly #holdsSmallNumbers: boolean;
  readonly #holdsFactors: boolean;
  readonly #holdsFunctions: boolean;

  constructor(readonly column: TableColumn) {
    const [role] = readHeading(column.heading)?.roles ?? [];
    this.#isOfScaling = OF_SCALING.test(column.heading) || role === 'formula' || role === 'bit';
    this.#isSpare = role !== undefined && role !== 'scale' && role !== 'type';
    this.#holdsSmallNumbers = column.cells.every(isSmallWhole);
    this.#holdsFunctions = column.cells.every(
      (cell) =>
        readRegisters(cell) && (/fun[ck]|функ/i.test(column.heading) || /^(0|fc)\w{0,2}[34]/i.test(cell)),
    );
    this.#holdsFactors =
      this.#holdsSmallNumbers || 2 * column.cells.filter(looksLikeFactor).length >= column.cells.length;
  }

  /** Undefined if this cell cannot change the row's value. */
  doubtOf(cell: string, row: Row, source: RowSource): Doubt | undefined {
    const meanings = this.#meaningsOf(cell, row, source);
    if (!meanings) return undefined;
    const [title, sample] = [titleOf(this.column), quote((this.#doubted ??= cell))];
    return new Doubt(
      `The column ${title}, with cells such as ${sample}, is not understood and might change the value.`,
      `Столбец ${title} (например, ${sample}) не распознан и может влиять на значение.`,
      { choices: columnChoices(this.column, [...meanings, '']), keepsName: true },
    );
  }

  /** Undefined for a column without a heading: the user has chosen the others, and passed over it. */
  warning(line: number): Remark | undefined {
    const cell = this.column.cells.find((one) => !isOff(one));
    if (this.#doubted !== undefined || this.column.heading === '' || cell === undefined) return undefined;
    const [title, sample] = [titleOf(this.column), quote(cell)];
    const text = label(
      `The column ${title}, with cells such as ${sample}, is not used. If it changes the values, choose it in "columns".`,
      `Столбец ${title} (например, ${sample}) не используется. Если он влияет на значения, назначьте его.`,
    );
    return { line, text, choices: columnChoices(this.column, ['']) };
  }

  #meaningsOf(
    text: string,
    row: Row,
    { cell, dialect, names }: RowSource,
  ): readonly ColumnMeaning[] | undefined {
    const kinds = this.#holdsFunctions || registersNamed(text) ? readRegisters(text) : undefined;
    if (kinds?.length && cell('registers') === '')
      return kinds.includes(row.registers) ? undefined : ['registers'];
    if (row.registers === 'coil' || row.registers === 'discrete') return undefined;
    if (row.type === 'bool' && !row.bits && /^(\d\d?|0x[\da-f]+)$/i.test(text)) return ['bit'];
    if (isOff(text)) return undefined;
    if (row.count > 1 && row.takesDefaultOrder && readOrder(text))
      return readOrder(text) === row.order ? undefined : ['order'];
    const factor = readFactor(text)?.value;
    const isUnsigned = row.type.startsWith('uint') && !row.bits;
    if (isUnsigned && OF_SIGN.test(this.column.heading)) return ['signed'];
    if (cell('type') === '' && !row.bits) {
      // A bare "yes" may answer any question.
      if (readSign(text) && /^[sсз]/i.test(text)) return ['signed'];
      if ((text.length > 1 && readType(text)) || OF_TYPE.test(this.column.heading)) return ['type'];
    }
    if (row.type === 'bool' || row.type === 'text') return undefined;
    if (/sf$|scale|factor/i.test(text) && text !== row.name && names.has(text) && !row.exponentRow)
      return ['exponent'];
    // Among 0.1 and 10, a 1 is a factor. Among 0 and 2, it may count decimal places.
    if (factor === row.step && !(factor === 1 && this.#holdsSmallNumbers)) return undefined;
    if (this.#isOfScaling || FORMULA.test(text.slice(0, 80))) return factor === undefined ? [] : SCALES;
    if (isUnsigned && (factor ?? 0) < 0 && row.offset === 0) return ['offset', 'exponent'];
    if (factor === undefined || this.#isSpare || !this.#holdsFactors || dialect.hasScales) return undefined;
    return row.type.startsWith('float') && this.#holdsSmallNumbers ? undefined : SCALES;
  }
}
