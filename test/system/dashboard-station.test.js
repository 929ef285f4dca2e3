const assert = require('node:assert/strict');
const { AT_REST, stationNodes } = require('../support/diagram-station');
const { Dashboard, demo, DESKTOP, PHONE } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { NodeRed, tap } = require('./support/node-red');

const FEEDER = '<b>Ф.1/2';
const TEXT = '<i>Men at work</i>';

/** The demo's page with only its overview, fed by these nodes. */
function flowsWith(nodes) {
  const isKept = ({ type, z }) => z !== 'dash-tab' || type.startsWith('subflow:substation-overview');
  const page = demo().filter((node) => isKept(node) && !/^substation-(bus|station)$/.test(node.type));
  const isConfig = ({ type }) => /^substation-(bus|station)$/.test(type);
  return [
    ...page,
    ...nodes.map((node) => (isConfig(node) ? node : { z: 'dash-tab', x: 1, y: 1, wires: [], ...node })),
  ];
}

const setting = (id, payload, once = false) => ({
  ...{ id, type: 'inject', once, wires: [['a-sim9']] },
  props: [{ p: 'payload', v: JSON.stringify(payload), vt: 'json' }],
});

describe('a station on the dashboard, in Chromium', () => {
  let nodeRed, browser, desk, page;
  const nodes = [
    ...stationNodes('a', ['dash-overview'], { interval: 300 }),
    setting('rest', AT_REST, true),
    setting('earth', { 'inputs.di1': true, 'inputs.di2': true }),
    tap('events', 'dash-tab'),
  ];
  nodes.find(({ id }) => id === 'a-bays').wires.push(['events']);

  before(async () => {
    nodeRed = await NodeRed.start({ flows: flowsWith(nodes) });
    browser = await launchChromium();
    desk = await Dashboard.open(browser, nodeRed.url);
    page = desk.page;
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  const places = () =>
    desk
      .part('bay')
      .evaluateAll((bays) =>
        bays.map((bay) => JSON.stringify([bay.offsetParent.offsetTop, bay.offsetLeft, bay.offsetTop])),
      );
  const symbol = (name, position) =>
    desk
      .part('bay', FEEDER)
      .locator(`[data-switch=${name}][data-position=${position}]`)
      .waitFor({ state: 'attached' });
  let placesAtFirst;

  it('draws its bays, and leaves only the other devices as tiles', async () => {
    await desk.part('bay', /Incomer\s*[\d.]+ A\s*Closed\s*97 % · 0×/).waitFor();
    await desk.part('bay', /__proto__.*Closed/).waitFor();
    assert.deepEqual(await desk.part('section').allTextContents(), ['Fed', 'Fed']);
    assert.deepEqual([await desk.part('bay').count(), await desk.part('tile').count()], [4, 1]);
    placesAtFirst = await places();
  });

  it('says why an earthed bay cannot be closed, and still offers to open it', async () => {
    await desk.part('bay', FEEDER).click();
    await desk.click('Open');
    await desk.click('Confirm: open');
    await desk.sees('The breaker has opened.');
    await desk.button('Close').click({ trial: true });
    await press(nodeRed, 'earth');
    await desk.part('obstacles', /earthing switch/).waitFor();
    assert.equal(await desk.button('Close').getAttribute('data-off'), 'true');
    await desk.button('Open').click({ trial: true });
  });

  it('places one tag for a double tap, and moves no bay for any of this', async () => {
    await page.getByLabel('The tag’s text').fill(TEXT);
    await desk.button('Place tag').dblclick();
    await desk.part('tag', new RegExp(`${TEXT}\\s*\\d{4}-\\d\\d-\\d\\d \\d\\d:`)).waitFor();
    await desk.part('obstacles', TEXT).waitFor();
    await desk.click('← Overview');
    await Promise.all([symbol('breaker', 'open'), symbol('earthing', 'closed'), desk.sees('Key on Local')]);
    await desk
      .part('bay', /Open\s*Earthed.*1×/)
      .locator('.ss-tag-sign')
      .waitFor();
    assert.deepEqual(await places(), placesAtFirst);
    assert.equal(nodeRed.tapped('events').filter(({ payload }) => payload.point === 'audit.tag').length, 1);
  });

  it('removes a tag only after a question, also on a phone', async () => {
    await page.setViewportSize(PHONE);
    await page.waitForFunction(() => globalThis.document.querySelector('.ss-drawing').offsetWidth < 390);
    assert.deepEqual(await desk.overflowing(), []);
    // The list of troubles has its room before there are any, so none pushes the diagram down.
    assert.equal((await desk.part('attention').boundingBox()).height, 54);
    await desk.part('bay', FEEDER).click();
    await desk.button('Remove tag').dblclick();
    await desk.sees(`Remove the tag from ${FEEDER}?`);
    assert.deepEqual([await desk.part('tag').count(), await desk.overflowing()], [1, []]);
    await desk.click('Confirm: remove');
    await desk.part('tag').waitFor({ state: 'detached' });
    await desk.click('← Overview');
    await page.setViewportSize(DESKTOP);
  });

  it('opens a bay without a relay, and shows no position once the bays node is gone', async () => {
    await desk.part('bay', '__proto__').click();
    await desk.part('reading', /Breaker\s*Closed/).waitFor();
    await nodeRed.deploy(flowsWith(nodes.filter(({ id }) => id !== 'a-bays')), 'nodes');
    await desk.part('reading', /Breaker\s*Unknown/).waitFor();
    assert.equal(await desk.button('Place tag').count(), 0);
    await desk.click('← Overview');
    await desk.sees(/No data since/);
    assert.deepEqual(await desk.part('section').allTextContents(), ['Unknown', 'Unknown']);
    assert.equal(await page.locator('.ss-drawing [data-switch]:not([data-position=unknown])').count(), 0);
    assert.deepEqual(desk.problems, []);
  });
});
