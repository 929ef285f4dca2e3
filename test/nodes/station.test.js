const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const SHEET = `Наименование;Вид;Секция;Реле;Заземлитель включён
Ввод 1;ввод;1;rs80/1
Ф.1/2;;1;rs80/2;k3201/5/inputs/di9`;
const FEEDER = 'Ф.1/2';
const command = (target) => ({ command: 'control', payload: { target, value: true } });

function flowOf({ sheet = SHEET, station = 'station', prefix = '' } = {}) {
  const [relays, inputs] = [`${prefix}relays`, `${prefix}inputs`];
  const receivers = [[`${prefix}list`], [`${prefix}list`]];
  const relay = (unit) => ({
    ...{ id: `${prefix}relay${unit}`, type: 'rs80', bus: relays, unit, interval: 100 },
    ...{ control: 'direct', closedInput: 'di1', openInput: 'di2' },
  });
  return [
    { id: `${prefix}station`, type: 'substation-station', isConfig: true, name: 'North', sheet },
    ...[relays, inputs].map((id) => ({
      id,
      type: 'substation-bus',
      transport: 'simulator',
      station: station && prefix + station,
    })),
    relay(1),
    relay(2),
    { id: `${prefix}module`, type: 'k3201', bus: inputs, unit: 5, interval: 100 },
    { id: `${prefix}hand`, type: 'substation-simulator', bus: inputs, unit: 5 },
    { id: `${prefix}bays`, type: 'substation-bays', station: `${prefix}station`, wires: receivers },
    { id: `${prefix}list`, type: 'substation-alarms' },
  ];
}

const stateWhere = (flow, test, id = 'bays') =>
  eventually(() =>
    flow
      .output(id, 1)
      .slice(-1)
      .find(({ payload }) => test(payload)),
  );
const interlockOf = async (flow, id = 'relay2') =>
  (await flow.ask(id, command('breakerClose'), 3)).error?.cause.interlock;

describe('a station in a flow', () => {
  const folder = tempFolder();
  afterEach(() => Flow.stop());

  it('does not count a section as unfed when the sheet has no incomer', async () => {
    const flow = await Flow.start(flowOf({ sheet: 'name;relay\nF1;rs80/1\nF2;rs80/2' }));
    await flow.status('bays', ({ text }) => text === 'no incomer: supply not known');
  });

  it('sends its state, refuses a close onto earth, and raises its alarms in the ordinary list', async () => {
    const flow = await Flow.start(flowOf());
    const { topic, device, payload } = await flow.message('bays', 1);
    assert.deepEqual(
      [topic, device.name, device.simulated, device.bays.length],
      ['station', 'North', true, 2],
    );
    assert.deepEqual(payload.bays[FEEDER], {
      breaker: 'closed',
      disconnector: null,
      earthing: 'open',
      supply: 'fed',
      tag: null,
    });
    await flow.status('bays', ({ fill, text }) => fill === 'green' && text === 'sections fed: 1 of 1');

    flow.send('hand', { payload: { 'inputs.di9': true } });
    const raised = await flow.message('list', 2);
    assert.equal(raised.payload.id, 'station/bays/Ф.1%2F2/supplyMeetsEarth');
    await flow.ask('relay2', command('breakerOpen'), 3);
    await stateWhere(flow, ({ bays, alarms }) => bays[FEEDER].supply === 'earthed' && alarms.length === 0);
    assert.equal(await interlockOf(flow), 'earthed');
    await eventually(() => flow.output('list', 2).length === 2);
    assert.deepEqual(
      flow.output('list', 2).map((msg) => msg.payload.transition),
      ['raised', 'cleared'],
    );
  });

  it('keeps a tag over a restart, and apart from another station with the same names', async () => {
    const nodes = [...flowOf(), ...flowOf({ prefix: 'south-' })];
    let flow = await Flow.start(nodes, { userDir: folder.path });
    const reply = await flow.ask(
      'bays',
      { command: 'tag', user: 'shift', payload: { bay: FEEDER, text: 'Work' } },
      3,
    );
    assert.equal(reply.payload.tag.user, 'shift');
    const audit = await flow.message('bays', 2, ({ topic }) => topic === 'station/audit/tag');
    assert.equal(audit.payload.label, 'Ф.1/2: tag “Work”: accepted');
    await Flow.stop();

    flow = await Flow.start(nodes, { userDir: folder.path });
    assert.deepEqual(
      [await interlockOf(flow), await interlockOf(flow, 'south-relay2')],
      ['tagged', undefined],
    );
    assert.deepEqual(
      (await flow.ask('bays', { command: 'read' }, 1)).payload.bays[FEEDER].tag,
      reply.payload.tag,
    );
    assert.equal(
      (await flow.ask('bays', { command: 'tag', payload: { bay: FEEDER } }, 3)).error.code,
      'BAD_INPUT',
    );
    await flow.ask('bays', { command: 'untag', payload: { bay: FEEDER } }, 3);
    assert.equal(await interlockOf(flow), undefined);
  });

  it('gives a bay’s tag as one point, under the same id as before it was placed', async () => {
    const nodes = flowOf().map((node) => (node.id === 'bays' ? { ...node, wires: [['points']] } : node));
    const flow = await Flow.start([
      ...nodes,
      { id: 'points', type: 'substation-points', points: 'bays.*.tag' },
    ]);
    await flow.message('points', 1);
    await flow.ask('bays', { command: 'tag', payload: { bay: FEEDER, text: 'Work' } }, 3);
    await flow.message('points', 1, ({ payload }) => payload === 'Work');
    assert.deepEqual(
      [...new Set(flow.output('points', 1).map(({ topic }) => topic))],
      ['station/bays/Ввод 1/tag', 'station/bays/Ф.1%2F2/tag'],
    );
  });

  it('names a bad row, goes on polling and opening, and closes again once the sheet is mended', async () => {
    const flow = await Flow.start(flowOf({ sheet: SHEET.replace('di9', 'di99') }));
    const { error } = await flow.error();
    assert.equal(error.code, 'BAD_CONFIG');
    assert.match(
      error.message,
      /Row 3, "Ф\.1\/2", Earthing closed: The device has no point "k3201\/5\/inputs\/di99"/,
    );
    await flow.status('bays', ({ fill, text }) => fill === 'red' && text.startsWith('Row 3'));
    assert.equal((await flow.ask('relay2', command('breakerOpen'), 3)).payload.position, 'open');
    assert.equal(await interlockOf(flow, 'relay1'), 'unknownPosition');
    await flow.deploy(flowOf(), 'nodes');
    await flow.status('bays', ({ fill }) => fill === 'green');
    assert.equal(await interlockOf(flow), undefined);
  });

  it('is not green while a device that gives only a permit is silent', async () => {
    const nodes = flowOf({ sheet: SHEET.replace('Заземлитель включён', 'permit') });
    const flow = await Flow.start(
      nodes.map((node) => (node.id === 'inputs' ? { ...node, timeout: 50 } : node)),
    );
    await flow.status('bays', ({ fill }) => fill === 'green');
    flow.send('hand', { command: 'offline' });
    await flow.status('bays', ({ fill, text }) => fill === 'yellow' && text === 'no values from k3201/5');
  });

  it('lets nothing close while the station that a bus names is missing', async () => {
    const flow = await Flow.start(flowOf().slice(1));
    assert.equal(await interlockOf(flow), 'unknownPosition');
    const { error } = await flow.ask('relay2', { ...command('breakerClose'), override: true }, 3);
    assert.match(error.message, /station is not running.*No override passes/);
    assert.equal((await flow.ask('relay2', command('breakerOpen'), 3)).payload.position, 'open');
    await flow.status('bays', ({ fill }) => fill === 'red');
  });

  it('holds for a table with the coil of a relay whose own node is gone', async () => {
    const table = {
      ...{ id: 'table', type: 'substation-device', bus: 'relays', unit: 2, interval: 0, control: 'direct' },
      ...{ addressing: 'wire', table: 'name,address,registers,access\nbreakerClose,0x300A,coil,RW' },
    };
    const flow = await Flow.start([...flowOf().filter(({ id }) => id !== 'relay2'), table]);
    assert.equal(await interlockOf(flow, 'table'), 'unknownPosition');
    await flow.ask('bays', { command: 'tag', payload: { bay: FEEDER, text: 'Work' } }, 3);
    assert.equal(await interlockOf(flow, 'table'), 'tagged');
  });

  it('has no say on a bus that does not name it, and says so', async () => {
    const flow = await Flow.start(flowOf({ station: '' }));
    assert.match((await flow.error()).error.message, /that its bus names this station/);
    assert.equal(await interlockOf(flow), undefined);
  });
});
