const assert = require('node:assert/strict');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf } = require('./support/field');
const { NodeRed } = require('./support/node-red');

describe('the settings job in the sidebar', () => {
  let red, browser, editor, field, flows, sidebar, dialog;
  const choose = (name) => sidebar.locator(`[data-choice=${name}]`).click();
  const button = (name, place = sidebar) => place.getByRole('button', { name });
  const pickup = () => sidebar.locator('.substation-tree [data-path="overcurrent1.pickup"]');
  const setAtPanel = (value) =>
    SIMULATOR_COMMANDS.setSettings(field.line.at(1), { 'overcurrent1.pickup': value });
  const pickupIn = ({ bytes }) => JSON.parse(bytes).overcurrent1.pickup;

  async function write() {
    const [saved] = await editor.download({ click: () => button('Записать', dialog).dblclick() });
    await dialog.getByText('Записано и проверено').waitFor();
    await button('Закрыть', editor.page).click();
    return saved;
  }

  before(async () => {
    field = new Field();
    const table = {
      type: 'substation-device',
      bus: 'simulated',
      unit: 9,
      addressing: 'wire',
      table: 'name,address\nu,0',
    };
    flows = flowOf(
      { ...(await field.behindGateway()), timeout: 10_000 },
      { type: 'rs80', unit: 1, allowWrite: true },
      table,
    );
    flows.push({ id: 'simulated', type: 'substation-bus', transport: 'simulator' });
    [red, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
    editor = await Editor.open(browser, red.url, { language: 'ru' });
    sidebar = await editor.sidebar();
    dialog = editor.page.locator('.substation-differences');
    await sidebar.locator('[data-route$="rs80/1"]').click();
    await choose('settings');
    await sidebar.getByPlaceholder('Фильтр').fill('МТЗ1');
    await pickup().getByText('7.5 А').waitFor();
  });
  afterEach(() => assert.deepEqual(editor.problems, []));
  after(async () => {
    await Promise.all([browser?.close(), red?.stop()]);
    await field.stop();
  });

  it('saves and shows what the relay holds now, and not what it held', async () => {
    setAtPanel(9);
    assert.equal(pickupIn((await editor.download(button('JSON')))[0]), 9);
    await sidebar.getByText('МТЗ1 · I сраб.: 7.5 А → 9 А').waitFor();
    await choose('values');
    await sidebar.locator('[data-path="primary.ia"]').waitFor();
    setAtPanel(7.5);
    await choose('settings');
    await pickup().getByText('7.5 А').waitFor();
  });

  it('writes an edit once at a double click, after a backup that then restores the relay', async () => {
    await button('Изменить').click();
    await pickup().locator('input').fill('8,5');
    await button('Отличия').dblclick({ force: true });
    assert.match(await dialog.locator('tbody').innerText(), /^МТЗ1 · I сраб\.\s7\.5 А\s8\.5 А\s*$/);
    const before = await write();
    assert.deepEqual([pickupIn(before), field.writes.length], [7.5, 1]);
    await pickup().getByText('8.5 А').waitFor();

    const file = { name: before.name, mimeType: 'application/json', buffer: before.bytes };
    await sidebar.locator('.substation-settings input[type=file]').setInputFiles(file);
    const replaced = await write();
    assert.deepEqual([pickupIn(replaced), field.writes.length], [8.5, 2]);
    assert.notEqual(replaced.name, before.name);
    await pickup().getByText('7.5 А').waitFor();
  });

  it('says that nothing was written if the window is closed during the backup', async () => {
    const writes = field.writes.length;
    await button('Изменить').click();
    await pickup().locator('input').fill('9');
    await button('Отличия').click();
    await button('Записать', dialog).waitFor();
    const backups = /\/rs80\/1\/settings$/;
    await editor.page.route(backups, () => {});
    await button('Записать', dialog).click();
    await button('Закрыть', editor.page).click();
    await editor.page.getByText('Ничего не записано: окно закрыли').waitFor();
    await editor.page.unroute(backups);
    assert.equal(field.writes.length, writes);
    await button('Отменить').click();
  });

  it('opens every tab of a table device', async () => {
    await sidebar.locator('[data-route$="device/9"]').click();
    await sidebar.locator('[data-path="values.u"]').waitFor();
    await choose('settings');
    await sidebar.getByText('У этого устройства нет уставок').waitFor();
    await choose('reports');
    await button('Карта уставок').waitFor();
  });

  it('names the unit’s bus, and stays with a node that gets another address', async () => {
    const header = sidebar.locator('.substation-details-header');
    await red.deploy(flows.map((node) => (node.unit === 9 ? { ...node, unit: 10 } : node)));
    await header.getByText('#10').waitFor();
    await sidebar.locator('[data-route$="rs80/1"]').click();
    await header.getByText(/^127\.0\.0\.1:\d+$/).waitFor();
  });
});
