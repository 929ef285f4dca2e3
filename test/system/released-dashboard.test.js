const assert = require('node:assert/strict');
const flows = require('../fixtures/released-examples/08-dashboard.json');
const { Dashboard } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { NodeRed } = require('./support/node-red');

describe('a dashboard that the second release made, with its widgets in the flow', () => {
  let nodeRed, browser;
  before(async () => ([nodeRed, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()])));
  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  it('shows values and a trip, and resets the relay and opens the breaker', async () => {
    const desk = await Dashboard.open(browser, nodeRed.url);
    await desk.part('tile', /Transformer.*Масло[\d.]+ °C/).waitFor();
    await desk.part('tile', 'Switchroom').locator('.ss-lamp').first().waitFor();
    await desk.click('Fault');
    await desk.part('bay', 'Overcurrent 1 trip').click();
    await desk.sees('Autoreclose 1 operated', desk.part('faults'));
    await desk.sees('Ia primary', desk.part('columns'));
    await desk.part('state', 'Closed').waitFor();
    await desk.click('Reset relay');
    await desk.sees('The device has taken the reset.');
    await desk.click('Open');
    await desk.click('Confirm: open');
    await desk.sees('The breaker has opened.');
    assert.deepEqual(desk.problems, []);
  });
});
