// What is wrong with a row only because of another row.
import { holdsBits } from '../../modbus/tables';
import { quote } from '../../support/format';
import { en, label, listOf, type Label } from '../../support/label';
import { choiceOf, keyOf, type Decisions } from './decisions';
import { mentionOf } from './row-name';
import type { ReadRow } from './row-reader';
import type { Remark, Row } from './terms';

export interface Clash extends Remark {
  readonly isLeftOut: boolean;
}

const MOST_NAMED = 5;
const INTENDED = label('That is intended', 'Так и задумано');

const named = (rows: readonly Row[]): Label => listOf(rows.slice(0, MOST_NAMED).map(mentionOf));

/** At most one for each row. */
export function clashesIn(rows: readonly ReadRow['row'][], decisions: Decisions): Clash[] {
  const starting = new Map<string, Row[]>();
  const at = ({ registers, address }: Row, offset = 0): Row[] => {
    const key = `${registers} ${address + offset}`;
    return starting.get(key) ?? starting.set(key, []).get(key) ?? [];
  };
  for (const row of rows) at(row).push(row);
  const exponents = new Set(rows.map(({ exponentRow }) => exponentRow));
  return rows.flatMap((row): Clash | [] => {
    const { line, name, count, isCountInDoubt = false } = row;
    const subject = `${name} (${row.registers} ${row.address})`;
    if (decisions.get(keyOf('lines', subject)) === 'keep') return [];
    const choices = [choiceOf('lines', subject, 'keep', INTENDED)];
    const clash = (text: Label, isLeftOut: boolean): Clash => ({ line, name, text, choices, isLeftOut });

    const flag = isWholeFlag(row)
      ? at(row).find((other) => other !== row && other.type === 'bool')
      : undefined;
    if (flag) {
      const text = en`It shares its register with ${named([flag])}, but has no bit number. Give the number under "bit".`
        .ru`У неё общий регистр с ${named([flag])}, но не указан номер бита. Укажите его в столбце "Бит".`;
      return clash(text, true);
    }
    // A value that begins inside another shows a wrong type or length.
    const inner = Array.from({ length: count - 1 }, (_, index) =>
      at(row, index + 1).slice(0, MOST_NAMED),
    ).flat();
    if (inner.length > 0) {
      const text = en`Its ${count} registers overlap ${named(inner)}. Check its type and length.`
        .ru`Её регистры (${count}) заходят на ${named(inner)}. Проверьте тип и длину.`;
      return clash(text, isCountInDoubt);
    }
    if (/_SF\W?$/.test(name) && !exponents.has(name)) {
      const text = label(
        'It holds a power of ten, but scales no row that is read. Write its name as the scale of the rows that need it.',
        'В ней степень десяти, но она не применяется ни к одной читаемой строке. Укажите её имя как множитель нужных строк.',
      );
      return clash(text, false);
    }
    const twin = at(row).find((other) => other === row || sharesBits(row, other));
    if (!twin || twin === row) return [];
    const text = en`It has the same address as ${named([twin])}. Check both.`
      .ru`У неё тот же адрес, что у ${named([twin])}. Проверьте обе строки.`;
    return clash(text, false);
  });
}

const isWholeFlag = ({ type, bits, registers }: Row): boolean =>
  type === 'bool' && !bits && !holdsBits(registers);

/** A word and its bits are meant to share a register, and so are a command and the state that is read there. */
function sharesBits(a: Row, b: Row): boolean {
  if (a.isWriteOnly !== b.isWriteOnly && a.isWritable !== b.isWritable) return false;
  if (!a.bits || !b.bits) return !a.bits && !b.bits;
  return a.bits.first < b.bits.first + b.bits.count && b.bits.first < a.bits.first + a.bits.count;
}

/** The rows whose scale names a row that cannot give a power of ten. */
export function withoutExponent(rows: readonly Row[], repeated: ReadonlySet<string>): Remark[] {
  const holdsPower = ({ name, type, step, offset, exponentRow, isWriteOnly }: Row): boolean =>
    /^(u?int|sign)/.test(type) &&
    step === 1 &&
    offset === 0 &&
    !exponentRow &&
    !isWriteOnly &&
    !repeated.has(name);
  const usable = new Set(rows.filter(holdsPower).map(({ name }) => name));
  return rows.flatMap(({ line, name, exponentRow }) => {
    if (exponentRow === undefined || usable.has(exponentRow)) return [];
    const text = en`Its scale is the row ${quote(exponentRow)}. That must be one row, which is read, and holds a whole number without a scale.`
      .ru`Её множитель задан строкой ${quote(exponentRow)}. Такая строка должна быть одна, читаться и хранить целое число без множителя.`;
    return { line, name, text };
  });
}
