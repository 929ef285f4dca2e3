const assert = require('node:assert/strict');
const { decodeFile } = require('#src/support/decode-file');
const { tableModel } = require('#src/models/table/model');
const { encodeText } = require('#src/support/windows1251');
const { parse } = require('./support');

const brief = ({ rows }) =>
  rows.map(({ name, registers, address, type, step }) => `${name} ${registers} ${address} ${type} ${step}`);
const remarks = (list) => list.map(({ line, text }) => `${line}: ${text['en-US']}`);
const names = ({ rows }) => rows.map(({ name }) => name);

describe('a register table', () => {
  const METER = ['U holding 305 uint16 0.01', 'I holding 313 uint32 0.001'];
  for (const [kind, text, config] of [
    ['commas', 'name,address,type,scale\nU,305,uint16,0.01\nI,313,uint32,0.001'],
    [
      'tabs and CRLF',
      'Name\tRegister Address\tData Type\tMultiplier\r\nU\t0x0131\tword\t1/100\r\nI\t0139h\tDWORD\t1e-3\r\n',
    ],
    [
      'semicolons and decimal commas',
      '№;Наименование параметра;Адрес;Тип данных;Множитель\r1;U;305;UINT16;0,01\r2;I;313;U32;0,001',
    ],
    [
      'a BOM, a title, comments and empty rows',
      '\uFEFFMeter, rev. 2\n\nname,address,type,scale\n# old,1\n,,,\nU,305,uint16,"0,01"\n// "x\nI, 313, uint32, "0,001"',
    ],
    [
      'a title that resembles headings',
      'Name,Unit\nname,address,type,scale\nU,305,uint16,0.01\nI,313,uint32,0.001',
    ],
    [
      'Ukrainian headings',
      'Адреса;Назва;Тип даних;Множник;Примітка\n305;U;слово;0,01;фаза А\n313;I;uint32;0,001',
    ],
    [
      'function codes above it',
      'Function;Description\n03;Read holding registers\n04;Read input registers\nname;address;type;scale\nU;305;u16;0.01\nI;313;u32;0.001',
    ],
    [
      'function codes as sentences',
      'Functions:\n03 Read holding registers\n04 Read input registers\nname;address;type;scale\nU;305;u16;0.01\nI;313;u32;0.001',
    ],
    [
      'a long preface',
      `${'Some words.\n'.repeat(80)}name;address;type;scale\nU;305;u16;0.01\nI;313;u32;0.001`,
    ],
    [
      'a list of states below it',
      '|name|address|type|scale|\n|-|-|-|-|\n|U|305|u16|0.01|\n|I|313|u32|0.001|\n\n|Value|State|\n|-|-|\n|0x0040|Running|',
    ],
    ['headings in a comment', '# name;address;type;scale\nU;305;uint16;0.01\nI;313;uint32;0.001'],
    ['Excel’s separator line', 'sep=;\nname;address;type;scale;;\nU;305;uint16;0.01;;\nI;313;uint32;0.001;;'],
    [
      'Markdown',
      '| Name | Address | Type | Unit |\n|---|--:|---|---|\n| U | `0x131` | u16 | 0.01V |\n| I | 313 | u32 | 0.001 A |',
    ],
    [
      'headings in two rows',
      'Параметр\tАдрес\t\tТип\tДелитель\n\t(Hex)\t(Dec)\nU\t0131\t0305\tUnsigned 16\t100\nI\t0139\t0313\tUnsigned 32\t1000',
    ],
    [
      'a second table with other headings',
      'name,address,scale\nU,305,0.01\nname,address,scale\naddress,type,name,unit\n313,uint32,I,0.001A',
    ],
    [
      '"offset" for the address',
      'Register,Offset,Name,Format,Factor\n40306,305,U,uint16,0.01\n40314,313,I,uint32,0.001',
    ],
    ['lengths in bytes', 'name,address,type,size,scale\nU,305,uint16,2,0.01\nI,313,unsigned,4,0.001'],
    [
      'foreign headings',
      'Bezeichnung;Nr;Art;Teiler\nU;305;uint16;100\nI;313;uint32;1000',
      { columns: '{"name":"bezeichnung","address":2,"type":"3","scale":"Teiler"}', factor: 'divides' },
    ],
    [
      'no headings',
      'a,U,305,uint16,0.01\nb,I,313,uint32,0.001',
      { columns: { name: 2, address: 3, type: 4, scale: 5 } },
    ],
    [
      'the maker’s own type names',
      'name,address,type\nU,305,T1\nI,313,7',
      { types: { t1: 'uint16 * 0.01', 7: 'uint32/1000' } },
    ],
  ]) {
    it(`is read with ${kind}`, () => {
      const table = parse(text, config);
      assert.deepEqual([brief(table), table.leftOut, table.warnings], [METER, [], []]);
    });
  }

  it('needs no headings for two columns, but does for more', () => {
    assert.deepEqual(brief(parse('0x000A;a3', { type: 'float32', registers: 'input' })), [
      'a3 input 10 float32 1',
    ]);
    assert.throws(() => parse('a,1,2'), { code: 'BAD_CONFIG', message: /name and the address.*"columns"/ });
    assert.throws(() => parse('a,1', { columns: { scale: 3 } }), /"columns.scale" is 3, but/);
  });

  it('takes the kind of registers from a title, or from a column that is called "Type"', () => {
    assert.deepEqual(brief(parse('Input registers\nname,address\na,1\nHolding registers (4x)\nb,1')), [
      'a input 1 uint16 1',
      'b holding 1 uint16 1',
    ]);
    assert.deepEqual(brief(parse('Name,Type,Address,Format\na,input,1,s16\nb,coil,1,')), [
      'a input 1 int16 1',
      'b coil 1 bool 1',
    ]);
    assert.deepEqual(brief(parse('name,type,address\na,word,1\nb,coil,1\nc,word,2'))[1], 'b coil 1 bool 1');
  });

  it('does not choose between two columns of addresses that differ, unless the addressing does', () => {
    assert.throws(
      () => parse('Name,Address,Register\na,2999,3000'),
      /"Address" and "Register" hold different/,
    );
    const both = 'Name,Register,Address (hex)\na,30013,000C';
    assert.deepEqual(brief(parse(both, { addressing: 'modicon' })), ['a input 12 uint16 1']);
    assert.deepEqual(brief(parse(both)), ['a holding 12 uint16 1']);
  });

  it('lists each unclear line once, with its number in a spreadsheet, and reads the others', () => {
    const table = parse([
      'name,address,type,scale',
      '',
      '"two',
      'lines",1',
      'a,abc,unit32',
      '"stray,2',
      'b,3,unit32',
      '"c, d",4',
      'e,5,int16,0,1',
      'f,,int16',
      ',7',
    ]);
    assert.deepEqual(names(table), ['two\nlines', '"stray', 'c, d']);
    assert.deepEqual(
      table.leftOut.map(({ line }) => line),
      [4, 6, 8, 9, 10],
    );
    assert.match(
      remarks(table.leftOut).join('\n'),
      /^4: .*"unit32".*\n6: .*"unit32".*\n8: .*more cells.*\n9: There is no address.\n10: .*name/,
    );
    assert.deepEqual(
      table.leftOut.map(({ name }) => name),
      ['a', 'b', 'e', 'f', undefined],
    );
    assert.deepEqual(table.unknownTypes, ['unit32']);
  });

  it('does not take 0010 for ten beside 000A', () => {
    const table = parse('name,address\na,000A\nb,0010\nc,0x11');
    assert.deepEqual([names(table), table.leftOut.length], [['c'], 2]);
    assert.deepEqual(
      parse('name,address hex\na,000A\nb,0010').rows.map(({ address }) => address),
      [10, 16],
    );
  });

  it('leaves out a tool’s own rows and formulas, and the rows for another unit', () => {
    const columns = { name: 2, address: 3, type: 4 };
    assert.deepEqual(
      names(
        parse('device,meter,1,\npoll,holding,10,4\nref,a,10,int32\nref,b,12,int16\nref,c,13,int16', {
          columns,
        }),
      ),
      ['a', 'b', 'c'],
    );
    const table = parse('name,address,Transform\na,1,scale(0.1)\nb,2,mod10k(True)', { factor: 'divides' });
    assert.deepEqual(brief(table), ['a holding 1 uint16 0.1']);
    assert.match(remarks(table.leftOut)[0], /^3: The column "Transform" holds "mod10k\(True\)"/);
    assert.deepEqual(names(parse('name,address,deviceId\na,1,1\nb,1,2', { unit: 2 })), ['b']);
    assert.deepEqual(names(parse('name,address,deviceId\na,1,1\nb,2,1', { unit: 2 })), ['a', 'b']);
  });

  it('takes string[4] for four registers only where they are free', () => {
    assert.equal(parse('name,address,type\na,0,string[4]\nb,4,word').rows[0].count, 4);
    assert.deepEqual(names(parse('name,address,type\na,0,string[4]\nb,2,word')), ['b']);
  });

  it('keeps names as written, and gives a repeated one a suffix that is free', () => {
    const table = parse('name,documented name,address\n P ,,1\nP,,2\nP_2,,3\nP,,4\n,Q,5\nn/a,,6\naddress,,7');
    assert.deepEqual(names(table), ['P', 'P_3', 'P_2', 'P_4', 'Q', 'n/a', 'address']);
  });

  it('has at most 5,000 rows and 1 MB', () => {
    const table = (count) => `name,address\n${'same,1\n'.repeat(count)}`;
    assert.equal(new Set(names(parse(table(5000)))).size, 5000);
    assert.throws(() => parse(table(5001)), { code: 'BAD_CONFIG', message: /more than 5000 rows/ });
    const large = `name,address,label\na,1,${'я'.repeat(2 ** 19)}`;
    assert.throws(() => tableModel({ table: large, addressing: 'wire' }), {
      code: 'BAD_CONFIG',
      message: /1 MB/,
    });
  });

  it('is refused with the property that is to blame', () => {
    const good = { table: 'a,1', addressing: 'wire' };
    for (const [property, value] of [
      ['table', undefined],
      ['table', ' '],
      ['table', '${TABLE}'],
      ['table', 5],
      ['table', 'name,address'],
      ['table', 'name,address\na,b'],
      ['addressing', undefined],
      ['addressing', 'auto'],
      ['byteOrder', 'auto'],
      ['dataType', 'int'],
      ['maxRegisters', 126],
      ['maxGap', -1],
      ['columns', '{'],
      ['columns', { nmae: 1 }],
      ['columns', { name: -1 }],
      ['types', { a: 1 }],
      ['decisions', { a: 1 }],
      ['writeFunction', 15],
    ]) {
      assert.throws(() => tableModel({ ...good, [property]: value }), {
        code: 'BAD_CONFIG',
        cause: { property },
      });
    }
  });
});

describe('a table’s file', () => {
  const text = 'Имя;Адрес\r\nТок, °C;1';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  it('may be UTF-8, UTF-16 or Windows-1251', () => {
    for (const [encoding, bytes] of [
      ['UTF-8', Buffer.from(text)],
      ['UTF-8', Buffer.from(`\uFEFF${text}`)],
      ['UTF-16', utf16(`\uFEFF${text}`)],
      ['UTF-16', utf16(`\uFEFF${text}`).swap16()],
      ['UTF-16', utf16(text)],
      ['UTF-16', utf16(text).swap16()],
      ['Windows-1251', encodeText(text)],
    ]) {
      assert.deepEqual(decodeFile(bytes), { text, encoding });
    }
  });

  it('is not taken for UTF-16 because of a stray zero byte', () => {
    for (const damaged of [`${text}\0`, `${text}\n\0`, text.replace(';', '\0;')])
      assert.equal(decodeFile(Buffer.from(damaged)), undefined);
  });

  it('is no workbook and no PDF', () => {
    assert.equal(decodeFile(Buffer.from('PK\x03\x04\x14\0\0\0\0\0')), undefined);
    assert.equal(decodeFile(Buffer.from('%PDF-1.7')), undefined);
  });
});
