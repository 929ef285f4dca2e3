const assert = require('node:assert/strict');
const { bytes, hexOf, withCrc } = require('../support/bytes');
const { Bench, isWrite, refusal } = require('./bench');

const FLAG = { allowDisconnect: true };
const on = (inputs) => Object.keys(inputs).filter((key) => inputs[key]);

describe('a К-3201’s own functions', () => {
  /** Its vendor functions all get this frame. */
  function answering(frame) {
    const bench = new Bench('k3201', { unit: 9 });
    bench.rig.deliver = (reply, { pdu }) => bench.rig.emit(pdu[0] === 3 ? reply : frame, 5);
    return bench;
  }
  const lastRequest = (bench) => hexOf(bench.rig.requests.at(-1).pdu);

  it('6Eh gives the inputs, as in the worked frame', async () => {
    const bench = answering(bytes('09 6E 05 80 60 95'));
    assert.deepEqual(on((await bench.call('readInputs')).inputs), ['di1', 'di3', 'di16']);
    assert.equal(hexOf(bench.rig.requests.at(-1).frame), '09 6E 86 0C');
  });

  it('6Eh is not ready just after power-on, under either code', async () => {
    for (const frame of [bytes('09 FE 05 21 A1'), withCrc('09 EE 05')]) {
      await assert.rejects(answering(frame).call('readInputs'), {
        code: 'DEVICE_EXCEPTION',
        message: /not ready/,
      });
    }
  });

  it('00h is answered by its copy, but not by an echo', async () => {
    const bench = answering(withCrc('09 00'));
    assert.deepEqual(await bench.call('ping'), { alive: true });
    const echoing = new Bench('k3201');
    echoing.rig.deliver = (reply, { frame, pdu }) =>
      echoing.rig.emit(pdu[0] === 3 ? Buffer.concat([frame, reply]) : frame, 5);
    await assert.rejects(echoing.call('ping'), { code: 'TIMEOUT' });
  });

  it('7Fh gives ЭС-8 values in either byte order', async () => {
    const data = bytes(`8001 FFFF 58F1 7FFF A70F FFFD FF10 ${'8000'.repeat(9)}`);
    for (const ordered of [data, Buffer.from(data).swap16()]) {
      const { inputs } = await answering(withCrc(`09 7F ${hexOf(ordered)}`)).call('readValues');
      assert.deepEqual(
        Object.values(inputs)
          .slice(0, 8)
          .map(({ value, status }) => value ?? status),
        [1, 'noValue', -9999, -1, 9999, 'openCircuit', 16, 0],
      );
    }
  });

  it('7Ah gives the maker’s text', async () => {
    assert.deepEqual(await answering(withCrc('09 7A D1 C8 CD CA')).call('readManufacturer'), {
      manufacturer: 'СИНК',
    });
  });

  it('7Dh moves through the menu, and enters a value only with both permissions', async () => {
    const line = '02(06) Speed of work of RS-485: 19200';
    const bench = answering(withCrc(`09 7D ${hexOf(Buffer.from(line))}`));
    for (const [key, code] of Object.entries({ home: '00', next: '01', previous: '02', stay: '03' })) {
      assert.deepEqual(await bench.call('terminal', { key }), { text: line });
      assert.equal(lastRequest(bench), `7D ${code}`);
    }
    await assert.rejects(bench.call('terminalEnter', { text: '19' }), { code: 'NOT_ALLOWED' });
    for (const text of ['', '123456789', '\x01'])
      await assert.rejects(bench.call('terminalEnter', { text }, FLAG), { code: 'BAD_INPUT' });
    await bench.call('terminalEnter', { text: 19 }, FLAG);
    assert.equal(lastRequest(bench), '7D 31 39');
  });

  it('7Dh does not repeat a step whose reply was lost', async () => {
    const bench = answering(Buffer.alloc(0));
    await assert.rejects(bench.call('terminal', { key: 'next' }), { code: 'OUTCOME_UNKNOWN' });
    assert.equal(bench.rig.requests.filter(({ pdu }) => pdu[0] === 0x7d).length, 1);
  });
});

describe('an Альфалог’s actions', () => {
  it('write their registers', async () => {
    const bench = new Bench('alfalog');
    assert.deepEqual(await bench.call('copyChannel', { from: 'ch1', to: 'ch3' }), { accepted: true });
    await bench.call('copyChannel', { from: 'ch5', to: 'ch2', part: 'alarms' });
    await bench.call('saveParameters', { file: 'user5' });
    await assert.rejects(bench.call('loadParameters', { file: 'default' }), {
      code: 'NOT_ALLOWED',
      message: /allowDisconnect/,
    });
    await bench.call('loadParameters', { file: 'default' }, FLAG);
    await bench.call('login', { password: '0071' });
    await bench.call('changePassword', { password: 9876 });
    assert.deepEqual(bench.writes, [
      '06 00 64 00 01',
      '06 02 8A 00 05',
      '06 06 73 00 06',
      '06 06 72 00 01',
      '10 06 A5 00 02 04 30 30 37 31',
      '10 06 A7 00 02 04 39 38 37 36',
    ]);
  });

  it('need allowWrite, and two different channels', async () => {
    await assert.rejects(new Bench('alfalog', { allowWrite: false }).call('login', { password: '1234' }), {
      code: 'NOT_ALLOWED',
    });
    await assert.rejects(new Bench('alfalog').call('copyChannel', { from: 'ch1', to: 'ch1' }), {
      code: 'BAD_INPUT',
    });
  });
});

describe('raw access', () => {
  it('does not write to a РС83-C that forbids remote settings', async () => {
    const bench = new Bench('rs83c', { holding: { 0x58: 0 } });
    await assert.rejects(bench.call('writeRegisters', { address: 0x100, values: [100] }), {
      code: 'NOT_ALLOWED',
      message: /"remoteSettings"/,
    });
    assert.deepEqual(bench.writes, []);
  });

  it('reads any table, by number or by hexadecimal text', async () => {
    const bench = new Bench('rs80', { allowWrite: false, holding: { 0x600: [7, 8] } });
    assert.deepEqual(await bench.call('readRegisters', { address: '0x0600', count: 2 }), {
      table: 'holding',
      address: 0x600,
      values: [7, 8],
    });
    assert.deepEqual((await bench.call('readRegisters', { table: 'coil', address: 0x2000 })).values, [0]);
    for (const payload of [
      {},
      { address: '0600' },
      { address: 0xffff, count: 2 },
      { address: 1, count: 126 },
    ]) {
      await assert.rejects(bench.call('readRegisters', payload), { code: 'BAD_INPUT' });
    }
    await assert.rejects(bench.call('writeRegisters', { address: 0x600, values: 1 }), {
      code: 'NOT_ALLOWED',
    });
  });

  it('writes by the function that the model has', async () => {
    const [relay, recorder] = [new Bench('rs80'), new Bench('recorder4ch')];
    await relay.call('writeRegisters', { address: 0x600, values: [1, '0xAA55'] });
    await recorder.call('writeRegisters', { address: 800, values: 5 });
    for (const values of [undefined, [], [1, -1], [65536], [1.5], new Array(124).fill(0)]) {
      await assert.rejects(relay.call('writeRegisters', { address: 0x600, values }), { code: 'BAD_INPUT' });
    }
    assert.deepEqual(
      [...relay.writes, ...recorder.writes],
      ['06 06 00 00 01', '06 06 01 AA 55', '10 03 20 00 01 02 00 05'],
    );
  });

  it('says how far a write got', async () => {
    const bench = new Bench('rs80');
    bench.peer.intercept = (pdu) => (isWrite(pdu) && pdu[2] === 1 ? refusal(pdu) : undefined);
    await assert.rejects(bench.call('writeRegisters', { address: 0x600, values: [1, 2, 3] }), {
      message: /Written: 0x0600. Not written: 0x0601, 0x0602/,
    });
  });

  it('reads no password and clears no pulse, not even through a node of another model', async () => {
    for (const [model, payload] of [
      ['alfalog', { address: 0x6a0, count: 6 }],
      ['alfalog', { address: 0x6a8 }],
      ['k3201', { address: 0x0c }],
      ['k3201', { address: 0x0e, count: 4 }],
    ]) {
      const bench = new Bench(model);
      await assert.rejects(bench.call('readRegisters', payload), { code: 'NOT_ALLOWED' });
      assert.deepEqual(bench.rig.requests, []);
    }
    const bench = new Bench('recorder4ch');
    bench.replaceWith('alfalog');
    await assert.rejects(bench.call('readRegisters', { address: 0x6a5 }), { code: 'WRONG_DEVICE' });
  });

  it('is no way round control, a command of its own, or the flag for the link', async () => {
    const refused = async (model, payload, options, code = 'NOT_ALLOWED') => {
      const bench = new Bench(model);
      await assert.rejects(bench.call('writeRegisters', { values: [1, 1], ...payload }, options), { code });
      assert.deepEqual(bench.writes, []);
    };
    await refused('rs80', { table: 'coil', address: 0x3009 }, FLAG, 'BAD_INPUT');
    for (const [model, address] of [
      ['rs80', 0x3009],
      ['rs83c', 0x21],
      ['alfalog', 0x672],
      ['alfalog', 0x6a4],
      ['alfalog', 49],
    ])
      await refused(model, { address }, FLAG);
    for (const [model, address] of [
      ['rs80', 0x10],
      ['k3201', 1],
      ['k3201', 0x7f],
      ['recorder4ch', 743],
      ['alfalog', 0x5dc],
    ])
      await refused(model, { address });
    assert.deepEqual(
      await new Bench('k3201').call('writeRegisters', { address: 0x7f, values: [0xaa55] }, FLAG),
      { accepted: true },
    );
  });
});
