// Where a row's value lives, and how it is coded.
import { holdsBits } from '../../modbus/tables';
import type { ByteOrder } from '../../registers/byte-order';
import { quote } from '../../support/format';
import { label } from '../../support/label';
import { locate, readAddress, type WrittenAddress } from './cells/address';
import { conflict, Doubt, unclear } from './cells/doubt';
import { readDecimal } from './cells/figures';
import { WIDE } from './cells/hints';
import { readOrder, readRegisters, registersNamed } from './cells/keywords';
import { readType, type WrittenType } from './cells/type';
import type { TableOptions } from './config';
import { BARE_HEX, type Dialect } from './csv/dialect';
import type { Role } from './csv/headings';
import type { TableColumn } from './csv/layout';
import { columnChoices } from './decisions';
import { TYPES, type Bits, type Row } from './terms';

/** One line of a table, with all that it takes to read it. */
export interface RowSource {
  /** Empty if the row does not say. */
  readonly cell: (role: Role) => string;
  /** The same, but a dash or "n/a" stays. */
  readonly written: (role: Role) => string;
  readonly column: (role: Role) => TableColumn | undefined;
  /** Of all the table's rows. */
  readonly names: ReadonlySet<string>;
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
  if (kind !== '' && !allowed) throw unclear('registers', cell('registers'));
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
  if (type?.kind === 'reserved')
    throw new Doubt('Its registers are reserved.', 'Это резервные регистры.', {
      questions: [{ role: 'type', text: name, answers: [] }],
    });
  if (type) return type;
  const advice = label(
    'If it is the maker’s own code, it may include a scale: explain it in "types".',
    'Если это код изготовителя, в нём может быть и множитель: опишите его в "types".',
  );
  // For such a code, the manual has to be read.
  throw unclear('type', name, {
    unknownType: name,
    ...(/^\p{L}?\d\d?$/u.test(name) && { advice, answers: [] }),
  });
}

function addressOf(
  { cell, column, dialect, options }: RowSource,
  type: WrittenType | undefined,
): WrittenAddress {
  // In this numbering, 400,401 is one register.
  const text =
    options.addressing === 'modicon' ? cell('address').replace(/^(\d{3}),(\d{3})$/, '$1$2') : cell('address');
  const holder = column('address');
  if (holder && dialect.radix === 'unclear' && BARE_HEX.test(text)) {
    throw new Doubt(
      `The address ${quote(text)} may be hexadecimal, as the table suggests. If so, put "hex" into the column's heading.`,
      `Адрес ${quote(text)} может быть шестнадцатеричным, судя по таблице. Если так, допишите "hex" в заголовок столбца.`,
      { choices: columnChoices(holder, readAddress(text) ? ['hex', 'decimal'] : ['hex']) },
    );
  }
  // 100.3 is a bit only where the type says so.
  const address = readAddress(
    type?.kind === 'bool' ? text.replace(/[.:](?=\d\d?$)/, '.b') : text,
    dialect.radix === 'hex',
  );
  if (address) return address;
  throw unclear('address', text);
}

function bitsOf({ cell }: RowSource, { bit }: WrittenAddress): Bits | undefined {
  const text = cell('bit');
  if (text === '') return bit === undefined ? undefined : { first: bit, count: 1 };
  const [, from, to = from] =
    /^(?:bits? ?|b|биты? ?)?(\d\d?)(?:\.0| ?(?:[-–:…~]|\.\.\.?) ?(\d\d?))?$/i.exec(text) ?? [];
  if (from === undefined) throw unclear('bit', text);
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
    const [narrow, wide] = [`${type.kind}16`, `${type.kind}32`];
    throw isPart
      ? new Doubt(
          `${quote(name)} does not say which bits of the register it takes. Give them under "bit", such as 0-7.`,
          `Из типа ${quote(name)} не ясно, какие биты регистра он занимает. Укажите их в столбце "Бит", например 0-7.`,
          {
            unknownType: name,
            questions: [{ role: 'bit', text: name, answers: [`0-${width - 1}`, `8-${width + 7}`] }],
          },
        )
      : new Doubt(
          `${quote(name)} has 16 bits for some makers and 32 for others. Write ${narrow} or ${wide}.`,
          `Тип ${quote(name)} у одних изготовителей 16-битный, у других 32-битный. Напишите ${narrow} или ${wide}.`,
          { unknownType: name, questions: [{ role: 'type', text: name, answers: [narrow, wide] }] },
        );
  }
  const count = Math.ceil(width / 16);
  const whole = TYPES.find((one) => one === `${type.kind === 'bool' ? 'uint' : type.kind}${16 * count}`);
  if (length === 2 && count === 1 && source.cell('type') === '' && !bits) {
    throw new Doubt(
      'It takes 2 registers, but has no type.',
      'Она занимает 2 регистра, но её тип не указан.',
      {
        questions: [{ role: 'type', text: '2 registers', answers: WIDE }],
      },
    );
  }
  if (!whole || (length !== undefined && length !== count))
    throw conflict(name, source.cell('length') || source.cell('address'));
  if (!bits) return { type: type.kind === 'bool' ? 'bool' : whole, count };
  if (
    !['uint', 'int', 'bool'].includes(type.kind) ||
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
  if (!Number(digits)) throw unclear('length', text);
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
  if (text !== '' && (!given || (isWide && given === 'BA'))) throw unclear('order', text);
  if (!isWide) return given === 'BA' || type?.order === 'DCBA' || type?.order === 'BADC' ? 'BADC' : 'ABCD';
  if (given && type?.order && given !== type.order) throw conflict(cell('type'), text);
  return (given as ByteOrder | undefined) ?? type?.order;
}
