const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { hashSync } = require('bcryptjs');
const { Dashboard, demo } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { ROOT } = require('./support/installed');
const { NodeRed } = require('./support/node-red');

const LOGIN = { username: 'dispatcher', password: 'only:for-tests' };
const basic = (name, password) => ({ Authorization: `Basic ${btoa(`${name}:${password}`)}` });
const SIGNED_IN = basic(LOGIN.username, LOGIN.password);

/** The settings as the documentation gives them. */
function documentedSettings() {
  const [, code] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/guides/login.md'), 'utf8'));
  return code.replaceAll('<hash>', () => hashSync(LOGIN.password, 4));
}

describe('the dashboard behind the documented login', () => {
  let nodeRed, browser, desk;
  /** What the signed-in page has sent. */
  const sent = [];

  before(async () => {
    const env = { NODE_PATH: join(ROOT, 'node_modules') };
    nodeRed = await NodeRed.start({ flows: demo(), settingsCode: documentedSettings(), env });
    browser = await launchChromium();
    const prepare = (page) =>
      page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => sent.push(payload)));
    desk = await Dashboard.open(browser, nodeRed.url, { httpCredentials: LOGIN, prepare });
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  /** Joins the socket as a page does, sends the events whatever it is told, and gives what it was told. */
  async function visit(headers, events = () => []) {
    const address = `${nodeRed.url}/dashboard/socket.io/?EIO=4&transport=polling`;
    const { sid } = JSON.parse((await (await fetch(address, { headers })).text()).slice(1));
    const call = async (body) =>
      (await fetch(`${address}&sid=${sid}`, { headers, body, method: body ? 'POST' : 'GET' })).text();
    await call('40');
    const answer = await call();
    for (const event of events()) await call(`42${JSON.stringify(event)}`);
    return answer;
  }

  /** With the stamp that the signed-in page has just used, so that only the login stands in the way. */
  function commands() {
    const [, stamp] = /"stamp":(\d+)/.exec(sent.findLast((frame) => frame.includes('"stamp"')));
    const event = (part, command, payload) => [
      'widget-send',
      `dash-${part}-substation-${part}-widget`,
      { command, payload, user: 'somebody', request: { page: 'visitor', number: 1, stamp: Number(stamp) } },
    ];
    const breaker = { key: 'dash-feeder3', target: 'breakerOpen' };
    return [
      event('alarms', 'acknowledge', 'all'),
      event('overview', 'select', breaker),
      event('overview', 'control', breaker),
    ];
  }

  it('gives neither the page nor the flows to a visitor', async () => {
    for (const path of [
      '/dashboard/',
      '/dashboard/substation',
      '/dashboard/_setup',
      '/flows',
      '/substation/buses',
    ]) {
      for (const headers of [{}, basic('dispatcher', 'wrong')])
        assert.equal((await fetch(nodeRed.url + path, { headers })).status, 401, path);
    }
  });

  it('lets nobody operate or acknowledge through the socket without the login', async () => {
    await desk.click('Earth fault');
    await desk.sees('Horn on');
    await nodeRed.until(() => sent.some((frame) => frame.includes('"stamp"')));
    const visitors = [
      {},
      basic('dispatcher', 'wrong'),
      basic('nobody', ''),
      { ...SIGNED_IN, Origin: 'http://localhost:1' },
    ];
    for (const headers of visitors) assert.match(await visit(headers, commands), /^44.*Sign in/);
    await desk.click('Open door');
    await desk.part('alarm', 'Switchroom door open').waitFor();
    await desk.sees('Active, unacknowledged', desk.part('alarm', 'Earth fault 1 trip'));
    assert.doesNotMatch(nodeRed.output, /\b(select|control)\b/);
  });

  it('takes the same commands with the login, and logs them under its name', async () => {
    assert.match(await visit(SIGNED_IN, commands), /^40/);
    await desk.part('bay', /Feeder 3.*Open/).waitFor();
    await desk.sees('Horn off');
    await desk
      .part('log')
      .locator('tr', { hasText: /acknowledged.*dispatcher/ })
      .first()
      .waitFor();
    await desk
      .part('log')
      .locator('tr', { hasText: /Open the breaker.*dispatcher/ })
      .first()
      .waitFor();
  });

  it('shows who is signed in, once, and signs out every tab', async () => {
    // The browser then keeps the login, as it does one that was typed.
    const url = nodeRed.url.replace('//', `//${LOGIN.username}:${encodeURIComponent(LOGIN.password)}@`);
    const context = await browser.newContext({ serviceWorkers: 'block' });
    const [page, second] = [await context.newPage(), await context.newPage()];
    await page.goto(`${url}/dashboard/favicon.svg`);
    for (const tab of [second, page]) {
      await tab.goto(`${nodeRed.url}/dashboard/substation`);
      await tab.getByText('Signed in: dispatcher').waitFor();
    }
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('button', { name: 'Confirm: sign out' }).click();
    for (const tab of [page, second]) await tab.locator('.ss').first().waitFor({ state: 'detached' });
    const answer = await page
      .goto(`${nodeRed.url}/dashboard/substation`)
      .then((response) => response.status(), String);
    assert.match(String(answer), /401|ERR_INVALID_AUTH_CREDENTIALS/);
  });
});
