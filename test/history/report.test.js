const assert = require('node:assert/strict');
const Papa = require('papaparse');
const { figuresOf } = require('#src/history/report/figures');
const { periodReport } = require('#src/history/report/report');
const { SECOND, MINUTE, QUARTER, HOUR, DAY } = require('#src/history/trends/bucket');
const { Zones } = require('#src/live/zones');
const { TimeZone } = require('#src/support/time-zone');
const { pastOf, deviceOf, NO_TRIPS } = require('./past');

const START = Date.UTC(2026, 2, 1);
const at = (minutes) => START + Math.round(minutes * MINUTE);
const PERIOD = { from: at(0), to: at(100) };
const bayOf = (name, more) => ({ name, kind: 'feeder', relay: name, breaker: `${name}/breaker`, ...more });
const RELAY = deviceOf('a', { bays: [bayOf('a', { current: 'a/current' })] });
const stationOf = (...bays) => deviceOf('North', { isStation: true, bays });

/** All times are in minutes. An incident is its trips, then the time of the reclosure that held. */
function switched({ changes, incidents = {}, devices = [RELAY], period = PERIOD, now = at(200) }) {
  const past = pastOf({
    changes: Object.fromEntries(
      Object.entries(changes).map(([id, all]) => [id, all.map(([time, value]) => [at(time), value])]),
    ),
  });
  const trips = {
    incidents: Object.entries(incidents).flatMap(([device, all]) =>
      all.map(([times, reclosed]) => ({
        device,
        trips: times.map((time) => ({ id: `${time}`, time: at(time) })),
        reclosedAt: reclosed === undefined ? null : at(reclosed),
      })),
    ),
    complete: { a: [{ from: 0, to: now }], in: [{ from: 0, to: now }], in2: [{ from: 0, to: now }] },
  };
  return figuresOf(past, devices, trips, period, now).at(-1);
}

const countsOf = (row) =>
  ['trips', 'interruptions', 'interruptionsAfterTrip', 'interruptionMinutes', 'operations']
    .map((name) => (row.atLeast.includes(name) ? '≥' : '') + row[name])
    .join(' ');

describe('trips, interruptions, of them after a trip, minutes and operations', () => {
  const closed = [-500, 'closed'];
  // prettier-ignore
  for (const [name, changes, incidents, expected] of [
    ['a quiet bay', [closed], [], '0 0 0 0 0'],
    ['a planned opening', [closed, [10, 'moving'], [10.01, 'open'], [30, 'closed']], [], '0 1 0 20 1'],
    ['a contact that bounces', [closed, [10, 'moving'], [10.01, 'closed']], [], '0 0 0 0 0'],
    ['trip, reclosure and trip', [closed, [10, 'open'], [10.05, 'closed'], [10.1, 'open'], [30, 'closed']], [[[10, 10.1]]], '2 1 1 20 2'],
    ['a failed reclosure that no poll saw', [closed, [10, 'open'], [30, 'closed']], [[[10, 10.05]]], '2 1 1 20 2'],
    ['a reclosure between two polls', [closed], [[[10], 10.02]], '1 1 1 0.02 1'],
    ['a reclosure that the polls saw', [closed, [10.01, 'open'], [10.05, 'closed']], [[[10], 10.05]], '1 1 1 0.05 1'],
    ['a planned opening just after a reclosure', [closed, [10.1, 'open'], [11.1, 'closed']], [[[10], 10.02]], '1 2 1 1.02 2'],
    ['two trips with a close by hand between them', [closed, [10, 'open'], [10.1, 'closed'], [10.2, 'open'], [11, 'closed']], [[[10]], [[10.2]]], '2 2 2 0.9 2'],
    ['two stages that trip together', [closed, [10, 'open'], [11, 'closed']], [[[10, 10.001]]], '2 1 1 1 1'],
    ['a stage that only signals', [closed], [[[10]]], '1 0 0 0 0'],
    ['a test of the relay on an open breaker', [closed, [10, 'open'], [30, 'closed']], [[[20]]], '1 1 0 20 1'],
    ['a spare bay', [[-500, 'open'], [10, null], [10.1, 'open']], [], '0 0 0 0 0'],
    ['a spare bay whose relay is tested', [[-500, 'open']], [[[20]]], '1 0 0 0 0'],
    ['an interruption since before the period', [closed, [-90, 'open'], [-50, null], [-49, 'open'], [15, 'closed']], [], '0 0 0 15 0'],
    ['an interruption until after the period', [closed, [90, 'open'], [150, 'closed']], [], '0 1 0 10 1'],
    ['an incident across the start', [closed, [-0.05, 'open'], [0.01, 'closed'], [0.05, 'open'], [5, 'closed']], [[[-0.05, 0.05]]], '1 0 0 5 1'],
    ['an outage while it is open', [closed, [10, 'open'], [20, null], [30, 'open'], [40, 'closed']], [], '0 ≥1 0 ≥20 ≥1'],
    ['a trip during an outage', [closed, [10, null], [30, 'open'], [40, 'closed']], [[[15]]], '1 ≥1 1 ≥10 ≥1'],
    ['a trip before the first poll', [[30, 'open'], [40, 'closed']], [[[15]]], '1 ≥1 1 ≥10 ≥1'],
    ['a relay without contacts', [], [[[10, 10.05]], [[50], 50.02]], '3 ≥2 2 null null'],
  ])
    it(`counts ${name}`, () => {
      const row = switched({ changes: { 'a/breaker': changes }, incidents: { a: incidents } });
      assert.equal(countsOf(row), expected);
    });

  it('ends at now, and has data only for that share of the period', () => {
    const row = switched({ changes: { 'a/breaker': [closed, [10, 'open']] }, now: at(25) });
    assert.deepEqual([countsOf(row), row.coverage], ['0 1 0 15 1', 25]);
  });

  describe('in a station', () => {
    const feeder = bayOf('a', { supply: 'a/supply' });
    const devices = [stationOf(bayOf('in', { kind: 'incomer' }), feeder), RELAY];
    const counts = (supply, more) =>
      countsOf(switched({ devices, changes: { 'a/breaker': [closed], 'a/supply': supply }, ...more }));
    const fed = [-500, 'fed'];

    it('gives a feeder one interruption for its incomer’s trip, reclosure and trip', () => {
      // prettier-ignore
      const supply = [fed, [10, 'isolated'], [10.05, 'fed'], [10.1, 'isolated'], [15, 'earthed'], [30, 'fed']];
      assert.equal(counts(supply, { incidents: { in: [[[10, 10.1]]] } }), '0 1 1 20 0');
    });

    it('counts the only incomer’s reclosure between two polls', () => {
      assert.equal(counts([fed], { incidents: { in: [[[10], 10.02]] } }), '0 1 1 0.02 0');
    });

    it('does not count that of another section’s incomer', () => {
      const on = (section) => {
        const incomers = ['in', 'in2'].map((name) => bayOf(name, { kind: 'incomer', section: name }));
        const two = [stationOf(...incomers, { ...feeder, section })];
        return counts([fed], { devices: two, incidents: { in: [[[10], 10.02]] } });
      };
      assert.deepEqual([on('in'), on('in2')], ['0 1 1 0.02 0', '0 0 0 0 0']);
    });

    it('counts it behind a coupler, while the section’s own incomer is open', () => {
      const incomers = ['in', 'in2'].map((name) => bayOf(name, { kind: 'incomer', section: name }));
      const tie = bayOf('tie', { kind: 'coupler', section: 'in', toSection: 'in2', relay: undefined });
      const two = [stationOf(...incomers, tie, { ...feeder, section: 'in2' })];
      const withOwn = (position) => {
        const changes = { 'a/breaker': [closed], 'a/supply': [fed], 'in2/breaker': [[-500, position]] };
        return counts([], { devices: two, changes, incidents: { in: [[[10], 10.02]] } });
      };
      assert.deepEqual([withOwn('open'), withOwn('closed')], ['0 1 1 0.02 0', '0 0 0 0 0']);
    });

    it('may have more interruptions where an incomer’s journal is not known', () => {
      const unread = [stationOf(bayOf('other', { kind: 'incomer' }), feeder)];
      assert.equal(counts([fed], { devices: unread }), '0 ≥0 0 0 0');
    });

    it('goes by the breaker where the supply is unknown, or the sheet has no incomer', () => {
      const breaker = [closed, [10, 'open'], [30, 'closed']];
      // prettier-ignore
      const changes = { 'a/breaker': breaker, 'a/supply': [[-500, null], [10, 'isolated'], [30, null]] };
      assert.equal(counts([], { changes }), '0 ≥1 0 ≥20 1');
      const alone = {
        devices: [stationOf(feeder)],
        changes: { ...changes, 'a/supply': [[-500, 'isolated']] },
      };
      assert.equal(counts([], alone), '0 1 0 20 1');
    });
  });
});

describe('the report for a period', () => {
  const kyiv = new TimeZone('Europe/Kyiv');
  const zones = new Zones(() => kyiv);
  // Summer time makes this month an hour shorter.
  const period = { from: Date.parse('2026-03-01T00:00+02:00'), to: Date.parse('2026-04-01T00:00+03:00') };
  const peak = Date.parse('2026-03-30T14:15+03:00');
  const quarters = Array.from({ length: (31 * DAY - HOUR) / QUARTER }, (_, n) => period.from + n * QUARTER);
  const counter = quarters.map((time, index) => [time, (index % 1700) / 2]);
  const past = pastOf({
    readings: {
      'a/current': quarters.map((time) => [time, time === peak ? 412.5 : 80]),
      ...Object.fromEntries(['m/e', 'lone/e', 'io/pulse', 'x/on', 'x/amps'].map((id) => [id, counter])),
    },
    changes: { 'a/breaker': [[0, 'closed']] },
    finest: QUARTER,
    seconds: QUARTER / SECOND,
  });
  const pointOf = (id, unit, more) => ({ id, label: 'Total', unit, ...more });
  const name = '=1+1;<img src=x>';
  const devices = [
    RELAY,
    deviceOf('b', { bays: [bayOf('b')] }),
    deviceOf('m', { points: [pointOf('m/e', 'kWh'), pointOf('m/q', 'kvarh')] }),
    deviceOf('lone', { points: [pointOf('lone/e', 'кВт·ч'), pointOf('lone/p', 'kW')] }),
    deviceOf('io', { hasPulses: true, points: [pointOf('io/pulse', null, { isFlag: true })] }),
    deviceOf('x', { points: [pointOf('x/on', null, { isFlag: true }), pointOf('x/amps', 'A')] }),
    stationOf(
      bayOf('a', { name, current: 'a/current', energy: 'm/e' }),
      ...['io/pulse', 'x/on', 'x/amps'].map((energy) => ({ name: energy, kind: 'feeder', energy })),
    ),
  ];
  const now = period.to + HOUR;
  const figures = figuresOf(past, devices, NO_TRIPS, period, now);
  const reportIn = (language) => periodReport(figures, { period, language, zones, now });
  const { rows } = reportIn('en-US');

  it('has the bays, then the relays and meters that are in no station', () => {
    assert.deepEqual(
      rows.map(({ bay }) => bay),
      [name, 'io/pulse', 'x/on', 'x/amps', 'b', 'lone: Total'],
    );
    const { station, energy, energyUnit, peakCurrent, peakTime, trips, coverage, atLeast } = rows[0];
    assert.deepEqual(
      [station, energy, energyUnit, peakCurrent, peakTime, trips, coverage, atLeast],
      [
        'North',
        1485,
        'kWh',
        412.5,
        '2026-03-30T14:15:00.000+03:00',
        null,
        100,
        ['energy', 'interruptions', 'operations'],
      ],
    );
  });

  it('gives null for all that is unknown', () => {
    const known = Object.entries(rows[4]).filter(([, value]) => value !== null);
    assert.deepEqual(Object.fromEntries(known), {
      bay: 'b',
      simulated: false,
      coverage: 0,
      atLeast: [],
      notes: [],
    });
  });

  it('takes no pulse, flag or current for energy, and says why', () => {
    const said = rows.slice(1, 4).map(({ energy, notes }) => `${energy} ${notes}`);
    assert.match(said[0], /^null Pulses cannot be counted as energy/);
    for (const one of said.slice(1)) assert.match(one, /^null .* is no energy counter/);
  });

  it('prints names as text, and marks what is only the least', () => {
    const { html, filename } = reportIn('ru');
    for (const part of [
      '≥\u00a01485\u00a0кВт·ч',
      '412,5\u00a0А',
      '01.04.2026 00:00:00 UTC+03:00',
      'Счётчик сброшен',
    ])
      assert.ok(html.includes(part), part);
    assert.ok(!html.includes('<img'));
    assert.match(filename, /^report_2026-03-01-000000-\d{8}\.html$/);
  });

  it('writes a CSV for a Russian Excel, with no formula', () => {
    const { csv } = reportIn('ru');
    const [first] = Papa.parse(csv.slice(1), { delimiter: ';', header: true }).data;
    assert.deepEqual(
      [
        csv[0],
        ...['Присоединение', 'Наибольший ток', 'Срабатывания', 'Может быть больше'].map((key) => first[key]),
      ],
      ['\uFEFF', `'${name}`, '412,5', '', 'Энергия / Перерывы питания / Отключения выключателя'],
    );
  });
});
