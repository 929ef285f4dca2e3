const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { Field, MARKUP, STRANGER } = require('./support/field');
const { NodeRed } = require('./support/node-red');
const { freePort } = require('./support/processes');

/* global RED -- in the functions that run in the page */

const TAB = { id: 'tab', type: 'tab', label: 'Flow' };
const placed = (id, type, more) => ({ id, type, z: 'tab', x: 200, y: 40, wires: [], ...more });
const subflow = (more) => ({ id: 'own', type: 'subflow', name: 'Own', in: [], out: [], ...more });
const TWO_INSTANCES = ['one', 'two'].map((id) => placed(id, 'subflow:own'));

describe('a scan in flows that their owner has arranged', () => {
  let red, browser, editor, field, bus;
  const button = (name) => editor.tray.getByRole('button', { name, exact: true });

  async function open(...nodes) {
    await red.deploy([TAB, ...nodes]);
    editor = await Editor.open(browser, red.url);
  }

  async function scan(from, to) {
    await editor.edit('bus');
    await editor.tray.locator('#substation-scan-from').fill(String(from));
    await editor.tray.locator('#substation-scan-to').fill(String(to));
    await button('Scan').dblclick();
    await button('Scan').waitFor();
  }

  /** Gives the nodes that come onto the tab and into the user's subflow. */
  async function add(from, to) {
    const before = await editor.flows();
    await scan(from, to);
    await editor.page.waitForFunction(() => globalThis.$.active === 0);
    await button('Save and add to the flow').click();
    await editor.tray.waitFor({ state: 'detached' });
    return (await editor.flows()).filter(
      ({ id, z }) => ['tab', 'own'].includes(z) && !before.some((node) => node.id === id),
    );
  }

  before(async () => {
    field = new Field();
    bus = { ...(await field.behindGateway()), id: 'bus', type: 'substation-bus', timeout: 10_000 };
    [red, browser] = await Promise.all([NodeRed.start({ flows: [TAB] }), launchChromium()]);
  });
  afterEach(async () => {
    await editor.close();
    assert.deepEqual(editor.problems, []);
  });
  after(() => Promise.all([browser?.close(), red?.stop(), field.stop()]));

  it('adds the dashboard while a subflow’s tab is open, and one undo takes it back', async () => {
    await open(bus, subflow(), placed('relay', 'rs80', { bus: 'bus', unit: 1, wires: [[], [], []] }));
    await editor.page.evaluate(() => RED.workspaces.show('own'));
    const before = await editor.flows();
    assert.equal((await add(1, 2)).filter(({ type }) => type.startsWith('subflow:')).length, 3);
    await editor.page.evaluate(() => RED.actions.invoke('core:undo'));
    assert.deepEqual(await editor.flows(), before);
  });

  it('is not cancelled by the second half of a double click', async () => {
    await open(bus);
    await scan(1, 5);
    assert.match(await editor.tray.locator('.substation-scan').innerText(), /Devices found: 5/);
  });

  it('names a node of the wrong model, and knows the node of a unit that it cannot name', async () => {
    const device = (type, unit) => placed(type, type, { bus: 'bus', unit, name: 'Door <1>', d: true });
    await open(bus, device('k3201', 4), device('rs80', STRANGER));
    const row = editor.tray.locator('.substation-found-unit').first();
    await scan(4, 4);
    assert.match(await row.innerText(), /“Door <1>” of another model/);
    await editor.photograph('scan-wrong-node');
    await editor.cancel();
    await scan(STRANGER, STRANGER);
    assert.match(await row.innerText(), /has a node already/);
  });

  it('puts nothing into an open subflow whose instances would each poll the units', async () => {
    await open(bus, subflow(), ...TWO_INSTANCES);
    await editor.page.evaluate(() => RED.workspaces.show('own'));
    assert.deepEqual([...new Set((await add(1, 1)).map(({ z }) => z))], ['tab']);
  });

  it('joins an alarm list that is inside a subflow, and the widget beside it', async () => {
    await open(
      bus,
      subflow({ in: [{ x: 40, y: 40, wires: [{ id: 'list' }] }] }),
      placed('list', 'substation-alarms', { z: 'own' }),
      placed('alarms', 'subflow:own'),
      {
        ...subflow(),
        id: 'substation-overview-subflow',
        name: 'Overview',
        in: [{ x: 40, y: 40, wires: [] }],
      },
      placed('overview', 'subflow:substation-overview-subflow'),
      placed('relay', 'rs80', { bus: 'bus', unit: 1, wires: [['alarms', 'overview'], ['alarms'], []] }),
    );
    const added = await add(1, 2);
    assert.deepEqual(added.map(({ type }) => type).sort(), ['junction', 'junction', 'rs83c']);
    const { wires } = added.find(({ type }) => type === 'rs83c');
    assert.deepEqual(
      wires.slice(0, 2).map(([junction]) => added.find(({ id }) => id === junction).wires[0]),
      [['alarms', 'overview'], ['alarms']],
    );
  });

  it('builds no list and page for each instance of the bus’s subflow, and says how to wire it', async () => {
    await open({ ...bus, z: 'own' }, subflow(), ...TWO_INSTANCES);
    assert.deepEqual(
      (await add(1, 1)).map(({ type, z }) => [type, z]),
      [['rs80', 'own']],
    );
    await editor.page.getByText('through the subflow’s outputs to an alarm list').waitFor();
  });

  it('picks a modem that has dialled in, scans through it, and shows what it will cost', async () => {
    const { port } = field.dialIn(await freePort(), MARKUP);
    await open(bus);
    const calls = field.connections.made;
    await editor.edit('bus');
    await editor.field('port').fill(String(port));
    await editor.field('listen').check();
    await editor.tray.getByRole('button', { name: MARKUP }).click();
    assert.equal(await editor.field('modemId').inputValue(), MARKUP);
    await editor.tray.locator('#substation-scan-to').fill('1');
    await button('Scan').click();
    await editor.tray.getByText('Devices found: 1').waitFor();
    await button('Save and add to the flow').click();
    await editor.tray.waitFor({ state: 'detached' });
    await editor.deploy();
    const sidebar = await editor.sidebar();
    await sidebar.getByText(`${MARKUP}@127.0.0.1:${port}`).first().waitFor();
    await sidebar.getByText(/About [\d,.]+ MB a month with TCP\/IP headers/).waitFor();
    assert.equal(field.connections.made, calls + 1);
  });
});
