const assert = require('node:assert/strict');
const { remarksOn } = require('#src/models/table/model');
const { parse } = require('./support');

const read = (text, config) => parse(text.split(' / '), config);
const brief = ({ name, registers, address, type, bits, order, step }) =>
  [
    name,
    registers !== 'holding' && registers,
    String(address),
    type !== 'uint16' && type,
    bits && `b${bits.first}`,
    order !== 'ABCD' && order,
    step !== 1 && `×${step}`,
  ]
    .filter(Boolean)
    .join(' ');
const rowsOf = ({ rows }) => rows.map(brief).join(', ');

/** The config after a click on this choice, as the dialog makes it. */
function click(table, shown, config = {}) {
  const choice = [...table.leftOut, ...table.warnings]
    .flatMap(({ choices = [] }) => choices)
    .find(({ text }) => text['en-US'] === shown);
  assert.ok(choice, `"${shown}" is offered`);
  return { ...config, ...choice.config, decisions: { ...config.decisions, ...choice.config.decisions } };
}

describe('what a table leaves unclear', () => {
  for (const [text, before, shown, after] of [
    [
      'Address;Name;Type;Scale / 0;E;uint32;-3 / 2;U;word;1',
      '',
      'It is a power of ten',
      'E 0 uint32 ×0.001, U 2 ×10',
    ],
    ['Address;Name;Scale / 0;a;0 / 1;b;2', '', 'It counts decimal places', 'a 0, b 1 ×0.01'],
    ['Address;Name;Scale / 0;a;-1 / 1;b;1', '', 'It multiplies', 'a 0 ×-1, b 1'],
    ['Name;Address;Gain / a;1;10 / b;2;1', 'b 2', 'It divides', 'a 1 ×0.1, b 2'],
    [
      'Name;Address;Scale / a;1;01.окт / b;2;01.окт / c;3;10',
      'c 3 ×10',
      '× 0.1',
      'a 1 ×0.1, b 2 ×0.1, c 3 ×10',
    ],
    ['Name;Address;Divisor / a;1;n/a', '', '× 0.1', 'a 1 ×0.1'],
    ['Name;Address;Unit / a;1;V*10', '', 'Read as 0.1 V', 'a 1 ×0.1'],
    ['Address;Name;Range / 17;t;-32768 to 32767 / 18;u;0…100', 'u 18', 'Read as int16', 't 17 int16, u 18'],
    ['Address;Name;Range / 17;t;±500', '', 'Read as int16', 't 17 int16'],
    ['Address;Name;Range / 17;t;0 to 999999', '', 'Read as uint32', 't 17 uint32'],
    ['Address;Name;Range / 17;t;0.0-99.9', '', '× 0.1', 't 17 ×0.1'],
    ['Address;Name;Type;Min;Max / 1;t;uint16;-40;125', '', 'Ignore "-40…125"', 't 1'],
    ['Name;Address;Signed / a;1;yes / b;2;no', 'b 2', 'Read as int16', 'a 1 int16, b 2'],
    ['Name;Address;Vorzeichen / a;1;ja / b;2;nein', 'b 2', 'Ignore the column', 'a 1, b 2'],
    ['Name;Address;Kommastellen / a;1;1 / b;2;0', 'b 2', 'It counts decimal places', 'a 1 ×0.1, b 2'],
    ['Name;Address;K / a;1;0,1 / b;2;1', 'b 2', 'It multiplies', 'a 1 ×0.1, b 2'],
    ['Name;Address;Scale;Bias / a;1;0,1;-40', '', 'It is an offset', 'a 1 ×0.1'],
    ['Name;Address;Data / a;1;S16', '', 'It is the type', 'a 1 int16'],
    ['Name;Address;Where / a;1;Input register', '', 'It is the kind of registers', 'a input 1'],
    [
      'Name;Address;Type;Pos / a;5;bit;0 / b;5;bit;1',
      '',
      'It is the bit’s number',
      'a 5 bool b0, b 5 bool b1',
    ],
    ['Name;Address;Type;Notes / a;5;bit;bit 3', '', 'Bit 3', 'a 5 bool b3'],
    [
      'Name;Address;Type;Notes / a;1;int32;Word swap / b;3;int16;word swap',
      'b 3 int16',
      'Read as CDAB',
      'a 1 int32 CDAB, b 3 int16',
    ],
    ['Name;Address;Notes / a;1;in 0.1 °C', '', '× 0.1', 'a 1 ×0.1'],
    ['Имя;Адрес;Примечание / a;1;делить на 100', '', '× 0.01', 'a 1 ×0.01'],
    ['Name;Address;Description / a;1;BCD coded', '', 'Read as bcd16', 'a 1 bcd16'],
    ['Name;Address / U (x10);1', '', '× 0.1', 'U (x10) 1 ×0.1'],
    ['Name;Address / Voltages in 0.1 V / a;1 / States / b;2', 'b 2', '× 0.1', 'a 1 ×0.1, b 2'],
    ['Name;Address / a;1 / All values are floats.', '', 'Read as float32', 'a 1 float32'],
    ['These are read by function 04. / Name;Address / a;1', '', 'Read as input', 'a input 1'],
    [
      '## Input registers / Name;Address / a;1 / ## Battery / b;2',
      'a input 1',
      'Read as holding',
      'a input 1, b 2',
    ],
    [
      'Name;Address;Type;Notes / a;5;bit;bit 0 / b;5;bit;Bit 1',
      '',
      'Take each row’s bit as written',
      'a 5 bool b0, b 5 bool b1',
    ],
    ['Name;Address;Type / a;1;word / r;2;reserved / s;3;reserved', 'a 1', 'Skip', 'a 1'],
    ['Name;Address;Type / a;1;word / b;computed;word', 'a 1', 'Skip', 'a 1'],
    ['Name;Address;Transform / P;1;mod10k(True) / b;2', 'b 2', 'Skip', 'b 2'],
    ['Name;Address;Scale / P;1;n/a / P;2;1', 'P_2 2', 'Skip', 'P_2 2'],
    ['Name;Address;Type / a;1;int', '', 'Read as int32', 'a 1 int32'],
    [
      'Name;Address;Type;Bit / a;1;float;3 / b;5;bool;3',
      'b 5 bool b3',
      'Ignore "3"',
      'a 1 float32, b 5 bool b3',
    ],
    ['Name;Address / a;000A / b;0010', '', 'The addresses are hexadecimal', 'a 10, b 16'],
    ['Name;Address;Scale / a;1;1 / b;2;1 / Total;3;2', 'a 1, b 2', 'Skip', 'a 1, b 2'],
    ['Имя;Адрес / a;1 / Итого;7', 'a 1', 'Read as registers', 'a 1, Итого 7'],
    ['Address;Name / 1;a / Value;State / 0x0040;Running', 'a 1', 'Skip', 'a 1'],
    ['Address;Name;Type / 9;a;word / Status codes / 0;Off / 1;On', 'a 9', 'Skip', 'a 9'],
    ['Address;Name;Unit / 1;a;V / Code;Meaning;Action / 5;Hot;Wait', 'a 1', 'Skip', 'a 1'],
    ['Address;Name;Unit / 1;a;V / Status / 0x40;Run', 'a 1', 'Skip', 'a 1'],
    ['Address;Name / 7;a / Nr;Text / 1;Run', 'a 7', 'Skip', 'a 7'],
    ['Name;Address / a;7 / Total registers;1', 'a 7', 'Skip', 'a 7'],
    ['Address;Name;Range / 1;a;-20 bis 25 / 2;b;230 ±10%', 'b 2', 'Read as int16', 'a 1 int16, b 2'],
    ['Address;Name;Notes / 1;a;-40°C to 125°C', '', 'Read as int16', 'a 1 int16'],
    ['Address;Name;Values / 1;a;-1=Fault, 0=Off', '', 'Read as int16', 'a 1 int16'],
    ['Address;Name;Type;Notes / 1;a;dword;signed, 32 bits', '', 'Read as int32', 'a 1 int32'],
    ['Address;Name / 534,535;a', '', 'Read as float32', 'a 534 float32'],
    ['Address;Name;Scale / 1;a;-3.0', '', 'It is a power of ten', 'a 1 ×0.001'],
    ['Address;Name;Scale / 1;a;01.10 / 2;b;1.1', 'b 2 ×1.1', '× 0.1', 'a 1 ×0.1, b 2 ×1.1'],
    ['Address;Name;Scale / 1;a;10⁻²', '', '× 0.01', 'a 1 ×0.01'],
    ['Address;Name;Accuracy / 1;a;0.1V', '', '× 0.1', 'a 1 ×0.1'],
    [
      'Address;Name;Type;Notes / 1;a;bool;mask 0x04 / 2;b;bool;1 bit',
      'b 2 bool',
      'Bit 2',
      'a 1 bool b2, b 2 bool',
    ],
    [
      'Address;Name;Type / 1;a;dword / ## Order / Low word first. / ## Errors',
      '',
      'Read as CDAB',
      'a 1 uint32 CDAB',
    ],
    ['Address;Name;Type / Discrete inputs / 9;a;uint16', '', 'Ignore "Discrete inputs"', 'a 9'],
    [
      'Address;Name / Input registers / 1;a / Note: see holding registers / 2;b',
      'a input 1',
      'Read as input',
      'a input 1, b input 2',
    ],
    ['Address;Name;Scale;Cmd / 1;a;1;04 / 2;b;1;03', 'b 2', 'It is the kind of registers', 'a input 1, b 2'],
    ['Addresses are in hex. / Address;Name / 0010;a', '', 'The addresses are hexadecimal', 'a 16'],
    ['Addresses are in hex. / Address;Name / 0010;a', '', 'The addresses are decimal', 'a 10'],
    ['Address;Name;Notes / 1;a;offset -40', '', 'Read as -40', 'a 1'],
    ['Address;Name;Type / 9;a;word / 0;Off / 1;On / 10;b;word', 'a 9, b 10', 'Skip', 'a 9, b 10'],
    ['Address;Name / 1A;a / 20;b / 9;c', 'c 9', 'The addresses are hexadecimal', 'a 26, b 32, c 9'],
    ['Address;Name;Scale / 1;a;-2 / 2;b;10', 'b 2 ×10', '× 0.01', 'a 1 ×0.01, b 2 ×10'],
    ['Read-only registers (0x04) / Address;Name / 1;a', '', 'Read as input', 'a input 1'],
  ]) {
    it(`is left out of "${text}" until one click`, () => {
      const table = read(text);
      assert.equal(rowsOf(table), before);
      assert.ok(table.leftOut.length > 0);
      const decided = read(text, click(table, shown));
      assert.deepEqual([rowsOf(decided), decided.leftOut, decided.warnings], [after, [], []]);
    });
  }

  for (const [text, rows, config] of [
    [
      '## Input registers / Address;Name / 1;a / ### Battery / 2;b / ## 4.2 Holding registers (R/W) / 1;c',
      'a input 1, b input 2, c 1',
    ],
    ['Регистры ввода (функция 04);; / Адрес;Имя;Тип / 1;a;word', 'a input 1'],
    ['# Input registers / Address;Name / 1;a / # Battery / 2;b', 'a input 1, b input 2'],
    [
      'Name;Address / L1;0 / L2;2 / Total;4 / # of starts;5 / Ввод 0,4 кВ;6',
      'L1 0, L2 2, Total 4, # of starts 5, Ввод 0,4 кВ 6',
    ],
    [
      'Name;Address;Notes / a;1;0x10 = on / b;2;Float charge / c;3;unsigned / d;4;low word of 32 bits',
      'a 1, b 2, c 3, d 4',
    ],
    ['Name;Address;Type;Scale;Notes / a;1;short;1;signed / b;2;string[2];n/a', 'a 1 int16, b 2 text'],
    [
      'Name;Address;Notes / a;1;word swap, float32',
      'a 1 float32 CDAB',
      { byteOrder: 'CDAB', type: 'float32' },
    ],
    ['Name;Address;Page;Default;Lfd / a;1;7;10;1 / b;2;7;5;2 / c;3;9;1;3 / d;4;9;1;4', 'a 1, b 2, c 3, d 4'],
    ['Name;Address;Notes / a;1;0=steps of 1 V, 1=steps of 0.1 V', 'a 1'],
    ['Name;Address;Scale / a;1;10', 'a 1', { columns: { scale: 0 } }],
    ['Address;Name;Notes / # 1;a;input register / 2;b', 'b 2'],
    ['Address offset 40 / The CRC is little-endian / Address;Name;Type / 1;a;dword', 'a 1 uint32'],
    ['Address;Name / Input registers;30001-30100 / 1;a', 'a input 1'],
    ['Address;Name;Unit / 90;a;V / Measured values / 20;b /  / 10;c', 'a 90, b 20, c 10'],
    ['Name;Address;Type / a;0;word / Итого за сутки;1;word', 'a 0, Итого за сутки 1'],
    ['Name;Address;Notes / a;1;every 0.1 s / b;2;terminal X10 / c;3;power factor, max 100', 'a 1, b 2, c 3'],
  ]) {
    it(`is nothing in "${text}"`, () => {
      const table = read(text, config);
      assert.deepEqual([rowsOf(table), table.leftOut, table.warnings], [rows, [], []]);
    });
  }

  it('is only a warning in a column that cannot change a value', () => {
    const text = 'Name;Address;Scale;Ort;Step / a;1;0.1;Halle;5';
    const table = read(text);
    assert.deepEqual([rowsOf(table), table.warnings.length], ['a 1 ×0.1', 2]);
    assert.match(read(text, click(table, 'Ignore the column')).warnings[0].text['en-US'], /"Step"/);
  });

  it('is only a warning in a column of other numbers, or of yes and no', () => {
    const table = read('Name;Address;Seen;Logged / a;1;231;yes / b;2;48;no');
    assert.deepEqual([rowsOf(table), table.warnings.length], ['a 1, b 2', 2]);
  });

  it('is only a warning where a note is against a scale of 1', () => {
    const text = 'Name;Address;Scale;Notes / a;1;1;in 0.1 V';
    assert.equal(rowsOf(read(text)), 'a 1');
    assert.equal(rowsOf(read(text, click(read(text), '× 0.1'))), 'a 1 ×0.1');
  });

  it('is decided apart for rows of different widths', () => {
    const text = 'Name;Address;Type;Signed / a;1;word;yes / b;2;dword;yes';
    const first = click(read(text), 'Read as int16');
    assert.equal(rowsOf(read(text, first)), 'a 1 int16');
    assert.equal(
      rowsOf(read(text, click(read(text, first), 'Read as int32', first))),
      'a 1 int16, b 2 int32',
    );
  });

  it('includes a power of ten that the scale does not name', () => {
    for (const [text, shown] of [
      ['Name;Address;Type;Ref / I;1;word;k_SF / k_SF;2;sunssf', 'It is a power of ten'],
      ['Name;Address;Type;Notes / I;1;word;scaled by k_SF / k_SF;2;sunssf', '× k_SF'],
      ['Name;Address;Type / k;1;word / k_SF;2;sunssf', '× k_SF'],
    ]) {
      const table = read(text);
      assert.equal(rowsOf(table), 'k_SF 2 int16');
      assert.match(table.warnings.at(-1).text['en-US'], /scales no row/);
      const { rows, warnings } = read(text, click(table, shown));
      assert.deepEqual([rows[0].exponentRow, warnings], ['k_SF', []]);
    }
  });

  it('does not take a place in a block for an offset, or for the address', () => {
    const { rows } = read('Register;Offset;Name / 40351;+8;a / 40355;+12;b');
    assert.deepEqual(
      rows.map(({ address, offset }) => [address, offset]),
      [
        [40351, 0],
        [40355, 0],
      ],
    );
    assert.throws(() => read('Register;Offset;Name / 40351;8;a / 40355;12;b'), /different addresses/);
    assert.equal(rowsOf(read('Register;Offset;Name / 40351;350;a / 40355;354;b')), 'a 350, b 354');
  });

  it('says that a gain may divide, and that the node’s own type makes rows overlap', () => {
    assert.match(read('name,address,gain / a,1,10').leftOut[0].text['en-US'], /divide by "gain"/);
    const [{ line, text }] = read('name,address / a,1 / b,2', { type: 'float32' }).warnings;
    assert.match(`${line}: ${text['en-US']}`, /^2: .*line 3/);
  });

  it('keeps its name while it waits, so that the next row does not take it', () => {
    assert.equal(rowsOf(read('Name;Address;Scale / P;1;n/a / P;2;1')), 'P_2 2');
  });

  it('includes two flags without a bit number in one register', () => {
    const table = read('Name;Address;Type / Run;5;bit / Fault;5;bit / Alone;6;bit');
    assert.deepEqual(
      [rowsOf(table), table.leftOut.map(({ name }) => name)],
      ['Alone 6 bool', ['Run', 'Fault']],
    );
  });

  it('includes each overlap, by its line in a spreadsheet and its name', () => {
    const table = read(
      'Name;Address;Type;Notes;Bit / a;0;uint32;"two / lines" / b;1;word / c;4;float / d;5;word / e;8;word / f;8;short / g;8;bool;;2',
    );
    assert.deepEqual(remarksOn(table)[0]['en-US'].split('\n').slice(1), [
      'Line 2: "a": Its 2 registers overlap "b" (line 3). Check its type and length.',
      'Line 4: "c": Its 2 registers overlap "d" (line 5). Check its type and length.',
      'Line 7: "f": It has the same address as "e" (line 6). Check both.',
    ]);
  });

  it('does not make a remark a row’s label', () => {
    const { rows } = read(
      'Name;Address;Description / DSP version;1;(shown in hex) / Voltage;2;At the terminals / st;3;see table 4 / vln_a;4;Phase A voltage',
    );
    assert.deepEqual(
      rows.map(({ label }) => label),
      ['DSP version', 'Voltage', 'st', 'Phase A voltage'],
    );
  });
});
