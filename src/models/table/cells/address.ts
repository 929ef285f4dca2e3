import type { Table } from '../../../modbus/tables';
import { quote } from '../../../support/format';
import type { Addressing } from '../terms';
import { Doubt } from './doubt';
import { inLatin, readHex } from './figures';
import { LONGEST_KEYWORD } from '../../../support/spelling';

/** An address cell, before the addressing is applied. */
export interface WrittenAddress {
  readonly number: number;
  /** Its decimal digits, with any zeros in front. Absent for a hexadecimal one. */
  readonly digits?: string;
  /** From `4x0001`. */
  readonly registers?: Table;
  /** From `100-101`. */
  readonly count?: number;
  /** From `3.b8`. */
  readonly bit?: number;
}

const LAST_ADDRESS = 0xffff;
const MODICON: Readonly<Record<string, Table>> = { 0: 'coil', 1: 'discrete', 3: 'input', 4: 'holding' };

export const looksLikeAddress = (cell: string): boolean => /\d/.test(cell) && readAddress(cell) !== undefined;
export const looksLikeModicon = (cell: string): boolean =>
  /^[0134]\d{4,5}$/.test(readAddress(cell)?.digits ?? '');

/** @param isHex whether the heading says so */
export function readAddress(cell: string, isHex = false): WrittenAddress | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  const text = inLatin(cell).replaceAll('`', '');
  const [, register, bit] = /^(.+)\.b(?:it)?(\d\d?)$/.exec(text) ?? [];
  if (register !== undefined) {
    const address = readOne(register, isHex);
    return address && { ...address, bit: Number(bit) };
  }
  // "120 (0x78)" is one address written twice, but "40001 (0)" is two different numbers.
  const [, main, repeated = ''] = /^([^(]+?) ?\((.+)\)$/.exec(text) ?? [];
  if (main !== undefined) {
    const address = readOne(main, isHex);
    return address?.number === readOne(repeated, false)?.number ? address : undefined;
  }
  // 534,535 is two registers, though 40,001 is one number.
  const listed = text.split(/\s?[,/+&]\s?/).map((part) => readOne(part, isHex));
  const [start] = listed;
  if (start && listed.length > 1 && listed.every((one, index) => one?.number === start.number + index))
    return { ...start, count: listed.length };
  const [from = '', to, ...more] = text.split(/\s?(?:[-–—~…]|\.{2,3}|[,/] )\s?/);
  const first = readOne(from, isHex);
  if (to === undefined || !first) return first;
  const count = (readOne(to, isHex)?.number ?? -1) - first.number + 1;
  return count > 0 && more.length === 0 ? { ...first, count } : undefined;
}

function readOne(text: string, isHex: boolean): WrittenAddress | undefined {
  const hex = readHex(text) ?? (isHex ? readHex(`0x${text}`) : undefined);
  if (hex !== undefined) return { number: Number(hex) };
  const [, prefix = '', reference] = /^([134])x(\d{1,5})$/.exec(text) ?? [];
  if (reference !== undefined) return { number: Number(reference), registers: MODICON[prefix] };
  // A spreadsheet may show 40001 as "40 001", "40,001" or "40001.0".
  const digits = /^(\d{1,6}|[1-9]\d{0,2}[\s,'’]\d{3})(\.0)?$/.exec(text)?.[1]?.replace(/\D/g, '');
  return digits === undefined ? undefined : { number: Number(digits), digits };
}

/**
 * The address that is sent, and the kind of registers if the address tells it.
 * @param isOfBits whether the rest of the row says that it is a coil or a discrete input
 */
export function locate(
  cell: string,
  written: WrittenAddress,
  addressing: Addressing,
  isOfBits: boolean,
): { address: number; registers: Table | undefined } {
  let { number, registers } = written;
  if (addressing === 'modicon' && !registers) {
    // A spreadsheet drops the zeros in front of a coil's number.
    const digits = written.digits?.padStart(isOfBits ? 5 : 0, '0') ?? '';
    registers = digits.length >= 5 ? MODICON[digits.charAt(0)] : undefined;
    number = Number(digits.slice(1));
    if (!registers) {
      throw new Doubt(
        'This is no Modicon address such as 30001 or 400001. Check "addressing".',
        'Это не адрес Modicon вида 30001 или 400001. Проверьте адресацию.',
        { choices: [] },
      );
    }
  }
  const address = addressing === 'wire' ? number : number - 1;
  if (address >= 0 && address <= LAST_ADDRESS) return { address, registers };
  throw new Doubt(
    `The address ${quote(cell)} would be sent as ${address}, outside 0 to ${LAST_ADDRESS}. Check "addressing".`,
    `Адрес ${quote(cell)} был бы передан как ${address}, вне диапазона 0–${LAST_ADDRESS}. Проверьте адресацию.`,
  );
}
