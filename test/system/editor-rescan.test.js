const assert = require('node:assert/strict');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Editor, launchChromium } = require('./support/editor');
const { Field } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED -- in the functions that run in the page */

const TABS = ['first', 'second'].map((id) => ({ id, type: 'tab', label: id }));
const PASSES_ON = ['junction', 'link in', 'link out'];
const TABLE = 'name,address,unit,label\nvoltage,0,V,Напряжение\ncurrent,1,A,<b>Ток</b>';

describe('scanning again, in a Russian editor', () => {
  let red, browser, editor, fields, lines;
  const button = (name) => editor.tray.getByRole('button', { name, exact: true });
  const ofType = async (type) => (await editor.flows()).filter((node) => node.type.includes(type));
  const showTab = (id) => editor.page.evaluate((id) => RED.workspaces.show(id), id);

  async function scan(from, to) {
    await editor.tray.getByLabel('Первый адрес').fill(String(from));
    await editor.tray.getByLabel('Последний адрес').fill(String(to));
    await button('Найти').click();
    await button('Найти').waitFor();
  }

  async function add(bus, from, to) {
    await editor.edit(bus);
    await scan(from, to);
    await editor.tray.locator('.substation-found-footer input:checked').nth(1).waitFor();
    await editor.photograph(`rescan-${bus}-${from}`);
    await button('Сохранить и добавить в поток').dblclick();
    await editor.tray.waitFor({ state: 'detached' });
  }

  /** The types of the nodes that get an output's messages: one for each copy that arrives. */
  function receiversOf(flows, node, output) {
    return (node.type === 'link out' ? node.links : node.wires[output])
      .map((id) => flows.find((other) => other.id === id))
      .flatMap((next) => (PASSES_ON.includes(next.type) ? receiversOf(flows, next, 0) : next.type))
      .sort();
  }

  before(async () => {
    fields = [new Field(), new Field()];
    lines = await Promise.all(fields.map((field) => field.behindGateway()));
    for (const { line } of fields) SIMULATOR_COMMANDS.setSettings(line.at(1), { 'names.feeder': 'Ввод' });
    const buses = [...lines, { ...lines[0], host: 'localhost' }].map((line, index) => ({
      ...line,
      id: 'abc'[index],
      type: 'substation-bus',
      name: `Секция ${index + 1}`,
      timeout: 10_000,
    }));
    const place = { z: 'second', x: 200, y: 40 };
    const table = { table: TABLE, addressing: 'wire', labels: { voltage: 'Шины' }, name: 'Счётчик' };
    const others = [
      {
        ...place,
        ...table,
        id: 'meter',
        type: 'substation-device',
        bus: 'sim',
        unit: 30,
        wires: [['points']],
      },
      { ...place, id: 'points', type: 'substation-points', x: 500, wires: [[]] },
      { id: 'sim', type: 'substation-bus', transport: 'simulator' },
      { id: 'bay', type: 'subflow', name: 'Bay', in: [], out: [] },
      { id: 'inner', type: 'substation-bus', z: 'bay', transport: 'tcp', host: '127.0.0.1', port: 1 },
      ...[1, 2].map((n) => ({ ...place, id: `bay${n}`, type: 'subflow:bay', x: 600 + 100 * n, wires: [] })),
    ];
    [red, browser] = await Promise.all([
      NodeRed.start({ flows: [...TABS, ...buses, ...others] }),
      launchChromium(),
    ]);
    editor = await Editor.open(browser, red.url, { language: 'ru' });
  });
  afterEach(() => assert.deepEqual(editor.problems, []));
  after(() => Promise.all([browser?.close(), red?.stop(), ...fields.map((field) => field.stop())]));

  it('joins the list, the page and the junctions that are there, whichever tab is open', async () => {
    await add('a', 1, 1);
    const before = await editor.flows();
    await showTab('second');
    await add('a', 1, 2);
    const added = (await editor.flows()).filter(({ id }) => !before.some((node) => node.id === id));
    assert.deepEqual(
      added.map(({ type, z, wires }) => [type, z, wires]),
      [['rs83c', 'first', before.find(({ type }) => type === 'rs80').wires]],
    );
  });

  it('gives a second bus its own topics and names, and links it to the one list and page', async () => {
    const before = await editor.flows();
    await showTab('second');
    await add('b', 1, 1);
    await editor.page.evaluate(() => RED.actions.invoke('core:undo'));
    assert.deepEqual(await editor.flows(), before);
    await add('b', 1, 1);
    await add('b', 3, 3);
    await editor.photograph('rescan-second-tab');
    await showTab('first');
    await editor.photograph('rescan-first-tab');

    const flows = await editor.flows();
    const devices = flows.filter(({ bus }) => bus === 'a' || bus === 'b');
    assert.deepEqual(devices.map(({ z, topic, name }) => [z, topic, name]).sort(), [
      ['first', '', 'Ввод'],
      ['first', '', 'РС83-C #2'],
      ['second', 'секция-2/alfalog/3', 'Альфалог 100К #3'],
      ['second', 'секция-2/rs80/1', 'Ввод (Секция 2)'],
    ]);
    for (const type of ['ui-page', 'subflow:substation-overview'])
      assert.equal((await ofType(type)).length, 1);
    assert.equal(flows.filter(({ type }) => type === 'substation-alarms').length, 1);
    for (const device of devices) {
      assert.deepEqual(
        [0, 1].map((output) => receiversOf(flows, device, output)),
        ['overview', 'log'].map((part) => [`subflow:substation-${part}-subflow`, 'substation-alarms']),
      );
    }
  });

  it('adds nothing from a scan of another line, and names a bad range by its label', async () => {
    const before = (await editor.flows()).length;
    await editor.edit('b');
    await scan(9, 8);
    assert.match(await editor.tray.locator('.substation-failure').innerText(), /«Последний адрес»: "?8/);
    await scan(4, 4);
    await editor.field('port').fill('2');
    await editor.tray.getByText('Прошлый поиск шёл на другой линии').waitFor();
    assert.ok(await button('Сохранить и добавить в поток').isHidden());
    await editor.photograph('rescan-outdated');
    await editor.save();
    assert.equal((await editor.flows()).length, before);
    await editor.page.evaluate(() => RED.actions.invoke('core:undo'));
  });

  it('names the right transport in the dialog’s words', async () => {
    await editor.edit('b');
    await editor.field('transport').selectOption('tcp');
    await editor.field('timeout').fill('500');
    await scan(1, 247);
    await editor.photograph('rescan-transport');
    assert.match(
      await editor.tray.locator('.substation-failure').innerText(),
      /«Подключение»: «Шлюз \(Modbus RTU поверх TCP\)» и повторите поиск/,
    );
    await editor.cancel();
  });

  it('says that a line has a bus already, also under another name or through a subflow', async () => {
    const warning = () => editor.tray.locator('.substation-same-line');
    await editor.edit('inner');
    assert.match(await warning().innerText(), /в подпотоке.*«На всех потоках»/);
    await editor.page.selectOption('#red-ui-editor-config-scope', '');
    await warning().waitFor({ state: 'hidden' });
    await editor.field('port').fill(String(lines[1].port));
    assert.match(await warning().innerText(), /уже занимает шина «Секция 2»/);
    await editor.cancel();

    const relay = { id: 'relay', type: 'rs80', z: 'first', bus: 'a', wires: [] };
    await red.deploy([...TABS, { ...lines[0], id: 'a', type: 'substation-bus', timeout: 10_000 }, relay]);
    await editor.page.evaluate(() => globalThis.$('#red-ui-notifications, #red-ui-full-shade').hide());
    await editor.edit('c');
    await scan(1, 3);
    assert.match(await warning().innerText(), /уже занимает шина «Секция 1»/);
    assert.equal(await editor.tray.getByText('узел уже есть').count(), 2);
    assert.ok(await button('Сохранить и добавить в поток').isDisabled());
    await editor.photograph('rescan-same-line');
    await editor.cancel();
  });

  it('offers a table’s values in the points dialog', async () => {
    await editor.edit('points');
    const tree = editor.tray.locator('.substation-point-tree');
    assert.equal(await tree.locator('summary').first().innerText(), 'Счётчик');
    await tree.getByText('<b>Ток</b>, А').click();
    await tree.getByText('Шины, В').click();
    await editor.photograph('points-table');
    assert.equal(await editor.field('points').inputValue(), 'values.current, values.voltage');
    await editor.cancel();
  });
});
