const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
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

  it('gives each fault of one poll a row of its own in InfluxDB, in order, and the same row if it comes again', async () => {
    const flow = await Flow.start([{ id: 'influx', type: 'substation-points', format: 'influx' }]);
    const timestamp = '2026-03-05T12:00:09.000Z';
    const values = ['overcurrent1', 'autoreclose1Operated', 'overcurrent1', 'autoreclose1Failed'];
    const timesFor = async (topic, timeOf) => {
      const times = [];
      for (const index of [0, 1, 2, 3, 2]) {
        const payload = { timestamp, time: timeOf(index), point: 'fault', value: values[index] };
        const { payload: rows } = await flow.ask('influx', { topic, payload, eventId: `e${index}` }, 1);
        times.push(rows[0].timestamp - Date.parse(timestamp));
      }
      return times;
    };
    assert.deepEqual(
      await timesFor('a', (index) => `2026-03-05T12:00:0${5 + index}.000Z`),
      [-4000, -3000, -2000, -1000, -2000],
    );
    assert.deepEqual(await timesFor('unread', () => null), [0, 1, 2, 3, 2]);
    assert.deepEqual(await timesFor('wrong clock', () => '2000-01-01T00:00:00.000Z'), [0, 1, 2, 3, 2]);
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

  it('keeps what waits for a failing disk over a deploy, and says so', async () => {
    const blocker = join(folder.path, 'blocked');
    writeFileSync(blocker, '');
    const log = { id: 'log', type: 'substation-log', directory: 'blocked/log' };
    const flow = await Flow.start([log], { userDir: folder.path });
    flow.send('log', { topic: 'door', payload: { point: 'open', value: true } });
    await flow.error();
    await flow.deploy([log]);
    assert.match(flow.logged('warn').join(), /1 entries could not be written .* wait in memory/);
    await flow.deploy([{ ...log, directory: 'another' }]);
    const { payload } = await flow.ask('log', { command: 'query' }, 1);
    assert.deepEqual(
      payload.map(({ point }) => point),
      ['open'],
    );
  });

  it('is red, and tells Catch, while it cannot write', async () => {
    const flow = await Flow.start([{ ...log, directory: __filename }]);
    assert.equal((await flow.error()).error.code, 'STORAGE');
    await flow.status('log', ({ fill }) => fill === 'red');
    assert.equal((await flow.ask('log', { payload: 5 }, 1)).error.code, 'BAD_INPUT');
  });
});
