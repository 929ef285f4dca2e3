const assert = require('node:assert/strict');
const { catalogOf } = require('#src/commands/settings/catalog');
const { Commander, MODEL_IDS, readSettings } = require('#src/index');
const { valueAt } = require('#src/support/tree');
const { hexOf } = require('../support/bytes');
const { Rig } = require('../support/rig');
const { ascii, Bench, failure, refusal } = require('./bench');

describe('"force"', () => {
  for (const model of MODEL_IDS) {
    it(`sends a setting that a ${model} already holds, once`, async () => {
      const rig = new Rig();
      const { device } = rig.simulate(model);
      const { path, keys } = catalogOf(device.model).leaves.find(
        ({ field }) => !field.role && field.slots.length === 1 && field.slots[0].count === 1,
      );
      const held = valueAt(await rig.run(readSettings(device)), keys);
      const commander = new Commander(device, { allowWrite: true });
      const { changes } = await rig.run(commander.writeSettings({ [path]: held }, { force: true }));
      assert.deepEqual(changes, [{ path, from: held, to: held }]);
      const writes = rig.requests.filter(({ pdu }) => [0x06, 0x10].includes(pdu[0]));
      assert.equal(writes.length, device.model.settings.commit ? 2 : 1);
    });
  }

  it('needs "allowDisconnect" for an address only if that may change', async () => {
    const rig = new Rig();
    const commander = new Commander(rig.simulate('k3201').device, { allowWrite: true });
    const write = (address, options) =>
      rig.run(commander.writeSettings({ address }, { force: true, ...options }));
    assert.deepEqual((await write(1)).changes, [{ path: 'address', from: 1, to: 1 }]);
    await assert.rejects(write(2), /allowDisconnect/);
    // The register then holds 2, and the next commit would put that into effect.
    rig.answer = (unit, pdu) =>
      hexOf(pdu) === '06 00 7F AA 55' ? undefined : rig.simulator.answer(unit, pdu);
    await assert.rejects(write(2, { allowDisconnect: true }), { code: 'OUTCOME_UNKNOWN' });
    await assert.rejects(write(2), /allowDisconnect/);
  });
});

describe('the settings of an Альфалог', () => {
  it('keep the speeds that the device moves along with the standard one, where they may stay', async () => {
    const bench = new Bench('alfalog', { holding: { 0x610: [1, 4], 0x617: 1 } });
    bench.peer.intercept = (pdu) => {
      if (hexOf(pdu) !== '06 06 10 00 02') return;
      for (const address of [0x611, 0x617]) bench.peer.set('holding', address, 2);
    };
    await bench.write({ recording: { standardSpeed: 40, optionSpeed: 120 } });
    assert.deepEqual(bench.writes, ['06 06 10 00 02', '06 06 11 00 04']);
  });

  it('refuse a schedule that ends when it starts', async () => {
    const bench = new Bench('alfalog', { holding: { 0x657: [2026, 1, 1, 0, 0, 0] } });
    await assert.rejects(bench.write({ 'system.schedule.end': '2026-01-01T00:00:00' }), {
      code: 'BAD_INPUT',
      message: /start and end differ/,
    });
  });

  // Channel 1 is 4–20 mA with one decimal, a scale to 100.0 and an alarm at 80.0, low word first.
  const CH1 = { 7: [26, 1, 16, 400, 2000, 0, 0, 1000, 0], 0x259: [1, 0, 0, 800, 0, 5] };

  it('find the word order in the settings, and go out singly, but 32 bits in one request', async () => {
    const bench = new Bench('alfalog', { holding: CH1 });
    await bench.write({ 'channels.ch1.scaleLow': -199.9, 'channels.ch3.name': 'Oil' });
    assert.deepEqual(bench.writes, [
      '10 00 0C 00 02 04 F8 31 FF FF',
      '06 00 68 4F 69',
      '06 00 69 6C 20',
      '06 00 6A 20 20',
    ]);
  });

  it('write no 32-bit value, nor anything with it, while the word order is in doubt', async () => {
    const bench = new Bench('alfalog');
    await assert.rejects(bench.write({ channels: { ch1: { name: 'x', scaleHigh: 100 } } }), {
      code: 'BAD_CONFIG',
      message: /byteOrder/,
    });
    bench.peer.set('holding', 14, [0, 1]);
    await assert.rejects(bench.write({ 'channels.ch1.decimalPoint': 1 }), { code: 'BAD_CONFIG' });
    const { backup, channels } = await bench.read();
    assert.deepEqual([channels.ch1.scaleHigh, /byteOrder/.test(backup.warning)], [null, true]);
    assert.deepEqual(bench.writes, []);
  });

  it('keep their values, not their digits, when the point moves', async () => {
    const bench = new Bench('alfalog', { holding: CH1 });
    const { changes } = await bench.write({ channels: { ch1: { scaleHigh: 99.25, decimalPoint: 2 } } });
    assert.deepEqual(bench.writes, [
      '06 00 08 00 02',
      '10 00 0E 00 02 04 26 C5 00 00',
      '10 02 5C 00 02 04 1F 40 00 00',
      '06 02 5E 00 32',
    ]);
    assert.deepEqual(changes[2], { path: 'channels.ch1.alarm1.setpoint', from: 80, to: 80, rescaled: true });
  });

  it('refuse a point on which a value that stays would not fit', async () => {
    const bench = new Bench('alfalog', { holding: CH1 });
    await assert.rejects(bench.write({ 'channels.ch1.decimalPoint': 0 }), {
      message: /"channels.ch1.alarm1.hysteresis" is 0.5 in the device, and its scale is changing/,
    });
    assert.deepEqual(bench.writes, []);
  });

  it('take range limits on the point of the new input type', async () => {
    const bench = new Bench('alfalog', { holding: CH1 });
    await bench.write({
      channels: { ch1: { rangeHigh: 1310, rangeLow: -200, inputType: 'tc-k', unit: '°C' } },
    });
    assert.deepEqual(bench.writes, ['06 00 07 00 05', '06 00 09 00 00', '06 00 0A F8 30', '06 00 0B 33 2C']);
  });

  it('are put back where the device loads defaults with a new input type', async () => {
    const bench = new Bench('alfalog', { holding: CH1 });
    bench.peer.intercept = (pdu) =>
      void (hexOf(pdu) === '06 00 07 00 19' && bench.peer.set('holding', 10, 0));
    assert.deepEqual(
      (await bench.write({ 'channels.ch1.inputType': '0-20mA' })).changes.map(({ path }) => path),
      ['channels.ch1.inputType', 'channels.ch1.rangeLow'],
    );
    assert.equal(bench.peer.get('holding', 10), 400);
  });

  it('obey the rules between settings', async () => {
    const bench = new Bench('alfalog', { holding: { ...CH1, 0x610: [2, 2] } });
    const wrong = {
      'channels.ch1.specialFunction': 'difference',
      'channels.ch2.specialFunction': 'square',
      'channels.ch2.unit': 'bar',
      'channels.ch2.decimalPoint': 2,
      'recording.optionSpeed': 20,
    };
    const { cause } = await failure(bench.write(wrong));
    assert.deepEqual(cause.faults.map(({ path }) => path).sort(), Object.keys(wrong).sort());
  });

  it('refuse a changed read-only setting, and pass over the memory gauge', async () => {
    const bench = new Bench('alfalog', { holding: { 0x5dc: 2, 0x674: 40 } });
    assert.deepEqual(await bench.write({ 'communication.rs485.address': '2', 'memory.used': 12 }), {
      changes: [],
    });
    await assert.rejects(bench.write({ 'communication.rs485.address': 3 }), {
      code: 'BAD_INPUT',
      message: /read-only/,
    });
  });

  it('are read without touching an action or a password', async () => {
    const bench = new Bench('alfalog');
    await bench.poll();
    const before = bench.rig.requests.length;
    await bench.read();
    const copies = [0, 1, 2, 3, 4, 5].flatMap((index) => [50 * index, 600 + 50 * index]);
    const reads = bench.rig.requests.slice(before).filter(({ pdu }) => pdu[0] === 3);
    const isRead = (address) =>
      reads.some(
        ({ pdu }) => address >= pdu.readUInt16BE(1) && address < pdu.readUInt16BE(1) + pdu.readUInt16BE(3),
      );
    assert.deepEqual(
      [...copies, 0x672, 0x673, 0x675, 0x6a4, 0x6a5, 0x6a6, 0x6a7, 0x6a8, 0x6a9].filter(isRead),
      [0x6a4, 0x6a9],
    );
  });
});

describe('the settings of the recorder', () => {
  it('change a byte or a nibble and keep the rest, and two in one register by one write', async () => {
    const bench = new Bench('recorder4ch', { holding: { 20: 0x0007, 35: 0x0121 } });
    await bench.write({ channels: { ch2: { enabled: true, sensor: '4-20ma', aboveColor: 'red' } } });
    assert.deepEqual(bench.writes, ['10 00 23 00 01 02 01 20', '10 00 14 00 01 02 01 0E']);
  });

  it('write a float in the device’s byte order', async () => {
    const bench = new Bench('recorder4ch', { byteOrder: 'DCBA' });
    await bench.write({ 'setpoints.sp8.value': '812,6' });
    assert.deepEqual(bench.writes, ['10 02 D4 00 02 04 66 26 4B 44']);
  });

  it('leave a value alone for which a backup holds null', async () => {
    const backup = await new Bench('recorder4ch', {
      byteOrder: 'ABCD',
      holding: { 93: [0xffff, 0xffff] },
    }).read();
    const bench = new Bench('recorder4ch', { byteOrder: 'ABCD' });
    assert.deepEqual(await bench.write(backup), { changes: [], skipped: ['channels.math1.points.p1.x'] });
    await assert.rejects(bench.write({ 'channels.math1.points.p1.x': null }), { code: 'BAD_INPUT' });
  });

  it('change the network only with the flag, last, and in one request', async () => {
    const bench = new Bench('recorder4ch');
    const settings = { network: { address: 9, ipAddress: '10.0.0.7' }, 'display.bar': true };
    await assert.rejects(bench.write(settings), {
      code: 'NOT_ALLOWED',
      message: /"network.address".*allowDisconnect/,
    });
    assert.equal((await bench.write(settings, { dryRun: true })).changes.length, 3);
    assert.deepEqual(bench.writes, []);
    bench.peer.intercept = () => (bench.peer.get('holding', 744) === 0x0200 ? undefined : null);
    const { unverified } = await bench.write(settings, { allowDisconnect: true });
    assert.deepEqual(bench.writes, [
      '10 02 E1 00 01 02 01 00',
      `10 02 E8 00 0A 14 09 00 00 00 ${hexOf(Buffer.from('010.000.000.007\0'))}`,
    ]);
    assert.deepEqual(unverified, ['network.address', 'network.ipAddress']);
  });

  it('hold the port as four digits', async () => {
    const bench = new Bench('recorder4ch', { holding: { 770: ascii('502\0') } });
    assert.equal(
      (await bench.write({ 'network.port': 503 }, { allowDisconnect: true })).changes[0].from,
      502,
    );
    assert.deepEqual(bench.writes, ['10 03 02 00 02 04 30 35 30 33']);
  });
});

describe('the settings of a К-3201', () => {
  it('are committed with AA55, the address and the speed last', async () => {
    const bench = new Bench('k3201');
    await assert.rejects(bench.write({ baudRate: 19200 }), { code: 'NOT_ALLOWED' });
    await bench.write({ address: 9, baudRate: '19200', filter: '0,5' }, { allowDisconnect: true });
    assert.deepEqual(bench.writes, [
      '06 00 02 00 01',
      '06 00 7F AA 55',
      '06 00 00 00 09',
      '06 00 01 00 03',
      '06 00 7F AA 55',
    ]);
  });

  it('are uncertain until the commit gets through', async () => {
    const bench = new Bench('k3201');
    bench.peer.intercept = (pdu) => (hexOf(pdu) === '06 00 7F AA 55' ? refusal(pdu) : undefined);
    await assert.rejects(bench.write({ filter: 2 }), { message: /commitSettings.*Uncertain: filter/ });
    bench.peer.intercept = () => undefined;
    assert.deepEqual(await bench.write({ filter: 2 }), { changes: [{ path: 'filter', from: 0, to: 2 }] });
    assert.deepEqual(await bench.write({ filter: 2 }), { changes: [] });
    assert.deepEqual(bench.writes, ['06 00 02 00 03', '06 00 7F AA 55', '06 00 7F AA 55']);
  });

  it('do not commit an address that a failed write has left behind without allowDisconnect', async () => {
    const bench = new Bench('k3201');
    bench.peer.intercept = (pdu) => (hexOf(pdu) === '06 00 01 00 03' ? refusal(pdu) : undefined);
    await assert.rejects(bench.write({ address: 9, baudRate: 19200 }, { allowDisconnect: true }));
    await assert.rejects(bench.write({ filter: 2 }), { code: 'NOT_ALLOWED', message: /"address"/ });
    assert.deepEqual(bench.writes, ['06 00 00 00 09', '06 00 01 00 03']);
    await bench.call('commitSettings', undefined, { allowDisconnect: true });
    assert.deepEqual(await bench.write({ filter: 2 }), { changes: [{ path: 'filter', from: 0, to: 2 }] });
  });

  it('are written at unit 0 only on a line of its own, where that is no broadcast', async () => {
    const bench = new Bench('k3201', { unit: 0 });
    await bench.write({ filter: 1 });
    await bench.rig.run(bench.rig.open('k3201', { unit: 2 }).readState());
    await assert.rejects(bench.write({ filter: 2 }), {
      code: 'NOT_ALLOWED',
      message: /broadcast, and unit 2/,
    });
    assert.equal(bench.writes.length, 2);
  });
});
