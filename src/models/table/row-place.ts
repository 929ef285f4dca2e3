// Where a row's value lives, and how it is coded.
import { holdsBits } from '../../modbus/tables';
import type { ByteOrder } from '../../registers/byte-order';
import { quote } from '../../support/format';
import { label } from '../../support/label';
import { locate, readAddress, unclearAddress, type WrittenAddress } from './cells/address';
import { Doubt, unclear } from './cells/doubt';
import { readDecimal } from './cells/figures';
import { readOrder, readRegisters, registersNamed } from './cells/keywords';
import { readType, type WrittenType } from './cells/type';
import type { TableOptions } from './config';
import { BARE_HEX, type Dialect } from './csv/dialect';
import type { Role } from './csv/headings';
import { TYPES, type Bits, type Row } from './terms';

/** One line of a table, with all that it takes to read it. */
export interface RowSource {
  /** Empty if the row does not say. */
  readonly cell: (role: Role) => string;
  /** Its column's heading or position, for people. Undefined if there is no such column. */
  readonly title: (role: Role) => string | undefined;
  readonly dialect: Dialect;
  readonly options: TableOptions;
}

export type RowPlace = Pick<
  Row,
  'registers' | 'address' | 'type' | 'count' | 'bits' | 'order' | 'takesDefaultOrder'
> & {
  /** The scale that its type carries. */
  readonly typeStep?: number;
  /** The length is from a type such as `string[8]`, which to some makers counts characters. */
  readonly isCountInDoubt?: boolean;
};

/** Throws a Doubt. */
export function readPlace(source: RowSource): RowPlace {
  const { cell, options } = source;
  const ownType = typeOf(source);
  const written = addressOf(source, ownType);
  // Some tables have "coil" for a type.
  const kind =
    cell('registers') || (ownType?.kind === 'bool' && registersNamed(cell('type')) ? cell('type') : '');
  const allowed = kind === '' ? undefined : readRegisters(kind);
  if (kind !== '' && !allowed)
    throw unclear(
      label('kind of registers', 'Тип регистров'),
      cell('registers'),
      'holding, input, coil, discrete',
    );
  const isOfBits = allowed
    ? allowed.every(holdsBits)
    : holdsBits(options.registers) || (ownType?.kind === 'bool' && cell('bit') === '');
  const located = locate(cell('address'), written, options.addressing, isOfBits);
  const usual = allowed && !allowed.includes(options.registers) ? allowed[0] : undefined;
  const registers = located.registers ?? usual ?? options.registers;
  if (allowed && !allowed.includes(registers)) throw conflict(cell('address'), kind);

  const bits = bitsOf(source, written);
  if (holdsBits(registers)) {
    const isWide = ownType && ownType.kind !== 'bool' && (ownType.bits ?? 32) > 16;
    if (isWide || (bits && bits.first + bits.count > 1))
      throw conflict(registers, isWide ? cell('type') : cell('bit'));
    if ((written.count ?? 1) > 1 || (readDecimal(cell('length')) ?? 1) > 1)
      throw conflict(registers, cell('length') || cell('address'));
    return {
      registers,
      address: located.address,
      type: 'bool',
      count: 1,
      order: 'ABCD',
      takesDefaultOrder: false,
    };
  }
  const coding = codingOf(
    source,
    ownType ?? (readType(bits ? 'uint16' : options.type) as WrittenType),
    written,
    bits,
  );
  if (located.address + coding.count > 0x10000 || coding.count > options.maxRegisters) {
    throw new Doubt(
      `Its ${coding.count} registers do not fit into one read. Check its address and length, and "maxRegisters".`,
      `Её регистры (${coding.count}) не помещаются в один запрос. Проверьте адрес, длину и наибольший размер запроса.`,
    );
  }
  const order = orderOf(source, ownType, coding);
  return {
    registers,
    address: located.address,
    ...coding,
    order: order ?? options.byteOrder,
    takesDefaultOrder: order === undefined,
    typeStep: ownType?.step,
  };
}

function typeOf({ cell, options }: RowSource): WrittenType | undefined {
  const name = cell('type');
  if (name === '') return undefined;
  const meaning = options.types.get(name.toLowerCase()) ?? name;
  const type = readType(meaning);
  if (type?.kind === 'reserved') throw new Doubt('Its registers are reserved.', 'Это резервные регистры.');
  if (type) return type;
  throw Object.assign(unclear(label('type', 'Тип'), meaning, 'uint16, int32, float32'), {
    unknownType: name,
  });
}

function addressOf({ cell, dialect }: RowSource, type: WrittenType | undefined): WrittenAddress {
  const text = cell('address');
  if (dialect.radix === 'unclear' && BARE_HEX.test(text)) {
    throw new Doubt(
      `The address ${quote(text)} may be hexadecimal, as some in its column are. If so, put "hex" into the column's heading.`,
      `Адрес ${quote(text)} может быть шестнадцатеричным, как другие в этом столбце. Если так, допишите "hex" в заголовок столбца.`,
    );
  }
  // 100.3 is a bit only where the type says so.
  const address = readAddress(
    type?.kind === 'bool' ? text.replace(/[.:](?=\d\d?$)/, '.b') : text,
    dialect.radix === 'hex',
  );
  if (address) return address;
  throw unclearAddress(text);
}

function bitsOf({ cell }: RowSource, { bit }: WrittenAddress): Bits | undefined {
  const text = cell('bit');
  if (text === '') return bit === undefined ? undefined : { first: bit, count: 1 };
  const [, from, to = from] =
    /^(?:bits? ?|b|биты? ?)?(\d\d?)(?:\.0| ?(?:[-–:…~]|\.\.\.?) ?(\d\d?))?$/i.exec(text) ?? [];
  if (from === undefined) throw unclear(label('bit', 'Бит'), text, '0, 15, 8-15');
  if (bit !== undefined) throw conflict(cell('address'), text);
  return { first: Math.min(Number(from), Number(to)), count: Math.abs(Number(from) - Number(to)) + 1 };
}

type Coding = Pick<RowPlace, 'type' | 'count' | 'bits' | 'isCountInDoubt'>;

function codingOf(
  source: RowSource,
  type: WrittenType,
  address: WrittenAddress,
  given: Bits | undefined,
): Coding {
  const name = source.cell('type') || source.options.type;
  const length = lengthOf(source, address);
  if (type.kind === 'text') {
    const count = length ?? type.count;
    if (given) throw conflict(name, source.cell('bit'));
    if (count)
      return { type: 'text', count, isCountInDoubt: length === undefined && !/char|byte|байт/i.test(name) };
    throw new Doubt('Text needs a length in registers.', 'Для текста нужна длина в регистрах.');
  }
  const width = type.bits ?? (type.kind === 'bool' ? 16 : length && 16 * length);
  const isPart = width !== undefined && width < 16;
  // With a type of 4 bits, bit 8 is the first of four.
  const bits = isPart && given?.count === 1 && address.bit !== undefined ? { ...given, count: width } : given;
  if (width === undefined || (isPart && !bits)) {
    const doubt = isPart
      ? new Doubt(
          `${quote(name)} does not say which bits of the register it takes. Give them under "bit", such as 0-7.`,
          `Из типа ${quote(name)} не ясно, какие биты регистра он занимает. Укажите их в столбце "Бит", например 0-7.`,
        )
      : new Doubt(
          `${quote(name)} has 16 bits for some makers and 32 for others. Write ${type.kind}16 or ${type.kind}32.`,
          `Тип ${quote(name)} у одних изготовителей 16-битный, у других 32-битный. Напишите ${type.kind}16 или ${type.kind}32.`,
        );
    throw Object.assign(doubt, { unknownType: name });
  }
  const count = Math.ceil(width / 16);
  const whole = TYPES.find((one) => one === `${type.kind === 'bool' ? 'uint' : type.kind}${16 * count}`);
  if (!whole || (length !== undefined && length !== count))
    throw conflict(name, source.cell('length') || source.cell('address'));
  if (!bits) return { type: type.kind === 'bool' ? 'bool' : whole, count };
  if (
    type.kind === 'float' ||
    bits.first + bits.count > 16 * count ||
    (type.kind === 'bool' && bits.count > 1)
  )
    throw conflict(name, source.cell('bit') || source.cell('address'));
  return { type: bits.count === 1 ? 'bool' : whole, count, bits };
}

/** In registers. */
function lengthOf({ cell, dialect }: RowSource, address: WrittenAddress): number | undefined {
  const text = cell('length');
  if (text === '') return address.count;
  const [, digits, word = ''] =
    /^(\d{1,3})(?:[.,]0+)? ?((?:byte|байт|word|слов|reg|рег)[a-zа-я.]*)?$/i.exec(text) ?? [];
  if (!Number(digits)) throw unclear(label('length', 'Длина'), text, '1, 2, 8');
  const bitsEach = word === '' ? dialect.lengthBits : /^[bб]/i.test(word) ? 8 : 16;
  const length = Math.ceil((Number(digits) * bitsEach) / 16);
  if ((address.count ?? length) !== length) throw conflict(cell('address'), text);
  return length;
}

/** The order of 32-bit values says nothing of a single register or of text. Only BA, or `int16le`, swaps those. */
function orderOf({ cell }: RowSource, type: WrittenType | undefined, coding: Coding): ByteOrder | undefined {
  const text = cell('order');
  const given = text === '' ? undefined : readOrder(text);
  const isWide = coding.count > 1 && coding.type !== 'text';
  if (text !== '' && (!given || (isWide && given === 'BA')))
    throw unclear(label('byte order', 'Порядок байтов'), text, 'ABCD, CDAB, BADC, DCBA');
  if (!isWide) return given === 'BA' || type?.order === 'DCBA' || type?.order === 'BADC' ? 'BADC' : 'ABCD';
  if (given && type?.order && given !== type.order) throw conflict(cell('type'), text);
  return (given as ByteOrder | undefined) ?? type?.order;
}

export function conflict(one: string, other: string): Doubt {
  return new Doubt(
    `${quote(one)} and ${quote(other)} do not go together. Correct one of them.`,
    `${quote(one)} и ${quote(other)} противоречат друг другу. Исправьте одно из них.`,
  );
}
