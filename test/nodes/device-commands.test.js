const assert = require('node:assert/strict');
const { MODEL_IDS } = require('#src/index');
const { Flow } = require('../support/flow');
const { eventually } = require('../support/wait');

const BUS = { id: 'bus', type: 'substation-bus', transport: 'simulator', timeout: 5000 };
const device = (type, more) => ({ id: type, type, bus: 'bus', interval: 0, ...more });
const OPEN = { target: 'breakerOpen', value: true };

describe('commands to a device node', () => {
  afterEach(Flow.stop);

  it('write nothing with default properties', async () => {
    const flow = await Flow.start([BUS, ...MODEL_IDS.map((id, index) => device(id, { unit: index + 1 }))]);
    for (const id of MODEL_IDS) {
      for (const command of [
        'control',
        'select',
        'acknowledge',
        'writeSettings',
        'syncClock',
        'writeRegisters',
      ]) {
        assert.equal((await flow.ask(id, { command, payload: OPEN }, 3)).error.code, 'NOT_ALLOWED');
      }
      const { payload } = await flow.ask(id, { command: 'readSettings' }, 3);
      const compared = await flow.ask(
        id,
        { command: 'writeSettings', dryRun: true, payload: JSON.stringify(payload) },
        3,
      );
      assert.deepEqual(compared.payload, { changes: [] });
    }
  });

  it('answer a control, poll after it, and leave an event and a log line for it and for a refusal', async () => {
    const flow = await Flow.start([BUS, device('rs80', { control: 'select', name: 'Feeder' })]);
    await flow.ask('rs80', { command: 'read' }, 1);
    assert.equal(
      (await flow.ask('rs80', { command: 'control', payload: OPEN }, 3)).error.code,
      'NOT_SELECTED',
    );
    await flow.ask('rs80', { command: 'select', payload: OPEN }, 3);
    const reply = await flow.ask('rs80', { command: 'control', payload: OPEN, extra: 'kept' }, 3);
    assert.deepEqual([reply.payload, reply.extra], [{ accepted: true }, 'kept']);
    await flow.message('rs80', 1, ({ payload }) => payload.primary.ia === 0);

    const { topic, payload } = await flow.message(
      'rs80',
      2,
      (msg) => msg.payload.point === 'audit.control' && !msg.payload.error,
    );
    assert.equal(topic, 'rs80/1/audit/control');
    assert.deepEqual(payload, {
      timestamp: payload.timestamp,
      point: 'audit.control',
      value: 'accepted',
      previous: null,
      label: 'Open the breaker: accepted',
      severity: 'info',
      active: false,
      detail: OPEN,
    });
    assert.match(
      flow.logged('warn').join('\n'),
      /"Feeder".*audit.control.*breakerOpen.*refused. NOT_SELECTED/,
    );
    assert.match(flow.logged('info').join('\n'), /"Feeder".*audit.control.*breakerOpen.*accepted/);
  });

  it('do not act in earnest on a message marked dryRun', async () => {
    const flow = await Flow.start([BUS, device('rs80', { control: 'direct', allowWrite: true })]);
    for (const command of ['control', 'acknowledge', 'syncClock', 'writeRegisters']) {
      const { error } = await flow.ask('rs80', { command, dryRun: true, payload: OPEN }, 3);
      assert.match(error.message, /has no dry run/);
    }
  });

  it('bring every fault in the settings to Catch', async () => {
    const flow = await Flow.start([BUS, device('rs80', { allowWrite: 'true' })]);
    const { error } = await flow.ask(
      'rs80',
      { command: 'writeSettings', payload: { ratios: { ct: 0, vt: 1 } } },
      3,
    );
    assert.deepEqual(
      [error.code, error.cause.faults.map(({ path }) => path)],
      ['BAD_INPUT', ['ratios.vt', 'ratios.ct']],
    );
  });

  it('refuse a bad property', async () => {
    const flow = await Flow.start([BUS, device('rs80', { control: 'yes' })]);
    assert.match((await flow.error()).error.message, /"control" is "yes"/);
  });

  it('let no password into a reply, Catch, Complete, an event, the log or a trace', async () => {
    const flow = await Flow.start([
      BUS,
      device('alfalog', { allowWrite: true }),
      device('alfalog', { id: 'locked' }),
      device('alfalog', { id: 'broken', unit: 'x' }),
      { id: 'trace', type: 'substation-diagnostics', bus: 'bus', trace: true },
    ]);
    const password = '7394';
    const inputs = [
      ['alfalog', 'login', { password }],
      ['alfalog', 'changePassword', { password }],
      ['alfalog', 'LOGIN', `{"password": "${password}"}`],
      ['alfalog', 'login', `{"password": x${password}}`],
      ['alfalog', 'login', password],
      ['alfalog', 'login', { password: `${password}5` }],
      ['alfalog', 'logon', { password }],
      ['locked', 'login', { password }],
      ['broken', 'login', { password }],
    ];
    const outcomes = [];
    for (const [id, command, payload] of inputs) outcomes.push(await flow.ask(id, { command, payload }, 3));
    assert.deepEqual(
      outcomes.map(({ error }) => error?.code),
      [
        'DEVICE_EXCEPTION',
        undefined,
        undefined,
        'BAD_INPUT',
        'BAD_INPUT',
        'BAD_INPUT',
        'BAD_INPUT',
        'NOT_ALLOWED',
        'BAD_CONFIG',
      ],
    );
    await eventually(() => flow.completed.length === 2);
    await flow.message('trace', 2, ({ payload }) => payload.hex === null);
    const everything = [
      outcomes,
      flow.errors,
      flow.completed,
      flow.output('alfalog', 2),
      flow.output('locked', 2),
      flow.output('trace', 2),
      ['info', 'warn', 'error'].map(flow.logged),
    ];
    const text = JSON.stringify(everything, (key, value) =>
      ['_msgid', 'stack'].includes(key) ? undefined : value,
    );
    assert.doesNotMatch(text, /7394|37 33 39 34/);
  });
});
