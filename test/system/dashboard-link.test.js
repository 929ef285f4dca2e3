const assert = require('node:assert/strict');
const { once } = require('node:events');
const { connect, createServer } = require('node:net');
const { eventually } = require('../support/wait');
const { Dashboard, demo } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { NodeRed } = require('./support/node-red');

const MAINTENANCE = 'HTTP/1.1 200 OK\r\nContent-Length: 11\r\nConnection: close\r\n\r\n<p>Wait</p>';

describe('the dashboard behind a proxy', () => {
  let nodeRed, browser, proxy, desk, loaded;
  const link = { delay: 0, isDown: false, refusals: 0, sockets: new Set() };

  function relay(client) {
    client.on('error', () => undefined);
    if (link.isDown) return client.once('data', () => client.end(MAINTENANCE, () => link.refusals++));
    const server = connect(new URL(nodeRed.url).port, '127.0.0.1').on('error', () => undefined);
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      link.sockets.add(from);
      from.on('data', (data) => setTimeout(() => to.write(data), link.delay));
      from.on('close', () => setTimeout(() => to.destroy(), link.delay + 5));
    }
  }
  const cut = () => link.sockets.forEach((socket) => socket.destroy());
  const allAre = (status) => desk.page.locator(`.ss[data-link=${status}]`).nth(2).waitFor();
  const loadTime = () => desk.page.evaluate(() => performance.timeOrigin);

  before(async () => {
    [nodeRed, browser] = await Promise.all([NodeRed.start({ flows: demo() }), launchChromium()]);
    await once((proxy = createServer(relay).listen(0, '127.0.0.1')), 'listening');
    desk = await Dashboard.open(browser, `http://127.0.0.1:${proxy.address().port}`);
    await allAre('live');
    loaded = await loadTime();
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
    cut();
    proxy?.close();
  });

  it('stays when the proxy answers with a page of its own', async () => {
    link.isDown = true;
    cut();
    await allAre('lost');
    await eventually(() => link.refusals >= 2, 30_000);
    link.isDown = false;
    await allAre('live');
    assert.equal(await loadTime(), loaded);
  });

  it('recovers on a link with 600 ms of delay each way', async () => {
    link.delay = 600;
    cut();
    await allAre('lost');
    await allAre('live');
    assert.equal(await loadTime(), loaded);
  });
});
