const assert = require('node:assert/strict');
const { eventually } = require('../support/wait');
const { Dashboard, stationDemo } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { NodeRed, tap } = require('./support/node-red');

describe('the demo’s station, in Chromium', () => {
  let nodeRed, browser, desk;

  before(async () => {
    const flows = stationDemo();
    const wiresOf = (wanted) => flows.find(({ id }) => id === wanted).wires;
    wiresOf('dash-events')[0].push('events');
    wiresOf('dash-station-bays')[2].push('replies');
    const props = [{ p: 'command', v: 'settingReport', vt: 'str' }];
    flows.push(tap('events', 'dash-tab'), tap('replies', 'dash-tab'));
    flows.push({
      id: 'report',
      type: 'inject',
      z: 'dash-tab',
      x: 1,
      y: 1,
      props,
      wires: [['dash-station-bays']],
    });
    [nodeRed, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
    desk = await Dashboard.open(browser, nodeRed.url);
  });

  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  const bay = (name) => desk.part('bay').filter({ has: desk.part('name', name) });
  /** @param sums by bay, the feeders whose loads it must show */
  const carry = (sums) =>
    eventually(async () => {
      const amperes = async (name) => parseFloat(await bay(name).locator('.ss-current').innerText());
      for (const [name, feeders] of Object.entries(sums)) {
        const loads = await Promise.all(feeders.map((number) => amperes(`Feeder ${number}`)));
        const sum = loads.reduce((total, load) => total + load, 0);
        // The loads drift between two polls.
        if (!loads.every((load) => load > 80) || !(Math.abs((await amperes(name)) - sum) <= 0.04 * sum))
          return false;
      }
      return true;
    }, 30_000);
  const alarms = () =>
    nodeRed.tapped('events').filter(({ payload }) => payload.active && payload.severity !== 'info');

  it('is at rest with no event, each incomer feeds its section, and the relays are graded', async () => {
    await carry({ 'Incomer 1': [1, 2], 'Incomer 2': [3, 4], Coupler: [] });
    await desk.sees('No alarms');
    await press(nodeRed, 'report');
    const { findings, pairs } = (await nodeRed.message('replies')).payload;
    assert.deepEqual(findings, []);
    assert.deepEqual([...new Set(pairs.flatMap(({ phase, earth }) => [phase, earth]))], ['graded']);
    assert.deepEqual(nodeRed.tapped('events'), []);
  });

  it('loses section 1 with its incomer, and gets it back through the coupler', async () => {
    await desk.click('Trip Incomer 1');
    await desk.part('alarm', 'Section 1: supply lost').waitFor();
    await carry({ 'Incomer 1': [], 'Feeder 1': [], 'Feeder 2': [], 'Incomer 2': [3, 4] });
    await bay('Coupler').click();
    await desk.click('Close');
    await desk.click('Confirm: close');
    await desk.sees('The breaker has closed.');
    await desk.click('← Overview');
    await carry({ 'Incomer 1': [], Coupler: [1, 2], 'Incomer 2': [1, 2, 3, 4] });
    await nodeRed.message(
      'events',
      ({ payload }) => payload.point === 'sections.1.supply' && payload.value === 'fed',
    );
  });

  it('says why an earthed feeder cannot be closed, shows the key, and raises no alarm for either', async () => {
    const before = alarms().length;
    await bay('Feeder 4').click();
    await desk.click('Open');
    await desk.click('Confirm: open');
    await desk.click('Earth Feeder 4');
    await desk.sees(/earthing switch/i, desk.part('obstacles'));
    assert.equal(await desk.button('Close').getAttribute('data-off'), 'true');
    await desk.click('Key to Local');
    await desk.sees('Key on Local', desk.part('facts'));
    await desk.click('Remove the earth');
    await desk.part('obstacles').waitFor({ state: 'detached' });
    await desk.click('Key to Remote');
    await desk.part('key').waitFor({ state: 'detached' });
    assert.deepEqual(alarms().slice(before), []);
    const ofStation = alarms().filter(({ deviceNode }) => deviceNode === 'dash-station-bays');
    assert.deepEqual(
      ofStation.map(({ payload }) => payload.point),
      ['sections.1.supply'],
    );
    assert.deepEqual(desk.problems, []);
  });

  it('reports a bay’s energy', async () => {
    await desk.click('← Overview');
    await desk.click('Period report');
    await desk.click('Today');
    const row = desk.page.frameLocator('.ss-page').locator('tr', { hasText: 'Feeder 1' });
    assert.match(await row.innerText(), /0\.\d*[1-9]\d*\skWh/);
  });
});
