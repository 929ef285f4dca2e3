const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { Field } = require('./support/field');
const { NodeRed, tap } = require('./support/node-red');

/* global RED -- in the functions that run in the page */

const MODELS = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'];
const FEEDERS = ['north', 'south'];

const on = (z, nodes) => nodes.map((node, index) => ({ z, x: 200, y: 60 * index + 40, wires: [], ...node }));
const variable = (name, value, type = 'str') => ({ name, value, type });

// No id is the name of a type: in a subflow, Node-RED rewrites every property that equals an id.
/** Every node of ours. Each output goes through `label`, which says whose it is. */
const FEEDER = [
  ...MODELS.map((type, index) => ({ id: `the-${type}`, type, unit: index + 1, interval: 300 })),
  { id: 'journal', type: 'substation-journal', interval: 300 },
  { id: 'oscillogram', type: 'substation-oscillogram', interval: 300 },
  { id: 'diagnostics', type: 'substation-diagnostics', interval: 1000 },
  { id: 'simulator', type: 'substation-simulator' },
].map((node) => ({
  ...node,
  bus: '${BUS}',
  wires: [[`from-${node.id}`], node.type === 'rs83c' ? ['alarms'] : []],
}));

const label = (id) => ({
  ...{ id: `from-${id}`, type: 'function', outputs: 1 },
  func: `const { quality, id, link, transition } = msg.payload ?? {};
    return { from: '${id.replace('the-', '')}', feeder: env.get('FEEDER'), quality, id, link, transition, error: msg.error, status: msg.status };`,
});

/** North has its bus from its instance. South is inside another subflow, and has it from a group and the flow. */
function site(buses, { extra = [], tapName = '' } = {}) {
  const labels = [...FEEDER.map(({ id }) => id), 'alarms', 'catch', 'status'].map(label);
  const out = (nodes) => [{ x: 700, y: 40, wires: nodes.map(({ id }) => ({ id, port: 0 })) }];
  const feeder = (id, env) => ({
    id,
    name: `${id} feeder`,
    type: 'subflow:feeder',
    env: [variable('FEEDER', id), ...env],
  });
  return [
    { id: 'tab', type: 'tab', label: 'Site', env: [variable('LINE', 'bus-south')] },
    ...FEEDERS.map((name, index) => ({ id: `bus-${name}`, type: 'substation-bus', ...buses[index] })),
    { id: 'feeder', type: 'subflow', name: 'Feeder', in: [], out: out(labels) },
    ...on('feeder', [
      ...FEEDER,
      { id: 'alarms', type: 'substation-alarms', wires: [[], ['from-alarms'], []] },
      ...['catch', 'status'].map((type) => ({ id: `the-${type}`, type, wires: [[`from-${type}`]] })),
      ...labels,
    ]),
    { id: 'bay', type: 'subflow', name: 'Bay', in: [], out: out([{ id: 'south' }]) },
    ...on('bay', [{ ...feeder('south', [variable('BUS', 'GROUP_BUS', 'env')]), wires: [[]] }]),
    {
      id: 'group',
      type: 'group',
      z: 'tab',
      style: {},
      nodes: ['bay-1'],
      env: [variable('GROUP_BUS', 'LINE', 'env')],
    },
    ...on('tab', [
      { ...feeder('north', [variable('BUS', 'bus-north', 'conf-type')]), wires: [['tap']] },
      { id: 'bay-1', type: 'subflow:bay', g: 'group', wires: [['tap']] },
      ...extra,
    ]),
    { ...tap('tap'), name: tapName },
  ];
}

describe('one subflow for each feeder', () => {
  let red, fields, buses;
  let seen = 0;
  const news = (feeder, from) =>
    red
      .tapped('tap')
      .slice(seen)
      .filter((msg) => msg.feeder === feeder && msg.from === from);
  const next = (feeder, from, test = () => true) => red.until(() => news(feeder, from).find(test), 60_000);
  const statusOf = (feeder, id) =>
    news(feeder, 'status').findLast(({ status }) => status.source.id.endsWith(`-${id}`))?.status;
  const recordsOf = (from) =>
    red
      .tapped('tap')
      .filter((msg) => msg.from === from)
      .map((msg) => msg.feeder + msg.id);

  /** Only what comes after the old nodes have stopped is news. */
  async function deploy(flows, type = 'nodes') {
    await red.deploy(flows, type);
    seen = red.tapped('tap').length;
  }

  async function works(feeder) {
    fields[FEEDERS.indexOf(feeder)].line.at(1).fault();
    for (const model of MODELS) await next(feeder, model, ({ quality }) => quality === 'good');
    await next(feeder, 'diagnostics', ({ link }) => link.state === 'up');
    for (const from of ['journal', 'oscillogram']) {
      await next(feeder, from);
      assert.deepEqual(recordsOf(from), [...new Set(recordsOf(from))]);
    }
  }

  before(async () => {
    fields = FEEDERS.map(() => new Field());
    buses = await Promise.all(
      fields.map(async (field) => ({ ...(await field.behindGateway()), timeout: 3000 })),
    );
    fields[1].line.at(1).set({ 'primary.ia': 164.8 });
    red = await NodeRed.start({ flows: site(buses) });
  });
  after(async () => {
    await red?.stop();
    for (const field of fields) await field.stop();
    assert.deepEqual(
      fields.flatMap((field) => field.writes),
      [],
    );
  });

  it('tests a device in the dialog as either instance, and leaves its `${BUS}` alone', async () => {
    const browser = await launchChromium();
    try {
      const editor = await Editor.open(browser, red.url);
      const sidebar = await editor.sidebar();
      await sidebar.getByRole('button', { name: /#1\s*south/ }).click();
      await editor.page.evaluate(() => RED.workspaces.show('feeder'));
      await editor.edit('the-rs80');
      await editor.tray.getByLabel('As in').selectOption({ label: 'south feeder' });
      await editor.tray.getByRole('button', { name: 'Test', exact: true }).click();
      await editor.tray
        .getByText(/^164\.8/)
        .first()
        .waitFor({ state: 'attached' });
      await editor.photograph('subflow-test');
      await editor.save();
      assert.equal((await editor.flows()).find(({ id }) => id === 'the-rs80').bus, '${BUS}');

      await sidebar.locator('.substation-details-header button').first().click();
      await editor.page.waitForFunction(() => RED.workspaces.active() === 'tab');
      await editor.edit('bus-north');
      await editor.tray.locator('#substation-scan-to').fill('5');
      await editor.tray.getByRole('button', { name: 'Scan', exact: true }).click();
      await editor.tray.getByText('Devices found: 5').waitFor();
      assert.equal(
        await editor.tray.locator('.substation-found-unit:has(.substation-address) input:checked').count(),
        0,
      );
      assert.deepEqual([editor.problems, fields.map(({ connections }) => connections.made)], [[], [1, 1]]);
    } finally {
      await browser.close();
    }
  });

  it('runs every node in both instances, each with its own records and alarms', async () => {
    for (const feeder of FEEDERS) await works(feeder);
    fields[0].line.at(2).fault();
    await next('north', 'alarms', ({ transition }) => transition === 'raised');
    assert.deepEqual([news('south', 'alarms'), ...FEEDERS.map((name) => news(name, 'catch'))], [[], [], []]);
  });

  it('goes on with buses that a partial deploy has replaced', async () => {
    buses = buses.map((bus) => ({ ...bus, retries: 2 }));
    await deploy(site(buses));
    await Promise.all(FEEDERS.map(works));
    assert.deepEqual(
      FEEDERS.flatMap((name) => news(name, 'catch')),
      [],
    );
  });

  it('tells of a bad bus and a disabled one, and goes on when they are mended', async () => {
    await deploy(
      site([
        { ...buses[0], port: 'none' },
        { ...buses[1], d: true },
      ]),
      'flows',
    );
    for (const feeder of FEEDERS) {
      for (const { id } of FEEDER) await red.until(() => statusOf(feeder, id)?.fill === 'red');
      await next(feeder, 'catch', ({ error }) => error.code === 'BAD_CONFIG');
    }
    await deploy(site(buses));
    await Promise.all(FEEDERS.map(works));
  });

  const unknown = [{ id: 'stranger', type: 'not-installed' }];

  it('delivers though a missing type keeps the deploy from finishing', async () => {
    await deploy(site(buses, { extra: unknown }));
    await red.printed(/- not-installed/);
    await Promise.all(FEEDERS.map(works));
  });

  it('holds its records, and says why, if that deploy has stopped a receiver or the bus', async () => {
    const before = red.output.length;
    await deploy(site([buses[0], { ...buses[1], retries: 1 }], { extra: unknown, tapName: 'changed' }));
    fields[0].line.at(1).fault();
    const retained = await statusesInEditor(red, ['north-journal', 'bay-1-south-the-rs80']);
    assert.deepEqual(retained, ['waits: deploy unfinished', 'waits: deploy unfinished']);
    assert.doesNotMatch(red.output.slice(before), /Started modified/);
    await deploy(site(buses));
    await next('north', 'journal');
    await works('south');
  });

  it('says to Catch which type is missing', async () => {
    await deploy(site([buses[0], { ...buses[1], retries: 1 }], { extra: unknown }));
    const { error } = await red.message('tap', (msg) => msg.error?.code === 'CLOSED');
    assert.match(error.message, /Install not-installed/);
  });

  it('stops the node that "Selection to Subflow" leaves running, and repeats no record', async () => {
    const [tab, bus] = site(buses);
    const journal = { id: 'moved', type: 'substation-journal', bus: bus.id, interval: 100 };
    const layout = (...nodes) => [tab, bus, tap('records'), ...nodes];
    await deploy(layout(...on('tab', [{ ...journal, wires: [['records']] }])), 'full');
    await red.message('records');
    await deploy(
      layout(
        { id: 'made', type: 'subflow', in: [], out: [{ wires: [{ id: 'moved', port: 0 }] }] },
        ...on('made', [{ ...journal, wires: [[]] }]),
        ...on('tab', [{ id: 'instance', type: 'subflow:made', wires: [['records']] }]),
      ),
    );
    for (let count = 0; count < 2; count++) {
      const before = red.tapped('records').length;
      fields[0].line.at(1).fault();
      await red.until(() => red.tapped('records').length > before);
    }
    const ids = red.tapped('records').map(({ payload }) => payload.id);
    assert.deepEqual(ids, [...new Set(ids)]);
  });
});

/** The texts that an editor gets for these nodes, once all are red. */
async function statusesInEditor(red, ids) {
  const WebSocket = require(require.resolve('ws', { paths: [require.resolve('@node-red/editor-api')] }));
  const socket = new WebSocket(`${red.url.replace('http', 'ws')}/comms`);
  const statuses = {};
  socket.on('open', () => socket.send(JSON.stringify({ subscribe: 'status/#' })));
  socket.on('message', (text) => JSON.parse(text).forEach(({ topic, data }) => (statuses[topic] = data)));
  const shown = () => ids.map((id) => statuses[`status/${id}`]);
  await red.until(() => shown().every((status) => status?.fill === 'red')).finally(() => socket.close());
  return shown().map(({ text }) => text);
}
