const assert = require('node:assert/strict');
const { mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { eventually } = require('../support/wait');
const { Dashboard, demoWithRelays, PHONE } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { userDirWithTarball } = require('./support/installed');
const { NodeRed } = require('./support/node-red');

/* global document, innerHeight -- in the functions that run in the page */

const OLD_ENTRIES = 21_000;
const ALARMS = `for (let number = 1; number <= 100; number++)
  node.send({ topic: 'own/p' + number, payload: { point: 'p' + number, value: true, active: true, label: 'Own ' + number, severity: 'warning' } });`;
const nameOf = (unit) => `Отходящая линия 10 кВ к трансформаторной подстанции ТП-${unit}`;

function writeOldLog(userDir) {
  const line = (_, index) => {
    const time = new Date(Date.UTC(2026, 0, 5, 0, 0, index)).toISOString().replace('Z', '+00:00');
    const entry = { version: 1, time, kind: 'event', site: null, device: 'gone/1', name: 'Removed' };
    const rest = { point: `p${index}`, label: `Old ${index}`, value: true, severity: 'info', user: null };
    return `${JSON.stringify({ ...entry, ...rest, detail: { filling: 'x'.repeat(300) } })}\n`;
  };
  mkdirSync(join(userDir, 'substation-log'));
  const text = Array.from({ length: OLD_ENTRIES }, line).join('');
  writeFileSync(join(userDir, 'substation-log/000001_2026-01-05.jsonl'), text);
}

function makeFlows() {
  const node = (id, type, target, more) => ({
    id,
    type,
    z: 'dash-tab',
    x: 1,
    y: 1,
    wires: [[target]],
    ...more,
  });
  const inject = (id, target, command, payload) =>
    node(id, 'inject', target, {
      props: [
        { p: 'command', v: command, vt: 'str' },
        { p: 'payload', v: JSON.stringify(payload), vt: 'json' },
      ],
    });
  const changes = {
    // As in a Dashboard that the user had before.
    'dash-ui': { acceptsClientConfig: [], includeClientData: false },
    'dash-bus': { baudRate: 115200, timezone: 'UTC' },
    'dash-feeder2': { control: 'direct' },
    'dash-sim-second': { unit: 30 },
  };
  return [
    ...demoWithRelays(32).map((one) => ({
      ...one,
      ...(one.type === 'rs80' && { name: nameOf(one.unit) }),
      ...changes[one.id],
    })),
    inject('trip', 'dash-sim-second', 'fault', { reclose: 'none' }),
    inject('open', 'dash-feeder2', 'control', { target: 'breakerOpen', value: true }),
    inject('flood', 'own', '', {}),
    node('own', 'function', 'dash-list', { func: ALARMS, outputs: 1 }),
  ];
}

describe('an operator’s day on a dashboard of 32 bays, under an httpNodeRoot', () => {
  const settings = { httpNodeRoot: '/plant' };
  let nodeRed, browser, desk, page, socket;
  const frames = [];
  const count = (pattern) => nodeRed.output.match(pattern)?.length ?? 0;
  const record = (into) => (blank) =>
    blank.on('websocket', (one) => {
      for (const way of ['framesent', 'framereceived']) one.on(way, ({ payload }) => into.push(payload));
    });

  /** At one place on the screen, whatever comes to lie there. */
  async function tapTwice(locator, pause) {
    await locator.click({ trial: true });
    const { x, y, width, height } = await locator.boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
    await sleep(pause);
    await page.mouse.click(x + width / 2, y + height / 2);
  }
  const isInView = (locator) =>
    locator.evaluate((part) => {
      const { top, bottom } = part.getBoundingClientRect();
      return top >= 48 && bottom <= innerHeight;
    });

  before(async () => {
    const userDir = userDirWithTarball();
    writeOldLog(userDir);
    [nodeRed, browser] = await Promise.all([
      NodeRed.start({ flows: makeFlows(), userDir, settings }),
      launchChromium(),
    ]);
    desk = await Dashboard.open(browser, `${nodeRed.url}/plant`, {
      viewport: PHONE,
      prepare: record(frames),
    });
    page = desk.page;
    await desk.part('bay', 'Closed').nth(31).waitFor();
    socket = await page.evaluateHandle(
      () => document.querySelector('#app').__vue_app__._context.provides.$socket,
    );
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  it('lets a page make no node send that is not a widget, and forge no state or entry', async () => {
    const forged = {
      topic: 'x/1',
      payload: { point: 'fault', label: 'Forged' },
      request: { page: 'p', number: 1 },
    };
    const widget = (name) => `dash-${name}-substation-${name}-widget`;
    const control = { command: 'control', payload: { target: 'breakerOpen', value: true } };
    const events = [
      ...['open', 'dash-states', 'own'].flatMap((id) => [
        ['widget-send', id, control],
        ['widget-change', id, control],
      ]),
      ['widget-send', widget('log'), forged],
      ['widget-send', widget('log'), { ...forged, request: undefined }],
      ['widget-action', widget('log'), { ...forged, request: undefined }],
    ];
    await socket.evaluate((one, all) => all.forEach((event) => one.emit(...event)), events);
    await nodeRed.printed(/tried to make node "open" send/);
    await press(nodeRed, 'trip');
    await desk.sees('Overcurrent 1', desk.part('log'));
    assert.deepEqual([count(/audit\.control/g), await page.getByText('Forged').count()], [0, 0]);
  });

  it('names the tripped bay on a phone’s first screen, and cuts no name', async () => {
    const tripped = desk.part('attention').getByRole('button');
    await desk.sees('Overcurrent 1 trip', tripped);
    assert.deepEqual(
      [await tripped.locator('b').allInnerTexts(), await isInView(tripped)],
      [[nameOf(30)], true],
    );
    const cut = (names) => names.filter((name) => name.scrollHeight > name.clientHeight + 1).length;
    assert.deepEqual([await desk.part('name').evaluateAll(cut), await desk.overflowing()], [0, []]);
  });

  it('opens a bay from far below with its buttons in view, and the second tap does nothing', async () => {
    await tapTwice(desk.part('bay').nth(29), 400);
    await desk.button('Reset relay').click({ trial: true });
    assert.ok(await isInView(desk.button('← Overview')));
    assert.ok(await isInView(desk.button('Reset relay')));
    assert.equal(count(/audit\./g), 0);
  });

  it('keeps every button of a bay from acting until it has been seen', async () => {
    await desk.click('← Overview');
    await desk.part('bay').nth(29).click();
    const enabled = await page.waitForFunction(() => {
      const buttons = [...document.querySelectorAll('.ss-details button')];
      return buttons.length > 0 && { count: buttons.filter((one) => !one.disabled).length };
    });
    assert.deepEqual(await enabled.jsonValue(), { count: 0 });
  });

  it('sends one reset for two presses, and says when a selection has ended', async () => {
    await tapTwice(desk.button('Reset relay'), 1000);
    await desk.sees('The device has taken the reset.');
    await desk.click('Open');
    await desk.sees('The breaker is already open. Open the breaker of');
    await desk.sees('The time to confirm has run out');
    assert.deepEqual([count(/audit\.acknowledge/g), count(/audit\.control/g)], [1, 0]);
  });

  it('takes one alarm for a double click on Ack, and none for one on Shelve', async () => {
    await desk.click('Ack all');
    await press(nodeRed, 'flood');
    await desk.sees('100 unacknowledged');
    await tapTwice(desk.button('Ack').first(), 450);
    await desk.sees('99 unacknowledged');
    await tapTwice(desk.button('Shelve').first(), 450);
    await desk.click('Cancel', desk.part('shelving'));
    await desk.sees('100 active, 99 unacknowledged');
  });

  it('costs under 2 kB/s with 100 unchanged alarms, and gets no answer of another page', async () => {
    const quiet = makeFlows().map((one) => (one.type === 'rs80' ? { ...one, interval: 600_000 } : one));
    await nodeRed.deploy(quiet, 'nodes');
    await desk.click('← Overview');
    await desk.part('bay', 'Closed').nth(30).waitFor();
    await sleep(2000);
    const [from, start] = [frames.length, Date.now()];
    const others = [];
    const other = await Dashboard.open(browser, `${nodeRed.url}/plant`, { prepare: record(others) });
    await other.sees('99 unacknowledged');
    await sleep(2000);
    const text = frames.slice(from).join('');
    const perSecond = (1000 * Buffer.byteLength(text)) / (Date.now() - start);
    await other.close();
    assert.ok(perSecond > 200 && perSecond < 2000, `${perSecond} bytes a second`);
    assert.ok(!text.includes(/"request":\{"page":"(\w+)"/.exec(others.join())[1]));
    await nodeRed.deploy(makeFlows(), 'nodes');
  });

  it('finds a removed device’s events by the time of day, and turns to older pages', async () => {
    const events = () => desk.part('log').locator('td:nth-child(3)');
    const showsFirst = (text) => events().first().filter({ hasText: text }).waitFor();
    await page.getByLabel('Device', { exact: true }).selectOption({ label: 'Removed' });
    await page.getByLabel('To', { exact: true }).fill('2026-01-05');
    await page.getByLabel('To: time of day').fill('00:02');
    await showsFirst('Old 179');
    await desk.click('Older');
    await showsFirst('Old 79');
    assert.deepEqual([await events().count(), await desk.button('Older').isDisabled()], [80, true]);
    await page.getByLabel('To', { exact: true }).fill('');
    await showsFirst(`Old ${OLD_ENTRIES - 1}`);
    assert.deepEqual(await desk.overflowing(), []);
  });

  it('exports a full log at 10 Mbit/s, and no widget is blind meanwhile', async () => {
    const network = await page.context().newCDPSession(page);
    const limits = { offline: false, latency: 20, downloadThroughput: 1.25e6, uploadThroughput: 1.25e6 };
    await network.send('Network.enable');
    await network.send('Network.emulateNetworkConditions', limits);
    await page.evaluate(() =>
      setInterval(() => (globalThis.wasBlind ||= document.querySelector('.ss-lost') !== null), 50),
    );
    const saving = page.waitForEvent('download');
    await desk.click('Export CSV');
    const lines = readFileSync(await (await saving).path(), 'utf8')
      .trimEnd()
      .split('\r\n')
      .slice(1);
    assert.ok(lines.length === OLD_ENTRIES && lines.every((line, index) => line.includes(`,Old ${index},`)));
    assert.equal(await page.evaluate(() => globalThis.wasBlind), false);
    await network.detach();
  });

  it('stays and sounds through ten minutes without Node-RED, and recovers by itself', async () => {
    await desk.click('Silence');
    await desk.sees('Horn off');
    await page.clock.install();
    await nodeRed.stop('SIGKILL');
    await eventually(() => socket.evaluate((one) => one.disconnected));
    for (let turns = 0; turns < 30; turns++) await page.clock.fastForward(31_000);
    await desk.sees('Horn on');
    const { userDir, url } = nodeRed;
    nodeRed = await NodeRed.start({ userDir, settings: { ...settings, uiPort: Number(new URL(url).port) } });
    await page.locator('.ss[data-link=live]').nth(2).waitFor();
    await desk.part('bay', 'Closed').nth(31).waitFor();
    // A handle does not outlive a reload.
    assert.ok(await socket.evaluate((one) => one.connected));
  });
});
