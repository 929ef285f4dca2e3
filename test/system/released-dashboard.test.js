const assert = require('node:assert/strict');
const flows = require('../fixtures/released-examples/08-dashboard.json');
const { Dashboard, demo } = require('./support/dashboard');
const { Editor, launchChromium } = require('./support/editor');
const { NodeRed } = require('./support/node-red');

describe('a dashboard that the second release made, with its widgets in the flow', () => {
  let nodeRed, browser, desk;
  before(async () => ([nodeRed, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()])));
  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  it('shows values and a trip, and resets the relay and opens the breaker', async () => {
    desk = await Dashboard.open(browser, nodeRed.url);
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
    await desk.sees('Reset relay: accepted', desk.part('log'));
    await desk.click('Ack all');
    await desk.sees('Horn off');
    assert.deepEqual(desk.problems, []);
  });

  it('is brought up to date by one press in the editor, also on a page that is open', async () => {
    const editor = await Editor.open(browser, nodeRed.url);
    await editor.page.getByRole('button', { name: 'Update the dashboard' }).click();
    await editor.deploy();
    const templatesOf = (nodes) =>
      nodes.flatMap(({ type, format }) => (type === 'ui-template' ? format : []));
    const deployed = await (await fetch(`${nodeRed.url}/flows`)).json();
    assert.deepEqual(templatesOf(deployed).sort(), templatesOf(demo()).sort());
    assert.ok(templatesOf(deployed).every(({ length }) => length < 1000));
    assert.equal(deployed.filter(({ type }) => type === 'substation-history').length, 2);
    await desk.page.getByLabel('Device', { exact: true }).waitFor();
    await desk.part('details').getByRole('heading', { name: 'Feeder 1' }).waitFor();
    assert.deepEqual([...editor.problems, ...desk.problems], []);
  });
});
