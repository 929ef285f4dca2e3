const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { AlarmManager } = require('#src/index');
const { Handover } = require('#src/storage/handover');
const { RELAY } = require('../support/alarm-desk');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { VirtualClock } = require('../support/virtual-clock');
const { eventually } = require('../support/wait');

describe('a sender whose receiver cannot write', () => {
  const folder = tempFolder();
  afterEach(() => Flow.stop());

  for (const [way, between] of Object.entries({
    'link nodes': { type: 'link out', links: ['in'] },
    'a Link Call': { type: 'link call', links: ['in'], timeout: '30' },
  })) {
    it(`still has the trip after a restart, with ${way} between the two`, async () => {
      writeFileSync(join(folder.path, 'blocked'), '');
      const start = (directory) =>
        Flow.start(
          [
            { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200 },
            { id: 'sim', type: 'substation-simulator', bus: 'bus' },
            { id: 'relay', type: 'rs80', bus: 'bus', interval: 50, wires: [[], ['between']] },
            { id: 'between', ...between },
            { id: 'in', type: 'link in', links: ['between'], wires: [['log']] },
            { id: 'log', type: 'substation-log', directory },
          ],
          { userDir: folder.path },
        );
      let flow = await start('blocked/log');
      await flow.message('relay', 1);
      await flow.ask('sim', { command: 'fault', payload: { reclose: 'none' } }, 1);
      await flow.message('relay', 2, ({ payload }) => payload.point === 'fault');
      await Flow.stop();
      flow = await start('log');
      const faults = async () =>
        (await flow.ask('log', { command: 'query', payload: { kind: 'fault' } }, 1)).payload;
      await eventually(async () => (await faults()).length > 0);
      assert.deepEqual(
        (await faults()).map(({ value }) => value),
        ['overcurrent1'],
      );
    });
  }

  it('repeats nothing that an alarm list has forgotten, however busy a point was meanwhile', async () => {
    const clock = new VirtualClock();
    const list = new AlarmManager({}, { clock });
    const handover = new Handover({
      ...{ clock, send: (message) => list.take(message), untilStored: () => new Promise(() => {}) },
      isRoutine: ({ payload }) => payload.severity === 'info',
    });
    let count = 0;
    const send = (point, value, severity) =>
      handover.add({
        topic: 'rs80/1',
        device: RELAY,
        eventId: `${++count}`,
        payload: { point, value, severity },
      });
    send('door', true, 'alarm');
    send('door', false, 'info');
    list.operate('acknowledge');
    for (let pulse = 0; pulse < 6000; pulse++) send('inputs.di1', pulse % 2 === 0, 'info');
    assert.equal(handover.items[0].payload.point, 'door');
    for (const message of handover.items) list.take(message);
    assert.deepEqual(list.alarms, []);
  });

  it('sends and confirms every one of 10,000 messages that come at once', async () => {
    const [sent, confirmed] = [[], []];
    const parts = {
      clock: new VirtualClock(),
      ready: async () => {},
      untilStored: async () => true,
      isRoutine: () => true,
    };
    const handover = new Handover({ ...parts, send: (item) => sent.push(item) });
    handover.confirmed.listen((items) => confirmed.push(...items));
    for (let item = 0; item < 10_000; item++) handover.add(item);
    await parts.clock.advance(0);
    assert.deepEqual([sent.length, confirmed], [10_000, sent]);
  });
});
