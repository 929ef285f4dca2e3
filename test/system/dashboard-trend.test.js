const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { Dashboard, demo, hurryButtons, hurryPolls, PHONE } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { NodeRed } = require('./support/node-red');
const { pastNodes } = require('./support/trend-past');

const HOUR = 3_600_000;

describe('a trend on the dashboard, in Chromium', () => {
  let nodeRed, browser, desk, page, peakAt;
  /** Set to hold back the next answer that has a trend. It is given the function that delivers it. */
  let holdBack;
  const wallTime = (time) => new Date(time + 5 * HOUR).toISOString().slice(0, 16).replace('T', ' ');
  const sees = (text) => desk.sees(text, desk.part('trend'));
  const caption = () => desk.part('trend').locator('> .ss-note').first().innerText();

  before(async () => {
    const past = pastNodes();
    ({ peakAt } = past);
    const flows = hurryPolls(demo()).map((node) =>
      node.id === 'dash-bus' ? { ...node, timezone: 'Asia/Tashkent' } : node,
    );
    [nodeRed, browser] = await Promise.all([
      NodeRed.start({ flows: [...flows, ...past.nodes] }),
      launchChromium(),
    ]);
    await press(nodeRed, 'past');
    const prepare = async (own) => {
      await hurryButtons(own);
      await own.routeWebSocket(/socket\.io/, (socket) =>
        socket.connectToServer().onMessage((message) => {
          if (!holdBack || !String(message).includes('offsets')) return socket.send(message);
          holdBack(() => socket.send(message));
          holdBack = undefined;
        }),
      );
    };
    const visitor = { viewport: PHONE, hasTouch: true, locale: 'ru-RU', timezoneId: 'America/Denver' };
    desk = await Dashboard.open(browser, nodeRed.url, { prepare, ...visitor });
    page = desk.page;
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  it('opens on the bay’s current, and tells the cause of a new trip at the cursor', async () => {
    await desk.part('bay', /Feeder 1.*Closed/).waitFor();
    await desk.click('Fault');
    await desk.part('bay', 'Feeder 1').click();
    await sees(/UTC\+05:00 · step 5 s/);
    await sees('Greatest phase current, A');
    await sees(/Trips: \d/);
    await desk.part('trend-chart').press('ArrowUp');
    await desk.part('trend-trips', /Feeder 1 · Overcurrent/).waitFor();
    await desk.part('trend-chart').press('Escape');
  });

  it('keeps the newer answer when an earlier one comes after it', async () => {
    const held = new Promise((resolve) => (holdBack = resolve));
    await desk.click('Day');
    const deliver = await held;
    await desk.click('Week');
    await sees('step 15 min');
    deliver();
    await page.getByLabel('Points of').selectOption({ label: 'Feeder 2' });
    await page.getByLabel('Point', { exact: true }).selectOption('rs80/2/primary/ia');
    assert.match(await caption(), /step 15 min/);
  });

  it('saves two points with the peak and the gap, in the substation’s time and for a Russian spreadsheet', async () => {
    await desk.click('Add to the chart');
    await sees('Feeder 2');
    const [download] = await Promise.all([page.waitForEvent('download'), desk.click('Save as CSV')]);
    const rows = readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\r\n');
    const rowAt = (time) => rows.find((row) => row.startsWith(wallTime(time)));
    assert.match(rows[0], /;"Feeder 2 · Ia primary, A · Max";Trips$/);
    assert.match(rowAt(peakAt), /;UTC\+05:00;480;480;480;\d/);
    assert.match(rowAt(peakAt + HOUR), /;UTC\+05:00;;;;\d+;[\d,]+;\d+;$/);
    assert.equal(rows.length, 1 + 7 * 96);
  });

  it('reads finer steps after a drag and after a pinch, and returns to the present', async () => {
    const surface = page.locator('.ss-trend .u-over');
    await surface.hover();
    const { x, y, width } = await surface.boundingBox();
    const session = await page.context().newCDPSession(page);
    async function touch(...moves) {
      for (const [index, shares] of [...moves, []].entries())
        await session.send('Input.dispatchTouchEvent', {
          type: index === 0 ? 'touchStart' : shares.length > 0 ? 'touchMove' : 'touchEnd',
          touchPoints: shares.map((share, id) => ({ id, x: x + share * width, y: y + 50 })),
        });
    }
    await touch([0.5], [0.6], [0.7]);
    await sees('step 5 min');
    await touch([0.45, 0.55], [0.3, 0.7], [0.1, 0.9]);
    await sees('step 1 min');
    assert.equal(await desk.button('Now').getAttribute('aria-pressed'), 'false');
    await desk.click('Hour');
    await sees('step 5 s');
    assert.deepEqual([await desk.overflowing(), desk.problems], [[], []]);
  });
});
