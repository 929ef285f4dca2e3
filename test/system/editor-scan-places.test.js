const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { Field } = require('./support/field');
const { NodeRed } = require('./support/node-red');

const TAB = { id: 'tab', type: 'tab', label: 'Flow' };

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

  it('is not cancelled by the second half of a double click', async () => {
    await open(bus);
    await scan(1, 5);
    assert.match(await editor.tray.locator('.substation-scan').innerText(), /Devices found: 5/);
  });
});
