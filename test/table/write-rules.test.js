const assert = require('node:assert/strict');
const { Commander } = require('#src/commands/commander');
const { readSettings } = require('#src/commands/settings/read');
const { hexOf, words } = require('../support/bytes');
const { connect } = require('./support');

function setUp(table, holding, config, bus = { transport: 'tcp' }) {
  const made = connect(table.split(' / '), { holding, coil: { 0: [0, 0, 0] } }, config, bus);
  const { rig, device } = made;
  const commander = new Commander(device, { allowWrite: true, control: 'direct' });
  const sent = () => rig.requests.splice(0).map(({ pdu }) => hexOf(pdu));
  const write = (payload, options) => rig.run(commander.writeSettings(payload, options));
  /** The writes that a payload gives. */
  const writesOf = async (payload, options) => {
    await write(payload, options);
    return sent().filter((pdu) => !pdu.startsWith('03'));
  };
  const refuses = async (payload, message, options) => {
    await assert.rejects(write(payload, options), { code: 'BAD_INPUT', message });
    assert.deepEqual(
      sent().filter((pdu) => !pdu.startsWith('03')),
      [],
    );
  };
  return { ...made, commander, sent, write, writesOf, refuses };
}

describe('a table’s write function', () => {
  it('is the row’s own, or else the node’s', async () => {
    const table = 'Name;Address;Function;Access / a;5;03/16;RW / b;6;03/06;RW / c;7;03/06/16;RW / d;8;03;RW';
    for (const [writeFunction, c, d] of [
      [undefined, '06 00 07 00 03', '06 00 08 00 04'],
      ['16', '10 00 07 00 01 02 00 03', '10 00 08 00 01 02 00 04'],
    ]) {
      const { writesOf } = setUp(table, { 5: [0, 0, 0, 0] }, { writeFunction });
      assert.deepEqual(await writesOf({ a: 1, b: 2, c: 3, d: 4 }), [
        '10 00 05 00 01 02 00 01',
        '06 00 06 00 02',
        c,
        d,
      ]);
    }
  });

  it('as 06 takes a wide value in an order that keeps its limits, or not at all', async () => {
    const table = (min) => `Name;Address;Type;Function;Access;Min;Max / x;0;uint32;03/06;RW;${min};70000`;
    const held = { 0: words('0000 FFFF') };
    assert.deepEqual(await setUp(table(0), held).writesOf({ x: 65536 }), [
      '06 00 01 00 00',
      '06 00 00 00 01',
    ]);
    await setUp(table(10), held).refuses({ x: 65536 }, /one register at a time/);
  });
});

describe('a write-only row', () => {
  const TABLE = 'Name;Address;Access / a;19;RW / Start;20;W / b;21;R';
  const HELD = { 19: 1, 21: 2 };

  it('is never read, and is in no state and no backup', async () => {
    const { rig, device, read, sent } = setUp(TABLE, HELD, { maxGap: 9 });
    assert.deepEqual(await read(), { a: 1, b: 2 });
    await rig.run(device.identify());
    assert.deepEqual(Object.keys(await rig.run(readSettings(device))), ['backup', 'a']);
    assert.deepEqual(new Set(sent()), new Set(['03 00 13 00 01', '03 00 15 00 01']));
  });

  it('is written once each time, after the rest, and is not restored', async () => {
    const { write, writesOf, sent } = setUp(TABLE, HELD);
    for (let time = 0; time < 2; time++) {
      assert.deepEqual(await write({ Start: 0 }), { changes: [{ path: 'Start', from: null, to: 0 }] });
      assert.deepEqual(
        sent().filter((pdu) => pdu !== '03 00 00 00 01'),
        ['06 00 14 00 00'],
      );
    }
    assert.deepEqual(await writesOf({ Start: 1, a: 5 }), ['06 00 13 00 05', '06 00 14 00 01']);
    assert.deepEqual(await write({ backup: { format: 1 }, a: 5, Start: 1 }), {
      changes: [],
      skipped: ['Start'],
    });
  });

  it('is OUTCOME_UNKNOWN if its reply is lost, and is not repeated by the next write', async () => {
    const { rig, meter, write, writesOf, sent } = setUp(TABLE, HELD);
    rig.answer = (_unit, pdu) => (pdu[0] === 6 ? undefined : meter.answer(pdu));
    await assert.rejects(write({ Start: 1 }), { code: 'OUTCOME_UNKNOWN' });
    assert.equal(sent().filter((pdu) => pdu.startsWith('06')).length, 1);
    rig.answer = (_unit, pdu) => meter.answer(pdu);
    assert.deepEqual(await writesOf({ Start: 2 }), ['06 00 14 00 02']);
  });

  it('as a coil is switched, and is not read', async () => {
    const table = 'Name;Address;Registers;Access / a;0;coil;R / Go;1;coil;W / b;2;coil;R';
    const { rig, commander, read, sent } = setUp(table, {}, { maxGap: 9 });
    assert.deepEqual(await read(), { a: false, b: false });
    await rig.run(commander.control({ target: 'Go', value: true }));
    assert.deepEqual(sent(), ['01 00 00 00 01', '01 00 02 00 01', '05 00 01 FF 00']);
  });

  it('as some bits is written only where the others are known', async () => {
    const head = 'Name;Address;Bit;Access';
    const bytes = setUp(`${head} / low;20;0-7;W / high;20;8-15;W / status;20;;R`, { 20: 0xffff });
    await bytes.refuses({ low: 1 }, /other bits are unknown/);
    assert.deepEqual(await bytes.writesOf({ low: 1, high: 2 }), ['06 00 14 02 01']);
    const mixed = setUp(`${head} / reset;20;0;W / mode;20;4-7;RW`, { 20: 0x8050 });
    assert.deepEqual(await mixed.writesOf({ reset: true }), ['06 00 14 80 51']);
  });

  it('is not sent back as it was read, with another bit of its register', async () => {
    const table = 'Name;Address;Bit;Access / trip;20;0;W / close;20;1;W / mode;20;4;RW / all;20;;RW';
    for (const [payload, word, options] of [
      [{ mode: true }, '80 10'],
      [{ close: true }, '80 02'],
      [{ mode: false }, '80 00', { force: true }],
      [{ mode: true, trip: true }, '80 11'],
      [{ all: 1 }, '00 01'],
    ])
      assert.deepEqual(await setUp(table, { 20: 0x8003 }).writesOf(payload, options), [`06 00 14 ${word}`]);
  });

  it('is not sent back with a setting that is in doubt after a lost write', async () => {
    const table = 'Name;Address;Bit;Access / trip;20;0;W / mode;20;4;RW';
    const { rig, meter, write, writesOf, sent } = setUp(table, { 20: 1 });
    rig.answer = (_unit, pdu) => (pdu[0] === 6 ? undefined : meter.answer(pdu));
    await assert.rejects(write({ mode: true }), { code: 'OUTCOME_UNKNOWN' });
    rig.answer = (_unit, pdu) => meter.answer(pdu);
    sent();
    assert.deepEqual(await writesOf({ mode: false }), ['06 00 14 00 00']);
  });

  it('must be given with the rest of its register, where 0 could be a command too', async () => {
    for (const [row, value, word] of [
      ['go;20;0;W;0=Stop,1=Start', 'Start', '00 11'],
      ['go;20;8-15;W', 2, '02 11'],
      ['go;20;0;W / running;20;0;RW', true, '00 11'],
    ]) {
      const table = `Name;Address;Bit;Access;Values / mode;20;4;RW / ${row}`;
      const { refuses, writesOf } = setUp(table, { 20: 1 });
      assert.deepEqual(await writesOf({ mode: false }), []);
      await refuses({ mode: true }, /also sets the write-only "go"/);
      assert.deepEqual(await writesOf({ mode: true, go: value }), [`06 00 14 ${word}`]);
    }
  });

  it('is not touched by a test read, and alone still shows whether the device is there', async () => {
    const { rig, read, write, sent } = setUp('Name;Address;Access / Start;0;W', {}, {}, {});
    for (let time = 0; time < 2; time++) await write({ Start: 1 });
    assert.deepEqual(await read(), {});
    assert.deepEqual(
      sent().filter((pdu) => !pdu.startsWith('03 00 01')),
      ['06 00 00 00 01', '06 00 00 00 01'],
    );
    rig.answer = () => undefined;
    await assert.rejects(read(), { code: 'TIMEOUT' });
  });
});

describe('the limits of a table’s rows', () => {
  const HEAD = 'Name;Address;Type;Bit;Scale;Values;Access;Min;Max';

  it('let a row with names and a scale take a number or a name', async () => {
    const { writesOf, refuses, write } = setUp(`${HEAD} / delay;0;;;0.1;0=Off;RW;;60`, { 0: 0 });
    assert.deepEqual(await writesOf({ delay: '2,5' }), ['06 00 00 00 19']);
    assert.deepEqual(await writesOf({ delay: 'off' }), ['06 00 00 00 00']);
    assert.deepEqual(await write({ delay: 0 }), { changes: [] });
    for (const delay of [2.55, 60.1, 'On'])
      await refuses({ delay }, /0 to 60 in steps of 0.1, or one of Off/);
  });

  it('hold for names', async () => {
    const { writesOf, refuses } = setUp(`${HEAD} / mode;0;;;;0=Off,1=On,2=Test;RW;;1`, { 0: 0 });
    for (const mode of ['Test', 2]) await refuses({ mode }, /must be/);
    assert.deepEqual(await writesOf({ mode: 1 }), ['06 00 00 00 01']);
  });

  it('hold for every row that sets the same bits', async () => {
    const table = `${HEAD} / amps;0;;;0.1;;RW;;10 / raw;0;;;;;RW / top;0;;15;;;RW / low;1;;0-7;;;RW;;5 / high;1;;8-15;;;RW`;
    const { writesOf, refuses } = setUp(table, { 0: [0, 9] });
    for (const payload of [{ raw: 101 }, { top: true }])
      await refuses(payload, /limits of "amps" \(line 2\)/);
    for (const payload of [
      { amps: 5, raw: 60 },
      { amps: 0, raw: 60 },
    ])
      await refuses(payload, /different values/);
    assert.deepEqual(await writesOf({ amps: 5, raw: 50, high: 1 }), ['06 00 00 00 32', '06 00 01 01 09']);
  });

  it('hold for a wider row that overlaps', async () => {
    const { refuses, writesOf } = setUp(`${HEAD} / wide;0;uint32;;;;RW;;70000 / half;1;uint16;;;;RW`, {
      0: [1, 0],
    });
    await refuses({ half: 5000 }, /limits of "wide"/);
    assert.deepEqual(await writesOf({ wide: 65540, half: 4 }), ['10 00 00 00 02 04 00 01 00 04']);
  });

  it('hold for a value that "force" sends again', async () => {
    const { writesOf, refuses } = setUp(`${HEAD} / a;0;;;;;RW;;10 / b;1;;;;;RW;;10`, { 0: [7, 11] });
    assert.deepEqual(await writesOf({ a: 7 }), []);
    assert.deepEqual(await writesOf({ a: 7 }, { force: 'true' }), ['06 00 00 00 07']);
    assert.deepEqual(await writesOf({ a: 7 }, { force: true, dryRun: true }), []);
    await refuses({ b: 11 }, /0 to 10/, { force: true });
    await refuses({ a: 7 }, /"force"/, { force: 'maybe' });
  });
});

describe('a row of a table', () => {
  it('is read and written in BCD and in sign and magnitude', async () => {
    for (const [type, order, held, value] of [
      ['bcd16', '', '1234', 123.4],
      ['bcd32', 'CDAB', '5678 1234', 1234567.8],
      ['signMagnitude16', '', '8005', -0.5],
      ['signMagnitude32', 'ABCD', '8001 0000', -6553.6],
    ]) {
      const table = `Name;Address;Type;Order;Scale;Access / x;0;${type};${order};0.1;RW`;
      const { meter, read, writesOf, refuses } = setUp(table, { 0: [0, 0] });
      await writesOf({ x: value });
      assert.deepEqual(
        words(held).map((_, index) => meter.get('holding', index)),
        words(held),
      );
      assert.equal((await read()).x, value);
      await refuses({ x: type.startsWith('bcd') ? 1e7 : -214748364.8 }, /must be/);
    }
    const { read } = setUp('Name;Address;Type / a;0;bcd16 / b;1;signMagnitude16', { 0: words('12A4 8000') });
    assert.deepEqual(await read(), { a: null, b: 0 });
  });

  it('is no alarm while it holds one of its normal codes', () => {
    const { values } = setUp(
      'Name;Address;Type;Values;Severity;Normal / a;0;;307=Ok,35=Fault;alarm;307,455 / b;1;bool;;alarm;1',
      {},
    ).device.model.state;
    const activeAmong = (name, all) => all.filter((value) => values[name].point.conditionOf(value).active);
    assert.deepEqual(activeAmong('a', ['Ok', 455, 'Fault', 0]), ['Fault', 0]);
    assert.deepEqual(activeAmong('b', [true, false]), [false]);
  });
});

describe('a scale in another register', () => {
  const tableWith = (address) =>
    `Name;Address;Type;Scale;Access / W;10;int16;W_SF;RW / W_SF;${address};int16;;R`;

  it('gives exact decimals from one request, and null without a sound exponent', async () => {
    const { meter, read, sent } = setUp(tableWith(11), { 10: 1234 });
    for (const [word, value] of [
      [0xffff, 123.4],
      [0xfffb, 0.01234],
      [2, 123400],
      [0x8000, null],
      [11, null],
    ]) {
      meter.set('holding', 11, word);
      assert.equal((await read()).W, value);
      assert.deepEqual(sent(), ['03 00 0A 00 02']);
    }
    meter.set('holding', 11, [undefined]);
    assert.deepEqual(await read(), { W: null, W_SF: null });
  });

  it('is not parted from its value by "maxRegisters"', async () => {
    const { read, sent } = setUp(`${tableWith(11)} / a;8 / b;9`, { 8: [0, 0, 5, 0] }, { maxRegisters: 3 });
    await read();
    assert.deepEqual(sent(), ['03 00 08 00 02', '03 00 0A 00 02']);
  });

  it('is never of another moment than the count, where they take two requests', async () => {
    for (const address of [5, 15]) {
      for (let changeAt = 1; changeAt < 9; changeAt++) {
        const { rig, meter, read } = setUp(tableWith(address), { 10: 5000, [address]: 0 });
        rig.answer = (_unit, pdu) => {
          assert.equal(pdu.readUInt16BE(3), 1);
          if (rig.requests.length === changeAt) {
            meter.set('holding', 10, 500);
            meter.set('holding', address, 1);
          }
          return meter.answer(pdu);
        };
        for (let poll = 0; poll < 3; poll++) assert.equal((await read()).W, 5000, `${address}, ${changeAt}`);
      }
    }
  });

  it('is read anew for a write', async () => {
    const { meter, read, writesOf, refuses } = setUp(tableWith(15), { 10: 0, 15: 0 });
    await read();
    meter.set('holding', 15, 0xfffe);
    assert.deepEqual(await writesOf({ W: 1.15 }), ['06 00 0A 00 73']);
    meter.set('holding', 15, 0x8000);
    await refuses({ W: 1 }, /valid scale/);
  });
});
