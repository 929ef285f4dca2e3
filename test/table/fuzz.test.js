const assert = require('node:assert/strict');
const fc = require('fast-check');
const { fieldOfRow } = require('#src/models/table/fields');
const { tableModel } = require('#src/models/table/model');
const { ADDRESSINGS, COLUMNS } = require('#src/models/table/terms');
const { BYTE_ORDERS } = require('#src/registers/byte-order');
const { RegisterImage } = require('#src/registers/image');
const { validate } = require('#src/registers/validate');
const { TimeZone } = require('#src/support/time-zone');
const { parse, rowOf } = require('./support');

const RUNS = { seed: 12, numRuns: 300 };
const ZONE = new TimeZone('UTC');
const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
const word = fc.integer({ min: 0, max: 0xffff });

function imageWith({ registers, address, count }, words) {
  const image = new RegisterImage(ZONE);
  image.store(
    registers,
    address,
    Array.from({ length: count }, (_, index) => words[index % words.length]),
  );
  return image;
}

describe('the table reader, on random tables', () => {
  const CELLS = [
    '',
    '',
    '',
    '',
    '0',
    '1',
    '3',
    '15',
    '0x10',
    '40001',
    '65535',
    '-1',
    '0,1',
    '1/3',
    '1e30',
    '8-15',
    'int16',
    'uint64',
    'float',
    'double',
    'bool',
    'string[2]',
    'coil',
    'input',
    'rw',
    'alarm',
    'CDAB',
    'BA',
    '0=a;1=b',
    '__proto__',
    '0.1V',
  ];
  const cell = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...CELLS) },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 6 }) },
  );

  it('keeps or lists each line once, and gives plain JSON for any registers', () => {
    const columns = fc.shuffledSubarray(COLUMNS.slice(2), { maxLength: 4 });
    const rows = fc.array(fc.tuple(fc.nat(70000), fc.array(cell, { maxLength: 4 })), {
      minLength: 1,
      maxLength: 12,
    });
    let kept = 0;
    fc.assert(
      fc.property(
        columns,
        rows,
        fc.constantFrom(...ADDRESSINGS),
        fc.array(word, { minLength: 1 }),
        (headings, cells, addressing, words) => {
          const lines = cells.map(([address, others]) =>
            ['n', address, ...others]
              .map(quoted)
              .join()
              .replace(/[\r\n]/g, ' '),
          );
          const chosen = Object.fromEntries(['name', 'address', ...headings].map((role) => [role, role]));
          const table = parse([Object.keys(chosen).join(), ...lines], { addressing, columns: chosen });
          const listed = [...table.rows, ...table.leftOut].map(({ line }) => line).sort((a, b) => a - b);
          assert.deepEqual(
            listed,
            lines.map((_, index) => index + 2),
          );
          for (const row of table.rows) {
            const value = fieldOfRow(row).decode(imageWith(row, words));
            assert.deepEqual(JSON.parse(JSON.stringify(value)), value);
            assert.ok(row.address >= 0 && row.address + row.count <= 0x10000);
            kept++;
          }
        },
      ),
      RUNS,
    );
    assert.ok(kept > 100);
  });

  it('answers any text with a model or with BAD_CONFIG', () => {
    const piece = fc.oneof(
      cell,
      fc.constantFrom(
        ',',
        ',',
        ';',
        '\t',
        '\n',
        '\n',
        '\r',
        '"',
        '#',
        '|',
        'hex',
        'name,address\n',
        ...COLUMNS,
      ),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
        try {
          assert.ok(tableModel({ table: pieces.join(''), addressing: 'wire' }).table.rows.length > 0);
        } catch (error) {
          if (error.code !== 'BAD_CONFIG') throw error;
        }
      }),
      RUNS,
    );
  });

  it('gives back any quoted name, whatever the separator', () => {
    const name = fc
      .string({ unit: fc.constantFrom(...'aя1 ,;\t|"#./<'), minLength: 1 })
      .map((text) => `n${text}n`);
    fc.assert(
      fc.property(
        fc.uniqueArray(name, { minLength: 1 }),
        fc.constantFrom(',', ';', '\t'),
        (names, separator) => {
          const lines = [['name', 'address'], ...names.map((one, index) => [quoted(one), index])];
          const { rows } = parse(lines.map((cells) => cells.join(separator)));
          assert.deepEqual(
            rows.map((row) => row.name),
            names,
          );
        },
      ),
      RUNS,
    );
  });

  it('gives the decimal that whole-number arithmetic gives, and writes it back to the same registers', () => {
    const factor = fc.integer({ min: -9999, max: 9999 }).filter(Boolean);
    fc.assert(
      fc.property(
        word,
        word,
        factor,
        fc.integer({ min: 0, max: 6 }),
        fc.integer({ min: -999, max: 999 }),
        fc.constantFrom(...BYTE_ORDERS),
        (a, b, digits, places, offset, order) => {
          const row = rowOf({
            type: 'int32',
            scale: `${digits}e-${places}`,
            offset: `${offset}e-${places}`,
            order,
          });
          const held = { A: a >> 8, B: a & 255, C: b >> 8, D: b & 255 };
          const wire = Buffer.from([...order].map((letter) => held[letter]));
          const image = imageWith(row, [wire.readUInt16BE(0), wire.readUInt16BE(2)]);
          const field = fieldOfRow(row);
          const value = field.decode(image);
          assert.equal(
            value,
            Number(`${BigInt((a << 16) | b) * BigInt(digits) + BigInt(offset)}e-${places}`),
          );
          const written = new RegisterImage(ZONE);
          field.encode(validate(field.shape, value, written).value, written);
          assert.deepEqual(written.words(field.slots[0]), image.words(field.slots[0]));
        },
      ),
      RUNS,
    );
  });
});
