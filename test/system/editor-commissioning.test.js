const assert = require('node:assert/strict');
const { eventually } = require('../support/wait');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf, STRANGER } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED -- in the functions that run in the page */

const EMPTY = [{ id: 'tab', type: 'tab', label: 'Flow' }];
const MODELS = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'];

describe('commissioning from the editor', () => {
  let red, browser, editor, field;
  const click = (name) => editor.page.getByRole('button', { name, exact: true }).click();
  const placed = async () => (await editor.flows()).filter((node) => node.z === 'tab');

  async function open(flows) {
    await red.deploy(flows);
    editor = await Editor.open(browser, red.url);
  }

  async function newBus() {
    await editor.sidebar();
    await click('New bus');
    await editor.settled();
  }

  before(async () => {
    red = await NodeRed.start({ flows: EMPTY });
    browser = await launchChromium();
  });
  beforeEach(() => (field = new Field()));
  afterEach(async () => {
    const { problems } = editor;
    await editor.close();
    await red.deploy(EMPTY);
    await field.stop();
    assert.deepEqual([...problems, ...field.writes], []);
  });
  after(() => Promise.all([browser?.close(), red?.stop()]));

  it('goes from an empty flow to live values on a serial line', async () => {
    const { path } = await field.onSerialPort();
    field.line.at(1).set({ 'primary.ia': 164.8 });
    await open(EMPTY);
    await newBus();
    await editor.field('path').fill(path);
    await editor.field('baudRate').selectOption('115200');
    await editor.field('timeout').fill('3000');
    await editor.tray.locator('#substation-scan-to').fill(String(STRANGER));
    await click('Scan');
    await editor.tray.getByText('Devices found: 6').waitFor();
    assert.ok(await editor.tray.getByLabel('unknown model').isDisabled());
    assert.deepEqual(field.pulseReads, []);
    await click('Save and add to the flow');
    await editor.tray.waitFor({ state: 'detached' });
    assert.deepEqual(
      (await placed()).map(({ type, unit }) => [type, unit]),
      MODELS.map((model, index) => [model, index + 1]),
    );

    await editor.deploy();
    await editor.page.locator('[data-path="primary.ia"]').getByText('164.8 A').waitFor();
    await editor.page.locator('.substation-unit[data-severity=info]').nth(4).waitFor();
    await editor.page
      .locator('.red-ui-flow-node-status-label')
      .getByText(/^164\.8 \//)
      .waitFor();

    await editor.page.getByLabel('Edit or scan this bus').click();
    await editor.settled();
    await editor.tray.locator('#substation-scan-to').fill('2');
    await click('Scan');
    await editor.tray.getByText('Devices found: 2').waitFor();
    await editor.tray.getByText('Through the running bus').waitFor();
    assert.equal(await editor.tray.getByText('has a node already').count(), 2);
    assert.ok(await editor.tray.locator('.substation-add-button').isDisabled());
  });

  it('needs no hardware on the simulator, and one undo takes the nodes back', async () => {
    await open(EMPTY);
    await newBus();
    await editor.field('name').fill('Bay 10 kV');
    await editor.field('transport').selectOption('simulator');
    await click('Scan');
    await editor.tray.getByLabel('К-3201').waitFor();
    await editor.photograph('scan', editor.tray);
    await editor.tray.getByLabel('К-3201').uncheck();
    await click('Save and add to the flow');
    await editor.tray.waitFor({ state: 'detached' });
    assert.deepEqual(
      (await placed()).map(({ type }) => type),
      MODELS.slice(0, 4),
    );

    await editor.edit((await placed())[0].id);
    await click('Test');
    await editor.tray.getByText('These devices are simulated.').waitFor();
    await editor.tray.locator('[data-path="primary.ia"]').waitFor();
    await editor.photograph('test', editor.tray);
    await editor.cancel();
    await editor.page.evaluate(() => RED.actions.invoke('core:undo'));
    assert.deepEqual(await placed(), []);
  });

  it('gives a found unit to the node for which the bus is being made', async () => {
    await open([...EMPTY, { id: 'new', type: 'alfalog', z: 'tab', bus: '', x: 200, y: 60, wires: [] }]);
    await editor.edit('new');
    await editor.page.click('#node-input-btn-bus-add');
    await editor.field('transport').selectOption('simulator');
    await click('Scan');
    await editor.tray.getByLabel('К-3201').waitFor();
    await click('Save and add to the flow');
    await editor.page.locator('#node-config-dialog-ok').waitFor({ state: 'detached' });
    await editor.settled();
    await editor.save();
    const nodes = await placed();
    assert.deepEqual(nodes.map(({ unit }) => Number(unit)).sort(), [1, 2, 3, 4, 5]);
    assert.equal(new Set(nodes.map(({ bus }) => bus)).size, 1);
  });

  it('hangs up when a scan is cancelled, its dialog is closed, or its page is left', async () => {
    await open(flowOf(await field.behindGateway()));
    const ways = [
      () => click('Cancel scan').then(() => editor.tray.getByText('The scan was cancelled.').waitFor()),
      () => editor.cancel(),
      () => editor.page.goto('about:blank'),
    ];
    for (const leave of ways) {
      if ((await editor.tray.count()) === 0) await editor.edit('bus');
      await editor.field('timeout').fill('60000');
      await click('Scan');
      await editor.tray.getByText('Unit 5 (5 of 247)').waitFor();
      assert.equal(field.connections.open, 1);
      await leave();
      await eventually(() => field.connections.open === 0);
    }
  });

  it('tests with the variables of a flow that is not deployed, and says why there are no values', async () => {
    const bus = await field.behindGateway();
    await open(EMPTY);
    const nodes = flowOf(
      { ...bus, port: '${GATEWAY}', timeout: 10_000 },
      { type: 'rs83c', unit: '${BAY}' },
    ).slice(1);
    await editor.page.evaluate(
      ([nodes, port]) => {
        RED.nodes.workspace('tab').env = [{ name: 'BAY', type: 'num', value: '2' }];
        RED.nodes.import([
          ...nodes,
          { id: 'global', type: 'global-config', env: [{ name: 'GATEWAY', type: 'str', value: port }] },
        ]);
      },
      [nodes, String(bus.port)],
    );
    await editor.edit('rs83c');
    await click('Test');
    await editor.tray.getByText('83002').waitFor();
    await editor.field('unit').fill('1');
    await editor.tray.getByText('83002').waitFor({ state: 'hidden' });
    await click('Test');
    assert.match(
      await editor.tray.locator('.substation-failure').innerText(),
      /wrong device[^]*where a РС83-C is expected/i,
    );
  });
});
