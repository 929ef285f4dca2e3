const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { startBroker } = require('./support/broker');
const { press, tappedExample } = require('./support/examples');
const { ROOT } = require('./support/installed');
const { NodeRed, tap } = require('./support/node-red');
const { freePort, temporaryFolder } = require('./support/processes');
const { startSimulator } = require('./support/simulator');

const TRIP = 'north/rs80/1/trip/overcurrent1';

describe('trips on their way over Mosquitto, while each program gets kill -9', () => {
  const programs = {};
  // As in Docker, the working folder is not the user folder.
  const options = { settings: { mqttReconnectTime: 200 }, cwd: temporaryFolder() };
  let port, relay, siteFlow;
  let trips = 0;

  function centreFlow() {
    const nodes = tappedExample('10-many-sites-centre', { env: { BROKER_PORT: port } });
    const byId = (id) => nodes.find((node) => node.id === id);
    const place = { z: nodes[0].id, x: 1, y: 1 };
    for (const output of [0, 1]) byId('centre-intake').wires[output].push('log');
    byId('centre-list').wires[1].push('log');
    byId('centre-list').chatterCount = 0;
    const button = (command, target) => ({
      ...{ ...place, id: command, type: 'inject', wires: [[target]] },
      props: [{ p: 'command', v: command, vt: 'str' }],
    });
    return [
      ...[...nodes, button('query', 'log'), button('acknowledge', 'centre-list'), tap('entries', place.z)],
      { ...place, id: 'log', type: 'substation-log', wires: [['entries']] },
    ];
  }

  async function restart(name) {
    const { userDir } = programs[name];
    programs[name] =
      name === 'broker' ? await startBroker(port) : await NodeRed.start({ ...options, userDir });
  }

  async function logged() {
    const { centre } = programs;
    const count = centre.tapped('entries').length;
    await press(centre, 'query');
    const { payload } = await centre.until(() => centre.tapped('entries')[count]);
    const countOf = (fits) => payload.filter(fits).length;
    return {
      faults: countOf(({ kind }) => kind === 'fault'),
      records: countOf(({ kind }) => kind === 'record'),
      raised: countOf(({ value, point }) => value === 'raised' && point === 'trip.overcurrent1'),
    };
  }

  const rows = () => programs.centre.tapped('centre-rows').at(-1)?.payload ?? [];
  const row = (id) => rows().find((other) => other.id === id);

  async function trip() {
    trips++;
    await relay.tell('fault 1 {"reclose":"none"}');
  }

  /** Waits until the last trip has come, and for as long as a second copy could take. */
  async function assertEachOnce() {
    await programs.centre.until(async () => Object.values(await logged()).every((count) => count >= trips));
    await programs.centre.until(() => row(TRIP)?.stale === false);
    await sleep(3000);
    assert.deepEqual(await logged(), { faults: trips, records: trips, raised: trips });
    assert.equal(row(TRIP).acknowledged, false);
    await press(programs.centre, 'acknowledge');
    await programs.centre.until(() => row(TRIP).acknowledged);
  }

  before(async () => {
    port = await freePort();
    [programs.broker, relay] = await Promise.all([startBroker(port), startSimulator(ROOT, ['--port', '0'])]);
    const bus = { transport: 'tcp', host: '127.0.0.1', port: relay.port };
    siteFlow = tappedExample('09-many-sites-substation', { env: { SITE: 'north', BROKER_PORT: port } })
      .filter(({ id }) => id !== 'site-sim')
      .map((node) => (node.id === 'site-bus' ? { ...node, ...bus } : node));
    programs.centre = await NodeRed.start({ ...options, flows: centreFlow() });
    programs.site = await NodeRed.start({ ...options, flows: siteFlow });
    await sleep(3000);
    await trip();
    await assertEachOnce();
  });

  after(() => Promise.all([...Object.values(programs), relay].map((program) => program?.stop())));

  for (const [victim, delay] of [
    ['site', 300],
    ['site', 1100],
    ['centre', 1300],
  ]) {
    it(`arrive once if the ${victim} is killed ${delay} ms after one`, async () => {
      await trip();
      await sleep(delay);
      await programs[victim].stop('SIGKILL');
      await restart(victim);
      await assertEachOnce();
    });
  }

  it('arrive once if the centre is down, and the broker is killed with the events in it', async () => {
    await programs.centre.stop('SIGKILL');
    await trip();
    await sleep(2000);
    await programs.broker.stop('SIGKILL');
    for (const name of ['broker', 'centre']) await restart(name);
    await assertEachOnce();
  });

  it('have their records in the user folder', () => {
    assert.equal(readdirSync(join(programs.centre.userDir, 'substation-files/records/north')).length, trips);
    assert.deepEqual(readdirSync(options.cwd), []);
  });

  it('leave no row under the old topic of a relay that gets a new one', async () => {
    await programs.site.deploy(
      siteFlow.map((node) => (node.id === 'site-relay' ? { ...node, topic: 'feeder' } : node)),
    );
    await programs.centre.until(() => row('north/feeder/trip/overcurrent1') && !row(TRIP));
    assert.doesNotMatch(programs.centre.output, /\[error\]/);
    await programs.centre.stop();
    await restart('centre');
    await programs.centre.until(() => row('north/feeder/trip/overcurrent1')?.stale === false);
    assert.equal(row(TRIP), undefined);
  });
});
