const assert = require('node:assert/strict');
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { startBroker } = require('./support/broker');
const { press, tappedExample } = require('./support/examples');
const { NodeRed, tap } = require('./support/node-red');
const { freePort } = require('./support/processes');

const SITES = ['north', 'south'];
const TRIP = 'rs80/1/trip/overcurrent1';
const SIMULATIONS = {
  offline: { command: 'offline' },
  online: { command: 'online' },
  flat: { command: 'set', payload: { 'health.batteryLow': true } },
  charged: { command: 'set', payload: { 'health.batteryLow': false } },
};
const settings = { mqttReconnectTime: 200 };

describe('many sites over Mosquitto', () => {
  let port, broker, sites, centre;
  /** What the centres that have been stopped told of as new. */
  const toldBefore = [];

  function siteFlow(site) {
    const copy = `-${site}`;
    const nodes = tappedExample('09-many-sites-substation', { copy, env: { SITE: site, BROKER_PORT: port } });
    nodes.find(({ id }) => id === `site-journal${copy}`).wires[0].push(`journal${copy}`);
    nodes.find(({ id }) => id === `site-relay${copy}`).wires[1].push(`events${copy}`);
    const model = nodes.find(({ id }) => id === `site-fault${copy}`);
    const buttons = Object.entries(SIMULATIONS).map(([name, msg]) => ({
      ...model,
      id: name + copy,
      props: Object.entries(msg).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' })),
    }));
    return [...nodes, ...buttons, ...['journal', 'events'].map((name) => tap(name + copy, nodes[0].id))];
  }

  const recordsAt = (site) =>
    sites
      .tapped(`journal-${site}`)
      .filter((msg) => !msg.command)
      .map((msg) => msg.payload);
  const told = () =>
    [...toldBefore, ...centre.tapped('centre-new')].map((msg) => `${msg.site} ${msg.record.id}`);

  async function fault(site) {
    const before = recordsAt(site).length;
    await press(sites, `site-fault-${site}`);
    await sites.until(() => recordsAt(site).length > before);
  }

  function row(id, fields) {
    const fits = (other) => Object.entries({ id, ...fields }).every(([key, value]) => other[key] === value);
    return centre.until(() => centre.tapped('centre-rows').at(-1)?.payload.find(fits));
  }

  async function assertEveryRecordOnce(count) {
    const expected = SITES.flatMap((site) => recordsAt(site).map(({ id }) => `${site} ${id}`));
    assert.equal(expected.length, count);
    await centre.until(() => told().length >= count);
    assert.deepEqual(told().sort(), expected.sort());
    for (const site of SITES) {
      const folder = join(centre.userDir, 'substation-files/records', site);
      const files = existsSync(folder) ? readdirSync(folder) : [];
      const kept = files.map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));
      assert.deepEqual(
        kept.sort((a, b) => a.time.localeCompare(b.time)),
        recordsAt(site),
      );
    }
  }

  /** Killed before it has stored that a record was sent, a centre sends it again. `sites/restart` tests that. */
  function untilNoRecordIsDue() {
    const ledger = join(centre.userDir, 'substation/substation-centre/centre-intake.json');
    return centre.until(() => JSON.parse(readFileSync(ledger, 'utf8')).data.every(({ due }) => !due));
  }

  before(async () => {
    port = await freePort();
    broker = await startBroker(port);
    centre = await NodeRed.start({
      flows: tappedExample('10-many-sites-centre', { env: { BROKER_PORT: port } }),
      settings,
    });
    sites = await NodeRed.start({ flows: SITES.flatMap(siteFlow), settings });
  });

  after(() => Promise.all([sites?.stop(), centre?.stop(), broker?.stop()]));

  it('keeps two sites’ rs80/1 apart in one list', async () => {
    await fault('north');
    await row(`north/${TRIP}`, { site: 'north', name: 'Feeder relay', active: true, stale: false });
    assert.deepEqual(
      centre
        .tapped('centre-rows')
        .at(-1)
        .payload.filter(({ site }) => site === 'south'),
      [],
    );
    await assertEveryRecordOnce(1);
  });

  it('has an alarm that came and went while only the centre was down', async () => {
    await centre.stop();
    toldBefore.push(...centre.tapped('centre-new'));
    for (const [button, value] of Object.entries({ flat: true, charged: false })) {
      await press(sites, `${button}-north`);
      await sites.message(
        'events-north',
        ({ payload }) => payload.point === 'health.batteryLow' && payload.value === value,
      );
    }
    centre = await NodeRed.start({ userDir: centre.userDir, settings });
    await row('north/rs80/1/health/batteryLow', { state: 'cleared' });
  });

  it('marks all stale while the broker is down, and afterwards has what happened meanwhile', async () => {
    await broker.stop('SIGKILL');
    await row(`north/${TRIP}`, { stale: true });
    await Promise.all(SITES.map(fault));
    await row('quality', { active: true, label: 'No connection to the broker' });
    broker = await startBroker(port);
    await row(`north/${TRIP}`, { active: true, stale: false, count: 2 });
    await row(`south/${TRIP}`, { active: true, stale: false });
    await row('quality', { active: false });
    await assertEveryRecordOnce(3);
  });

  it('catches up after the centre and the broker were both killed, and repeats nothing', async () => {
    await untilNoRecordIsDue();
    await Promise.all([centre.stop('SIGKILL'), broker.stop('SIGKILL')]);
    toldBefore.push(...centre.tapped('centre-new'));
    await fault('south');
    broker = await startBroker(port);
    centre = await NodeRed.start({ userDir: centre.userDir, settings });
    for (const site of SITES) await row(`${site}/${TRIP}`, { stale: false, acknowledged: false });
    await row('quality', { active: false, acknowledged: false });
    await assertEveryRecordOnce(4);
  });

  it('learns of a device that went offline while the broker was down, and of its last record when it is back', async () => {
    await broker.stop('SIGKILL');
    await fault('south');
    await press(sites, 'offline-south');
    await sites.printed(/\[error\] \[rs80:/);
    broker = await startBroker(port);
    await row('south/rs80/1/quality', { active: true });
    await row(`south/${TRIP}`, { active: true, stale: true, acknowledged: false });
    await row(`north/${TRIP}`, { active: true, stale: false });
    await press(sites, 'online-south');
    await assertEveryRecordOnce(5);
  });

  it('hears a site’s last will', async () => {
    await sites.stop('SIGKILL');
    await row('north/quality', { label: 'Site offline', active: true });
    await row(`north/${TRIP}`, { active: true, stale: true });
    assert.doesNotMatch(centre.output, /\[error\]/);
  });
});
