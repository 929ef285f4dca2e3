const assert = require('node:assert/strict');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf, MARKUP } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED, document -- in the functions that run in the page */

describe('the sidebar', () => {
  let red, browser, editor, field, sidebar;
  const choose = (name) => sidebar.locator(`[data-choice=${name}]`).click();
  const select = (route) => sidebar.locator(`[data-route$="${route}"]`).click();

  async function open(language) {
    editor = await Editor.open(browser, red.url, { language });
    sidebar = await editor.sidebar();
    await sidebar.locator('[data-path="primary.ia"]').waitFor();
  }

  before(async () => {
    field = new Field();
    const names = { 'names.feeder': MARKUP, 'names.station': 'ПС Южная', 'names.inputs.di1': '<b>x</b>' };
    SIMULATOR_COMMANDS.setSettings(field.line.at(1), names);
    SIMULATOR_COMMANDS.setSettings(field.line.at(3), { 'channels.ch1.name': '<b>x' });
    field.line.at(1).fault();
    const relay = new LiteralRelay('rs80');
    for (const [seconds, counts] of [
      [0, 412],
      [60, 1850],
    ])
      relay.faults.add(CONTENTS.rs80Fault(seconds, counts));
    field.literal.set(6, relay);
    const bus = { ...(await field.behindGateway()), name: MARKUP, timeout: 10_000, timezone: 'UTC' };
    const devices = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'].map((type, index) => ({
      type,
      unit: index + 1,
    }));
    devices[0].name = MARKUP;
    red = await NodeRed.start({
      flows: flowOf(bus, ...devices, { type: 'substation-journal', unit: 6, interval: 0 }),
    });
    browser = await launchChromium();
  });
  afterEach(async () => {
    const { problems } = editor;
    await editor.close();
    assert.deepEqual([...problems, ...field.writes], []);
  });
  after(async () => {
    await Promise.all([browser?.close(), red?.stop()]);
    await field.stop();
  });

  it('follows the values, and shows none of a device that has fallen silent', async () => {
    await open();
    await select('alfalog/3');
    for (const value of [61.5, 72.5]) {
      field.line.at(3).set({ 'channels.ch1.value': value });
      await sidebar.locator('[data-path="channels.ch1.value"]').getByText(`${value} °C`).waitFor();
    }
    assert.match(await sidebar.locator('.substation-load').innerText(), /^\d+%$/);
    field.literal.set(3, { answer: (pdu) => Buffer.of(pdu[0] | 0x80, 4) });
    await sidebar.locator('.substation-values .substation-failure').waitFor();
    assert.equal(await sidebar.locator('[data-path="channels.ch1.value"]').isVisible(), false);
    field.literal.delete(3);
    await sidebar.locator('[data-path="channels.ch1.value"]').waitFor();
    await select('rs80/6');
    await sidebar.getByText('No node has polled this device yet.').waitFor();
  });

  it('shows names as text everywhere', async () => {
    await open();
    const showsAsText = async (place, text = MARKUP) => {
      await place.getByText(text).first().waitFor();
      const parsed = await editor.page.evaluate(
        () => [...document.querySelectorAll('b')].filter((bold) => /^(A&B|x)/.test(bold.textContent)).length,
      );
      assert.equal(parsed, 0);
    };
    for (const part of ['bus', 'unit', 'details-header'])
      await showsAsText(sidebar.locator(`.substation-${part}`));
    await showsAsText(sidebar.locator('[data-path="inputs.di1"]'), '<b>x</b>');
    await showsAsText(editor.page.locator('.red-ui-flow-node-label'));
    // New statuses, because the editor may drop those that it gets while it loads.
    let value = 12;
    const changing = setInterval(() => field.line.at(3).set({ 'channels.ch1.value': ++value }), 500);
    await showsAsText(editor.page.locator('.red-ui-flow-node-status-label'), '<b>x').finally(() =>
      clearInterval(changing),
    );
    await choose('settings');
    await sidebar.getByPlaceholder('Filter').fill('feeder');
    await showsAsText(sidebar.locator('[data-path="names.feeder"]'));
    await choose('oscillograms');
    await sidebar.locator('.substation-slot').click();
    await showsAsText(sidebar.locator('.substation-viewer'));
    await sidebar.locator('.substation-enlarge').click();
    await showsAsText(editor.page.locator('.ui-dialog-title'));
    await editor.page.keyboard.press('Escape');
    await select('alfalog/3');
    await showsAsText(sidebar.locator('[data-path="channels.ch1.value"]'), '<b>x');
    await editor.page.evaluate(() => RED.sidebar.show('config'));
    await showsAsText(editor.page.locator('#red-ui-sidebar-node-config'));
    await editor.edit('rs80');
    assert.equal(await editor.field('bus').locator('option:checked').innerText(), MARKUP);
    await editor.tray.locator('.substation-test-button').click();
    await showsAsText(editor.tray.locator('.substation-test'));
  });

  it('shows every model in Russian, and saves the settings as a backup', async () => {
    await open('ru');
    for (const route of ['k3201/5', 'recorder4ch/4', 'alfalog/3', 'rs83c/2', 'rs80/1']) {
      await select(route);
      await sidebar.locator('.substation-values .substation-row').first().waitFor();
      await editor.photograph(`values ${route.split('/')[0]} ru`, sidebar);
      await choose('settings');
      await sidebar.locator('.substation-tree').waitFor();
    }
    assert.equal(await sidebar.locator('.substation-tree').locator('input, select').count(), 0);
    await sidebar.getByPlaceholder('Фильтр').fill('overcurrent1.pickup');
    assert.deepEqual(await sidebar.locator('.substation-tree .substation-row-value').allInnerTexts(), [
      '7.5 А',
    ]);
    const [{ name, bytes }] = await editor.download(sidebar.getByRole('button', { name: 'JSON' }));
    const { backup, names, overcurrent1 } = JSON.parse(bytes);
    assert.match(name, /^rs80-1_settings_\d{4}-\d\d-\d\d-\d{6}\.json$/);
    const { readAt, line, ...header } = backup;
    assert.ok(Math.abs(Date.now() - Date.parse(readAt)) < 60_000);
    assert.match(line, /^127\.0\.0\.1:\d+$/);
    assert.deepEqual(
      [header, names.station, overcurrent1.pickup],
      [{ format: 1, model: 'rs80', serialNumber: 8001, unit: 1 }, 'ПС Южная', 7.5],
    );
  });

  it('shows the journals as tables, and saves one for a Russian Excel', async () => {
    await open('ru');
    for (const [route, journals] of [
      ['rs80/1', ['faults', 'loads']],
      ['rs83c/2', ['events']],
      ['rs80/6', ['faults']],
    ]) {
      await select(route);
      await choose('journals');
      for (const journal of journals) {
        await choose(journal);
        await sidebar.locator('.substation-journals table').waitFor();
        for (const heading of await sidebar.locator('th').allInnerTexts()) assert.match(heading, /[А-я]/);
      }
    }
    assert.match(
      await sidebar.locator('tbody tr').first().innerText(),
      /^\s*2025-11-30 10:01:00.000\sМТЗ1\s.*\s740\s/,
    );
    const [{ name, bytes }] = await editor.download(sidebar.getByRole('button', { name: 'CSV' }));
    const lines = bytes.toString().split('\r\n');
    assert.match(name, /^rs80-6_faults_.*\.csv$/);
    assert.deepEqual([...bytes.subarray(0, 3)], [0xef, 0xbb, 0xbf]);
    assert.match(lines[0], /^\uFEFFВремя;Запись;Код;/);
    assert.match(lines[1], /^2025-11-30T10:00:00.000\+00:00;МТЗ1;.*;164,8;/);
    assert.equal(lines.length, 4);
  });
});
