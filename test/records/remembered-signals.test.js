const assert = require('node:assert/strict');
const { Rig } = require('../support/rig');
const { Feeder, Node } = require('./feed-support');

describe('the signals that a РС83-C remembers', () => {
  let panel;
  const latchEvents = () =>
    panel
      .seen('unacknowledged.di', 'point', 'value', 'previous', 'record')
      .map(([point, value, previous, record]) => [point.slice(15), value, previous, record?.type]);
  beforeEach(async () => {
    panel = new Feeder('rs83c');
    panel.history(6);
    await panel.start().pass(2500);
  });

  it('give one event when a poll sees the latch, and one more each time that they come again', async () => {
    for (let times = 0; times < 3; times++) {
      panel.signal(9);
      await panel.pass(6300);
    }
    const again = ['di9', true, true, 'inputsChanged'];
    assert.deepEqual(latchEvents(), [['di9', true, false, undefined], again, again]);
  });

  it('give one event whichever of the poll and the look comes first', async () => {
    for (let wait = 0; wait < 5000; wait += 130) {
      panel.events.length = 0;
      await panel.pass(wait);
      panel.signal(3);
      await panel.pass(1500);
      panel.acknowledgeAtPanel();
      await panel.pass(1500);
      assert.deepEqual(
        latchEvents().map(([, value]) => value),
        [true, false],
        `after ${wait}`,
      );
    }
  });

  it('are told when they were acknowledged at the panel between two polls, or during a deploy', async () => {
    panel.signal(5);
    panel.acknowledgeAtPanel();
    await panel.pass(6000);
    await panel.stop();
    panel.signal(14);
    panel.record(1);
    await panel.pass(100);
    panel.record(2);
    panel.acknowledgeAtPanel();
    await panel.start().pass(6000);
    const cameAndWent = (name) => [
      [name, true, false, 'inputsChanged'],
      [name, false, true, 'acknowledged'],
    ];
    assert.deepEqual(latchEvents(), [...cameAndWent('di5'), ...cameAndWent('di14')]);
    assert.deepEqual(panel.seen('fault', 'label', 'severity', 'latch'), [
      ['Signal on I1', 'alarm', 'unacknowledged.alarm'],
      ['Signal on I2', 'warning', 'unacknowledged.warning'],
    ]);
  });

  it('do not include an input that sets no latch', async () => {
    panel.signal(4, { latches: false });
    await panel.pass(20_000);
    panel.acknowledgeAtPanel();
    await panel.pass(6000);
    assert.deepEqual(latchEvents(), []);
  });

  for (const order of ['newestFirst', 'oldestFirst', 'inPlace']) {
    it(`include one that comes again during the first reading, ${order}`, async () => {
      panel = new Feeder('rs83c', { order });
      panel.history(250);
      panel.latch(0b100);
      await panel.start().pass(1000);
      panel.signal(3);
      await panel.pass(30_000);
      assert.deepEqual(latchEvents(), [
        ['di3', true, null, undefined],
        ['di3', true, true, 'inputsChanged'],
      ]);
    });
  }
});

describe('what a К-3201 remembers', () => {
  async function started() {
    const rig = new Rig();
    const simulated = rig.simulator.add('k3201', 1);
    const node = new Node(rig, 'k3201').start();
    await rig.clock.advance(1500);
    return { rig, simulated, node };
  }

  for (const polls of [1, 2]) {
    it(`is told once across a deploy, after ${polls} more polls`, async () => {
      const { rig, simulated, node } = await started();
      await rig.clock.advance(1000 * (polls - 1));
      simulated.set({ 'pulses.di4': true });
      await rig.clock.advance(1000);
      await node.stop();
      // As after a restart, only the store is left.
      node.rig = new Rig({}, rig.clock);
      node.rig.answer = rig.answer;
      simulated.set({ 'pulses.di5': true, 'inputs.di6': true });
      await rig.clock.advance(6000);
      node.start();
      await rig.clock.advance(5000);
      assert.deepEqual(node.seen('', 'point', 'previous').sort(), [
        ['inputs.di6', false],
        ['pulses.di4', false],
        ['pulses.di5', false],
      ]);
    });
  }

  it('reaches a node that is deployed while another goes on polling', async () => {
    const { rig, simulated, node } = await started();
    new Node(rig, 'k3201').start();
    await rig.clock.advance(1000);
    await node.stop();
    simulated.set({ 'pulses.di5': true });
    await rig.clock.advance(6000);
    node.start();
    await rig.clock.advance(3000);
    assert.deepEqual(node.seen('', 'point'), [['pulses.di5']]);
  });
});
