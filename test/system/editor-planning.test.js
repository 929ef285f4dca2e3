const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { press, readExample } = require('./support/examples');
const { NodeRed, tap } = require('./support/node-red');

describe('the editor, with a relay and a meter on one line', () => {
  let red, browser, editor;
  const stored = async (id) => (await editor.flows()).find((node) => node.id === id);

  before(async () => {
    const flows = readExample('13-relay-and-meter');
    const place = { z: 'meter-tab', x: 100, y: 300 };
    const fault = { p: 'command', v: 'fault', vt: 'str' };
    flows.push(
      { ...place, id: 'fault', type: 'inject', props: [fault], wires: [['simulator']] },
      { ...place, id: 'simulator', type: 'substation-simulator', bus: 'meter-bus', unit: 1, wires: [[]] },
      tap('events', place.z),
    );
    flows.find(({ id }) => id === 'meter-rs80').wires[1].push('events');
    red = await NodeRed.start({ flows });
    browser = await launchChromium();
    editor = await Editor.open(browser, red.url);
  });
  after(() => Promise.all([browser?.close(), red?.stop()]));
  afterEach(() => assert.deepEqual(editor.problems, []));

  it('shows the line’s load and the time to an alarm, as the intervals are typed', async () => {
    await editor.edit('meter-rs80');
    const load = editor.tray.locator('.substation-line-load');
    assert.match(await load.innerText(), /Devices on this line: 2\. At 19200 baud .* about 1\.1 s/);
    await editor.field('watchInterval').fill('200');
    assert.match(await load.innerText(), /about 0\.2 s/);
    await editor.field('interval').fill('50');
    assert.match(await load.innerText(), /run late/);
    await editor.photograph('line load', editor.tray);
    await editor.cancel();
  });

  it('takes the addressing and the byte order from the values that are clicked', async () => {
    await editor.edit('meter-meter');
    await editor.field('byteOrder').selectOption('DCBA');
    await editor.tray.getByRole('button', { name: 'Read values' }).click();
    await editor.tray
      .getByText(/^2[23]\d\.?\d* V$/)
      .first()
      .click();
    await editor.save();
    const { addressing, byteOrder } = await stored('meter-meter');
    assert.deepEqual([addressing, byteOrder], ['modicon', 'ABCD']);
  });

  it('prints a fault report, a setting sheet and the check from the sidebar', async () => {
    await press(red, 'fault');
    await red.message('events', ({ payload }) => payload.point === 'fault' && payload.record);
    const sidebar = await editor.sidebar();
    await sidebar.getByText('Overcurrent 1 trip').first().waitFor();
    await sidebar.locator('[data-choice=reports]').click();
    for (const [button, text] of [
      ['Fault report', 'Measured at the trip'],
      ['Setting sheet', '7.5'],
      ['Check the assumptions', 'PC80'],
    ]) {
      await sidebar.getByRole('button', { name: button }).click();
      await editor.page.frameLocator('iframe[title="The page to print"]').getByText(text).first().waitFor();
      await editor.photograph(button);
      await editor.page.keyboard.press('Escape');
      await editor.page.locator('iframe[title="The page to print"]').waitFor({ state: 'hidden' });
    }
  });
});
