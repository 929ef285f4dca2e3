const assert = require('node:assert/strict');
const { addRoutes } = require('#nodes/admin/routes');
const { eventually } = require('../support/wait');
const { call } = require('./support/admin');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf } = require('./support/field');
const { NodeRed, tap } = require('./support/node-red');
const { GUARDED, loginOf, tokenOf } = require('./support/users');

const UNIT = 'buses/:bus/:model/:unit';
const OPEN_TO_READERS = ['buses', UNIT, 'points', 'iec104/links/:node'];
const TABLE = { table: 'name,address\nu,0', addressing: 'wire' };
const SETTINGS = {
  [`${UNIT}/settings/differences`]: { edits: {} },
  [`${UNIT}/settings/write`]: { id: 'any' },
  'station/check': { station: { sheet: 'name\nOne' }, models: [] },
  'iec104/check': { node: {}, models: [], stations: [] },
  'iec104/list': { node: {}, models: [], stations: [] },
};
const PARTS = { bus: 'bus', model: 'rs80', unit: 1, journal: 'faults', id: 'any', kind: 'settings' };

/** Each `[method, path]` that the package serves, so that a new route cannot escape this test. */
function allRoutes() {
  const routes = [];
  const recorder = (method) => (path) => routes.push([method, path.replace('/substation/', '')]);
  addRoutes({
    auth: { needsPermission() {} },
    httpAdmin: new Proxy({}, { get: (_target, method) => recorder(method) }),
  });
  return routes;
}

describe('with adminAuth and httpAdminRoot', () => {
  let red, root, browser, polled, untouched, idleBus;

  async function statusesFor(username) {
    const token = username && (await tokenOf(root, username));
    const statuses = {};
    for (const [method, route] of allRoutes()) {
      const body =
        method === 'post'
          ? { bus: idleBus, model: 'rs80', device: TABLE, from: 1, to: 1, ...SETTINGS[route] }
          : undefined;
      statuses[route] = (
        await call(
          root,
          route.replace(/:(\w+)/g, (_all, name) => PARTS[name]),
          { body, token },
        )
      ).status;
    }
    return statuses;
  }
  const expected = (statusOf) => Object.fromEntries(allRoutes().map(([, route]) => [route, statusOf(route)]));

  before(async () => {
    [polled, untouched] = [new Field(), new Field()];
    idleBus = { ...(await untouched.behindGateway()), timeout: 10_000 };
    const flows = flowOf(
      { ...(await polled.behindGateway()), timeout: 10_000 },
      { type: 'rs80', interval: 600_000 },
      { type: 'rs80', id: 'writable', bus: 'simulated', allowWrite: true, wires: [[], ['audit']] },
    );
    flows.push({ id: 'simulated', type: 'substation-bus', transport: 'simulator' }, tap('audit'));
    red = await NodeRed.start({ flows, settings: GUARDED });
    root = `${red.url}/admin`;
    browser = await launchChromium();
    const token = await tokenOf(root, 'reader');
    await eventually(async () => (await call(root, 'buses/bus/rs80/1', { token })).result.timestamp, 60_000);
  });
  after(() => Promise.all([browser?.close(), red?.stop(), polled.stop(), untouched.stop()]));

  it('refuses everything to a stranger, and to a user with other permissions', async () => {
    assert.equal(allRoutes().length, 22);
    for (const username of [undefined, 'outsider'])
      assert.deepEqual(
        await statusesFor(username),
        expected(() => 401),
      );
  });

  it('lets a read-only user see what was polled, but open and send nothing', async () => {
    const before = [polled.requests.length, untouched.connections.made];
    assert.deepEqual(
      await statusesFor('reader'),
      expected((route) => (OPEN_TO_READERS.includes(route) ? 200 : 401)),
    );
    assert.deepEqual([polled.requests.length, untouched.connections.made], before);
  });

  it('serves those who may, and only under the root', async () => {
    assert.deepEqual(
      await statusesFor('admin'),
      expected(() => 200),
    );
    // Writing to a device also takes the right to write flows.
    assert.deepEqual(
      await statusesFor('engineer'),
      expected((route) => (route === `${UNIT}/settings/write` ? 401 : 200)),
    );
    assert.equal((await call(red.url, 'buses')).status, 404);
    assert.deepEqual([...polled.writes, ...untouched.writes], []);
  });

  it('audits a write under the name of the user who saw its differences, and of no other', async () => {
    const [admin, engineer] = [await tokenOf(root, 'admin'), await tokenOf(root, 'engineer')];
    const route = 'buses/simulated/rs80/1/settings';
    const write = async (shownTo) => {
      const body = { edits: { 'overcurrent1.pickup': 8 } };
      const { id } = (await call(root, `${route}/differences`, { body, token: shownTo })).result;
      return call(root, `${route}/write`, { body: { id, user: 'somebody' }, token: admin });
    };
    assert.equal((await write(engineer)).error.code, 'NOT_ALLOWED');
    assert.deepEqual((await write(admin)).result, { outcomes: { 'overcurrent1.pickup': 'written' } });
    const { payload } = await red.message('audit', (msg) => msg.payload.point === 'audit.writeSettings');
    assert.deepEqual([payload.user, payload.value], ['admin', 'accepted']);
  });

  it('shows a read-only user the values, and why the rest is shut', async () => {
    const before = polled.requests.length;
    const editor = await Editor.open(browser, root, { login: loginOf('reader') });
    const sidebar = await editor.sidebar();
    await sidebar.locator('[data-path="primary.ia"]').waitFor();
    await sidebar.locator('[data-choice=settings]').click();
    await sidebar.getByText('which your user may not do').waitFor();
    await editor.edit('rs80');
    assert.ok(await editor.tray.locator('.substation-test-button').isDisabled());
    await editor.cancel();
    await editor.edit('bus');
    assert.ok(await editor.tray.locator('.substation-scan-button').isDisabled());
    assert.equal(polled.requests.length, before);
    await editor.close();
  });

  it('lets an administrator test from the dialog', async () => {
    const editor = await Editor.open(browser, root, { login: loginOf('admin') });
    await editor.edit('rs80');
    await editor.tray.locator('.substation-test-button').click();
    await editor.tray.getByText('РС80 answers').waitFor();
    await editor.close();
  });
});
