const assert = require('node:assert/strict');
const fc = require('fast-check');
const { readJournal, SubstationError } = require('#src/index');
const { Feeder, Node } = require('./feed-support');

const refuse = (pdu) => Buffer.of(pdu[0] | 0x80, 1);
const lose = () => undefined;

/** A relay with an earlier trip whose latch stands. */
async function started(config, options) {
  const feeder = new Feeder('rs80', options);
  feeder.history(3);
  feeder.latch(1);
  await feeder.start(config).pass(2500);
  return feeder;
}

describe('the fault event of a РС80', () => {
  it('comes for a trip under a standing latch, with the journal’s own record, and not for history', async () => {
    const feeder = await started({ emit: 'change' });
    const polls = [];
    feeder.poller.states.listen(({ timestamp }) => polls.push(timestamp));
    feeder.record(1, 7200.25);
    await feeder.pass(20_000);
    const record = (await feeder.rig.run(readJournal(feeder.device, 'faults'))).at(-1);
    assert.deepEqual(
      feeder.events.filter(({ point }) => point === 'fault'),
      [
        {
          timestamp: polls[0],
          time: '2025-11-30T12:00:00.250+02:00',
          point: 'fault',
          value: 'overcurrent1',
          previous: null,
          label: 'Overcurrent 1 trip',
          severity: 'alarm',
          active: true,
          latch: 'unacknowledged.overcurrent1',
          record,
        },
      ],
    );
  });

  it('has the severity of its code', async () => {
    const feeder = await started();
    const codes = {
      alarm: [2, 5, 17, 18, 21, 22, 25, 26, 33, 77, 140],
      warning: [160],
      info: [16, 19, 20, 23, 24, 27],
    };
    for (const code of Object.values(codes).flat()) feeder.record(code);
    await feeder.pass(20_000);
    assert.deepEqual(
      feeder.seen('fault', 'severity', 'record').map(([severity, { code }]) => [severity, code]),
      Object.entries(codes).flatMap(([severity, list]) => list.map((code) => [severity, code])),
    );
  });

  it('costs a quiet poll nothing', async () => {
    const feeder = await started();
    feeder.rig.requests.length = 0;
    await feeder.pass(25_000);
    assert.deepEqual(
      feeder.rig.requests.filter(({ pdu }) => pdu[0] !== 3 || (pdu.readUInt16BE(3) === 1 && pdu[2] === 0x1c)),
      [],
    );
  });

  it('comes once, and not for history, on nodes that still wait for their first look', async () => {
    const feeder = new Feeder('rs80', { bus: { baudRate: 921_600 } });
    feeder.history(3);
    const nodes = Array.from({ length: 100 }, () => new Node(feeder.rig, 'rs80').start());
    const polled = new Set();
    for (const node of nodes) node.poller.states.listen(() => polled.add(node));
    await feeder.rig.clock.until(() => polled.size === nodes.length);
    feeder.record(1);
    await feeder.pass(30_000);
    for (const node of nodes) assert.deepEqual(node.seen('fault', 'value'), [['overcurrent1']]);
  });

  it('comes from an occasional look if the counter stands still', async () => {
    const feeder = await started();
    feeder.counts = false;
    feeder.record(1);
    await feeder.pass(31_000);
    assert.deepEqual(feeder.faults, ['overcurrent1']);
  });

  it('comes from that look on an overloaded line too, where it takes less from the polls', async () => {
    const feeder = new Feeder('rs80');
    feeder.rig.deliver = (reply) => feeder.rig.emit(reply, 60);
    feeder.history(3);
    await feeder.start({ interval: 10 }).pass(40_000);
    feeder.counts = false;
    feeder.record(1);
    await feeder.pass(60_000);
    assert.deepEqual(feeder.faults, []);
    await feeder.pass(61_000);
    assert.deepEqual(feeder.faults, ['overcurrent1']);
  });

  it('follows a read when the interval is 0, and nothing is sent without one', async () => {
    const feeder = await started({ interval: 0 });
    assert.deepEqual(feeder.rig.requests, []);
    await feeder.rig.run(feeder.poller.read());
    await feeder.pass(100_000);
    feeder.record(18);
    await feeder.rig.run(feeder.poller.read());
    await feeder.pass(2000);
    assert.deepEqual(feeder.faults, ['autoreclose1Failed']);
  });

  it('comes on both of two nodes', async () => {
    const feeder = await started();
    const other = new Node(feeder.rig, 'rs80').start({ interval: 3000 });
    await feeder.pass(4000);
    feeder.record(1);
    await feeder.pass(15_000);
    assert.equal(feeder.faults.length, 1);
    assert.deepEqual(other.seen('fault', 'record'), feeder.seen('fault', 'record'));
  });

  for (const order of ['newestFirst', 'oldestFirst', 'inPlace']) {
    it(`comes once whenever in the first reading the trip falls, and polls go on, ${order}`, async () => {
      for (let at = 200; at < 2400; at += 150) {
        const feeder = new Feeder('rs80', { order });
        feeder.rig.deliver = (reply) => feeder.rig.emit(reply, 60);
        feeder.history(140);
        const polls = [];
        feeder.start({ interval: 500 }).poller.states.listen(() => polls.push(feeder.rig.clock.now()));
        await feeder.rig.run(feeder.poller.read());
        await feeder.pass(at - 200);
        feeder.record(2);
        await feeder.pass(12_000);
        assert.deepEqual([feeder.faults, feeder.seen('gap', 'value')], [['instantaneous1'], []], `at ${at}`);
        assert.ok(polls.every((time, index) => time - (polls[index - 1] ?? time) < 1000));
      }
    });
  }

  for (const [name, reply] of Object.entries({ refused: refuse, lost: lose })) {
    it(`comes without its record if that is ${name}, and not again with it`, async () => {
      const feeder = await started();
      feeder.journalReply = reply;
      feeder.latch(0b11);
      for (const code of [2, 16, 18]) feeder.record(code);
      await feeder.pass(6000);
      const unread = ['instantaneous1, unread', 'unknown, unread', 'autoreclose1Failed, unread'];
      assert.deepEqual([feeder.faults, feeder.seen('fault', 'time').flat()], [unread, [null, null, null]]);
      await feeder.pass(60_000);
      await feeder.stop();
      feeder.journalReply = undefined;
      feeder.record(2);
      await feeder.start().pass(60_000);
      assert.deepEqual(feeder.faults, [...unread, 'instantaneous1']);
      assert.deepEqual([feeder.seen('quality'), feeder.problems.length], [[], 1]);
    });
  }

  it('comes with a gap if the relay counts a fault and keeps no record', async () => {
    const feeder = await started();
    feeder.set(0x1c, 4);
    await feeder.pass(6000);
    assert.deepEqual(feeder.faults, ['overcurrent1, unread']);
    assert.deepEqual(feeder.seen('gap', 'value', 'severity'), [['missing', 'warning']]);
  });

  it('does not come when the counter is reset', async () => {
    const feeder = await started();
    feeder.set(0x1c, 0);
    await feeder.pass(20_000);
    assert.deepEqual([feeder.faults, feeder.seen('gap')], [[], []]);
  });

  it('comes only for the records when the counter was reset and has counted again', async () => {
    const feeder = await started();
    feeder.record(2);
    feeder.set(0x1c, 1);
    await feeder.pass(20_000);
    assert.deepEqual([feeder.faults, feeder.seen('gap', 'value')], [['instantaneous1'], [['missing']]]);
  });

  it('comes, and no poll fails, behind a gateway that never passes the journal’s function', async () => {
    const feeder = new Feeder('rs80', { bus: { timeout: 50 } });
    feeder.journalReply = lose;
    const nodes = [feeder.start({ interval: 300 }), new Node(feeder.rig, 'rs80').start({ interval: 300 })];
    const failures = [];
    for (const { poller } of nodes) poller.reports.listen(({ error }) => error && failures.push(error));
    await feeder.pass(45_000);
    feeder.record(1);
    await feeder.pass(1000);
    assert.deepEqual([feeder.faults, failures], [['overcurrent1, unread'], []]);
  });

  it('gives a gap, and no old faults, for another relay or a damaged file', async () => {
    const feeder = await started();
    await feeder.stop();
    feeder.set(0x0d, 78);
    feeder.relay.faults.clear();
    feeder.history(20);
    await feeder.start().pass(20_000);
    await feeder.stop();
    feeder.store.load = async () => ({ problem: new SubstationError('STORAGE', 'Damaged.') });
    await feeder.start().pass(20_000);
    assert.deepEqual([feeder.faults, feeder.seen('gap', 'value').flat()], [[], ['cleared', 'storage']]);
  });

  it('waits for its receiver, also past its own end', async () => {
    const feeder = await started();
    await feeder.stop();
    const ready = (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve));
    await feeder.start({}, { ready }).pass(2000);
    feeder.record(1);
    await feeder.pass(3000);
    await feeder.stop();
    assert.deepEqual([feeder.faults, feeder.rig.clock.pendingTimers], [[], 0]);
    await feeder.start().pass(20_000);
    assert.deepEqual(feeder.faults, ['overcurrent1']);
  });

  it('comes once for each record, whatever outages and deploys fall between', function () {
    this.timeout(120_000);
    const action = fc.constantFrom(
      'trip',
      'trip',
      'reclose',
      'deploy',
      'offline',
      'refused',
      'lost',
      'well',
      'well',
    );
    const steps = fc.array(fc.tuple(action, fc.constantFrom(0, 20, 150, 700, 3000)), {
      minLength: 4,
      maxLength: 14,
    });
    const order = fc.constantFrom('newestFirst', 'oldestFirst', 'inPlace');
    const play = async (chosen, order, history) => {
      const feeder = new Feeder('rs80', { order });
      feeder.history(history);
      await feeder.rig.run(feeder.start().poller.read());
      const written = [];
      for (const [name, pause] of chosen) {
        if (name === 'trip') feeder.record(1, undefined, written.push('overcurrent1'));
        else if (name === 'reclose') feeder.record(18, undefined, written.push('autoreclose1Failed'));
        else if (name === 'deploy') await feeder.stop().then(() => feeder.start());
        else
          Object.assign(feeder, {
            isOffline: name === 'offline',
            journalReply: { refused: refuse, lost: lose }[name],
          });
        await feeder.pass(pause + 10);
      }
      Object.assign(feeder, { isOffline: false, journalReply: undefined });
      await feeder.pass(65_000);
      const told = feeder.seen('fault', 'value').flat();
      assert.deepEqual(
        told,
        written.map((type, index) => (told[index] === 'unknown' ? 'unknown' : type)),
      );
      assert.deepEqual(feeder.seen('gap', 'value'), []);
    };
    return fc.assert(fc.asyncProperty(steps, order, fc.constantFrom(0, 3, 97, 130), play), {
      seed: Number(process.env.SEED ?? 80),
      numRuns: Number(process.env.RUNS ?? 30),
    });
  });
});
