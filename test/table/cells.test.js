const assert = require('node:assert/strict');
const { parse, rowOf } = require('./support');

/** Each spelling in this column gives that result. */
function assertReads(column, pick, spellings, { others = {}, config } = {}) {
  for (const [expected, cells] of spellings) {
    for (const cell of cells.split(' | ')) {
      const row = rowOf({ ...others, [column]: cell }, config);
      assert.deepEqual(typeof row === 'string' ? LEFT_OUT : pick(row), expected, `${column} ${cell}`);
    }
  }
}
const LEFT_OUT = 'left out';
const place = ({ registers, address }) => `${registers} ${address}`;

describe('a table’s cell', () => {
  it('gives an address, by the addressing alone', () => {
    assertReads('address', place, [
      [
        'holding 305',
        '305 | 0305 | 0x0131 | 0X131 | 0х0131 | 0131h | 131H | 16#131 | 305 (0x131) | 305.0 | 305-305',
      ],
      ['holding 40073', '40073 | 40 073 | 40,073'],
      [LEFT_OUT, '-1 | 65536 | 1.5 | 40001 (0) | 12a | 0x | 1e3 | 5-6'],
    ]);
    assertReads(
      'address',
      place,
      [
        ['holding 500', '501'],
        ['holding 65535', '65536'],
        ['input 0', '3x0001'],
        [LEFT_OUT, '0'],
      ],
      { config: { addressing: 'fromOne' } },
    );
    assertReads(
      'address',
      place,
      [
        ['input 0', '30001 | 300001 | 3x00001'],
        ['holding 0', '40001 | 400001'],
        ['holding 65535', '465536'],
        ['coil 4', '00005 | 000005'],
        ['discrete 9998', '19999'],
        [LEFT_OUT, '40000 | 20001 | 50512 | 465537 | 100 | 4001 | 0x9C41'],
      ],
      { config: { addressing: 'modicon' } },
    );
    assert.equal(place(rowOf({ address: '5', registers: 'coil' }, { addressing: 'modicon' })), 'coil 4');
    assert.match(
      rowOf({ address: '30001', registers: 'holding' }, { addressing: 'modicon' }),
      /do not go together/,
    );
    assert.match(rowOf({ address: '65535', type: 'int32' }), /do not fit/);
    assertReads(
      'address',
      place,
      [
        ['holding 534', '534,535 | 534, 535 | 534/535 | 0x216,0x217'],
        [LEFT_OUT, '535,534 | 534,536'],
      ],
      { others: { type: 'uint32' } },
    );
    assert.equal(place(rowOf({ address: '400,401' }, { addressing: 'modicon' })), 'holding 400');
  });

  it('gives a type', () => {
    assertReads(
      'type',
      ({ type, order }) => `${type} ${order}`,
      [
        [
          'uint16 ABCD',
          'U_WORD | UINT16 | word | U16 | uint16_t | Unsigned 16 | INT16U | 16-bit unsigned int | unsigned short | uint16be | Слово | целое без знака 16 бит',
        ],
        [
          'int16 ABCD',
          'S_WORD | sunssf | ціле зі знаком 16 біт | INT 16 | S16 | I16 | short | signed 16 | smallint',
        ],
        ['int16 BADC', 'int16le'],
        ['uint32 ABCD', 'uint32be | U_DWORD (HW,LW)'],
        ['bcd16 ABCD', 'bcd16 | BCD 16'],
        ['signMagnitude32 CDAB', 'signMagnitude32'],
        ['uint32 CDAB', 'U_DWORD | DWORD | UDINT | unsigned long | uint32sw | acc32'],
        ['int32 CDAB', 'DINT | long | INT32S'],
        ['int64 CDAB', 'int64 | LINT'],
        [
          'float32 CDAB',
          'float | real | FLOAT 32 | F32 | single | IEEE754 | Float (IEEE 754) | float (4 байта) | вещественное',
        ],
        ['float32 ABCD', 'floatbe | Float32 (ABCD) | float_be'],
        ['float32 DCBA', 'floatle'],
        ['float64 CDAB', 'double | LREAL | float64'],
        ['bool ABCD', 'BOOL | bit | бит'],
        ['text ABCD', 'string[8] | char[16] | ASCII 4'],
        [
          LEFT_OUT,
          'int | UINT | integer | byte | uint8 | unit32 | 2 | float16 | uint48 | bcd | word[16] | text | reserved[4] | >f | int16 * x',
        ],
      ],
      { config: { byteOrder: 'CDAB' } },
    );
    assert.equal(rowOf({ type: 'int', length: '2' }).type, 'int32');
    assert.equal(rowOf({ type: 'char[15]' }).count, 8);
    assert.equal(rowOf({ type: 'text', address: '200-205' }).count, 6);
    assert.match(rowOf({ length: '2' }), /2 registers, but has no type/);
    assert.match(rowOf({ type: 'float', registers: 'coil' }), /"coil" and "float"/);
  });

  it('gives the kind of registers', () => {
    assertReads('function', (row) => row.registers, [
      [
        'holding',
        'holding | Holding Register | HR | 4x | 3 | 0x03 | FC03 | 03H | 03/04 | 3, 6, 16 | 03 06 10 | analog_output_holding_registers | Регистр хранения',
      ],
      ['input', 'input | 3x | 4 | 0x04 | Input (04)'],
      ['coil', 'coil | 1 | 01/05 | 5'],
      ['discrete', 'Discrete Input | 2 | 1x'],
      [LEFT_OUT, '7 | 10 | output | 0'],
    ]);
    assert.equal(rowOf({ function: '3/4' }, { registers: 'input' }).registers, 'input');
  });

  it('gives a scale, in its own column or in the unit', () => {
    assertReads('scale', (row) => row.step, [
      [0.1, '0.1 | 0,1 | .1 | 1/10 | 1e-1 | 1,0E-01 | 10^-1 | x0.1 | × 0,1 | /10 | 0.1 V'],
      [1000, '1000 | 1 000'],
      [-10, '-10 | −10'],
      [1, '1 | - | none'],
      [LEFT_OUT, '0 | 1,000 | 1/0 | SF | 0.1*CT | 0.1 or 1 | #REF! | 1e99 | -3'],
      [LEFT_OUT, 'N/A | 01.окт | 10 янв | 1-Oct | Oct-01 | 01.10.2026 | 45931'],
    ]);
    assertReads(
      'scale',
      (row) => row.step,
      [
        [0.1, '10 | /10'],
        [100000, '0.00001'],
        [-0.1, '-10'],
      ],
      { config: { factor: 'divides' } },
    );
    assertReads('unit', ({ step, unit }) => `${step} ${unit}`, [
      ['0.01 A', '0.01A | 0,01 A | 1/100 A | x0.01A | 0…1000 (0,01 A)'],
      ['1 m3', 'm3'],
      ['1 1/min', '1/min'],
      ['1 W/m^2', 'W/m^2'],
      ['1 kWh/MWh', 'kWh/MWh'],
      ['1 undefined', '- | 0=Off;1=On'],
      [LEFT_OUT, 'V*10 | °C × 100 | V/10 | Hz x 10 | x10 V | V (0.1) | 5'],
    ]);
    assert.equal(rowOf({ scale: '0.1', unit: '0.1V' }).step, 0.1);
    assert.match(rowOf({ scale: '0.01', unit: '0.1V' }), /do not go together/);
    assert.match(rowOf({ resolution: '0.1', type: 'float' }), /scale/);
  });

  it('gives a power of ten, or the row that holds one', () => {
    assertReads(
      'scale',
      (row) => row.step,
      [
        [0.001, '-3 | −3 | 10^-3'],
        [1, '0'],
        [100, '2'],
        [LEFT_OUT, '0.1 | 100'],
      ],
      { config: { factor: 'exponent' } },
    );
    assert.equal(rowOf({ exponent: '2' }).step, 100);
    const { rows, leftOut } = parse(
      'name;address;type;scale\nW;1;int16;W_SF\nW_SF;2;sunssf\nV;3;int16;V_SF\nV_SF;4;float\nA;6;int16;A',
    );
    assert.deepEqual(
      rows.map(({ name, exponentRow }) => [name, exponentRow]),
      [
        ['W', 'W_SF'],
        ['W_SF', undefined],
        ['V_SF', undefined],
      ],
    );
    assert.deepEqual(
      leftOut.map(({ name }) => name),
      ['V', 'A'],
    );
  });

  it('gives the function that writes, and the codes that are no alarm', () => {
    assertReads('function', (row) => row.writeFunction, [
      [16, '03/16 | 0x03, 0x10 | 03 10'],
      [6, '3/6'],
      [undefined, '3 | 3/6/16 | holding'],
    ]);
    assert.equal(rowOf({ function: '3', 'write function': '16' }).writeFunction, 16);
    assertReads(
      'normal',
      (row) => row.normal,
      [
        [[307], '307 | ok | 0x133'],
        [[303, 307], '303; 307 | 303,307 | Off, Ok'],
        [LEFT_OUT, 'fine'],
      ],
      { others: { values: '35=Fault; 303=Off; 307=Ok', severity: 'alarm' } },
    );
  });

  it('takes W for write only, unless the table marks all that is writable so', () => {
    assertReads('access', (row) => row.isWriteOnly, [
      [true, 'W | WO | Write only | запись'],
      [false, 'RW | R'],
    ]);
    assertReads('writable', (row) => row.isWriteOnly, [
      [true, 'WO'],
      [false, 'W | yes'],
    ]);
    const many = ['name;address;access', ...Array.from({ length: 20 }, (_, index) => `s${index};${index};W`)];
    const { rows, warnings } = parse(many);
    assert.deepEqual([rows[0].isWriteOnly, rows[0].isWritable], [false, true]);
    assert.equal(parse(many, warnings[0].choices[1].config).rows[0].isWriteOnly, true);
    assert.equal(parse([...many, 'x;50;RW']).rows[0].isWriteOnly, true);
  });

  it('gives bits, a byte order, a severity and invalid values', () => {
    assertReads('bit', ({ type, bits }) => [type, bits.first, bits.count], [
      [['bool', 3, 1], '3 | bit 3 | b3'],
      [['uint16', 8, 8], '8-15 | 15..8'],
      [LEFT_OUT, '16 | -1 | 1,2 | high'],
    ]);
    assert.deepEqual(rowOf({ address: '3.b8', type: '4bit' }).bits, { first: 8, count: 4 });
    assert.deepEqual(rowOf({ address: '3.12', type: 'bool' }).bits, { first: 12, count: 1 });
    assertReads(
      'order',
      (row) => row.order,
      [
        ['ABCD', 'abcd | Big-endian | BE_BE'],
        ['CDAB', 'CD AB | word swap | BE_LE'],
        [LEFT_OUT, 'little endian | 3412 | BA'],
      ],
      { others: { type: 'int32' } },
    );
    assertReads('severity', (row) => row.severity, [
      ['alarm', 'ALARM | Авария'],
      ['warning', 'warning | предупреждение'],
      [LEFT_OUT, 'high | 1'],
    ]);
    assertReads('invalid', (row) => row.invalid, [
      [[0x8000n], '0x8000 | -32768 | 32768'],
      [[0xffffn, 0x7fffn], '-1; 7FFFh | 65535, 32767'],
      [LEFT_OUT, '65536 | 65 535 | 1.5 | max'],
    ]);
  });

  it('gives names for codes, or leaves the number', () => {
    assertReads('values', (row) => row.values && [...row.values].join('/'), [
      [
        '0,Off/1,On, fast',
        '0=Off;1=On, fast | 0: Off, 1: On, fast | 0 – Off; 1 – On, fast; | {"0": "Off", "1": "On, fast"}',
      ],
      [undefined, '0~120 | 0-100 | OFF 0 ON 1 | 0=Off 1=On | 0=a;0=b'],
    ]);
  });

  it('lets a value be written only where that, and its limits, are clear', () => {
    assertReads('access', (row) => row.isWritable, [
      [true, 'RW | r/w | W | Read/Write | Чтение и запись | ЧТ/ЗАП'],
      [false, 'R | RO | Только чтение | WD | TRUE | -'],
    ]);
    assertReads('writable', (row) => row.isWritable, [
      [true, 'TRUE | yes | W'],
      [false, 'FALSE | нет'],
    ]);
    assert.equal(rowOf({ access: 'rw', registers: 'input' }).isWritable, false);
    assert.deepEqual(
      [{}, { access: '' }, { access: 'r' }].map((cells) => rowOf({ registers: 'coil', ...cells }).isWritable),
      [true, false, false],
    );
    const limits = ({ isWritable, min, max }) => isWritable && [min, max];
    assertReads(
      'range',
      limits,
      [
        [[1, 247], '1…247 | 1..247 | 1-247 | от 1 до 247'],
        [[-40, -1.5], '-40 to -1,5'],
      ],
      { others: { access: 'rw', type: 'float' } },
    );
    assert.equal(limits(rowOf({ access: 'rw', range: '0…1000', scale: '0.1' })), false);
    const { rows, warnings } = parse('name;address;access;min;max\na;1;rw;OFF/20;70');
    assert.deepEqual([limits(rows[0]), warnings.length], [false, 1]);
  });
});
