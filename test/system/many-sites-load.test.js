const assert = require('node:assert/strict');
const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { connectAsync } = require('mqtt');
const { SimulatedSites } = require('../../dist/tools/bench/simulated-sites');
const { startBroker } = require('./support/broker');
const { press, RELEASED, tappedExample } = require('./support/examples');
const { NodeRed } = require('./support/node-red');
const { freePort } = require('./support/processes');

describe('a centre and its sites', () => {
  let port, ends;
  const started = async (starting) => {
    const thing = await starting;
    ends.unshift(() => thing.stop?.() ?? thing.close());
    return thing;
  };
  const start = (name, { env, ...options } = {}, change = (nodes) => nodes) =>
    started(
      NodeRed.start({
        flows: change(tappedExample(name, { ...options, env: { BROKER_PORT: port, ...env } })),
      }),
    );
  const startCentre = (...rest) => start('10-many-sites-centre', ...rest);
  const startSite = (...rest) => start('09-many-sites-substation', ...rest);
  const rowOf = (centre, id) =>
    centre
      .tapped('centre-rows')
      .at(-1)
      ?.payload.find((row) => row.id === id);

  function filesOf(centre) {
    const folder = join(centre.userDir, 'substation-files/records');
    return existsSync(folder)
      ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json'))
      : [];
  }

  beforeEach(async () => {
    ends = [];
    await started(startBroker((port = await freePort())));
  });

  afterEach(async () => {
    for (const end of ends) await end();
  });

  it('20 sites hold 100 records each, and the centre halts for 2 s: all arrive, once', async () => {
    const simulated = await started(SimulatedSites.connect(port, 20));
    simulated.holdRecords(100);
    const centre = await startCentre();
    await centre.until(() => centre.tapped('centre-new').length > 0);
    centre.child.kill('SIGSTOP');
    await sleep(2000);
    centre.child.kill('SIGCONT');
    await centre.until(() => simulated.waiting === 0 && centre.tapped('centre-new').length >= 2000);
    assert.deepEqual([filesOf(centre).length, centre.tapped('centre-new').length], [2000, 2000]);
  });

  it('the will of an old connection leaves no lasting alarm, and a real outage raises one', async () => {
    const [centre, site] = await Promise.all([startCentre(), startSite()]);
    await press(site, 'site-fault');
    await centre.until(() => filesOf(centre).length === 1);
    const offline = { point: 'quality', value: 'offline', label: 'Site offline' };
    const will = {
      topic: 'substation/north/event/quality',
      payload: JSON.stringify({ payload: offline }),
      qos: 1,
      retain: true,
    };
    const old = await connectAsync({ host: '127.0.0.1', port, will, reconnectPeriod: 0 });
    old.stream.destroy();
    await sleep(8000);
    assert.notEqual(rowOf(centre, 'north/quality')?.active, true);
    assert.equal(rowOf(centre, 'north/rs80/1/trip/overcurrent1').stale, false);
    await site.stop('SIGKILL');
    await centre.until(() => rowOf(centre, 'north/quality')?.active);
  });

  for (const [name, siteFolder, centreFolder] of [
    ['a new site with a centre of the first release', undefined, RELEASED],
    ['a site of the first release with a new centre', RELEASED, undefined],
  ]) {
    it(`${name}: alarms, and records from before and after the centre’s start`, async () => {
      const site = await startSite({ folder: siteFolder });
      await sleep(1500);
      await press(site, 'site-fault');
      const centre = await startCentre({ folder: centreFolder });
      await centre.until(() => filesOf(centre).length === 1);
      await press(site, 'site-fault');
      await centre.until(() => filesOf(centre).length === 2);
      await centre.until(() =>
        centre
          .tapped('centre-rows')
          .at(-1)
          ?.payload.some(({ id, active }) => /^north.*overcurrent1$/.test(id) && active),
      );
      assert.doesNotMatch(centre.output + site.output, /\[error\]/);
    });
  }

  it('two centres on one broker each take their own site', async () => {
    const simulated = await started(SimulatedSites.connect(port, 2));
    simulated.holdRecords(3);
    const onlyOf = (site) => (nodes) =>
      nodes.map((node) =>
        node.type === 'mqtt in' ? { ...node, topic: node.topic.replace('+', site) } : node,
      );
    const sites = ['site1', 'site2'];
    const centres = await Promise.all(
      sites.map((site) => startCentre({ env: { CENTRE: site } }, onlyOf(site))),
    );
    await centres[0].until(() => simulated.waiting === 0);
    assert.deepEqual(
      centres.map((centre) => filesOf(centre).map((file) => file.slice(0, 5))),
      sites.map((site) => Array(3).fill(site)),
    );
  });
});
