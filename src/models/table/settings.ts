// The rows that `writeSettings` takes, and what limits each of them.
import type { CommandsBeside, Rule, Setting, SettingsMap, WriteStyle } from '../../device/setting';
import type { Field } from '../../registers/field';
import { RegisterImage } from '../../registers/image';
import { pattern } from '../../registers/quantity';
import { quote } from '../../support/format';
import { en, label, listOf, type Label } from '../../support/label';
import { TimeZone } from '../../support/time-zone';
import type { TableOptions } from './config';
import { byName, slotOfRow, type FieldMaker } from './fields';
import { readLimitsOf } from './readers';
import { ServedReads } from './served-reads';
import type { Row } from './terms';

export function settingsOf(rows: readonly Row[], fieldOf: FieldMaker, options: TableOptions): SettingsMap {
  const exponents = new Set(rows.map(({ exponentRow }) => exponentRow));
  // A value is judged on the scale that it will have, so exponents come first.
  const writable = rows
    .filter((row) => row.isWritable && row.registers === 'holding')
    .sort((a, b) => Number(exponents.has(b.name)) - Number(exponents.has(a.name)));
  const rowsAt = new Map<number, Row[]>();
  for (const row of writable)
    for (const address of addressesOf(row))
      if (rowsAt.has(address)) rowsAt.get(address)?.push(row);
      else rowsAt.set(address, [row]);
  const limits = readLimitsOf(rows, options);
  return {
    fields: byName(writable, (row): Setting => {
      let rule: { made: Rule | undefined } | undefined;
      const sharers = (): Row[] => [...new Set(addressesOf(row).flatMap((one) => rowsAt.get(one) ?? []))];
      return {
        ...fieldOf(row),
        mayBeUnknown: true,
        role: row.isWriteOnly ? 'writeOnly' : undefined,
        writeStyle: styleOf(row, options),
        // On first use, since a table may have thousands of rows at one address.
        get commandsBeside() {
          return commandsBeside(row, sharers());
        },
        get rule() {
          return (rule ??= { made: ruleOf(row, sharers(), fieldOf) }).made;
        },
      };
    }),
    terms: byName(writable, (row) => label(row.label)),
    writeStyle: 'mixed',
    load: (access, fields, image) =>
      new ServedReads(fields.flatMap(readablePartOf), limits).load(access, image),
  };
}

const addressesOf = ({ address, count }: Row): number[] =>
  Array.from({ length: count }, (_, index) => address + index);

const readablePartOf = (field: Setting): readonly Field[] =>
  field.role === 'writeOnly' ? field.uses : [field];

function styleOf({ writeFunction }: Row, options: TableOptions): WriteStyle | undefined {
  if ((writeFunction ?? options.writeFunction) === 16) return 'multiple';
  return writeFunction === 6 ? 'single' : undefined;
}

/** A write keeps to the limits of every row whose bits it sets, its own among them. */
function ruleOf(row: Row, sharers: readonly Row[], fieldOf: FieldMaker): Rule | undefined {
  const limited = sharers.filter(
    (other) => (other.min ?? other.max) !== undefined && other.type !== 'text' && sharesBits(row, other),
  );
  // Where a neighbour can be read, a write-only bit leaves the others as they are.
  const neighbours = row.isWriteOnly && row.bits ? sharers.filter(({ isWriteOnly }) => !isWriteOnly) : [];
  if (limited.length + neighbours.length === 0) return undefined;
  const numbers = limited.map((one) => ({
    ...one,
    field: fieldOf({ ...one, values: undefined, invalid: [] }),
  }));
  const isWithin = (other: Row): boolean => addressesOf(other).every((one) => addressesOf(row).includes(one));
  return {
    allowed: listOf(
      limited.map((one) => limitsInWords(one, one === row)),
      label(', and ', ' и '),
    ),
    uses: [
      ...neighbours.map(fieldOf),
      ...limited.flatMap((one) => (one.isWriteOnly || isWithin(one) ? fieldOf(one).uses : [fieldOf(one)])),
    ],
    holds: (image) =>
      numbers.every(({ field, min = -Infinity, max = Infinity }) => {
        const value = Number(field.decode(image) ?? NaN);
        return value >= min && value <= max;
      }),
  };
}

function commandsBeside(row: Row, sharers: readonly Row[]): CommandsBeside | undefined {
  const commands = sharers.filter((other) => other.isWriteOnly && other !== row);
  if (commands.length === 0) return undefined;
  const keptBits = sharers.filter(({ isWriteOnly, bits }) => !isWriteOnly && bits);
  const kept = new Map(addressesOf(row).map((address) => [address, allBitsAt(keptBits, address)]));
  const isIdleAtZero = (command: Row): boolean =>
    command.bits?.count === 1 &&
    !command.values?.has(0) &&
    [...kept].every(([address, bits]) => (bitsAt(command, address) & bits) === 0);
  return {
    clear(image) {
      for (const command of commands.filter((one) => image.words(slotOfRow(one)) && isIdleAtZero(one)))
        pattern(slotOfRow(command), command).encode(0n, image);
    },
    missing(names) {
      const given = sharers.filter(({ name }) => names.includes(name));
      const unset = addressesOf(row).map((address) => [address, ~allBitsAt(given, address)] as const);
      return commands
        .filter((one) => !isIdleAtZero(one) && unset.some(([address, bits]) => bitsAt(one, address) & bits))
        .map(({ name }) => name);
    },
  };
}

/** The bits of this register that a row sets. */
function bitsAt(row: Row, address: number): number {
  if (!row.bits) return addressesOf(row).includes(address) ? 0xffff : 0;
  const image = new RegisterImage(new TimeZone('UTC'));
  pattern(slotOfRow(row), row).encode(-1n, image);
  return image.word(row.registers, address) ?? 0;
}

const allBitsAt = (rows: readonly Row[], address: number): number =>
  rows.reduce((bits, row) => bits | bitsAt(row, address), 0);

const sharesBits = (a: Row, b: Row): boolean =>
  addressesOf(a).some((address) => (bitsAt(a, address) & bitsAt(b, address)) !== 0);

function limitsInWords({ name, line, min, max, unit }: Row, isOwn: boolean): Label {
  const range = `${min ?? '−∞'}…${max ?? '∞'}${unit === undefined ? '' : ` ${unit}`}`;
  return isOwn
    ? en`within its limits, ${range}`.ru`в своих пределах, ${range}`
    : en`within the limits of ${quote(name)} (line ${line}), ${range}, which has the same register`
        .ru`в пределах ${quote(name)} (строка ${line}) с тем же регистром, ${range}`;
}
