const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { eventually } = require('../support/wait');

const nodes = [
  { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200 },
  { id: 'sim', type: 'substation-simulator', bus: 'bus' },
  {
    ...{ id: 'relay', type: 'rs80', bus: 'bus', interval: 50, control: 'select', interlocks: true },
    ...{ closedInput: 'di1', wires: [['screen', 'alarms'], ['alarms']] },
  },
  { id: 'alarms', type: 'substation-alarms', combineTrips: true, wires: [['screen']] },
  { id: 'screen', type: 'substation-screen', allowControl: true },
];
const [OPEN, CLOSE] = [{ target: 'breakerOpen' }, { target: 'breakerClose' }];

describe('an operator at a screen', () => {
  let flow;
  const ask = (command, more, page) => askScreen(flow, command, { key: 'relay', ...more }, { page });
  const details = async (page) => (await ask('device', {}, page)).payload;
  const list = async () => (await askScreen(flow, 'alarms')).payload;
  const simulate = (command, payload) => flow.ask('sim', { command, payload }, 1);
  const audits = () => flow.output('relay', 2).flatMap(({ payload }) => (payload.detail ? payload : []));
  async function trip(count = 1) {
    await simulate('fault', { reclose: 'none' });
    return eventually(async () => (await list()).rows.find((row) => row.count === count && row.current));
  }

  beforeEach(async () => {
    flow = await Flow.start(nodes);
    await eventually(async () => (await details())?.bay.position === 'closed');
  });
  afterEach(() => Flow.stop());

  it('hears a new trip of a stage that was shelved', async () => {
    const { id } = await trip();
    await askScreen(flow, 'shelve', { id: [id], duration: 900 });
    const [{ state, shelvedUntil }] = (await list()).rows;
    assert.deepEqual([state, Math.round((Date.parse(shelvedUntil) - Date.now()) / 60_000)], ['shelved', 15]);
    assert.deepEqual([(await trip(2)).state, (await list()).counts.horn], ['unacknowledged', true]);
  });

  it('does not acknowledge a trip that came after the row was drawn', async () => {
    const { id, count } = await trip();
    await trip(2);
    await askScreen(flow, 'acknowledge', [{ id, count }]);
    await askScreen(flow, 'acknowledge', [{ id, count: 2, raisedAt: '2020-01-01T00:00:00.000Z' }]);
    assert.equal((await list()).counts.unacknowledged, 1);
    await askScreen(flow, 'acknowledge', [{ id, count: 2 }]);
    assert.equal((await list()).counts.unacknowledged, 0);
  });

  it('leaves a transition for each alarm that Silence has silenced, once', async () => {
    await trip();
    await askScreen(flow, 'silence');
    await askScreen(flow, 'silence');
    await askScreen(flow, 'acknowledge', 'all');
    await flow.message('alarms', 2, ({ payload }) => payload.transition === 'acknowledged');
    const told = flow.output('alarms', 2).map(({ payload }) => payload.transition);
    assert.deepEqual(told.slice(told.indexOf('silenced')), ['silenced', 'acknowledged']);
  });

  it('does not see an outage that is over as present', async () => {
    await simulate('offline');
    await eventually(async () => (await list()).rows.length > 0, 20_000);
    await simulate('online');
    await eventually(async () => (await list()).rows[0].state === 'cleared', 20_000);
    const { troubles, ended } = await details();
    assert.deepEqual([troubles, ended], [[], ['Device offline']]);
  });

  it('is told to press Reset relay, and the audit trail has the reason and the reset', async () => {
    await trip();
    await ask('select', CLOSE);
    const advice = 'The relay has tripped and is not reset. Find the cause, and press Reset relay first.';
    assert.equal((await ask('control', CLOSE)).failure.message, `The command was not sent. ${advice}`);
    await ask('reset');
    await eventually(() => audits().length === 3);
    const [, refusal, reset] = audits();
    assert.deepEqual([refusal.reason, reset.label], [`Interlocked. ${advice}`, 'Reset relay: accepted']);
  });

  it('resets no trip that the page has not shown, and resets once for two operators', async () => {
    const unaware = { seen: (await details()).latches };
    await trip();
    assert.match((await ask('reset', unaware)).failure.brief, /signals have just changed/);
    const { latches: seen, bay } = await details();
    assert.equal(bay.trip, 'Overcurrent 1 trip');
    await Promise.all(['one', 'two'].map((page) => ask('reset', { seen }, page)));
    await eventually(() => audits().length === 3);
    assert.equal(audits().filter(({ value }) => value === 'accepted').length, 1);
  });

  it('does not shelve a trip that came while the time was asked for', async () => {
    const { id, count } = await trip();
    await trip(2);
    await askScreen(flow, 'shelve', { id: [{ id, count }], duration: 900 });
    assert.equal((await list()).counts.horn, true);
  });

  it('is told when the breaker was where the command sends it', async () => {
    const open = async () => {
      await ask('select', OPEN);
      return (await ask('control', OPEN)).payload;
    };
    assert.equal((await open()).wasThere, undefined);
    await eventually(async () => (await details()).bay.position === 'open');
    assert.equal((await open()).wasThere, true);
  });

  it('keeps a selection that another operator tries to take', async () => {
    await ask('select', OPEN, 'one');
    for (const target of [OPEN, CLOSE])
      assert.equal(
        (await ask('select', target, 'two')).failure.brief,
        'somebody else has selected a command',
      );
    assert.equal((await ask('control', OPEN, 'one')).payload.accepted, true);
    assert.equal((await ask('select', CLOSE, 'two')).failure, undefined);
  });

  it('sees each latched stage under the node, not only the first', async () => {
    await trip();
    await simulate('fault', { stage: 'earthFault1', reclose: 'none' });
    const { text } = await flow.status('relay', (status) => status.text.includes('Earth'));
    assert.equal(text, 'Overcurrent 1, Earth fault 1 trip (simulated)');
  });

  it('learns why a selection has ended', async () => {
    await ask('select', CLOSE);
    await trip();
    const { selection, selectionEnd } = await details();
    assert.deepEqual([selection, selectionEnd], [null, 'the relay has tripped since the selection']);
    await ask('select', OPEN);
    await flow.ask('relay', { command: 'cancel' }, 3);
    assert.equal((await details()).selectionEnd, 'the selection has been cancelled from elsewhere');
  });

  it('is not told that a successful reclosure was a trip', async () => {
    await simulate('setSettings', { 'autoreclose.firstDelay': 1, 'autoreclose.readyTime': 4 });
    await simulate('fault', { reclose: 'succeeds' });
    const hasRecord = (type) => flow.output('relay', 2).some(({ payload }) => payload.value === type);
    await eventually(() => hasRecord('autoreclose1Operated'));
    await flow.ask('relay', { command: 'acknowledge' }, 3);
    assert.equal((await ask('select', CLOSE)).failure, undefined);
    await eventually(() => hasRecord('autoreclose1Succeeded'));
    assert.equal(
      (await details()).selectionEnd,
      'the relay has tripped or recorded a reclosure since the selection',
    );
  });
});
