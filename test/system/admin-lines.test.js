const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { realpathSync } = require('node:fs');
const { LiteralDevice } = require('../support/literal-device');
const { eventually } = require('../support/wait');
const { call } = require('./support/admin');
const { Field, flowOf, STRANGER } = require('./support/field');
const { NodeRed, tap } = require('./support/node-red');
const { freePort } = require('./support/processes');

/** Long enough for a device on a loaded machine. Scans keep to the addresses that answer, unless they are to last. */
const PATIENT = { timeout: 10_000 };

describe('the editor’s use of a line', () => {
  let red, field;
  const test = (bus, model, device) =>
    call(red.url, 'test', { body: { bus: { ...PATIENT, ...bus }, model, device } });
  const scan = (bus, from, to, signal) =>
    call(red.url, 'scan', { body: { bus: { ...PATIENT, ...bus }, from, to }, signal });
  const asked = (unit) => eventually(() => field.requests.some((request) => request.unit === unit));
  const hungUp = () => eventually(() => field.connections.open === 0);
  let taps = 0;
  /** Deploys one node, and waits for its first state. Gives the id of the tap on its states. */
  const poll = async (bus, node) => {
    const states = `tap${++taps}`;
    await red.deploy([...flowOf({ ...PATIENT, ...bus }, { ...node, wires: [[states]] }), tap(states)]);
    await red.message(states);
    return states;
  };

  before(
    async () => (red = await NodeRed.start({ flows: [], env: { RELAY_UNIT: '1', LINE_HOST: '127.0.0.1' } })),
  );
  beforeEach(() => (field = new Field()));
  afterEach(async () => {
    await red.deploy([]);
    await field.stop();
    assert.deepEqual(field.writes, []);
  });
  after(() => red.stop());

  it('tests a device before any deploy, with variables resolved, and hangs up', async () => {
    const bus = { ...(await field.behindGateway()), host: '${LINE_HOST}' };
    field.line.at(1).set({ 'secondary.ia': 4.12 });
    const { result, steps } = await test(bus, 'rs80', { unit: '${RELAY_UNIT}' });
    assert.deepEqual([result.isRecognised, result.identity.serialNumber], [true, 8001]);
    const current = result.points.find(({ path }) => path === 'secondary.ia');
    assert.deepEqual([current.label, current.value, current.unit], ['Ia secondary', 4.12, 'A']);
    assert.deepEqual(steps, [{ line: { isSimulated: false, isShared: false, differences: [] } }]);
    await hungUp();
  });

  it('says why there are no values, and hangs up then too', async () => {
    const bus = await field.behindGateway();
    assert.equal((await test({ ...bus, timeout: 50 }, 'rs80', { unit: 9 })).error.code, 'TIMEOUT');
    assert.equal((await test(bus, 'rs80', { unit: 2 })).error.code, 'WRONG_DEVICE');
    assert.match(
      (await test(bus, 'rs80', { unit: '${UNSET}' })).error.message,
      /"unit" is \$\{UNSET\}, an unset/,
    );
    await hungUp();
    await field.stop();
    assert.equal((await test(bus, 'rs80', {})).error.brief, 'connection refused');
  });

  it('does not vouch for a device that answers without showing what it is', async () => {
    field.literal.set(9, new LiteralDevice());
    const bus = await field.behindGateway();
    assert.equal((await test(bus, 'recorder4ch', { unit: 9 })).error.code, 'WRONG_DEVICE');
    const { result } = await test(bus, 'recorder4ch', { unit: 9, allowUnrecognised: true });
    assert.equal(result.isRecognised, false);
  });

  it('names every model and a stranger, and clears no pulse', async () => {
    const bus = await field.behindGateway();
    const { result, steps } = await scan(bus, 1, 5);
    assert.deepEqual(
      result.map(({ model }) => model),
      ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'],
    );
    assert.deepEqual(
      steps.slice(1).map(({ done }) => done),
      [1, 2, 3, 4, 5],
    );
    assert.deepEqual((await scan(bus, STRANGER, STRANGER)).result, [{ unit: STRANGER, model: 'unknown' }]);
    assert.deepEqual(field.pulseReads, []);
  });

  it('clears no pulse in a test, whichever model the dialog takes the module for', async () => {
    const bus = await field.behindGateway();
    for (const model of ['rs80', 'rs83c', 'alfalog', 'recorder4ch']) await test(bus, model, { unit: 5 });
    const { result } = await test(bus, 'k3201', { unit: 5 });
    assert.equal(result.points.find(({ path }) => path === 'inputs.di1').value, true);
    assert.deepEqual(field.pulseReads, []);
  });

  it('joins the running bus at the same host under another name, and tells what differs', async () => {
    const bus = await field.behindGateway();
    await poll(bus, { type: 'k3201', unit: 5 });
    const { result, steps } = await test({ ...bus, host: 'localhost', baudRate: 9600 }, 'rs83c', { unit: 2 });
    assert.equal(result.identity.serialNumber, 83002);
    assert.deepEqual(steps[0].line, { isSimulated: false, isShared: true, differences: ['baudRate'] });
    assert.deepEqual(field.connections, { open: 1, made: 1 });
  });

  it('joins the running bus on the same port under another path', async () => {
    const bus = await field.onSerialPort();
    await poll(bus, { type: 'rs80' });
    const { result, steps } = await scan({ ...bus, path: realpathSync(bus.path) }, 2, 2);
    assert.deepEqual(result, [{ unit: 2, model: 'rs83c' }]);
    assert.equal(steps[0].line.isShared, true);
  });

  it('gives two requests at once one connection', async () => {
    const bus = await field.behindGateway();
    const leaving = new AbortController();
    const scanning = scan({ ...bus, timeout: 2000 }, 20, 247, leaving.signal).catch(() => 'left');
    await asked(20);
    assert.equal((await test(bus, 'k3201', { unit: 5 })).steps[0].line.isShared, true);
    assert.equal(field.connections.made, 1);
    leaving.abort();
    assert.equal(await scanning, 'left');
    await hungUp();
  });

  it('gives the port up to a deploy in the middle of a scan', async () => {
    const bus = await field.onSerialPort();
    const scanning = scan(bus, 20, 247);
    await asked(20);
    const logged = red.output.length;
    const states = await poll(bus, { type: 'rs80' });
    assert.equal((await scanning).error.brief, 'interrupted by a deploy');
    assert.equal(red.tapped(states)[0].payload.quality, 'good');
    assert.doesNotMatch(red.output.slice(logged), /\[error\]/);
  });

  it('ends a scan on a running bus when that is stopped, and leaves no connection', async () => {
    const bus = await field.behindGateway();
    await poll(bus, { type: 'rs80', interval: 60_000 });
    const scanning = scan(bus, 20, 247);
    await asked(20);
    await red.deploy([]);
    assert.equal((await scanning).error.code, 'CLOSED');
    await hungUp();
  });

  it('shows live values without a request of its own, and none of a device that has gone', async () => {
    const bus = await field.behindGateway();
    field.line.at(1).set({ 'secondary.ia': 4.12 });
    await poll(bus, { type: 'rs80', name: 'Feeder', interval: 600_000 });
    // The first poll is followed by a look at the fault journal.
    let before;
    await eventually(async () => {
      before = field.requests.length;
      await sleep(300);
      return before === field.requests.length;
    });
    const { result: buses } = await call(red.url, 'buses');
    const { result: values } = await call(red.url, 'buses/bus/rs80/1?language=ru');
    assert.deepEqual(
      buses[0].units.map(({ name, state }) => [name, state]),
      [['Feeder', 'info']],
    );
    assert.equal(values.points.find(({ label }) => label === 'Ia втор.').value, 4.12);
    assert.equal(field.requests.length, before);

    await field.stop();
    const gone = await eventually(async () => {
      const { result } = await call(red.url, 'buses/bus/rs80/1');
      return result.error && result;
    });
    assert.deepEqual([gone.error.code, gone.points], ['LINK_DOWN', []]);
  });

  it('refuses bad input before it opens anything', async () => {
    const bus = await field.behindGateway();
    const cases = [
      ['test', { bus, model: 'rs81', device: {} }, /"model"/],
      ['test', { bus, model: 'rs80', device: { unit: 248 } }, /"unit"/],
      ['test', { bus, model: 'rs80' }, /"device"/],
      ['test', { bus: [], model: 'rs80', device: {} }, /"bus"/],
      ['scan', { bus, from: 9, to: 8 }, /"to"/],
      ['scan', { bus, from: {} }, /"from"/],
      ['scan', { bus: { ...bus, port: 0 } }, /"port"/],
      ['scan', { bus, language: 'xx' }, /"language"/],
      ['scan', [], /JSON object/],
      ['buses/bus/__proto__/1/settings', {}, /"model"/],
      ['buses/bus/rs80/1/journals/diary', {}, /"journal"/],
    ];
    for (const [path, body, cause] of cases) {
      const { status, error } = await call(red.url, path, { body });
      assert.equal(status, 400, path);
      assert.match(error.message, cause);
    }
    const form = new URLSearchParams(Object.entries(bus).map(([name, value]) => [`bus[${name}]`, value]));
    assert.equal((await fetch(`${red.url}/substation/scan`, { method: 'POST', body: form })).status, 400);
    assert.equal(
      (await call(red.url, 'buses/none/rs80/1/settings', { body: {} })).error.brief,
      'not deployed',
    );
    assert.equal(field.connections.made, 0);
  });

  describe('through a modem', () => {
    it('scans, tests, reads a table and deploys on one call', async () => {
      const bus = field.dialIn(await freePort(), 'kiosk-7');
      assert.equal((await scan(bus, 1, 5)).result.length, 5);
      assert.equal((await test(bus, 'rs80', {})).result.isRecognised, true);
      const device = { table: 'name,address\nu,0', addressing: 'wire', unit: 3 };
      const { result } = await call(red.url, 'table/values', {
        body: { bus: { ...PATIENT, ...bus }, device },
      });
      assert.equal(result.readings.length, 1);
      assert.equal(red.tapped(await poll(bus, { type: 'rs80' }))[0].payload.quality, 'good');
      const { steps } = await test({ ...bus, id: 'bus', host: 'localhost' }, 'rs80', {});
      assert.deepEqual(steps, [{ line: { isSimulated: false, isShared: true, differences: ['host'] } }]);
      assert.equal(field.connections.made, 1);
    });

    it('names the other transport on the same call, deployed or not', async () => {
      const bus = {
        ...field.dialIn(await freePort(), 'kiosk-7'),
        transport: 'tcp',
        timeout: 300,
        retries: 0,
      };
      assert.equal((await scan(bus, 1, 1)).error.brief, 'the gateway speaks Modbus RTU over TCP');
      await red.deploy(flowOf(bus, { type: 'rs80', interval: 0 }));
      await eventually(async () => (await call(red.url, 'buses')).result[0]?.line.state === 'up');
      assert.equal(
        (await test(bus, 'rs80', { unit: 1 })).error.brief,
        'the gateway speaks Modbus RTU over TCP',
      );
      assert.equal((await scan(bus, 1, 1)).error.brief, 'the gateway speaks Modbus RTU over TCP');
      assert.equal(field.connections.made, 1);
    });

    it('leaves a bus without an id its modem', async () => {
      const bus = field.dialIn(await freePort(), 'kiosk-7');
      const states = await poll({ ...bus, modemId: '' }, { type: 'rs80', interval: 50 });
      const { steps } = await test({ ...bus, id: 'bus' }, 'rs80', {});
      assert.deepEqual(steps[0].line.differences, ['modemId']);
      assert.match((await test({ ...bus, id: 'new' }, 'rs80', {})).error.message, /takes every modem/);
      assert.ok(red.tapped(states).every(({ payload }) => payload.quality === 'good'));
      assert.equal(field.connections.made, 1);
    });

    it('says so when the modem has gone', async () => {
      const bus = field.dialIn(await freePort(), 'kiosk-7');
      const states = await poll(bus, { type: 'rs80', interval: 50 });
      await field.stop();
      await red.message(states, ({ payload }) => payload.quality === 'offline');
      for (const { error } of [await test(bus, 'rs80', {}), await scan(bus, 1, 5)])
        assert.deepEqual([error.code, error.brief], ['LINK_DOWN', 'waiting for the modem']);
    });
  });
});
