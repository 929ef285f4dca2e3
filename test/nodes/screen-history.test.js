const assert = require('node:assert/strict');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Zones } = require('#src/live/zones');
const { TimeZone } = require('#src/support/time-zone');
const { periodOf } = require('../../dist/nodes/screen/period');
const { stationNodes } = require('../support/diagram-station');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { eventually } = require('../support/wait');

const bus = { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 921600 };
const relay = (id, unit, wires) => ({ id, type: 'rs80', name: id, bus: 'bus', unit, interval: 50, wires });
const screens = ['north', 'south'].map((id) => ({ id, type: 'substation-screen' }));
const history = { id: 'past', type: 'substation-history', directory: 'kept' };
const log = { id: 'from-log', type: 'substation-history', directory: '@overview' };
const nodes = [
  ...[bus, ...screens, log, { id: 'sim', type: 'substation-simulator', bus: 'bus', unit: 1 }],
  relay('Mill', 1, [['north', 'past']]),
  relay('Farm', 2, [['south', 'past']]),
];

describe('a screen beside a history', () => {
  let flow, userDir;
  const ask = (command, payload, screen = 'north') => askScreen(flow, command, payload, { screen });
  const listed = async (payload = {}, screen = undefined) =>
    (await ask('faultList', payload, screen)).payload;
  const untilListed = (test, ...question) =>
    eventually(async () => {
      const page = await listed(...question);
      return page && test(page.rows) && page;
    });
  const tripped = async () => {
    await flow.message('Mill', 1);
    await flow.ask('sim', { command: 'fault' }, 1);
    return flow.message('Mill', 2, ({ payload }) => payload.point === 'fault');
  };
  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), 'screen-history-'));
    flow = await Flow.start([...nodes, history], { userDir });
  });
  after(async () => {
    await Flow.stop();
    rmSync(userDir, { recursive: true });
  });

  let event;
  it('lists a trip with its files, and only on the screen of its relay', async () => {
    event = await tripped();
    const { rows } = await untilListed(([first]) => first?.waveform === 'kept');
    const [{ id, bay, cause, phases, current, simulated }] = rows;
    assert.deepEqual(
      [rows.length, bay, cause, phases, current, simulated],
      [1, 'Mill', 'Overcurrent 1 trip', 'AB', 740, true],
    );
    const { html, svg, comtrade } = (await ask('fault', { id })).payload;
    const kept = (await flow.ask('past', { command: 'fault', payload: { id } }, 1)).payload;
    assert.deepEqual([html, svg], [kept.html, kept.svg]);
    for (const part of ['cfg', 'dat'])
      assert.deepEqual(Buffer.from(comtrade[part], 'base64'), kept.comtrade[part]);
    assert.deepEqual((await listed({}, 'south')).rows, []);
    assert.equal((await ask('fault', { id }, 'south')).failure.brief, 'no such fault');
  });

  it('reports only the screen’s own bays', async () => {
    const { csv, html } = (await ask('periodReport', { period: 'thisMonth' }, 'south')).payload;
    for (const text of [csv, html]) assert.deepEqual([/Farm/.test(text), /Mill/.test(text)], [true, false]);
  });

  it('offers only the screen’s own devices for a trend', async () => {
    const { devices, points } = (await ask('trendChoice', { key: 'Farm', device: 'rs80/1' }, 'south'))
      .payload;
    assert.deepEqual([devices.map(({ name }) => name), points[0].device], [['Farm'], 'Farm']);
  });

  it('gets a site’s trips by way of the log, pages them, and hides the simulator’s from a real relay', async () => {
    const ofSite = (msg, simulated) => ({ ...msg, site: 'east', device: { ...msg.device, simulated } });
    const trip = (number, simulated) => {
      const id = event.payload.record.id.replace(/[0-9a-f]{16}/, String(number).padStart(16, '0'));
      const time = new Date(Date.now() - 60_000 * (20 - number)).toISOString();
      const record = { ...event.payload.record, id, time };
      return ofSite(
        { ...event, payload: { ...event.payload, id, time, timestamp: time, record } },
        simulated,
      );
    };
    flow.send('south', ofSite(flow.output('Mill', 1).at(-1), true));
    flow.send('from-log', trip(0, true));
    await untilListed(([row]) => row?.simulated, {}, 'south');
    flow.send('south', ofSite(flow.output('Mill', 1).at(-1), false));
    assert.deepEqual((await listed({}, 'south')).rows, []);
    flow.send('from-log', { ...trip(13, false), request: { route: {} } });
    for (let number = 1; number <= 12; number++) flow.send('from-log', trip(number, false));
    const numbers = ({ rows }) => rows.map(({ id }) => Number(id.slice(-2)));
    const first = await untilListed(([row]) => row?.id.endsWith('12'), {}, 'south');
    const second = await listed({ before: first.older }, 'south');
    assert.deepEqual(
      [numbers(first), numbers(second), second.older],
      [[12, 11, 10, 9, 8, 7, 6, 5, 4, 3], [2, 1], undefined],
    );
    assert.deepEqual([first.rows[0].bay, first.rows[0].waveform], ['east · Mill', 'none']);
    const kept = await flow.ask('past', { command: 'faults', payload: { device: 'east/rs80/1' } }, 1);
    assert.equal(kept.payload.length, 12);
    assert.deepEqual(await listed({ key: '/east/rs80/1' }, 'south'), first);
  });

  it('refuses what no page of ours would ask', async () => {
    for (const [command, payload] of [
      ['fault', null],
      ['fault', { id: { $: 1 } }],
      ['fault', { id: "' OR 1 --" }],
      ['faultList', { before: {} }],
      ['periodReport', {}],
      ['periodReport', { period: 'constructor' }],
      ['periodReport', { from: '2026-02-31', to: '2026-03-05' }],
      ['periodReport', { from: '2026-03-06', to: '2026-03-05' }],
    ])
      assert.equal((await ask(command, payload)).failure?.code, 'BAD_INPUT', JSON.stringify(payload));
    assert.deepEqual([(await listed({ key: 'Farm' })).rows, flow.errors], [[], []]);
  });

  it('keeps the trips of a deleted relay, with their files and in the report', async () => {
    const others = nodes.filter(({ id }) => id !== 'Mill');
    await flow.deploy([...others, relay('Shop', 3, [['north', 'past']]), history], 'nodes');
    const { rows } = await untilListed((some) => some.length > 0);
    assert.deepEqual(
      rows.map(({ bay, waveform }) => [bay, waveform]),
      [['Mill (not on the overview)', 'kept']],
    );
    assert.match((await ask('fault', { id: rows[0].id })).payload.svg, /<svg/);
    const isReported = async (period) => /Mill/.test((await ask('periodReport', { period })).payload.csv);
    assert.deepEqual([await isReported('thisMonth'), await isReported('lastMonth')], [true, false]);
  });

  it('reads a bay’s faults from its relay if the history fails, or if there is none', async () => {
    writeFileSync(join(userDir, 'a file'), '');
    for (const [more, brief] of [
      [[{ ...history, directory: 'a file/kept' }], 'the history cannot be read'],
      [[], 'this dashboard keeps no history'],
    ]) {
      await flow.deploy([...nodes, ...more], 'nodes');
      const { rows, isKept, remark } = await untilListed((some) => some.length > 0, { key: 'Mill' });
      assert.deepEqual([isKept, rows.at(-1).current, remark !== undefined], [false, 740, more.length > 0]);
      assert.equal((await ask('faultList', {})).failure.brief, brief);
    }
  });

  it('reports only its own station, though another has the same topics', async () => {
    const names = screens.map(({ id }) => id);
    await flow.deploy([
      ...screens,
      { ...history, directory: 'two' },
      ...names.flatMap((id) => stationNodes(id, [id, 'past'])),
    ]);
    for (const name of names) await flow.message(`${name}-bays`, 1);
    for (const name of names) {
      const { csv } = (await ask('periodReport', { period: 'today' }, name)).payload;
      assert.deepEqual(new Set(csv.match(/north|south/g)), new Set([name]));
    }
  });
});

describe('the period that a page asks for', () => {
  const zones = new Zones(() => new TimeZone('Europe/Kyiv'));
  for (const [question, now, from, to] of [
    [{ period: 'today' }, '2026-03-28T22:30Z', '2026-03-29T00:00+02:00', '2026-03-30T00:00+03:00'],
    [{ period: 'thisMonth' }, '2026-09-30T21:30Z', '2026-10-01T00:00+03:00', '2026-11-01T00:00+02:00'],
    [{ period: 'lastMonth' }, '2026-12-31T22:30Z', '2026-12-01T00:00+02:00', '2027-01-01T00:00+02:00'],
    [
      { from: '2028-02-29', to: '2028-02-29' },
      '2028-05-01',
      '2028-02-29T00:00+02:00',
      '2028-03-01T00:00+02:00',
    ],
  ])
    it(`is whole days of the substation for ${JSON.stringify(question)}`, () => {
      assert.deepEqual(periodOf(question, zones, null, Date.parse(now)), {
        from: Date.parse(from),
        to: Date.parse(to),
      });
    });
});
