const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { LiteralDevice } = require('../support/literal-device');
const { MANUAL_VALUES } = require('../support/manual-values');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf } = require('./support/field');
const { NodeRed } = require('./support/node-red');

const RENAMED = 9;

describe('Test on a wrong device', () => {
  let red, browser, field;

  before(async () => {
    field = new Field();
    const relay = new LiteralDevice(MANUAL_VALUES.rs80.registers);
    relay.set('holding', 0, words('4D50 2D35 3030'));
    field.literal.set(RENAMED, relay);
    const nodes = [
      { type: 'k3201', unit: 4 },
      ...['rs80', 'substation-journal', 'substation-oscillogram'].map((type) => ({ type, unit: RENAMED })),
    ].map((node) => ({ ...node, d: true }));
    red = await NodeRed.start({
      flows: flowOf({ ...(await field.behindGateway()), timeout: 10_000 }, ...nodes),
    });
    browser = await launchChromium();
  });
  after(() => Promise.all([browser?.close(), red?.stop(), field.stop()]));

  it('names it in Russian, and quotes the box that lets an unknown one be read', async () => {
    const editor = await Editor.open(browser, red.url, { language: 'ru' });
    const test = () => editor.tray.getByRole('button', { name: 'Проверить', exact: true }).dblclick();
    const failure = editor.tray.locator('.substation-failure');
    await editor.edit('k3201');
    await test();
    assert.match(await failure.innerText(), /Это четырёхканальный регистратор, а ожидается К-3201/);
    await editor.save();
    for (const type of ['rs80', 'substation-journal', 'substation-oscillogram']) {
      await editor.edit(type);
      await test();
      const [, box] = /[“«](.+)[”»]/.exec(await failure.innerText());
      await editor.tray.getByText(box, { exact: true }).click();
      await failure.waitFor({ state: 'hidden' });
      await test();
      await editor.tray.locator('.substation-test').getByText('MP-500').waitFor();
      await editor.tray.locator('.substation-test .substation-warning').waitFor();
      await editor.save();
      assert.equal((await editor.flows()).find(({ id }) => id === type).allowUnrecognised, true);
    }
    assert.deepEqual([...editor.problems, ...field.writes, ...field.pulseReads], []);
    await editor.close();
  });
});
