const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { eventually } = require('../support/wait');

const bus = { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200 };
const simulator = { id: 'sim', type: 'substation-simulator', bus: 'bus' };
const screen = { id: 'screen', type: 'substation-screen', allowControl: true };
const device = (type, more) => ({
  id: 'relay',
  type,
  bus: 'bus',
  interval: 50,
  wires: [['screen']],
  ...more,
});

describe('a screen node', () => {
  let flow, key;
  async function start(...nodes) {
    flow = await Flow.start([bus, simulator, ...nodes]);
    ({ key } = await eventually(async () => (await askScreen(flow, 'devices')).payload[0]));
  }
  afterEach(() => Flow.stop());
  const ask = (command, page, more) => askScreen(flow, command, { key, ...more }, { page });
  const events = (test) => flow.output('relay', 2).flatMap(({ payload }) => (test(payload) ? payload : []));

  it('lists a second РС83-C fault under a standing latch', async () => {
    await start(device('rs83c'), screen);
    const marks = new Set();
    for (const count of [1, 2]) {
      await flow.ask('sim', { command: 'fault', payload: { current: 0.2 } }, 1);
      await eventually(() => events(({ point }) => point === 'fault').length === count);
      await eventually(async () => (await ask('device')).payload.troubles.length > 0);
      marks.add((await ask('device')).payload.records);
      assert.deepEqual([(await ask('faults')).payload.length, marks.size], [count, count]);
    }
  });

  for (const control of ['select', 'direct']) {
    it(`lets only the page that selected confirm, and audits the other, with control: ${control}`, async () => {
      await start(device('rs80', { control }), screen);
      const target = { target: 'breakerOpen' };
      assert.equal((await ask('control', 'one', target)).failure.code, 'NOT_SELECTED');
      assert.equal((await ask('select', 'one', target)).failure, undefined);
      await ask('cancel', 'two');
      const isOwn = async (page) => (await ask('device', page)).payload.selection?.isOwn;
      assert.deepEqual([await isOwn('one'), await isOwn('two')], [true, false]);
      assert.equal((await ask('control', 'two', target)).failure.code, 'NOT_SELECTED');
      assert.equal((await ask('control', 'one', target)).payload.accepted, true);
      assert.equal((await ask('control', 'one', target)).failure.code, 'NOT_SELECTED');
      const outcomes = () => events(({ point }) => point === 'audit.control').map(({ value }) => value);
      await eventually(() => outcomes().length === 4);
      assert.deepEqual(
        [outcomes(), await isOwn('one')],
        [['refused', 'refused', 'accepted', 'refused'], undefined],
      );
    });
  }

  it('does not let a page confirm what a wire has selected since', async () => {
    await start(device('rs80', { control: 'select' }), screen);
    const payload = { target: 'breakerOpen', value: true };
    await ask('select', 'one', payload);
    await flow.ask('relay', { command: 'select', payload }, 3);
    assert.equal((await ask('control', 'one', payload)).failure.code, 'NOT_SELECTED');
    assert.equal((await flow.ask('relay', { command: 'control', payload }, 3)).payload.accepted, true);
  });

  it('has every command refused and audited while control from the page is off', async () => {
    await start(device('rs80', { control: 'direct' }), { ...screen, allowControl: false });
    for (const command of ['select', 'control', 'reset'])
      assert.equal((await ask(command, 'one', { target: 'breakerOpen' })).failure.code, 'NOT_ALLOWED');
    await eventually(() => events(({ value }) => value === 'refused').length === 3);
    assert.deepEqual(flow.output('relay', 3), []);
  });
});
