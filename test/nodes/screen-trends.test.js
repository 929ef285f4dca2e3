const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { AT_REST, stationNodes } = require('../support/diagram-station');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const [HOUR, DAY] = [3_600_000, 86_400_000];
const BOTH = ['screen', 'history'];
const screen = { id: 'screen', type: 'substation-screen' };
const history = { id: 'history', type: 'substation-history', waveforms: false };

describe('a screen node’s trends', () => {
  const folder = tempFolder();
  let flow;
  const start = async (...nodes) => (flow = await Flow.start(nodes, { userDir: folder.path }));
  afterEach(() => Flow.stop());
  const answer = async (command, payload) => (await askScreen(flow, command, payload)).payload;
  const failure = async (command, payload) => (await askScreen(flow, command, payload)).failure;
  const idsOf = (points) => points.map(({ id }) => id);

  it('begin with a bay’s current, and mark its trip at the true time though the relay’s clock is wrong', async () => {
    await start(...stationNodes('a', BOTH), screen, history);
    await flow.ask('a-sim9', { payload: AT_REST }, 1);
    const { stations, devices } = await eventually(async () => {
      const all = await answer('overview');
      return (
        all.stations[0]?.bays.every(({ inStation }) => inStation.current.value > 0) && all.devices[0] && all
      );
    });
    const [{ key }, , , spare] = stations[0].bays;
    const { first, points } = await answer('trendChoice', { key, device: 'rs80/2' });
    assert.deepEqual(first, [
      { id: 'rs80/1/greatestCurrent', label: 'Greatest phase current', unit: 'A', device: 'Incomer' },
    ]);
    assert.ok(idsOf(points).includes('rs80/2/primary/ia'));
    assert.deepEqual(idsOf((await answer('trendChoice', { key: spare.key })).first), ['rs80/1/primary/ib']);
    assert.deepEqual((await answer('trendChoice', { key: devices[0].key })).first, []);

    const before = Date.now();
    await flow.ask('a-sim1', { payload: { clock: new Date(before - 30 * DAY).toISOString() } }, 1);
    await flow.message('a-relay1', 1, ({ payload }) => Date.parse(payload.clock) < before - DAY);
    await flow.ask('a-sim1', { command: 'fault' }, 1);
    const tripsIn = async (more) =>
      (await answer('trend', { key, points: ['rs80/2/primary/ia'], span: HOUR, ...more })).trips;
    const trip = await eventually(async () => (await tripsIn()).find(({ relayTime }) => relayTime));
    assert.deepEqual([trip.device, trip.cause], ['Incomer', 'Overcurrent 1 trip']);
    assert.ok(trip.time > before - 3000);
    assert.deepEqual(await tripsIn({ to: Date.parse(trip.relayTime) + HOUR / 2 }), []);
  });

  it('show a second’s peak of another site’s device in a year, in that site’s time and with gaps', async () => {
    await start(screen, history);
    const peakAt = Math.floor((Date.now() - 100 * DAY) / HOUR) * HOUR;
    const readings = [
      [peakAt, 900],
      [peakAt + 1000, 100],
      [Date.now(), 50],
    ];
    for (const [time, load] of readings) {
      const timestamp = new Date(time + 5 * HOUR).toISOString().replace('Z', '+05:00');
      const payload = { quality: 'good', timestamp, load };
      for (const id of BOTH)
        flow.send(id, {
          site: 'north',
          topic: 'meter',
          device: { model: 'table', unit: 1, name: 'Meter' },
          payload,
        });
    }
    const { key } = await eventually(async () => (await answer('overview')).devices[0]);
    const { first } = await answer('trendChoice', { key });
    assert.deepEqual(
      first.map(({ id, device }) => [id, device]),
      [['north/meter/load', 'north · Meter']],
    );
    const { from, step, offsets, lines } = await answer('trend', {
      key,
      points: [first[0].id, 'gone'],
      span: 366 * DAY,
    });
    const [{ min, mean, max }, gone] = lines;
    const at = Math.floor((peakAt - from) / step);
    assert.deepEqual([min[at], mean[at], max[at]], [100, 500, 900]);
    assert.deepEqual([max.filter((value) => value !== null), gone.max], [[900, 50], []]);
    assert.deepEqual(offsets, [[from, 5 * HOUR]]);

    const good = { key, points: [first[0].id], span: HOUR };
    const bad = [
      { span: 0 },
      { span: 1e15 },
      { to: -1 },
      { to: {} },
      { points: 'a' },
      { points: [{}] },
      { points: [...'abcdefg'] },
    ];
    for (const part of bad) assert.equal((await failure('trend', { ...good, ...part })).code, 'BAD_INPUT');
    const flood = await Promise.all(Array.from({ length: 20 }, () => failure('trend', good)));
    assert.deepEqual(new Set(flood.map((one) => one?.code)), new Set([undefined, 'BUSY']));
    assert.equal(await failure('trend', good), undefined);
  });

  it('say that there is no history, or that it has failed', async () => {
    await start(screen);
    assert.match((await failure('trendChoice', { key: '' })).brief, /keeps no history/);
    writeFileSync(join(folder.path, 'file'), '');
    await flow.deploy([screen, { ...history, directory: 'file' }]);
    const { brief, message } = await failure('trendChoice', { key: '' });
    assert.deepEqual([brief, message], ['the history cannot be read', 'Call the engineer.']);
  });
});
