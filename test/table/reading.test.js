const assert = require('node:assert/strict');
const { Poller } = require('#src/polling/poller');
const { bytes, hexOf, words } = require('../support/bytes');
const { connect } = require('./support');

const requestsOf = (rig) =>
  rig.requests.splice(0).map(({ pdu }) => `${pdu[0]}:${pdu.readUInt16BE(1)}+${pdu.readUInt16BE(3)}`);

/** The value of one row, whose registers hold these bytes. */
async function valueOf(cells, held, config) {
  const all = { name: 'x', address: '0', ...cells };
  const lines = [Object.keys(all).join('\t'), Object.values(all).join('\t')];
  return (await connect(lines, { holding: { 0: words(held) } }, config).read()).x;
}

describe('a table’s device', () => {
  // Frames from the lines of real meters.
  for (const [meter, rows, config, request, reply, values] of [
    [
      'SDM230, energy',
      ['e,30073,float32'],
      { addressing: 'modicon' },
      '01 04 00 48 00 02 F1 DD',
      '01 04 04 46 2A 75 21 29 8C',
      [10909.282],
    ],
    [
      'SDM230, power',
      ['p,30013,floatbe'],
      { addressing: 'modicon' },
      '01 04 00 0C 00 02 B1 C8',
      '01 04 04 45 8E 3C 35 5F B4',
      [4551.526],
    ],
    [
      'ET112',
      ['u,40001,int32,0.1'],
      { addressing: 'modicon', byteOrder: 'CDAB' },
      '01 03 00 00 00 02 C4 0B',
      '01 03 04 09 1B 00 00 89 A8',
      [233.1],
    ],
    ['WE-516', ['f,0x0014,real'], {}, '01 03 00 14 00 02 84 0F', '01 03 04 42 48 1E B8 67 8F', [50.03]],
    [
      'WE-514, voltage',
      ['u,0131h,word,0.01'],
      {},
      '01 03 01 31 00 01 D4 39',
      '01 03 02 5A 66 02 CE',
      [231.42],
    ],
    [
      'WE-514, current',
      ['i,0x0139,uint32,0.001'],
      {},
      '01 03 01 39 00 02 15 FA',
      '01 03 04 00 00 05 C1 38 F3',
      [1.473],
    ],
    [
      'WE-514, energy',
      ['e,40960,uint32,1/100'],
      {},
      '01 03 A0 00 00 02 E6 0B',
      '01 03 04 00 03 05 30 09 77',
      [1979.36],
    ],
    [
      'DDS238-2',
      [
        't,0,uint32,0.01',
        'e,8,uint32,0.01',
        'i,10,uint32,0.01',
        'u,12,,0.1',
        'a,13,,0.01',
        'p,14,int16',
        'q,15',
        'pf,16,,0.001',
        'f,17,,0.01',
      ],
      { maxGap: 6 },
      '01 03 00 00 00 12 C5 C7',
      '01 03 24 00 00 1C AE 00 00 00 00 00 00 00 00 00 00 00 00 00 00 04 F3 00 00 17 BB 09 78 01 ED 04 A8 00 6E 03 E3 13 88 D1 33',
      [73.42, 12.67, 60.75, 242.4, 4.93, 1192, 110, 0.995, 50],
    ],
    [
      'PZEM',
      [
        'u,0,,0.1',
        'i,1,uint32,0.001',
        'p,3,uint32,0.1',
        'e,5,uint32',
        'f,7,,0.1',
        'pf,8,,0.01',
        'alarm,9,bool',
      ],
      { registers: 'input', byteOrder: 'CDAB' },
      '01 04 00 00 00 0A 70 0D',
      '01 04 14 08 7A 08 ED 00 00 13 01 00 00 1C C4 00 02 01 F6 00 62 00 00 12 3A',
      [217, 2.285, 486.5, 138436, 50.2, 0.98, false],
    ],
  ]) {
    it(`asks and reads as a real ${meter} does`, async () => {
      const { rig, read } = connect(['name,address,type,scale', ...rows], {}, config);
      rig.deliver = () => rig.emit(bytes(reply), 5);
      assert.deepEqual(Object.values(await read()), values);
      assert.deepEqual(
        rig.requests.map(({ frame }) => hexOf(frame)),
        [request],
      );
    });
  }

  it('reads a register that is documented from 1, with its words swapped', async () => {
    const config = { addressing: 'fromOne', byteOrder: 'CDAB' };
    const { read } = connect(
      'name,address,type\np,40074,int32',
      { holding: { 0x9c89: words('FC2D FFFF') } },
      config,
    );
    assert.deepEqual(await read(), { p: -979 });
  });

  it('gives the exact value of every type', async () => {
    for (const [cells, held, value, config] of [
      [{ type: 'int16', scale: '0.075' }, 'FFF9', -0.525],
      [{ scale: '0.4' }, '0003', 1.2],
      [{ scale: '-10' }, '0000', 0],
      [{ scale: '-10' }, '0007', -0.7, { factor: 'divides' }],
      [{ scale: '1/3' }, '0009', 3],
      [{ scale: '0.1', offset: '-273.15' }, '0BB9', 26.95],
      [{ type: 'uint32' }, 'FFFF FFFE', 4294967294],
      [{ type: 'uint32', scale: '0.000030517578125' }, '0001 8001', 3.000030517578125],
      [{ type: 'int32', order: 'BADC' }, '0201 0403', 0x01020304],
      [{ type: 'int32', order: 'DCBA' }, '0403 0201', 0x01020304, { byteOrder: 'CDAB' }],
      [{}, '0102', 0x0102, { byteOrder: 'DCBA' }],
      [{ order: 'BA' }, '0102', 0x0201],
      [{ type: 'float32', scale: '0.001' }, '458E 3C35', 4.551526],
      [{ type: 'float32' }, '7FC0 0000', null],
      [{ type: 'float32' }, '8000 0000', 0],
      [{ type: 'float32', invalid: '-9999' }, 'C61C 3C00', null],
      [{ type: 'float64' }, '4009 21FB 5444 2D18', Math.PI],
      [{ type: 'float64' }, '2D18 5444 21FB 4009', Math.PI, { byteOrder: 'CDAB' }],
      [{ type: 'float64' }, '182D 4454 FB21 0940', Math.PI, { byteOrder: 'DCBA' }],
      [{ type: 'float64', scale: '10' }, '7FEF FFFF FFFF FFFF', null],
      [{ type: 'int64', scale: '0.01' }, 'FFFF FFFF FFFF FF85', -1.23],
      [{ type: 'uint64' }, '001F FFFF FFFF FFFF', 9007199254740991],
      [{ type: 'uint64' }, '0020 0000 0000 0001', '9007199254740993'],
      [{ type: 'int64', scale: '0.001' }, '8000 0000 0000 0000', '-9223372036854775.808'],
      [{ type: 'int64', invalid: '0x8000000000000000' }, '8000 0000 0000 0000', null],
      [{ type: 'int16', invalid: '0x8000', scale: '0.1' }, '8000', null],
      [{ type: 'bool' }, '0100', true],
      [{ bit: '15' }, '8000', true],
      [{ bit: '16', type: 'uint32' }, '0000 0001', true, { byteOrder: 'CDAB' }],
      [{ bit: '8-15', type: 'int16' }, 'FE01', -2],
      [{ values: '0=Off;2=On' }, '0002', 'On'],
      [{ values: '0=Off;2=On', scale: '0.1' }, '0005', 0.5],
      [{ values: '-1=Fault', type: 'int16' }, 'FFFF', 'Fault'],
      [{ values: '0=Open;1=Shut', bit: '1' }, '0002', 'Shut'],
      [{ type: 'text', length: '3' }, 'D2EE EA00 0000', 'Ток', { byteOrder: 'DCBA' }],
      [{ type: 'text', length: '2', order: 'BA' }, '4241 2043', 'ABC'],
    ]) {
      assert.equal(await valueOf(cells, held, config), value, JSON.stringify(cells));
    }
  });

  it('keeps any name a plain key', async () => {
    const names = ['__proto__', 'constructor', 'decode', 'a.b', 'a', 'a/#', '<b>', 'quality', '7'];
    const { read } = connect(['name,address', ...names.map((name, index) => `${name},${index}`)], {
      holding: { 0: names.map((_, index) => index) },
    });
    const values = JSON.parse(JSON.stringify(await read()));
    assert.deepEqual(new Map(Object.entries(values)), new Map(names.map((name, index) => [name, index])));
  });

  it('merges reads within "maxRegisters" and "maxGap", and splits no value', async () => {
    const table = 'name,address,type\na,0,word\nb,1,dword\nc,3,dword\nd,7,word';
    for (const [config, requests] of [
      [{}, ['3:0+5', '3:7+1']],
      [{ maxGap: 2 }, ['3:0+8']],
      [{ maxRegisters: 4 }, ['3:0+3', '3:3+2', '3:7+1']],
    ]) {
      const { rig, read } = connect(table, { holding: { 0: Array(8).fill(0) } }, config);
      await read();
      assert.deepEqual(requestsOf(rig), requests);
    }
  });

  describe('that refuses rows', () => {
    const TABLE = [
      'name,address,registers',
      ...[0, 1, 2, 3, 4, 5].map((address) => `r${address},${address},holding`),
    ];

    it('gives null for them, names them, and reads the rest in few requests until they are served', async () => {
      const { rig, meter, device, read } = connect(
        TABLE,
        { holding: { 0: [10, 11], 3: [13, 14, 15] } },
        { maxGap: 5 },
      );
      assert.deepEqual(await read(), { r0: 10, r1: 11, r2: null, r3: 13, r4: 14, r5: 15 });
      assert.match(device.reader.problem().message, /"r2" \(line 4\) with exception 02/);
      requestsOf(rig);
      await read();
      assert.deepEqual(requestsOf(rig), ['3:2+1', '3:0+2', '3:3+3']);
      meter.set('holding', 2, 12);
      assert.equal((await read()).r2, 12);
      assert.equal(device.reader.problem(), undefined);
      meter.set('holding', 4, [undefined]);
      assert.deepEqual(Object.values(await read()), [10, 11, 12, 13, null, 15]);
    });

    it('is offline if it refuses all, and whole at the first poll after that', async () => {
      const { meter, read } = connect(TABLE, {});
      for (let poll = 0; poll < 2; poll++) await assert.rejects(read(), { code: 'DEVICE_EXCEPTION' });
      meter.set('holding', 0, [1, 2, 3, 4, 5, 6]);
      assert.deepEqual(Object.values(await read()), [1, 2, 3, 4, 5, 6]);
    });

    it('reads two blocks that it does not serve together', async () => {
      const { rig, meter, read } = connect(TABLE, { holding: { 0: [1, 2, 3, 4, 5, 6] } });
      const crosses = (pdu) => pdu[2] < 2 && pdu[2] + pdu[4] > 2;
      rig.answer = (_unit, pdu) => (crosses(pdu) ? Buffer.of(0x83, 2) : meter.answer(pdu));
      for (let poll = 0; poll < 2; poll++) assert.deepEqual(Object.values(await read()), [1, 2, 3, 4, 5, 6]);
    });

    it('does not take "busy" for a refusal', async () => {
      const { rig, device, read } = connect(TABLE, {});
      rig.answer = () => Buffer.of(0x83, 6);
      await assert.rejects(read(), { code: 'DEVICE_EXCEPTION' });
      assert.equal(device.reader.problem(), undefined);
    });
  });

  it('gives events for the rows with a severity', async () => {
    const { rig, meter, device } = connect(
      [
        'name,address,bit,values,severity,label',
        'door,0,3,,alarm,Door',
        'mode,1,,0=Run;2=Stop,warning,',
        'quiet,0,0,,,',
      ],
      { holding: { 0: [8, 0] } },
    );
    const poller = new Poller(device, { interval: 0 });
    const events = [];
    poller.events.listen(({ point, value, severity, active, label }) =>
      events.push([point, value, severity, active, label]),
    );
    await rig.run(poller.read());
    meter.set('holding', 0, [1, 2]);
    await rig.run(poller.read());
    assert.deepEqual(events, [
      ['values.door', true, 'alarm', true, 'Door'],
      ['values.door', false, 'info', false, 'Door'],
      ['values.mode', 'Stop', 'warning', true, 'mode: Stop'],
    ]);
  });
});
