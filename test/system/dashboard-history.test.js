const assert = require('node:assert/strict');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const released = require('../fixtures/released-examples/08-dashboard-without-history.json');
const { Dashboard, hurryButtons, hurryPolls, PHONE } = require('./support/dashboard');
const { Editor, launchChromium } = require('./support/editor');
const { NodeRed } = require('./support/node-red');

/* global getSelection, RED -- in the functions that run in the page */

describe('a dashboard of the release without a history, on a phone', () => {
  let nodeRed, browser, desk;
  before(async () => {
    const flows = hurryPolls(released);
    [nodeRed, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
    desk = await Dashboard.open(browser, nodeRed.url, {
      viewport: PHONE,
      hasTouch: true,
      prepare: hurryButtons,
    });
  });
  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  async function saved(button) {
    const [download] = await Promise.all([desk.page.waitForEvent('download'), desk.click(button)]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'latin1') };
  }

  it('shows a bay’s faults and its newest waveform from the relay', async () => {
    await desk.click('Fault');
    await desk.part('attention').getByText('Feeder 1').click();
    await desk.sees('740 A', desk.part('faults'));
    await desk.part('waveform').waitFor();
    await desk.click('← Overview');
    await desk.click('Fault list');
    await desk.sees('This dashboard keeps no history');
  });

  it('gets a history by one press in the editor, which one undo takes back', async () => {
    const editor = await Editor.open(browser, nodeRed.url);
    const before = await editor.flows();
    await editor.page.getByRole('button', { name: 'Update the dashboard' }).click();
    await editor.page.getByText('The dashboard is up to date').waitFor();
    const updated = await editor.flows();
    for (const [action, expected] of Object.entries({ undo: before, redo: updated })) {
      await editor.page.evaluate((name) => RED.actions.invoke(`core:${name}`), action);
      assert.deepEqual(new Set(await editor.flows()), new Set(expected));
    }
    await editor.deploy();
    await editor.page.getByText(/^points: \d+/).waitFor();
    assert.ok(existsSync(join(nodeRed.userDir, 'substation-history')));
    assert.deepEqual(editor.problems, []);
    await editor.page.close();
  });

  it('lists a trip by itself, and saves its COMTRADE', async () => {
    await desk.click('Fault');
    const row = desk.part('faults').locator('tr', { hasText: /Feeder 1.*simulated/ });
    // The reclosure adds a line, and a button that has just moved takes no press.
    await desk.sees('Autoreclose 1 operated', row.first());
    await desk.button('Waveform', row.first()).dblclick();
    await desk.part('waveform').waitFor();
    assert.equal(await desk.page.evaluate(() => getSelection().type === 'Range'), false);
    const [cfg, dat] = [await saved('COMTRADE .cfg'), await saved('COMTRADE .dat')];
    assert.equal(dat.name, cfg.name.replace(/cfg$/, 'dat'));
    const [, samples] = /^\d+,(\d+)\r$/m.exec(cfg.text);
    assert.equal(dat.text.split('\r\n').length - 1, Number(samples));
    assert.deepEqual(await desk.overflowing(), []);
  });

  it('shows the report of this month, and saves it as CSV', async () => {
    await desk.click('← Overview');
    await desk.click('Period report');
    await desk.click('This month');
    await desk.sees('Incomer 2', desk.page.frameLocator('.ss-page'));
    assert.match((await saved('Save as CSV')).text, /^\xEF\xBB\xBF[^]*Feeder 1/);
    assert.deepEqual([await desk.overflowing(), desk.problems], [[], []]);
  });
});
