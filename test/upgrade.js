// `npm run test:upgrade`: from the last release to this build, through the palette's upload, as docs/guides/moving.md
// says. It builds that release from git history, which CI may lack. The tests are the steps of one story.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { version } = require('../package.json');
const { startBroker } = require('./system/support/broker');
const { Dashboard } = require('./system/support/dashboard');
const { Editor, launchChromium } = require('./system/support/editor');
const { press, tappedExample } = require('./system/support/examples');
const { git } = require('./system/support/fresh-clone');
const { npm, PACKAGE, packedTarball, ROOT } = require('./system/support/installed');
const { NodeRed, tap } = require('./system/support/node-red');
const { freePort, temporaryFolder } = require('./system/support/processes');
const { startSimulator } = require('./system/support/simulator');

/* global RED -- in the functions that run in the page */

const RELEASE = { commit: 'f86803b', version: '0.1.0' };
const trip = (unit) => `rs80/${unit}/trip/overcurrent1`;
const COMMANDS = {
  acknowledge: ['dash-list', { command: 'acknowledge', payload: trip(1), user: 'dispatcher' }],
  shelve: ['dash-list', { command: 'shelve', payload: { id: trip(2), duration: 3600 } }],
  'read-list': ['dash-list', { command: 'read' }],
  'read-centre': ['centre-list', { command: 'read' }],
};

function buildRelease() {
  const folder = temporaryFolder();
  try {
    git(ROOT, 'archive', '--output', join(folder, 'source.tar'), RELEASE.commit);
  } catch {
    throw new Error(`This needs a clone that has commit ${RELEASE.commit}. Run "git fetch --unshallow".`);
  }
  execFileSync('tar', ['-xf', 'source.tar'], { cwd: folder });
  npm(folder, 'ci', '--prefer-offline', '--no-audit', '--no-fund');
  npm(folder, 'pack', '--ignore-scripts');
  return { examples: join(folder, 'examples'), tarball: join(folder, `${PACKAGE}-${RELEASE.version}.tgz`) };
}

/** That release's examples, on gateways that go on running while Node-RED is off. */
function flowsOf(folder, ports) {
  const example = (name) => tappedExample(name, { folder, env: { BROKER_PORT: ports.broker } });
  const nodes = ['03-journal-to-csv', '08-dashboard', '09-many-sites-substation', '10-many-sites-centre']
    .flatMap(example)
    .filter(({ id }) => id !== 'dash-meter');
  const node = (id) => nodes.find((one) => one.id === id);
  for (const name of ['csv', 'dash', 'site'])
    Object.assign(node(`${name}-bus`), { transport: 'tcp', host: '127.0.0.1', port: ports[name] });
  for (const id of ['site-relay', 'site-journal']) node(id).topic = 'kiosk';
  node('csv-journal').wires[0].push('journal');
  for (const id of ['dash-list', 'centre-list']) node(id).wires[0].push(`${id}-rows`);
  node('dash-events').wires[0].push('events');
  const buttons = Object.entries(COMMANDS).map(([id, [target, msg]]) => ({
    ...{ id, type: 'inject', z: node(target).z, x: 100, y: 900, wires: [[target]] },
    props: Object.entries(msg).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' })),
  }));
  const taps = [tap('journal', 'csv-tab'), tap('events', 'dash-tab'), tap('dash-list-rows', 'dash-tab')];
  return [...nodes, ...buttons, ...taps, tap('centre-list-rows', 'centre-tab')];
}

describe(`an upgrade from ${RELEASE.version} through the palette`, () => {
  const [userDir, backup] = [temporaryFolder(), temporaryFolder()];
  const gateways = {};
  let release, brokerPort, broker, browser, nodeRed, editor, desk, rowsBefore;
  const start = async () =>
    (nodeRed = await NodeRed.start({ userDir, settings: { mqttReconnectTime: 500 } }));
  const fault = (gateway, unit = 1) => gateways[gateway].tell(`fault ${unit}`);
  const installed = async () =>
    (await fetch(`${nodeRed.url}/nodes/${PACKAGE}`, { headers: { Accept: 'application/json' } })).json();
  const faults = () =>
    nodeRed.tapped('events').flatMap(({ topic }) => (/\/(fault|gap)$/.test(topic) ? topic : []));
  const troubles = () =>
    nodeRed.output.split('\n').filter((line) => /STORAGE|newer release|damaged|Error:/.test(line));

  async function rows(list = 'dash-list') {
    const replies = () => nodeRed.tapped(`${list}-rows`).filter(({ command }) => command === 'read');
    const { length } = replies();
    await press(nodeRed, list === 'dash-list' ? 'read-list' : 'read-centre');
    return (await nodeRed.until(() => replies()[length])).payload;
  }
  const tripsIn = async (list) => (await rows(list)).filter(({ point }) => point.startsWith('trip.'));
  const brief = ({ id, count, acknowledged, shelvedUntil, time }) => ({
    id,
    count,
    acknowledged,
    shelvedUntil,
    time,
  });

  async function upload(tarball) {
    await editor?.close();
    editor = await Editor.open(browser, nodeRed.url);
    const { page } = editor;
    await page.evaluate(() => RED.actions.invoke('core:manage-palette'));
    await page.locator('#red-ui-palette-editor-tabs').getByText('Install').click();
    await page.setInputFiles('input[name=tarball]', tarball);
    const reply = page.waitForResponse((one) => one.request().method() === 'POST', { timeout: 240_000 });
    await page.locator('.red-ui-palette-editor-upload-buttons .primary').click();
    return (await reply).status();
  }

  before(async () => {
    release = buildRelease();
    const models = ['rs80', 'rs80', 'rs80', 'rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'];
    for (const [name, units] of Object.entries({ dash: models, site: ['rs80'], csv: ['rs80'] })) {
      const devices = units.flatMap((model, index) => ['--device', `${model}:${index + 1}`]);
      gateways[name] = await startSimulator(ROOT, ['--port', String(await freePort()), ...devices]);
    }
    broker = await startBroker((brokerPort = await freePort()));
    browser = await launchChromium();
    writeFileSync(join(userDir, 'flows.json'), JSON.stringify([{ id: 'first', type: 'tab' }]));
    await start();
  });
  after(() =>
    Promise.all([
      browser?.close(),
      ...[nodeRed, broker, ...Object.values(gateways)].map((one) => one?.stop()),
    ]),
  );

  it('begins with that release, its examples, and alarms in every state', async () => {
    assert.equal(await upload(release.tarball), 200);
    const { csv, dash, site } = gateways;
    await nodeRed.deploy(
      flowsOf(release.examples, { broker: brokerPort, csv: csv.port, dash: dash.port, site: site.port }),
    );
    const isFollowed = (file) => existsSync(file) && readFileSync(file, 'utf8').includes('"view"');
    const relays = ['site-relay', ...[1, 2, 3, 4].map((unit) => `dash-feeder${unit}`)];
    await nodeRed.until(() => relays.every((id) => isFollowed(join(userDir, `substation/rs80/${id}.json`))));
    for (const [gateway, unit] of [['dash', 1], ['dash', 2], ['dash', 3], ['site'], ['csv']])
      await fault(gateway, unit);
    await nodeRed.until(async () => faults().length === 3 && (await tripsIn('centre-list')).length === 1);
    await nodeRed.message('journal');
    for (const button of ['acknowledge', 'shelve']) await press(nodeRed, button);
    rowsBefore = (await tripsIn()).map(brief);
    assert.deepEqual(rowsBefore.map(({ id, shelvedUntil }) => [id, shelvedUntil !== null]).sort(), [
      [trip(1), false],
      [trip(2), true],
      [trip(3), false],
    ]);

    // This trip waits in the site's outbox.
    await broker.stop();
    await gateways.site.tell('fault 1 {"stage":"earthFault1"}');
    const outbox = join(userDir, 'substation/substation-site/site-uplink.json');
    await nodeRed.until(() => readFileSync(outbox, 'utf8').includes('kiosk/fault'));
    await nodeRed.stop();
    cpSync(userDir, backup, { recursive: true, verbatimSymlinks: true });
    await start();
  });

  it('asks for a restart, and until then the old release goes on, also in a reloaded editor and after a deploy', async () => {
    assert.equal(await upload(packedTarball().path), 200);
    await editor.page.getByText('Node-RED must be restarted').waitFor();
    await editor.photograph('upgrade-pending');
    assert.equal((await installed()).version, RELEASE.version);
    await editor.close();
    editor = await Editor.open(browser, nodeRed.url);
    await editor.page.evaluate(() => RED.workspaces.show('dash-tab'));
    await editor.edit('dash-feeder1');
    await editor.photograph('upgrade-pending-dialog');
    await editor.cancel();
    await nodeRed.deploy(await (await fetch(`${nodeRed.url}/flows`)).json());
    desk = await Dashboard.open(browser, nodeRed.url);
    await desk.part('bay', 'Feeder 4').waitFor();
    assert.deepEqual([editor.problems, desk.problems, troubles()], [[], [], []]);
    await desk.close();
  });

  it('keeps every alarm over the restart, and tells once of the trips meanwhile', async () => {
    await nodeRed.stop();
    await Promise.all([
      fault('dash', 4),
      fault('csv'),
      gateways.site.tell('fault 1 {"stage":"instantaneous1"}'),
    ]);
    broker = await startBroker(brokerPort);
    await start();
    assert.equal((await installed()).version, version);
    await nodeRed.until(async () => faults().length > 0 && (await tripsIn('centre-list')).length === 3);
    const now = (await tripsIn()).map(brief);
    assert.deepEqual(
      now.filter(({ id }) => id !== trip(4)),
      rowsBefore,
    );
    assert.deepEqual([faults(), now.find(({ id }) => id === trip(4)).count], [['rs80/4/fault'], 1]);
    assert.deepEqual(
      (await tripsIn('centre-list')).map(({ count }) => count),
      [1, 1, 1],
    );
    await nodeRed.message('journal');
    assert.deepEqual([nodeRed.tapped('journal').length, troubles()], [1, []]);
  });

  it('shows the old log on the old dashboard, and brings that up to date by one press', async () => {
    desk = await Dashboard.open(browser, nodeRed.url);
    await desk.sees('dispatcher', desk.part('log'));
    await editor.close();
    editor = await Editor.open(browser, nodeRed.url);
    await editor.photograph('upgrade-done');
    await editor.page.getByRole('button', { name: 'Update the dashboard' }).click();
    await editor.page.waitForFunction(() => RED.nodes.dirty());
    await editor.page.evaluate(() => RED.actions.invoke('core:deploy-flows', true));
    await editor.page.waitForFunction(() => !RED.nodes.dirty());
    await desk.page.getByLabel('Device', { exact: true }).waitFor();
    await desk.sees('dispatcher', desk.part('log'));
    await desk.part('bay', 'Feeder 4').waitFor();
    await desk.part('alarm', 'Feeder 3').waitFor();
    await editor.photograph('upgrade-dashboard', desk.page);
    assert.deepEqual([editor.problems, desk.problems, troubles()], [[], [], []]);
    await desk.close();
  });

  it('refuses the same version again', async () => {
    assert.equal(await upload(packedTarball().path), 400);
    await editor.photograph('upgrade-again');
  });

  it('goes back with the copy of the user folder, and tells of the trips since that copy', async () => {
    await nodeRed.stop();
    for (const name of readdirSync(userDir)) rmSync(join(userDir, name), { recursive: true });
    cpSync(backup, userDir, { recursive: true, verbatimSymlinks: true });
    await start();
    assert.equal((await installed()).version, RELEASE.version);
    await nodeRed.until(() => faults().length > 0);
    assert.deepEqual([faults(), troubles()], [['rs80/4/fault'], []]);
  });
});
