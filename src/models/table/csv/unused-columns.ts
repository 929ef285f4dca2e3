// A column that has no role is reported. Where its cell might change a row's value, the row waits for a decision.
import { quote } from '../../../support/format';
import { label } from '../../../support/label';
import { readBoolean } from '../../../support/typed-values';
import { Doubt } from '../cells/doubt';
import { isSmallWhole, readFactor } from '../cells/figures';
import { readOrder, readSign, registersNamed } from '../cells/keywords';
import { readType } from '../cells/type';
import { columnChoices, type ColumnMeaning } from '../decisions';
import type { RowSource } from '../row-place';
import type { Remark, Row } from '../terms';
import { readHeading } from './headings';
import { titleOf, type TableColumn } from './layout';

const OF_SCALING =
  /scal|skal|fa[ck]tor(?!y)|mult|divi[sd][oei]|gain|[ck]oef|formul|expon|\bratio|offset|bias|\bmask|swap|endian|множ|ко[эе]ф|д[еі]л[иь][тн]|масшт|маск|формул|смещ/i;
const OF_TYPE = /typ|format|\bsign(ed)?\b|тип|формат|знак(?!ов )/i;
const FORMULA = /^\S*[\w)] ?[*^+(] ?\d|^(x|raw|val(ue)?) ?[/-] ?\d/i;
const SCALES: readonly ColumnMeaning[] = ['multiplier', 'divisor', 'decimals', 'exponent', 'offset'];
/** A flag that is off does nothing, and nor does an offset or a power of 0. */
const isOff = (cell: string): boolean =>
  cell === '' || readBoolean(cell) === false || readSign(cell) === 'unsigned';

export class UnusedColumn {
  /** Whether it has kept a row out, and so is reported already. */
  hasHeldRow = false;
  readonly #isOfScaling: boolean;
  /** Another column has its role, and such a role changes no value. */
  readonly #isSpare: boolean;
  readonly #holdsSmallNumbers: boolean;

  constructor(readonly column: TableColumn) {
    const [role] = readHeading(column.heading)?.roles ?? [];
    this.#isOfScaling = OF_SCALING.test(column.heading) || role === 'formula' || role === 'bit';
    this.#isSpare = role !== undefined && role !== 'scale' && role !== 'type';
    this.#holdsSmallNumbers = column.cells.every(isSmallWhole);
  }

  /** Undefined if this cell cannot change the row's value. */
  doubtOf(cell: string, row: Row, source: RowSource): Doubt | undefined {
    const meanings = this.#meaningsOf(cell, row, source);
    if (!meanings) return undefined;
    this.hasHeldRow = true;
    const [title, sample] = [titleOf(this.column), quote(this.#sample())];
    return new Doubt(
      `The column ${title}, with cells such as ${sample}, is not understood and might change the value.`,
      `Столбец ${title} (например, ${sample}) не распознан и может влиять на значение.`,
      { choices: columnChoices(this.column, [...meanings, '']), keepsName: true },
    );
  }

  /** Undefined for a column without a heading: the user has chosen the others, and passed over it. */
  warning(line: number): Remark | undefined {
    if (this.hasHeldRow || this.column.heading === '' || this.column.cells.every(isOff)) return undefined;
    const [title, sample] = [titleOf(this.column), quote(this.#sample())];
    const text = label(
      `The column ${title}, with cells such as ${sample}, is not used. If it changes the values, choose it in "columns".`,
      `Столбец ${title} (например, ${sample}) не используется. Если он влияет на значения, назначьте его.`,
    );
    return { line, text, choices: columnChoices(this.column, ['']) };
  }

  #sample(): string | undefined {
    return this.column.cells.find((cell) => !isOff(cell)) ?? this.column.cells[0];
  }

  #meaningsOf(text: string, row: Row, { cell, dialect }: RowSource): readonly ColumnMeaning[] | undefined {
    const kind = cell('registers') === '' ? registersNamed(text) : undefined;
    if (kind && kind !== row.registers) return ['registers'];
    if (row.registers === 'coil' || row.registers === 'discrete') return undefined;
    if (row.type === 'bool' && !row.bits && /^(\d\d?|0x[\da-f]+)$/i.test(text)) return ['bit'];
    if (isOff(text)) return undefined;
    if (row.count > 1 && row.takesDefaultOrder && readOrder(text))
      return readOrder(text) === row.order ? undefined : ['order'];
    const factor = readFactor(text)?.value;
    if (cell('type') === '' && !row.bits) {
      if (factor === undefined && readSign(text)) return ['signed'];
      if ((text.length > 1 && readType(text)) || OF_TYPE.test(this.column.heading)) return ['type'];
    }
    if (row.type === 'bool' || row.type === 'text') return undefined;
    // Among 0.1 and 10, a 1 is a factor. Among 0 and 2, it may count decimal places.
    if (factor === row.step && !(factor === 1 && this.#holdsSmallNumbers)) return undefined;
    if (this.#isOfScaling || FORMULA.test(text.slice(0, 80))) return factor === undefined ? [] : SCALES;
    if (factor === undefined || this.#isSpare || dialect.hasScales) return undefined;
    return row.type.startsWith('float') && this.#holdsSmallNumbers ? undefined : SCALES;
  }
}
