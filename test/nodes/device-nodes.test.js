const assert = require('node:assert/strict');
const { MODEL_IDS } = require('#src/index');
const { Flow } = require('../support/flow');
const { eventually } = require('../support/wait');

const bus = (more) => ({ id: 'bus', type: 'substation-bus', transport: 'simulator', timeout: 100, ...more });
const device = (type, more) => ({ id: type, type, bus: 'bus', interval: 30, ...more });
const simulator = (more) => ({ id: 'sim', type: 'substation-simulator', bus: 'bus', ...more });

describe('device nodes', () => {
  afterEach(Flow.stop);

  it('give each of the five its own simulated device, and say that it is simulated', async () => {
    const flow = await Flow.start([
      bus(),
      ...MODEL_IDS.map((id, index) => device(id, { unit: `${index + 1}` })),
    ]);
    for (const [index, model] of MODEL_IDS.entries()) {
      const msg = await flow.message(model, 1);
      assert.equal(msg.topic, `${model}/${index + 1}`);
      assert.deepEqual(msg.device, { model, unit: index + 1, name: '', simulated: true });
      assert.equal(msg.payload.quality, 'good');
      assert.doesNotMatch(JSON.stringify(msg.payload), /byteOrderUnknown|NaN/);
      assert.match((await flow.status(model, ({ fill }) => fill === 'green')).text, /\d.*\(simulated\)$/);
    }
    assert.deepEqual(flow.errors, []);
  });

  it('answer a read with the request’s own properties, and identify on output 3', async () => {
    const flow = await Flow.start([bus(), device('rs80', { interval: 0, name: 'Feeder', topic: 'north/7' })]);
    const state = await flow.ask('rs80', { topic: 'mine', payload: 1, extra: 'kept' }, 1);
    assert.deepEqual([state.topic, state.extra, state.device.name], ['north/7', 'kept', 'Feeder']);
    const { payload } = await flow.ask('rs80', { command: 'identify' }, 3);
    assert.deepEqual([payload.model, payload.serialNumber, payload.firmware], ['rs80', 8001, '1.4']);
    await eventually(() => flow.completed.length === 2);
    assert.equal(flow.output('rs80', 1).length, 1);
  });

  it('turn a simulated fault into pickup, trip and latch, in the bus’s language', async () => {
    const flow = await Flow.start([bus({ language: 'ru' }), device('rs80'), simulator()]);
    await flow.message('rs80', 1);
    flow.send('sim', { command: 'fault', payload: { stage: 'instantaneous1' } });
    const trip = await flow.message('rs80', 2, ({ topic }) => topic === 'rs80/1/trip/instantaneous1');
    assert.deepEqual(
      [trip.payload.label, trip.payload.severity, trip.payload.value],
      ['ТО1 работа', 'alarm', true],
    );
    await flow.message('rs80', 2, ({ payload }) => payload.point === 'pickup.instantaneous1');
    await flow.message('rs80', 2, ({ payload }) => payload.point === 'unacknowledged.instantaneous1');
    await flow.status('rs80', ({ fill, text }) => fill === 'red' && text === 'ТО1 работа (имитация)');
  });

  it('go offline once, with the cause, and come back by themselves', async () => {
    const flow = await Flow.start([bus(), device('rs83c'), simulator()]);
    await flow.message('rs83c', 1);
    flow.send('sim', { command: 'offline' });
    const { payload } = await flow.message('rs83c', 1, (msg) => msg.payload.quality === 'offline');
    assert.deepEqual(payload.currents, { i1: null, i2: null });
    await flow.status('rs83c', ({ fill, text }) => fill === 'red' && text.startsWith('no reply'));
    const { error } = await flow.ask('rs83c', { command: 'read' }, 1);
    assert.match(error.code, /TIMEOUT|OFFLINE/);
    assert.match(error.message, /РС83-C, unit 1 on the simulator: .*Check the device’s power/);

    flow.send('sim', { command: 'online' });
    await flow.message('rs83c', 2, (msg) => msg.payload.point === 'quality' && msg.payload.value === 'good');
    assert.equal(flow.output('rs83c', 1).filter((msg) => msg.payload.quality === 'offline').length, 1);
    assert.equal(flow.errors.filter((msg) => !msg.ticket).length, 1);
  });

  it('refuse what is no command', async () => {
    const flow = await Flow.start([bus(), device('k3201', { interval: 0 })]);
    for (const command of ['reed', 'constructor', '__proto__', 7, {}, ['read']]) {
      const { error } = await flow.ask('k3201', { command }, 1);
      assert.equal(error.code, 'BAD_INPUT');
      assert.match(error.message, /Use one of read, identify/);
    }
  });

  it('end a message that cannot be handled at all with an error, and go on', async () => {
    const flow = await Flow.start([bus(), device('k3201', { interval: 0 })]);
    const secret = Object.defineProperty({}, 'password', { value: 1 });
    flow.send('k3201', Object.defineProperty({}, 'payload', { value: secret }));
    assert.equal((await flow.error()).error.code, 'BAD_INPUT');
    assert.equal((await flow.ask('k3201', {}, 1)).payload.quality, 'good');
  });

  it('show another model at their address as the wrong device', async () => {
    const flow = await Flow.start([bus(), device('rs83c'), device('rs80')]);
    const { error } = await flow.error();
    assert.equal(error.code, 'WRONG_DEVICE');
    assert.match(error.message, /It is a РС83-C, where a РС80 is expected/);
    assert.deepEqual(
      flow.output('rs80', 1).filter((msg) => msg.payload.quality === 'good'),
      [],
    );
  });
});

describe('substation-simulator', () => {
  afterEach(Flow.stop);

  it('sets values by nested or dotted paths, and holds them', async () => {
    const flow = await Flow.start([bus(), device('rs80', { interval: 0 }), simulator()]);
    await flow.ask('sim', { payload: { 'primary.ia': '164,8', inputs: { di3: 'ON' } } }, 1);
    const { payload } = await flow.ask('rs80', {}, 1);
    assert.deepEqual([payload.secondary.ia, payload.primary.ia, payload.inputs.di3], [4.12, 164.8, true]);
  });

  it('names a bad path or value, and then sets nothing', async () => {
    const flow = await Flow.start([bus(), device('rs80', { interval: 0 }), simulator()]);
    const { error } = await flow.ask('sim', { payload: { 'inputs.di3': true, angle: 400 } }, 1);
    assert.equal(error.code, 'BAD_INPUT');
    assert.match(error.message, /"angle" is 400, but must be a number from 0 to 359/);
    assert.match(
      (await flow.ask('sim', { payload: { 'inputs.di9': true } }, 1)).error.message,
      /"inputs.di9" is not in/,
    );
    assert.equal((await flow.ask('rs80', {}, 1)).payload.inputs.di3, false);
  });

  it('stays idle on a real bus, and refuses its inputs there', async () => {
    const flow = await Flow.start([bus({ transport: 'serial', path: '/nonexistent/port' }), simulator()]);
    assert.equal((await flow.ask('sim', { command: 'fault' }, 1)).error.code, 'NOT_ALLOWED');
    assert.equal(flow.errors.length, 1);
  });
});
