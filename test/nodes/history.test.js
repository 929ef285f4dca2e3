const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const bus = { id: 'bus', type: 'substation-bus', transport: 'simulator' };
const relay = { id: 'relay', type: 'rs80', name: 'Feeder', bus: 'bus', interval: 50, control: 'direct' };

describe('the points node', () => {
  afterEach(() => Flow.stop());

  it('sends a message for each point, a list, or a batch with the events too', async () => {
    const formats = ['messages', 'list', 'influx'];
    const nodes = formats.map((format) => ({
      id: format,
      type: 'substation-points',
      format,
      points: 'primary.ia',
    }));
    const flow = await Flow.start([bus, { ...relay, wires: [formats, formats] }, ...nodes]);
    const { topic, payload, point, device } = await flow.message('messages', 1);
    assert.deepEqual([topic, payload, device.name], ['rs80/1/primary/ia', point.value, 'Feeder']);
    assert.deepEqual((await flow.message('list', 1)).payload, [point]);
    assert.deepEqual((await flow.message('influx', 1)).payload[0].fields, {
      'primary.ia': payload,
      quality: 'good',
    });
    flow.send('relay', { command: 'acknowledge', user: 'dispatcher' });
    const [event] = (await flow.message('influx', 1, (msg) => msg.payload[0].measurement === 'events'))
      .payload;
    assert.deepEqual(event.tags, {
      kind: 'audit',
      device: 'rs80/1',
      point: 'audit.acknowledge',
      value: 'accepted',
    });
    assert.equal(event.fields.user, 'dispatcher');
    assert.deepEqual(flow.errors, []);
  });

  it('shows that its patterns fit nothing', async () => {
    const points = { id: 'points', type: 'substation-points', points: 'primary.la' };
    const flow = await Flow.start([bus, { ...relay, wires: [['points']] }, points]);
    await flow.status('points', ({ fill, text }) => fill === 'yellow' && text === 'no point fits');
  });
});

describe('the log node', () => {
  const folder = tempFolder();
  afterEach(() => Flow.stop());
  const log = { id: 'log', type: 'substation-log' };

  it('knows of a trip, and of who acknowledged it, after a restart', async () => {
    const nodes = [
      bus,
      { ...relay, wires: [['alarms'], ['alarms', 'log']] },
      { id: 'alarms', type: 'substation-alarms', wires: [[], ['log']] },
      { id: 'simulator', type: 'substation-simulator', bus: 'bus', unit: 1 },
      log,
    ];
    let flow = await Flow.start(nodes, { userDir: folder.path });
    const find = async (payload) => (await flow.ask('log', { command: 'query', payload }, 1)).payload;
    await flow.message('relay', 1);
    flow.send('simulator', { command: 'fault' });
    await eventually(async () => (await find({ kind: 'fault' })).length);
    await flow.ask('alarms', { command: 'acknowledge', _client: { user: { username: 'operator' } } }, 1);
    await flow.ask('relay', { command: 'syncClock', user: 'engineer' }, 3);
    await eventually(async () => (await find('engineer')).length);
    await Flow.stop();

    flow = await Flow.start([log], { userDir: folder.path });
    const users = async (query) => [
      ...new Set((await find(query)).map(({ value, user }) => `${value} ${user}`)),
    ];
    assert.deepEqual(await users({ kind: 'alarm', text: 'raised' }), ['raised null']);
    assert.deepEqual(await users({ device: 'Feeder', text: 'operator' }), ['acknowledged operator']);
    assert.deepEqual(await users({ kind: 'audit', device: 'rs80/1' }), ['refused engineer']);
    assert.ok((await find({ device: 'rs80/1' })).every(({ simulated }) => simulated));
    await flow.status('log', ({ fill }) => fill === 'green');
  });

  it('is red, and tells Catch, while it cannot write', async () => {
    const flow = await Flow.start([{ ...log, directory: __filename }]);
    assert.equal((await flow.error()).error.code, 'STORAGE');
    await flow.status('log', ({ fill }) => fill === 'red');
    assert.equal((await flow.ask('log', { payload: 5 }, 1)).error.code, 'BAD_INPUT');
  });
});
