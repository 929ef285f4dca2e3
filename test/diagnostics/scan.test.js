const assert = require('node:assert/strict');
const { MODEL_IDS, Poller, reportOn, scanBus } = require('#src/index');
const { LiteralDevice } = require('../support/literal-device');
const { Rig } = require('../support/rig');

function lineOfFive(config) {
  const rig = new Rig(config);
  MODEL_IDS.forEach((model, index) => rig.simulator.add(model, 2 * index + 1));
  return rig;
}

const FIVE = MODEL_IDS.map((model, index) => ({ unit: 2 * index + 1, model }));

describe('a scan', () => {
  for (const transport of ['serial', 'rtu-tcp', 'tcp']) {
    it(`names the five models over ${transport}, with reads alone and one connection`, async () => {
      const rig = lineOfFive({ transport });
      assert.deepEqual(await rig.run(scanBus(rig.bus, { from: 1, to: 20 })), FIVE);
      assert.ok(rig.requests.every(({ pdu }) => pdu[0] === 3 || pdu[0] === 4));
      assert.equal(rig.connections, 1);
      assert.equal(rig.bus.link.state, 'closed');
    });
  }

  it('names them where reserved registers refuse, and where a reply is lost', async () => {
    const rig = lineOfFive();
    for (const { unit } of FIVE) rig.simulator.at(unit).configure({ refuseReserved: true });
    const { deliver } = rig;
    rig.deliver = (reply) => rig.requests.length !== 2 && deliver(reply);
    assert.deepEqual(await rig.run(scanBus(rig.bus, { to: 9 })), FIVE);
  });

  it('calls a device of zeros, and one that refuses everything, unknown', async () => {
    const rig = new Rig();
    const devices = { 1: new LiteralDevice(), 3: new LiteralDevice({}, { strict: true }) };
    rig.answer = (unit, pdu) => devices[unit]?.answer(pdu);
    assert.deepEqual(await rig.run(scanBus(rig.bus, { to: '4' })), [
      { unit: 1, model: 'unknown' },
      { unit: 3, model: 'unknown' },
    ]);
  });

  it('finds nobody where a gateway answers for the absent', async () => {
    const rig = new Rig({ transport: 'tcp' });
    rig.answer = (unit, pdu) => Buffer.of(pdu[0] | 0x80, unit % 2 ? 0x0a : 0x0b);
    assert.deepEqual(await rig.run(scanBus(rig.bus, { to: 4 })), []);
  });

  it('leaves a К-3201’s pulses to its poller', async () => {
    const rig = new Rig();
    const { device, simulated } = rig.simulate('k3201');
    await rig.run(device.readState());
    simulated.set({ 'pulses.di7': true });
    const before = rig.requests.length;
    await rig.run(scanBus(rig.bus, { to: 2 }));
    assert.ok(rig.requests.slice(before).every(({ pdu }) => ![0x0c, 0x0e].includes(pdu.readUInt16BE(1))));
    assert.equal((await rig.run(device.readState())).pulses.di7, true);
  });

  it('shares the line with polls, and adds no unit to the report', async () => {
    const rig = new Rig();
    let states = 0;
    new Poller(rig.simulate('rs80').device).states.listen(() => states++);
    await rig.run(scanBus(rig.bus, { from: 10, to: 29 }));
    assert.ok(states >= 9, `${states} states in ten seconds`);
    assert.deepEqual(
      reportOn(rig.bus).units.map(({ unit }) => unit),
      [1],
    );
  });

  it('reports progress, allows no second one, and can be cancelled', async () => {
    const rig = lineOfFive();
    const cancel = new AbortController();
    const progress = [];
    const onProgress = (step) => progress.push(step) === 3 && cancel.abort();
    const scan = scanBus(rig.bus, { signal: cancel.signal, onProgress });
    await assert.rejects(scanBus(rig.bus), { code: 'BUSY' });
    await assert.rejects(rig.run(scan), { code: 'CLOSED' });
    assert.deepEqual(progress.at(-1), { unit: 3, done: 3, total: 247, found: FIVE.slice(0, 2) });
  });

  it('refuses a bad range, and fails on a dead link', async () => {
    const rig = new Rig();
    await assert.rejects(scanBus(rig.bus, { from: 9, to: 3 }), { code: 'BAD_INPUT', message: /"to" is 3/ });
    await assert.rejects(scanBus(rig.bus, { to: 256 }), { code: 'BAD_INPUT' });
    rig.dropLink({ staysDown: true });
    await assert.rejects(rig.run(scanBus(rig.bus)), { code: 'LINK_DOWN' });
  });
});
