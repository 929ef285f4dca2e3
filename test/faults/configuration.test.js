const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { pollsOn, relay } = require('../support/link-scenarios');

const bus = (more) => ({ id: 'bus', type: 'substation-bus', transport: 'simulator', ...more });

describe('in Node-RED', () => {
  afterEach(Flow.stop);

  const BAD = [
    ['the bus is missing', 'bus', {}, { bus: 'gone' }],
    ['no bus is chosen', 'bus', {}, { bus: '' }],
    ['the path is blank', 'path', { transport: 'serial', path: ' ' }],
    ['the host is absent', 'host', { transport: 'tcp' }],
    ['the host’s ${ENV} is unset', 'host', { transport: 'tcp', host: '${SUBSTATION_UNSET}' }],
    ['the unit’s ${ENV} is unset', 'unit', {}, { unit: '${SUBSTATION_UNSET}' }],
    ['the unit is blank', 'unit', {}, { unit: '' }],
    ['the unit is the broadcast address', 'unit', {}, { unit: 0 }],
    ['the transport is unknown', 'transport', { transport: 'udp' }],
    ['the speed is no number', 'baudRate', { baudRate: 'fast' }],
    ['the zone is unknown', 'timezone', { timezone: 'Mars/Olympus' }],
    ['the interval is negative', 'interval', {}, { interval: -1 }],
    ['the byte order is unknown', 'byteOrder', {}, { type: 'alfalog', byteOrder: 'ACBD' }],
  ];
  for (const [scenario, property, busChange, nodeChange] of BAD) {
    it(`${scenario}: BAD_CONFIG names it, in red, and so does each input`, async () => {
      const flow = await Flow.start([bus(busChange), relay(1, nodeChange)]);
      const { error } = await flow.error();
      assert.equal(error.code, 'BAD_CONFIG');
      assert.ok(error.message.includes(`"${property}"`), error.message);
      await flow.status('relay1', ({ fill, text }) => fill === 'red' && text.includes(property));
      assert.equal((await flow.ask('relay1', {}, 1)).error.code, 'BAD_CONFIG');
      assert.notEqual(flow.node('bus').line.link?.state, 'up');
    });
  }

  it('numbers arrive as strings from ${ENV}, and unused fields may be blank', async () => {
    process.env.SUBSTATION_UNIT = '7';
    const flow = await Flow.start([
      bus({ baudRate: '19200', path: '', host: '', port: '', timezone: '' }),
      relay(1, { unit: '${SUBSTATION_UNIT}' }),
    ]);
    delete process.env.SUBSTATION_UNIT;
    assert.equal((await flow.message('relay1', 1)).device.unit, 7);
  });

  it('a downstream node changes a message: our state is unharmed', async () => {
    const flow = await Flow.start([bus(), relay(1, { emit: 'change', deadband: 100, interval: 10 })]);
    const node = flow.node('relay1');
    const send = node.send.bind(node);
    node.send = (outputs) => {
      send(structuredClone(outputs));
      const [msg] = outputs.filter(Boolean);
      Object.assign(msg.device, { unit: 99 });
      Object.assign(msg.payload.trip, { overcurrent1: true });
      delete msg.payload.primary;
    };
    await flow.message('relay1', 1);
    const { device, payload } = await flow.ask('relay1', {}, 1);
    assert.deepEqual(
      [device.unit, payload.trip.overcurrent1, typeof payload.primary.ia],
      [1, false, 'number'],
    );
    assert.deepEqual(flow.output('relay1', 2), []);
  });

  it('a node closes while inputs wait: each ends with CLOSED', async () => {
    const nodes = [
      bus({ timeout: 60_000 }),
      relay(1),
      { id: 'sim', type: 'substation-simulator', bus: 'bus' },
    ];
    const flow = await Flow.start(nodes);
    await pollsOn(flow, 'relay1', 1);
    await flow.ask('sim', { command: 'offline' }, 1);
    const outcomes = ['read', 'identify'].map((command) => flow.ask('relay1', { command }, 1));
    await flow.deploy([nodes[0], nodes[2]], 'nodes');
    assert.deepEqual(
      (await Promise.all(outcomes)).map(({ error }) => error.code),
      ['CLOSED', 'CLOSED'],
    );
  });

  it('the port is missing at start: the status names the cause', async () => {
    const flow = await Flow.start([bus({ transport: 'serial', path: '/nonexistent/busy-lock' }), relay(1)]);
    await flow.status('relay1', ({ fill, text }) => fill === 'red' && text === 'port not found');
    assert.match((await flow.error()).error.message, /Check the path/);
  });
});
