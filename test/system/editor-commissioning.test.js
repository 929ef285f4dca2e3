const assert = require('node:assert/strict');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { eventually } = require('../support/wait');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf, MARKUP, STRANGER } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED, $ -- in the functions that run in the page */

const EMPTY = [{ id: 'tab', type: 'tab', label: 'Flow' }];
const MODELS = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'];

describe('commissioning from the editor', () => {
  let red, browser, editor, field;
  const click = (name) => editor.page.getByRole('button', { name, exact: true }).click();
  const onTab = async () => (await editor.flows()).filter((node) => node.z === 'tab');
  const placed = async () => (await onTab()).filter(({ type }) => MODELS.includes(type));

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
    assert.equal(await editor.tray.getByLabel('unknown model').isChecked(), false);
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
    const before = await editor.flows();
    await click('Save and add to the flow');
    await editor.tray.waitFor({ state: 'detached' });
    assert.equal((await editor.flows()).length, before.length);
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
    assert.deepEqual(
      (await editor.flows()).map(({ type }) => type),
      ['tab', 'substation-bus'],
    );
  });

  it('goes from an empty Node-RED and eight devices to the live page, with no typing but the address', async () => {
    field.literal.clear();
    for (const unit of [6, 7, 8]) field.line.add('rs80', unit);
    const names = { 1: 'Ввод 1', 6: MARKUP, 7: 'Резерв', 8: 'Резерв' };
    for (const [unit, name] of Object.entries(names))
      SIMULATOR_COMMANDS.setSettings(field.line.at(Number(unit)), { 'names.feeder': name });
    field.line.at(1).set({ 'primary.ia': 464.8 });
    const { host, port } = await field.behindGateway();
    await open(EMPTY);
    await editor.page.setViewportSize({ width: 1280, height: 650 });
    await newBus();
    await editor.field('transport').selectOption('rtu-tcp');
    await editor.field('host').fill(host);
    await editor.field('port').fill(String(port));
    await click('Scan');
    await editor.tray.getByLabel('#8').waitFor();
    await editor.photograph('scan-eight');
    const isInView = await editor.tray.locator('.substation-add-button').evaluate((button) => {
      const { x, y, width, height } = button.getBoundingClientRect();
      return button.contains(button.ownerDocument.elementFromPoint(x + width / 2, y + height / 2));
    });
    assert.ok(isInView);
    await editor.save();
    await editor.photograph('scanned-flow');
    // Eight full polls a second do not fit a line of 9600 baud.
    const relay = (await placed()).find(({ type }) => type === 'rs80');
    assert.ok(relay.interval > 1000 && relay.watchInterval > 0);
    await editor.deploy();

    const opening = editor.page.waitForEvent('popup');
    await editor.page.getByRole('link', { name: 'Open the dashboard' }).click();
    const page = await opening;
    await page.locator('.ss-bay', { hasText: '465 A' }).waitFor();
    await page.locator('.ss-bay[data-quality=good], .ss-tile[data-quality=good]').nth(7).waitFor();
    assert.deepEqual(await page.locator('.ss-name').allTextContents(), [
      'Ввод 1',
      MARKUP,
      'Резерв #7',
      'Резерв #8',
    ]);
    await page.getByText('No alarms').waitFor();
    field.line.at(7).fault({ reclose: 'none' });
    await page.locator('.ss-alarm', { hasText: 'Резерв #7: Overcurrent 1 trip' }).waitFor();
    await page.locator('.ss-log tr', { hasText: 'Overcurrent 1 trip' }).first().waitFor();
    await page.locator('.ss-bay', { hasText: 'Overcurrent 1 trip' }).click();
    await page.getByText('Control from this page is switched off.').waitFor();
    await editor.photograph('scanned-page', page);
  });

  it('gives devices that are in the flow a dashboard, in the Dashboard that is there', async () => {
    const base = { id: 'base', type: 'ui-base', name: 'Mine', path: '/dashboard' };
    const alarms = { type: 'substation-alarms', bus: undefined };
    await open([
      ...flowOf(
        { transport: 'simulator' },
        { type: 'rs80', unit: 1, wires: [['substation-alarms'], [], []] },
        alarms,
      ),
      base,
    ]);
    await editor.edit('bus');
    await click('Scan');
    await editor.tray.getByText('has a node already').waitFor();
    await click('Save and add to the flow');
    await editor.tray.waitFor({ state: 'detached' });
    const flows = await editor.flows();
    const idsOf = (type) => flows.filter((node) => node.type === type).map(({ id }) => id);
    const [overview, list, log] = ['overview', 'alarms', 'log'].map(
      (part) => idsOf(`subflow:substation-${part}-subflow`)[0],
    );
    assert.deepEqual([idsOf('ui-base'), idsOf('substation-alarms')], [['base'], ['substation-alarms']]);
    assert.equal(flows.find(({ type }) => type === 'ui-page').path, '/overview');
    assert.deepEqual(flows.find(({ id }) => id === 'rs80').wires, [
      ['substation-alarms', overview],
      [log],
      [],
    ]);
    assert.deepEqual(flows.find(({ id }) => id === 'substation-alarms').wires, [[overview, list], [log], []]);
  });

  it('finds the nodes in the palette by "modbus", and by their names however they are typed', async () => {
    await open(EMPTY);
    // Node-RED slides an empty category shut, and hides it at the end even if a new search has a match there.
    await editor.page.evaluate(() => ($.fx.off = true));
    const searches = {
      k3201: ['К-3201', 'K-3201', 'к3201', 'k 3201'],
      rs83c: ['РС83-C', 'РС83-С', 'PC83-C', 'рс83с', 'RS83-C', 'РС-83'],
      rs80: ['РС80', 'PC80', 'рс-80'],
    };
    const entry = (type) => editor.page.locator(`.red-ui-palette-node[data-palette-type=${type}]`);
    const search = async (text) => {
      await editor.page.locator('#red-ui-palette-search input').fill('nothing of the kind');
      await editor.page.keyboard.press('End');
      await editor.page.locator('#red-ui-palette-container-substation').waitFor({ state: 'hidden' });
      await editor.page.locator('#red-ui-palette-search input').fill(text);
      await editor.page.keyboard.press('End');
    };
    await search('modbus');
    for (const type of MODELS) await entry(type).waitFor();
    for (const [type, texts] of Object.entries(searches)) {
      for (const text of texts) {
        await search(text);
        await entry(type).waitFor();
        assert.ok(await entry('alfalog').isHidden(), text);
      }
    }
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

  it('settles a table’s remark with one click, takes it back, and keeps a variable', async () => {
    const table = 'Name;Address;Scale\nU;1;n/a\nI;2;n/a\nP;3;01.окт';
    const device = { type: 'substation-device', table, addressing: 'wire', interval: 0 };
    await open(flowOf({ transport: 'simulator' }, device));
    await editor.edit(device.type);
    const remarks = editor.tray.locator('[data-list=leftOut] li');
    assert.match(await remarks.first().innerText(), /^Lines 2\s\(U\), 3\s\(I\)/);
    // A double tap, whose second tap lands on the next remark.
    await remarks.getByRole('button', { name: '× 0.1' }).evaluateAll((buttons) => {
      buttons[0].focus();
      for (const button of buttons) button.click();
    });
    await editor.tray.getByText('Values: 2. Lines left out: 1.').waitFor();
    assert.equal(await editor.field('decisions').inputValue(), '{"scale: n/a":"0.1"}');
    assert.match(await editor.tray.locator(':focus').innerText(), /^Line 4\s\(P\)/);
    await click('Undo');
    await editor.tray.getByRole('button', { name: 'Lines left out: 3' }).waitFor();

    await editor.page.evaluate(() => {
      RED.nodes.workspace('tab').env = [{ name: 'ANSWERS', type: 'str', value: '{}' }];
    });
    await editor.field('decisions').fill('${ANSWERS}');
    await remarks.getByRole('button', { name: '× 0.1' }).first().click();
    await remarks.getByText('Put this in that variable: {"scale: n/a":"0.1"}').waitFor();
    assert.equal(await editor.field('decisions').inputValue(), '${ANSWERS}');
  });
});
