const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { Flow } = require('../support/flow');
const { LiteralDevice } = require('../support/literal-device');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { MANUAL_VALUES } = require('../support/manual-values');
const { serveRelay } = require('../support/relay-server');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const literal = (model) => new LiteralDevice(MANUAL_VALUES[model].registers);
const isWrongDevice = ({ error }) => error.code === 'WRONG_DEVICE';

describe('a node whose unit is another device', () => {
  const folder = tempFolder();
  let peer, server, flow, requests;
  beforeEach(async () => {
    requests = [];
    server = await serveRelay({ answer: (pdu) => requests.push(pdu) && peer?.answer(pdu) });
  });
  afterEach(async () => {
    await Flow.stop();
    await server.close();
  });
  const start = async (...nodes) =>
    (flow = await Flow.start([{ ...server.bus, timeout: 100, retries: 0 }, ...nodes], {
      userDir: folder.path,
    }));
  const node = (type, more) => ({ id: 'node', type, bus: 'bus', interval: 30, ...more });
  const lastStatus = () => flow.statuses.findLast(({ id }) => id === 'node');
  const untilStatus = (fill, text = /./) =>
    eventually(() => lastStatus()?.fill === fill && text.test(lastStatus().text));

  it('is red, names it once, raises an alarm, and recovers with the right one', async () => {
    peer = literal('recorder4ch');
    await start(node('k3201', { wires: [['alarms'], ['alarms']] }), {
      id: 'alarms',
      type: 'substation-alarms',
    });
    const alarm = () =>
      flow
        .output('alarms', 1)
        .at(-1)
        ?.payload.find(({ id }) => id === 'k3201/1/quality');
    await untilStatus('red', /^wrong device: four-channel recorder$/);
    await eventually(() => alarm()?.active);
    const seen = requests.length;
    await eventually(() => requests.length > seen + 12);
    assert.deepEqual(
      flow.errors.map(({ error }) => [error.code, error.cause.model]),
      [['WRONG_DEVICE', 'recorder4ch']],
    );
    assert.deepEqual(
      flow.output('node', 1).map(({ payload }) => payload.quality),
      ['offline'],
    );
    peer = literal('k3201');
    await untilStatus('green');
    await eventually(() => alarm()?.active === false);
  });

  it('tells Catch of a device that came during an outage', async () => {
    peer = literal('rs80');
    await start(node('rs80'));
    await flow.message('node', 1);
    peer = undefined;
    await flow.error(({ error }) => ['TIMEOUT', 'OFFLINE'].includes(error.code));
    peer = literal('alfalog');
    assert.match((await flow.error(isWrongDevice)).error.message, /It is an Альфалог 100К, where a РС80/);
  });

  const COMMANDS = {
    rs80: [
      ['control', { target: 'breakerOpen', value: true }],
      ['writeSettings', { 'overcurrent1.enabled': true }],
      ['compareSettings', { 'overcurrent1.enabled': true }],
      ...['acknowledge', 'triggerOscillogram', 'syncClock', 'readSettings', 'faultReport', 'identify'].map(
        (command) => [command],
      ),
    ],
    k3201: [
      ['writeSettings', { filter: 1 }],
      ['terminalEnter', { text: '1' }],
      ...['commitSettings', 'ping', 'readInputs', 'terminal'].map((command) => [command]),
    ],
  };
  for (const [model, commands] of Object.entries(COMMANDS)) {
    it(`refuses the commands of a ${model}, and sends nothing but standard reads`, async () => {
      peer = literal('recorder4ch');
      await start(node(model, { interval: 0, control: 'direct', allowWrite: true }));
      for (const [command, payload] of commands) {
        const { error } = await flow.ask('node', { command, payload, allowDisconnect: true }, 3);
        assert.equal(error?.code, 'WRONG_DEVICE', command);
        assert.match(error.message, /four-channel recorder/, command);
      }
      assert.ok(requests.every((pdu) => pdu[0] <= 4));
    });
  }

  for (const type of ['substation-journal', 'substation-oscillogram']) {
    it(`${type} names it, at the start and after a swap, and recovers`, async () => {
      peer = literal('alfalog');
      await start(node(type, { interval: 50 }));
      await untilStatus('red', /^wrong device: Альфалог/);
      const annunciator = new LiteralRelay('rs83c');
      annunciator.faults.add(CONTENTS.rs83cFault(1, 100));
      for (const [other, title] of [
        [literal('recorder4ch'), /four-channel recorder/],
        [annunciator, /РС83-C/],
      ]) {
        peer = new LiteralRelay('rs80');
        await untilStatus('green');
        peer = other;
        await untilStatus('red', title);
      }
      assert.deepEqual(flow.errors.map(isWrongDevice), [true, true, true]);
      assert.deepEqual(flow.output('node', 1), []);
    });

    it(`${type} reads a relay with another name only when that is allowed`, async () => {
      const relay = new LiteralRelay('rs80');
      const name = new LiteralDevice({ holding: { 0: words('4D50 2D35 3030') } });
      peer = { answer: (pdu) => (pdu[0] === 3 && pdu.readUInt16BE(1) === 0 ? name : relay).answer(pdu) };
      await start(
        node(type, { interval: 50 }),
        node(type, { id: 'allowed', allowUnrecognised: true, interval: 50 }),
      );
      assert.match((await flow.error(isWrongDevice)).error.message, /"MP-500".*tick “Poll it even/);
      await flow.status('allowed', ({ fill }) => fill === 'green');
      assert.equal(lastStatus().fill, 'red');
    });
  }
});
