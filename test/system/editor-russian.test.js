const assert = require('node:assert/strict');
const { join } = require('node:path');
const { Editor, launchChromium } = require('./support/editor');
const { press, readExample } = require('./support/examples');
const { ROOT } = require('./support/installed');
const { NodeRed } = require('./support/node-red');

/** Small Latin letters stand in Russian only in these names from the manuals. */
const NAMES = /I[abc]|Pt\d+|Modbus|Ethernet|KRN100 Recorder/g;

describe('the first Russian example, in a Russian editor', () => {
  let red, browser;
  before(async () => {
    const flows = readExample('01-first-poll', '', join(ROOT, 'examples/ru'));
    flows.find(({ type }) => type === 'substation-bus').baudRate = 921_600;
    [red, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
  });
  after(() => Promise.all([browser?.close(), red?.stop()]));

  it('shows no code word in the values, settings and journals of any model', async () => {
    await press(red, 'poll-fault');
    const editor = await Editor.open(browser, red.url, { language: 'ru' });
    const sidebar = await editor.sidebar();
    const check = async (tab, expected) => {
      await sidebar.locator(`[data-choice=${tab}]`).click();
      const pane = sidebar.locator('.substation-panes > :visible', { hasText: expected });
      // Folded groups count too.
      const text = await pane.textContent();
      assert.deepEqual(text.replace(NAMES, '').match(/[a-z][A-Za-z]+/g), null, tab);
    };
    for (const [route, value, setting] of [
      ['rs80/1', 'Выключатель', 'независимая'],
      ['rs83c/2', 'Аварийный сигнал', 'постоянного тока'],
      ['alfalog/3', 'МПа', 'нормально разомкнут'],
      ['recorder4ch/4', 'Математический канал', 'четырёхпроводная'],
      ['k3201/5', 'Входные клеммы', 'Входной фильтр'],
    ]) {
      await sidebar.locator(`[data-route$="${route}"]`).click();
      await check('values', value);
      await check('settings', setting);
      if (route === 'rs80/1') await check('journals', 'независимая');
    }
    assert.deepEqual(editor.problems, []);
  });
});
