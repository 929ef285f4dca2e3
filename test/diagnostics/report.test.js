const assert = require('node:assert/strict');
const { Poller, reportOn, traceBus } = require('#src/index');
const { bytes } = require('../support/bytes');
const { Flow } = require('../support/flow');
const { Rig } = require('../support/rig');

async function reportAfterPolling(deliver) {
  const rig = new Rig();
  new Poller(rig.simulate('rs83c').device);
  if (deliver) rig.deliver = (reply) => deliver(rig, reply);
  await rig.clock.advance(9500);
  return reportOn(rig.bus);
}

describe('a bus report', () => {
  it('counts requests and times replies on a sound line', async () => {
    const { link, load, waiting, echo, units } = await reportAfterPolling();
    assert.deepEqual(link, { name: 'the test line', transport: 'serial', state: 'up', cause: null });
    // Twelve requests of 5 ms, each with a gap of 4 ms, in 9.5 s.
    assert.deepEqual([load, waiting, echo], [1.1, 0, false]);
    assert.deepEqual(units, [
      {
        unit: 1,
        state: 'online',
        requests: 12,
        replies: 12,
        timeouts: 0,
        badFrames: 0,
        exceptions: 0,
        doubleReplies: 0,
        replyTime: { last: 5, mean: 5, max: 5 },
        trouble: null,
      },
    ]);
  });

  const TROUBLES = {
    silence: [() => {}, /power/],
    garbage: [(rig) => rig.emit(bytes('F8 80 78 E0 00 F8 1E'), 5), /speed, the parity/],
    badCrc: [
      (rig, reply) =>
        rig.emit(
          reply.map((byte, index) => (index === 4 ? byte ^ 0x55 : byte)),
          5,
        ),
      /two devices/,
    ],
    cutShort: [(rig, reply) => rig.emit(reply.subarray(0, 5), 5), /halfway/],
    twoDevices: [(rig, reply) => [5, 7].forEach((delay) => rig.emit(reply, delay)), /address of its own/],
  };
  for (const [kind, [deliver, advice]] of Object.entries(TROUBLES)) {
    it(`tells ${kind} from the other troubles`, async () => {
      const [unit] = (await reportAfterPolling(deliver)).units;
      assert.equal(unit.trouble.kind, kind);
      assert.match(unit.trouble.advice, advice);
      assert.equal(unit.timeouts > 0, kind === 'silence');
    });
  }
});

describe('a trace', () => {
  it('shows frames in hex, but not a password or its echo', async () => {
    const rig = new Rig();
    const access = rig.open('alfalog', { unit: 17 }).access({ priority: 'command' });
    rig.answer = (unit, pdu) => (pdu[0] === 3 ? bytes('03 02 00 0A') : pdu.subarray(0, 5));
    const lines = [];
    traceBus(rig.bus, ({ direction, hex }) => lines.push([direction, hex]));
    await rig.run(access.read('holding', 0, 1));
    rig.deliver = (reply, { frame }) => rig.emit(Buffer.concat([frame, reply]), 5);
    await rig.run(access.writeRegisters(0x06a5, [0x3132, 0x3334], { isSecret: true }));
    assert.deepEqual(lines, [
      ['sent', '11 03 00 00 00 01 86 9A'],
      ['received', '11 03 02 00 0A F9 80'],
      ['sent', null],
      ['received', null],
    ]);
  });
});

describe('substation-diagnostics', () => {
  afterEach(Flow.stop);

  const start = (more) =>
    Flow.start([
      { id: 'bus', type: 'substation-bus', transport: 'simulator', timeout: 50 },
      { id: 'relay', type: 'rs80', bus: 'bus', unit: 2, interval: 50 },
      { id: 'diag', type: 'substation-diagnostics', bus: 'bus', ...more },
    ]);

  it('reports on input and at its interval', async () => {
    const flow = await start({ interval: '20' });
    const { topic, device } = await flow.message(
      'diag',
      1,
      ({ payload }) => payload.units[0]?.state === 'online',
    );
    assert.deepEqual(
      [topic, device],
      ['diagnostics', { model: null, unit: null, name: '', simulated: true }],
    );
    assert.equal((await flow.ask('diag', {}, 1)).payload.link.state, 'up');
  });

  it('scans, and cancels a scan', async () => {
    const flow = await start();
    const { payload } = await flow.ask('diag', { command: 'scan', payload: { from: 1, to: 3 } }, 1);
    assert.deepEqual(payload, [{ unit: 2, model: 'rs80' }]);
    const long = flow.ask('diag', { command: 'scan' }, 1);
    await flow.message('diag', 2, (msg) => msg.payload.total === 247);
    flow.send('diag', { command: 'cancel' });
    assert.equal((await long).error.code, 'CLOSED');
  });

  it('traces only when told to', async () => {
    const flow = await start();
    await flow.message('relay', 1);
    assert.deepEqual(flow.output('diag', 2), []);
    flow.send('diag', { command: 'trace', payload: 'on' });
    const { topic } = await flow.message('diag', 2, ({ payload }) =>
      payload.hex.startsWith('02 03 00 14 00 3F'),
    );
    assert.equal(topic, 'diagnostics/trace');
  });
});
