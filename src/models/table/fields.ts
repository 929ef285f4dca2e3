// From a row to the field that reads and writes it.
import { analog, exact, NORMAL, type Condition, type PointField } from '../../device/point';
import { reorder } from '../../registers/byte-order';
import type { Field, WritableField } from '../../registers/field';
import { misfitError, RegisterImage } from '../../registers/image';
import type { Slot } from '../../registers/place';
import { pattern, quantity, type Pattern } from '../../registers/quantity';
import { text } from '../../registers/text';
import { label } from '../../support/label';
import type { Row } from './terms';

export type Value = boolean | number | string;

export function slotOfRow({ registers, address, count }: Row): Slot {
  return { space: registers, address, count, shift: 0, width: 16 };
}

export function fieldOfRow(row: Row): WritableField<Value> {
  if (row.type === 'text') return textField(row);
  const raw = pattern(slotOfRow(row), row);
  const width = row.bits?.count ?? 16 * row.count;
  const kind = row.type.startsWith('float') ? 'float' : row.type.startsWith('int') ? 'int' : 'uint';
  const plain: WritableField<Value> =
    row.type === 'bool' ? flagOf(raw) : quantity(raw, { ...row, kind, width });
  return row.values ? named(plain, quantity(raw, { kind, width }), row) : plain;
}

/** A row with a severity is a signal. It is normal while its registers hold 0. */
export function pointOfRow(row: Row, field: Field<Value>): PointField<Field<Value>> {
  const { severity, values, type } = row;
  const title = label(row.label);
  if (!severity) {
    const isMeasured = field.shape.kind === 'number' && !row.bits;
    return isMeasured ? analog(field, title) : exact(field, title);
  }
  const normal = values?.get(0) ?? (type === 'bool' ? false : type === 'text' ? '' : row.offset);
  const conditionOf = (value: unknown): Condition => {
    const condition = value === normal ? NORMAL : { active: true, severity };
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
  plain: Field<Value>,
  counts: WritableField<number | string>,
  { values, type }: Row,
): WritableField<Value> {
  const codes = new Map([...(values ?? [])].map(([code, name]) => [name, code] as const).reverse());
  return {
    ...counts,
    shape: { kind: 'choice', choices: [...new Set(values?.values())] },
    decode(image) {
      const value = plain.decode(image);
      return value === null
        ? null
        : (values?.get(Number(type === 'bool' ? value : counts.decode(image))) ?? value);
    },
    encode(value, image) {
      const code = codes.get(String(value));
      if (code === undefined) throw misfitError(value, label('its list of values', 'его список значений'));
      counts.encode(code, image);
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
