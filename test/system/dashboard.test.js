const assert = require('node:assert/strict');
const { launchChromium } = require('./support/editor');
const { press, readExample } = require('./support/examples');
const { NodeRed } = require('./support/node-red');

/* global document, innerWidth -- in the functions that run in the page */

const MARKUP = '<b>A&B</b>';

describe('the dashboard, in Chromium', () => {
  let nodeRed, browser, page;
  const problems = [];
  const flows = readExample('08-dashboard');

  before(async () => {
    flows.find(({ id }) => id === 'dash-rs80').name = MARKUP;
    const rename = (id, to, settings) => ({
      ...{ id, type: 'inject', z: 'dash-tab', x: 1, y: 1, wires: [[to]] },
      props: [
        { p: 'command', v: 'setSettings', vt: 'str' },
        { p: 'payload', v: JSON.stringify(settings), vt: 'json' },
      ],
    });
    const names = rename('rename', 'dash-sim-relay', { 'names.feeder': MARKUP });
    nodeRed = await NodeRed.start({ flows: [...flows, names] });
    await press(nodeRed, 'rename');
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1440, height: 1000 } });
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on(
      'request',
      (request) => /^http:\/\/127|^data:/.test(request.url()) || problems.push(request.url()),
    );
    await page.goto(`${nodeRed.url}/dashboard`);
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  const group = (name) => page.locator(`#nrdb-ui-group-dash-group-${name}`);
  const click = (name, within = page) => within.getByRole('button', { name, exact: true }).click();
  const sees = (within, text) => within.getByText(text).first().waitFor();
  const alarm = (text) => page.locator('.alarms > .line', { hasText: text });
  const latch = () => alarm('Overcurrent 1 trip not acknowledged');
  const window = (classes) => page.locator(`.windows ${classes}`, { hasText: 'Overcurrent trip' }).waitFor();

  it('shows five devices online, with values and trends, and no alarm', async () => {
    for (const model of ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'])
      await sees(group(model), 'Online');
    await sees(group('rs80'), '97.5');
    await sees(group('alfalog'), 'Масло °C');
    await group('currents').locator('canvas').waitFor();
    await sees(group('alarms'), 'No alarms');
  });

  it('shows the alarm, the record and the waveform after one click on Fault', async () => {
    await click('Fault');
    await sees(latch(), 'Active, unacknowledged');
    await window('.alarm.standing.flashing');
    await sees(group('alarms'), 'Horn on');
    await sees(group('journal').locator('tbody tr', { hasText: 'Overcurrent 1' }), '740');
    await page.waitForFunction(() => document.querySelector('img.waveform')?.naturalWidth > 0);
  });

  it('shows a name with markup in it as text', async () => {
    await sees(latch(), `${MARKUP}: Overcurrent`);
    assert.match(
      decodeURIComponent(await page.locator('img.waveform').getAttribute('src')),
      /&lt;b&gt;A&amp;B|&#60;b&#62;A&#38;B/,
    );
    assert.equal(await page.locator('b', { hasText: /^A&B$/ }).count(), 0);
  });

  it('acknowledges one alarm, still shows all after a reload, and acknowledges the rest', async () => {
    await click('Ack', latch());
    await sees(latch(), 'Active, acknowledged');
    await page.reload();
    await sees(latch(), 'Active, acknowledged');
    await sees(group('journal'), 'Overcurrent 1');
    await page.locator('img.waveform').waitFor();
    await click('Open door');
    await click('Shelve', alarm('Switchroom door open'));
    await sees(alarm('Switchroom door open'), 'Shelved');
    await click('Ack all');
    await sees(group('alarms'), 'Horn off');
    await window('.standing:not(.flashing)');
  });

  it('shows the relay’s last record and waveform again when their nodes are restarted', async () => {
    const restarted = ['dash-start', 'dash-start-scope', 'dash-scope', 'dash-waveform', 'dash-table'];
    await nodeRed.deploy(
      flows.filter(({ id }) => !restarted.includes(id)),
      'nodes',
    );
    await group('journal').getByText('Overcurrent 1').waitFor({ state: 'detached' });
    await nodeRed.deploy(flows, 'nodes');
    await page.locator('img.waveform').waitFor();
    await sees(group('journal'), 'Overcurrent 1');
  });

  it('shows an outage as unknown values and stale alarms', async () => {
    await click('Relay outage');
    await sees(group('rs80'), 'Offline');
    assert.deepEqual(await group('rs80').locator('.readings b').allTextContents(), Array(6).fill('—'));
    await sees(group('breaker'), 'Unknown');
    await sees(latch(), 'stale');
    await click('Relay back');
    await sees(group('rs80'), 'Online');
    await click('Reset relays');
    await latch().waitFor({ state: 'detached' });
  });

  it('opens the breaker only when a selection is confirmed', async () => {
    const breaker = group('breaker');
    const position = (text) => breaker.locator('.position', { hasText: text }).waitFor();
    await position('Closed');
    await breaker.getByRole('button', { name: 'Open', exact: true }).dblclick({ delay: 200 });
    await click('Cancel', breaker);
    await nodeRed.printed(/cancel/);
    assert.doesNotMatch(nodeRed.output, /\bcontrol\b.*accepted/);
    await click('Open', breaker);
    await click('Confirm: open', breaker);
    await sees(breaker, 'The relay accepted the command.');
    await position('Open');
  });

  it('fits a phone, and has had no error', async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    const parts = '.nrdb-ui-group, .windows div, .key, .readings div';
    await page.waitForFunction(
      (selector) =>
        [...document.querySelectorAll(selector)].every(
          (part) => part.getBoundingClientRect().right <= innerWidth,
        ),
      parts,
    );
    assert.deepEqual(problems, []);
  });
});
