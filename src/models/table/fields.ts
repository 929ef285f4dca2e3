// From a row to the field that reads and writes it.
import { analog, exact, NORMAL, type Condition, type PointField } from '../../device/point';
import { reorder } from '../../registers/byte-order';
import { computed, type Field, type WritableField } from '../../registers/field';
import { misfitError, RegisterImage } from '../../registers/image';
import type { Slot } from '../../registers/place';
import {
  pattern,
  quantity,
  quantityWithExponent,
  type Pattern,
  type QuantityOptions,
} from '../../registers/quantity';
import { exactly, scale } from '../../registers/scale';
import { text } from '../../registers/text';
import { label } from '../../support/label';
import type { Row } from './terms';

export type Value = boolean | number | string;

export function slotOfRow({ registers, address, count }: Row): Slot {
  return { space: registers, address, count, shift: 0, width: 16 };
}

export const byName = <T>(rows: readonly Row[], make: (row: Row) => T): Record<string, T> =>
  Object.fromEntries(rows.map((row) => [row.name, make(row)]));

export type FieldMaker = (row: Row) => WritableField<Value>;

/** Makes each row's field once. It finds among these rows the one that holds a row's exponent. */
export function fieldMaker(rows: readonly Row[]): FieldMaker {
  const byName = new Map(rows.map((row) => [row.name, row]));
  const made = new Map<Row, WritableField<Value>>();
  const exponentOf = ({ exponentRow }: Row): Field | undefined => {
    if (exponentRow === undefined) return undefined;
    const row = byName.get(exponentRow);
    return row && !row.isWriteOnly && row.exponentRow === undefined ? fieldOf(row) : NO_EXPONENT;
  };
  const fieldOf: FieldMaker = (row) => {
    let field = made.get(row);
    if (!field) made.set(row, (field = fieldOfRow(row, exponentOf(row))));
    return field;
  };
  return fieldOf;
}

const NO_EXPONENT = computed([], () => null);

export function fieldOfRow(row: Row, exponent?: Field): WritableField<Value> {
  if (row.type === 'text') return textField(row);
  const raw = pattern(slotOfRow(row), row);
  const width = row.bits?.count ?? 16 * row.count;
  const kind = (row.type === 'bool' ? 'uint' : row.type.replace(/\d+$/, '')) as QuantityOptions['kind'];
  const options = { ...row, kind, width };
  const plain: WritableField<Value> =
    row.type === 'bool'
      ? flagOf(raw)
      : exponent
        ? quantityWithExponent(raw, options, exponent)
        : quantity(raw, options);
  return row.values ? named(plain, quantity(raw, { kind, width }), row) : plain;
}

/** A row with a severity is a signal. It is normal while its registers hold one of its normal codes. */
export function pointOfRow(row: Row, field: Field<Value>): PointField<Field<Value>> {
  const { severity, values, type, step, offset } = row;
  const title = label(row.label);
  if (!severity) {
    const isMeasured = field.shape.kind === 'number' && !row.bits;
    return isMeasured ? analog(field, title) : exact(field, title);
  }
  const valueOf = (code: number): Value =>
    type === 'bool' ? code !== 0 : type === 'text' ? '' : Number(exactly(scale(code, step), 1, offset));
  const normal = new Set<unknown>((row.normal ?? [0]).map((code) => values?.get(code) ?? valueOf(code)));
  const conditionOf = (value: unknown): Condition => {
    const condition = normal.has(value) ? NORMAL : { active: true, severity };
    return typeof value === 'boolean' || value === ''
      ? condition
      : { ...condition, detail: label(String(value)) };
  };
  return { ...field, point: { label: title, role: 'signal', severity, conditionOf } };
}

function flagOf(raw: Pattern): WritableField<boolean> {
  return {
    ...raw,
    shape: { kind: 'flag' },
    decode(image) {
      const bits = raw.decode(image);
      return bits === null ? null : bits !== 0n;
    },
    encode: (value, image) => raw.encode(BigInt(value), image),
  };
}

/** A code that has a name gives that name, and any other its plain value. */
function named(
  plain: WritableField<Value>,
  counts: WritableField<number | string>,
  { values, type, step, offset, exponentRow, unit, min, max }: Row,
): WritableField<Value> {
  // In a mere list of codes, one without a name means nothing that we know of.
  const isMeasure = step !== 1 || offset !== 0 || (exponentRow ?? unit ?? min ?? max) !== undefined;
  const numbers = isMeasure && plain.shape.kind === 'number' && { numbers: plain.shape };
  const codes = new Map([...(values ?? [])].map(([code, name]) => [name, code] as const).reverse());
  return {
    ...counts,
    uses: plain.uses,
    shape: { kind: 'choice', choices: [...new Set(values?.values())], ...numbers },
    decode(image) {
      const value = plain.decode(image);
      return value === null
        ? null
        : (values?.get(Number(type === 'bool' ? value : counts.decode(image))) ?? value);
    },
    encode(value, image) {
      const code = codes.get(String(value));
      if (numbers && typeof value === 'number') plain.encode(value, image);
      else if (code !== undefined) counts.encode(code, image);
      else throw misfitError(value, label('its list of values', 'его список значений'));
    },
  };
}

function textField(row: Row): WritableField<Value> {
  const slot = slotOfRow(row);
  const field = text(slot, row.count);
  if (row.order === 'ABCD') return field;
  const swap = (from: RegisterImage, to: RegisterImage): RegisterImage => {
    to.store(slot.space, slot.address, reorder(from.words(slot) ?? [], row.order));
    return to;
  };
  const blank = ({ timezone }: RegisterImage): RegisterImage => new RegisterImage(timezone);
  return {
    ...field,
    decode: (image) => field.decode(swap(image, blank(image))),
    encode(value, image) {
      const straight = blank(image);
      field.encode(String(value), straight);
      swap(straight, image);
    },
  };
}
