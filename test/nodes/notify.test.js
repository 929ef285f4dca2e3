const assert = require('node:assert/strict');
const { mkdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');

const DOOR = { topic: 'hall', payload: { point: 'door', value: true, severity: 'alarm', label: 'Door' } };
const STEPS = [{ after: 0, to: 'duty' }];

describe('the notify node', () => {
  const folder = tempFolder();
  afterEach(() => Flow.stop());
  const start = (nodes) => Flow.start(nodes, { userDir: folder.path });
  const list = (more) => ({ id: 'list', type: 'substation-alarms', wires: [[], ['notify']], ...more });
  const notify = (more) => ({ id: 'notify', type: 'substation-notify', steps: STEPS, gather: 0, ...more });

  it('names the station and the bay in the list’s language, with a record that the list does not show', async () => {
    const flow = await start([
      {
        id: 'station',
        type: 'substation-station',
        isConfig: true,
        name: 'Северная',
        sheet: 'name,relay\nФидер 7,rs80/1',
      },
      { id: 'bus', type: 'substation-bus', transport: 'simulator', station: 'station' },
      { id: 'relay', type: 'rs80', bus: 'bus', unit: 1, interval: 50, wires: [['list'], ['list']] },
      { id: 'simulator', type: 'substation-simulator', bus: 'bus', unit: 1 },
      list({ language: 'ru', wires: [[], ['out']] }),
      { id: 'out', type: 'link out', links: ['in'] },
      { id: 'in', type: 'link in', wires: [['notify']] },
      notify({ gather: 0.6, wires: [[], ['list']] }),
    ]);
    await flow.status('notify', ({ fill, text }) => fill === 'green' && text === 'готов');
    await flow.message('relay', 1);
    flow.send('simulator', { command: 'fault', payload: {} });
    const { payload, code, to, device } = await flow.message('notify', 1);
    assert.match(payload, /^Северная, Фидер 7: МТЗ1 работа в [\d:.]{12}, фаз\S+ \S+, \d+ А\nОтветьте/);
    assert.deepEqual([to, device.simulated], ['duty', true]);
    const answer = await flow.ask('notify', { command: 'reply', payload: code, user: 'engineer' }, 2);
    assert.deepEqual([answer.command, answer.user], ['acknowledge', 'engineer']);
    await flow.message('list', 2, ({ payload }) => payload.user === 'engineer');
  });

  it('catches up with what the list did while it was not running', async () => {
    const steps = [...STEPS, { after: 0.4, to: 'chief' }];
    const flow = await start([list()]);
    flow.send('list', DOOR);
    await flow.message('list', 2);
    await flow.deploy([list(), notify({ steps })]);
    await flow.message('notify', 1);
    await flow.deploy([list(), notify({ steps, d: true })]);
    await flow.ask('list', { command: 'acknowledge', user: 'dispatcher' }, 1);
    await flow.deploy([list(), notify({ steps })]);
    await flow.message('notify', 1, ({ payload }) =>
      payload.startsWith('Acknowledged by dispatcher\nhall: Door'),
    );
    assert.deepEqual(
      flow.output('notify', 1).map(({ to }) => to),
      ['duty', 'duty'],
    );
  });

  it('keeps to a filter, but for a trip that came while it was disabled', async () => {
    const event = (unit) => ({
      device: { model: 'rs80', unit },
      payload: { point: 'trip.overcurrent1', value: true },
    });
    // This node sends nothing on its third output.
    const nodes = (d) => [
      list({ wires: [[], ['filter']] }),
      { id: 'filter', type: 'substation-points', wires: [[], [], ['notify']] },
      notify({ d }),
    ];
    const flow = await start(nodes(false));
    await flow.status('notify', ({ fill }) => fill === 'green');
    flow.send('list', event(1));
    await flow.message('list', 1, ({ payload }) => payload.length === 1);
    await flow.deploy(nodes(true));
    flow.send('list', DOOR);
    flow.send('list', event(2));
    await flow.message('list', 1, ({ payload }) => payload.length === 3);
    await flow.deploy(nodes(false));
    const { alarms } = await flow.message('notify', 1);
    assert.deepEqual(
      alarms.map(({ id }) => id),
      ['rs80/2/trip/overcurrent1'],
    );
  });

  it('is not green without a list, or without its file, and refuses what is not for it', async () => {
    const flow = await start([notify()]);
    await flow.status('notify', ({ text }) => text === 'no alarm list');
    for (const msg of [{ payload: 'text' }, { command: 'reply', payload: 'K7M2XP' }, { command: 'failed' }])
      assert.equal((await flow.ask('notify', msg, 2)).error.code, 'BAD_INPUT');
    await Flow.stop();

    const userDir = join(folder.path, 'other');
    mkdirSync(join(userDir, 'substation'), { recursive: true });
    writeFileSync(join(userDir, 'substation/substation-notify'), '');
    const failing = await Flow.start([list(), notify()], { userDir });
    await failing.error(({ error }) => error.code === 'STORAGE');
    failing.send('list', DOOR);
    await failing.message('notify', 1);
    await failing.status('notify', ({ fill }) => fill === 'red');
    assert.ok(!failing.statuses.some(({ id, fill }) => id === 'notify' && fill === 'green'));
  });
});
