const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { eventually } = require('../support/wait');
const { Dashboard, demo, demoWithRelays, DESKTOP, listenIn, PHONE } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { NodeRed } = require('./support/node-red');

const MARKUP = '<b>A&B</b>';

describe('the dashboard, in Chromium', () => {
  let nodeRed, browser, desk, page;
  const simulate = (id, command, payload) => ({
    ...{ id, type: 'inject', z: 'dash-tab', x: 1, y: 1, wires: [['dash-sim-first']] },
    props: [
      { p: 'command', v: command, vt: 'str' },
      { p: 'payload', v: JSON.stringify(payload), vt: 'json' },
    ],
  });
  const flows = [
    ...demo(),
    // The record of a successful reclosure ends a selection, so it must come before the tests that select.
    simulate('rename', 'setSettings', { 'names.feeder': MARKUP, 'autoreclose.readyTime': 1 }),
    simulate('set-clock', 'set', { clock: '2031-05-06T07:00:00' }),
    simulate('jam', 'configure', { breaker: 'stuck' }),
    simulate('unplug', 'offline', {}),
    simulate('plug', 'online', {}),
    { ...simulate('trip', 'fault', { reclose: 'none' }), wires: [['dash-sim-second']] },
    { ...demo().find(({ type }) => type === 'ui-page'), id: 'own-page', name: 'Own', path: '/own', order: 2 },
    { ...demo().find(({ type }) => type === 'ui-group'), id: 'own-group', page: 'own-page' },
    {
      id: 'own',
      type: 'ui-template',
      z: 'dash-tab',
      x: 1,
      y: 1,
      wires: [[]],
      group: 'own-group',
      templateScope: 'local',
      format: '<p>My own text</p>',
    },
  ];
  const nodeOf = (wanted) => flows.find(({ id }) => id === wanted);

  before(async () => {
    Object.assign(nodeOf('dash-feeder1'), { name: MARKUP, confirmTime: 2500 });
    nodeRed = await NodeRed.start({ flows });
    await press(nodeRed, 'rename');
    browser = await launchChromium();
    desk = await Dashboard.open(browser, nodeRed.url, { prepare: (blank) => blank.addInitScript(listenIn) });
    page = desk.page;
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  const trip = (on = desk) => on.part('alarm', 'Overcurrent 1 trip');
  const position = (text, on = desk) => on.part('state', text).waitFor();
  const sounds = (isSo) => page.waitForFunction((wanted) => globalThis.isSounding() === wanted, isSo);
  const controls = () => nodeRed.output.match(/\bcontrol\b.*(accepted|failed)/g)?.length ?? 0;

  it('shows a bay for each relay, a tile for each other device, and no alarm', async () => {
    await desk
      .part('bay', /\d A\s*Closed/)
      .nth(3)
      .waitFor();
    assert.deepEqual(await desk.part('name').allTextContents(), [MARKUP, 'Feeder 2', 'Feeder 3', 'Feeder 4']);
    await desk.part('tile', /Transformer.*Масло[\d.]+ °C/).waitFor();
    await desk.part('tile', /Signalling.*Current I1[\d.]+ A/).waitFor();
    await desk.part('tile', /Process.*Channel 1[\d.]+ °C/).waitFor();
    await desk.part('tile', 'Switchroom').locator('.ss-lamp[data-value=false]').first().waitFor();
    await desk.sees('No alarms');
    await desk.part('tile', /Meter.*Voltage[\d.]+ V/).waitFor();
    assert.deepEqual(
      await page.locator(':is(.ss-bay, .ss-tile, .ss-alarm)[data-severity]').allInnerTexts(),
      [],
    );
  });

  it('shows the trip, its record and its whole waveform after one click on Fault, and sounds the horn', async () => {
    await sounds(false);
    await desk.click('Fault');
    await desk.sees('Active, unacknowledged', trip());
    await desk.sees('Horn on');
    await sounds(true);
    await desk.part('bay', 'Overcurrent 1 trip').click();
    await desk.sees('740', desk.part('faults').locator('tr', { hasText: 'Overcurrent 1' }));
    // The reclosure is a new record, for which the page fetches the waveform again.
    await desk.sees('Autoreclose 1 operated', desk.part('faults'));
    const isWhole = () =>
      desk.part('waveform').evaluate(async (image) => {
        await image.decode();
        if (!image.isConnected) return false;
        const { bottom, width, height } = image.getBoundingClientRect();
        const keepsShape = Math.abs(width / height - image.naturalWidth / image.naturalHeight) < 0.01;
        return keepsShape && bottom <= image.closest('.v-card').getBoundingClientRect().bottom;
      });
    assert.ok(await eventually(isWhole));
  });

  it('saves the report of that fault', async () => {
    await desk.click('Report', desk.part('faults').locator('tr', { hasText: 'Overcurrent 1' }).first());
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Save the report').click(),
    ]);
    const html = readFileSync(await download.path(), 'utf8');
    assert.match(html, /Overcurrent 1[^]*740[^]*<svg|Overcurrent 1[^]*740[^]*<img/);
    assert.ok(download.suggestedFilename().endsWith('.html') && !html.includes(MARKUP));
  });

  it('shows a name with markup in it as text', async () => {
    await desk.sees(`${MARKUP}: Overcurrent`, trip());
    await desk.sees(MARKUP, desk.part('log').locator('tbody'));
    const picture = decodeURIComponent(await desk.part('waveform').getAttribute('src'));
    assert.match(picture, /&lt;b&gt;A&amp;B|&#60;b&#62;A&#38;B/);
    assert.equal(await page.locator('b', { hasText: /^A&B$/ }).count(), 0);
  });

  it('sounds the horn again for a second trip under the relay’s standing latch, with the relay’s own time', async () => {
    await desk.part('alarm', /Autoreclose 1/).waitFor();
    await desk.click('Ack all');
    await desk.sees('Horn off');
    await sounds(false);
    await desk.sees('relay needs reset', trip());
    await press(nodeRed, 'set-clock');
    await desk.click('Fault');
    await desk.sees('Horn on');
    await sounds(true);
    await desk.sees(/^2031-05-06 07:0\d:\d\d$/, trip());
    await desk.sees(/trip at 07:0[\d:.]+, phases A-B, 740 A ×2/, trip());
    assert.equal(await trip().count(), 1);
    await desk.sees(/^2031-05-06 07:0/, desk.part('faults'));
  });

  it('says when the browser has blocked the horn, until a click allows it', async () => {
    // Playwright's own calls count as gestures, so the block is lifted only by a real click.
    const block = () => {
      const { AudioContext } = globalThis;
      globalThis.AudioContext = function () {
        const audio = new AudioContext();
        audio.suspend();
        return audio;
      };
    };
    const fresh = await Dashboard.open(browser, nodeRed.url, {
      prepare: (blank) => blank.addInitScript(block),
    });
    await fresh.part('blocked', 'The browser has blocked the horn').click();
    await fresh.part('blocked').waitFor({ state: 'detached' });
    await fresh.close();
  });

  it('acknowledges, shelves and silences, and shows the same after a reload', async () => {
    await position('Closed');
    await desk.click('Ack', trip());
    await desk.sees('Active, acknowledged', trip());
    await page.reload();
    await desk.sees('Active, acknowledged', trip());
    await desk.part('waveform').waitFor();
    await desk.click('Open door');
    const door = desk.part('alarm', 'Switchroom door open');
    await door.waitFor();
    await desk.click('Silence');
    await desk.sees('Horn off');
    await desk.click('Shelve', door);
    await desk.click('8 h', door);
    await desk.sees(/Shelved · until \d{4}-\d\d-\d\d \d\d:\d\d$/, door);
  });

  it('filters the event log, and exports what the filter finds', async () => {
    const rows = desk.part('log').locator('tbody tr');
    await page.getByLabel('Search').fill('switchroom door');
    await page.getByLabel('Kind').selectOption('alarm');
    await eventually(async () => (await rows.count()) === 3, 20_000);
    const saving = page.waitForEvent('download');
    await desk.click('Export CSV');
    const [header, ...lines] = readFileSync(await (await saving).path(), 'utf8')
      .trimEnd()
      .split('\r\n');
    assert.equal(header, '\uFEFFTime,Device,Event,State,Kind,User,Point,Severity,Time received');
    assert.deepEqual(
      lines.map((line) =>
        line
          .split(',')
          .slice(1, 4)
          .join()
          .replace(/[\d-]+ [\d:]+$/, 'then'),
      ),
      ['raised', 'horn silenced', 'shelved until then'].map(
        (state) => `Switchroom · simulated,Switchroom door open,${state}`,
      ),
    );
    await page.getByLabel('To', { exact: true }).fill('2001-01-01');
    await desk.sees('No such events.');
  });

  it('shows an outage as an unknown position, unknown values and stale alarms', async () => {
    await press(nodeRed, 'unplug');
    await position('Unknown');
    const values = desk.part('columns').locator('.ss-value');
    assert.deepEqual(await values.allTextContents(), Array(7).fill('—'));
    await desk.sees('stale', trip());
    await desk.click('← Overview');
    await desk.part('bay', /— A\s*Unknown\s*Offline/).click();
    await press(nodeRed, 'plug');
    await position('Closed');
    await desk.click('Reset relay');
    await trip().waitFor({ state: 'detached' });
  });

  it('opens the breaker only when the browser that selected confirms, and both browsers see it', async () => {
    const other = await Dashboard.open(browser, nodeRed.url);
    await other.part('bay').first().click();
    await desk.button('Open').dblclick({ delay: 200 });
    await desk.click('Cancel');
    await nodeRed.printed(/cancel/);
    await desk.click('Open');
    await other.sees('Selected in another browser.');
    assert.equal(await other.button('Confirm: open').count(), 0);
    assert.equal(controls(), 0);
    await desk.button('Confirm: open').dblclick();
    await desk.sees('The breaker has opened.');
    await Promise.all([position('Open'), position('Open', other)]);
    assert.equal(controls(), 1);
    assert.deepEqual(other.problems, []);
    await other.close();
  });

  it('says so when the breaker does not follow', async () => {
    await press(nodeRed, 'jam');
    await desk.click('Close');
    await desk.click('Confirm: close');
    await desk.sees('Breaker did not follow');
    await position('Open');
  });

  it('says so on the overview if the operator has left the bay, also after a deploy', async () => {
    await desk.click('Close');
    await page.getByLabel('Search').fill('breaker');
    const buttons = nodeOf('dash-buttons');
    const drawn = await desk.part('log').elementHandle();
    await nodeRed.deploy(
      flows.map((one) => (one === buttons ? { ...one, name: 'Other' } : one)),
      'nodes',
    );
    await page.waitForFunction((part) => !part.isConnected, drawn);
    assert.equal(await page.getByLabel('Search').inputValue(), 'breaker');
    await desk.click('Confirm: close');
    await desk.click('← Overview');
    await desk.sees(`${MARKUP}: Breaker did not follow`, desk.part('unseen'));
    await desk.click('Dismiss');
    await desk.part('bay').first().click();
  });

  it('sounds the horn on another page of the dashboard, and says why', async () => {
    const go = (path) =>
      page.evaluate(
        (to) =>
          globalThis.document
            .querySelector('#app')
            .__vue_app__.config.globalProperties.$router.push({ name: to }),
        path,
      );
    await go('Page:Own');
    await desk.sees('My own text');
    await press(nodeRed, 'trip');
    await page.locator('.ss-elsewhere [data-cause*="Feeder 2"]').waitFor();
    await sounds(true);
    await desk.click('Silence');
    await sounds(false);
    await go('Page:Simulated substation');
    await desk.sees('Horn off');
  });

  it('fits a phone', async () => {
    await page.setViewportSize(PHONE);
    await eventually(async () => (await desk.overflowing()).length === 0);
    await desk.click('← Overview');
    await desk.part('bay').first().waitFor();
    assert.deepEqual(await desk.overflowing(), []);
    await page.setViewportSize(DESKTOP);
  });

  it('shows a device that is wired in, and drops one that is deleted, without a reload', async () => {
    const added = { ...nodeOf('dash-feeder4'), id: 'added', name: 'Spare', unit: 20, closedInput: '' };
    await nodeRed.deploy([...flows.filter(({ id }) => id !== 'dash-feeder3'), added], 'nodes');
    await desk.part('bay', /Spare.*\d A\s*Unknown/).waitFor();
    await desk.part('bay', 'Feeder 3').waitFor({ state: 'detached' });
    assert.deepEqual(desk.problems, []);
  });

  it('shows that all is old when Node-RED hangs, and is live again afterwards', async () => {
    nodeRed.child.kill('SIGSTOP');
    try {
      await desk.part('lost', 'All here is old').nth(2).waitFor();
      assert.ok(await desk.button('Export CSV').isDisabled());
    } finally {
      nodeRed.child.kill('SIGCONT');
    }
    await page.locator('.ss[data-link=live]').nth(2).waitFor();
  });

  it('is right with 32 relays in Russian, and with one, on a desktop and a phone', async () => {
    for (const count of [32, 1]) {
      await nodeRed.deploy(demoWithRelays(count, 'ru'));
      await desk.sees(`устройств: ${count} ·`);
      await desk
        .part('bay', /Фидер \d+\s*[\d,]+ А\s*Включён/)
        .nth(count - 1)
        .waitFor();
      for (const size of [PHONE, DESKTOP]) {
        await page.setViewportSize(size);
        await eventually(async () => (await desk.overflowing()).length === 0);
      }
      const { y, height } = await desk.part('bay').last().boundingBox();
      assert.ok(y + height <= DESKTOP.height, 'every bay is in view');
    }
    assert.deepEqual(desk.problems, []);
  });

  it('shows that all is old when Node-RED stops, offers no command, and sounds the horn', async () => {
    await desk.part('bay').click();
    await desk.button('Отключить').waitFor();
    await nodeRed.stop('SIGKILL');
    await desk.part('lost', 'Нет связи с Node-RED').nth(2).waitFor();
    assert.ok(await desk.button('Отключить').isDisabled());
    await sounds(true);
    await desk.click('Снять звук');
    await sounds(false);
  });
});
