const assert = require('node:assert/strict');
const { AlarmManager } = require('#src/index');
const { changeAtPanel } = require('#src/simulator/settings-store');
const { Bench, SHEET } = require('./bench');

const OPENED = 'bays.Pumps.uncommandedOpening';
const eventsOf = (bench, point) =>
  bench.events.filter((event) => event.point === point).map(({ value, severity }) => [value, severity]);

describe('the state of a station', () => {
  it('has every position and supply, and no alarm at rest', async () => {
    const bench = await Bench.start();
    const { quality, local, sections, bays } = bench.station.state;
    assert.deepEqual(
      [quality, local, sections],
      ['good', false, { 1: { supply: 'fed' }, 2: { supply: 'fed' } }],
    );
    assert.deepEqual(bays.Pumps, {
      breaker: 'closed',
      disconnector: 'closed',
      earthing: 'open',
      supply: 'fed',
      tag: null,
    });
    await bench.wait(30_000);
    assert.deepEqual([bench.station.problems, bench.alarms], [[], []]);
  });

  it('has null for what a silent device decides, and keeps the rest', async () => {
    const bench = await Bench.start();
    bench.other.answer = () => undefined;
    await bench.wait(10_000);
    const { local, sections, bays } = bench.station.state;
    assert.deepEqual([local, sections[1].supply, bays.Mill.supply], [null, 'fed', 'fed']);
    assert.deepEqual(bays.Pumps, {
      breaker: 'closed',
      disconnector: null,
      earthing: null,
      supply: null,
      tag: null,
    });
    assert.deepEqual(bench.alarms, []);
  });

  it('names what the sheet asks for in vain', async () => {
    const cases = [
      ['io/inputs/di4', 'io/inputs/di17', /no point "io\/inputs\/di17"\. The nearest is "io\/inputs\/di1"/],
      ['io/inputs/di4', 'oi/inputs/di4', /No device of this station/],
      ['io/inputs/di4', 'io/pulses/di4', /is no contact/],
      ['io/inputs/di4', 'rs80/1/primary/ia', /is no contact/],
      ['io/inputs/di4', 'io/inputs/di3', /used twice/],
      ['io/inputs/di4', 'rs80/1/inputs/di2', /used twice\. The relay’s node/],
      ['rs80/2', 'io', /controls no breaker/],
    ];
    for (const [good, bad, expected] of cases) {
      const { station } = await Bench.start({ sheet: SHEET.replace(good, bad) });
      assert.match(station.problems.find(({ isWarning }) => !isWarning).text['en-US'], expected);
    }
  });

  it('warns that nothing of a module that merges pulses counts energy', async () => {
    for (const point of ['io/pulses/di4', 'io/inputs/di4', 'io/words/raw']) {
      const { station } = await Bench.start({ sheet: `name,energy\nPumps,${point}` });
      const { text, isWarning } = station.problems.find(({ column }) => column === 'energy');
      assert.match(`${isWarning} ${text['en-US']}`, /^true Pulses cannot be counted as energy/);
    }
  });
});

describe('a breaker of a station that opens', () => {
  it('with no command and no trip is an alarm, until it is closed', async () => {
    const bench = await Bench.start();
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    assert.deepEqual(bench.alarms, [OPENED]);
    assert.equal(bench.station.state.alarms[0].label, 'Pumps: breaker opened with no command and no trip');
    await bench.close('Pumps');
    await bench.wait(1000);
    assert.deepEqual(eventsOf(bench, OPENED), [
      [true, 'alarm'],
      [false, 'info'],
    ]);
  });

  it('is only logged while the key is on Local', async () => {
    const bench = await Bench.start();
    bench.module.set({ 'inputs.di6': true });
    await bench.wait(3500);
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    assert.deepEqual([bench.alarms, eventsOf(bench, OPENED)], [[], [[true, 'info']]]);
  });

  it('is only logged if the key was turned since the last poll of its device', async () => {
    const bench = await Bench.start({ interval: 60_000 });
    bench.module.set({ 'inputs.di6': true });
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    await bench.rig.run(bench.station.relayOf('Pumps').poller.pollNow());
    await bench.wait(3000);
    assert.deepEqual([bench.alarms, eventsOf(bench, OPENED)], [[], [[true, 'info']]]);
  });

  it('by a command or a trip is counted, and no alarm, even under a standing latch', async () => {
    const bench = await Bench.start();
    await bench.open('Pumps');
    for (const reclose of ['none', 'none', 'fails']) {
      await bench.wait(1500);
      await bench.close('Pumps', { override: true });
      await bench.wait(1500);
      bench.relays.Pumps.simulated.fault({ reclose });
      await bench.wait(8000);
    }
    assert.deepEqual(eventsOf(bench, OPENED), []);
    assert.ok([4, 5].includes(bench.station.state.operations.Pumps));
  });

  it('is not explained by an earlier command or trip, another output, or a command that was not sent', async () => {
    const bench = await Bench.start();
    await bench.open('Pumps');
    await bench.wait(300);
    await bench.close('Pumps');
    bench.relays.Pumps.simulated.fault({});
    await bench.wait(10_000);
    changeAtPanel(bench.relays.Pumps.simulated, {
      relays: { kl4: { remoteControl: true }, deshunt: { remoteControl: false } },
    });
    assert.equal(await bench.rig.run(bench.attempt('Pumps', 'kl4')), 'accepted');
    assert.equal(await bench.rig.run(bench.attempt('Pumps', 'deshunt')), 'NOT_ALLOWED');
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    assert.deepEqual(bench.alarms, [OPENED]);
  });

  it('by a command just before a restart is no alarm, though its contact shows it only afterwards', async () => {
    const sheet = SHEET.replace('permit', 'permit,breakerClosed').replace(
      'io/inputs/di3',
      '$&,,io/inputs/di7',
    );
    const bench = await Bench.start({ sheet });
    bench.module.set({ 'inputs.di7': true });
    await bench.wait(4000);
    await bench.open('Pumps');
    bench.module.set({ 'inputs.di7': false });
    await bench.restart({ sheet });
    await bench.wait(4000);
    assert.deepEqual([bench.station.state.bays.Pumps.breaker, bench.alarms], ['open', []]);
  });

  it('is not explained by the record of a successful reclosure', async () => {
    const bench = await Bench.start();
    const { simulated, device } = bench.relays.Pumps;
    simulated.fault({ reclose: 'succeeds' });
    await bench.rig.clock.until(() => device.lastValues().lastFault.type === 'autoreclose1Succeeded', 60_000);
    assert.deepEqual(eventsOf(bench, OPENED), []);
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    assert.deepEqual(bench.alarms, [OPENED]);
  });

  it('while the station is stopped is judged afterwards, once', async () => {
    const bench = await Bench.start();
    await bench.restart({}, async () => {
      bench.move('Pumps', 'open');
      bench.relays.Mill.simulated.fault({ reclose: 'none' });
      await bench.wait(60_000);
    });
    await bench.wait(2000);
    await bench.restart();
    assert.deepEqual([bench.alarms, eventsOf(bench, OPENED)], [[OPENED], [[true, 'alarm']]]);
    assert.deepEqual(bench.station.state.operations, { 'In 1': 0, Coupler: 0, 'In 2': 0, Pumps: 1, Mill: 1 });
  });
});

describe('the other alarms of a station', () => {
  it('current through an open breaker, which stays while the relay is silent', async () => {
    const bench = await Bench.start();
    await bench.open('Pumps');
    await bench.wait(6000);
    assert.deepEqual(bench.alarms, []);
    bench.relays.Pumps.simulated.set({ 'primary.ia': 124 });
    await bench.wait(6000);
    bench.rig.answer = () => undefined;
    await bench.wait(20_000);
    assert.deepEqual(bench.alarms, ['bays.Pumps.currentWhileOpen']);
  });

  it('a section that loses its supply, until it is fed through the coupler', async () => {
    const bench = await Bench.start({ language: 'ru' });
    bench.relays['In 2'].simulated.fault({ reclose: 'none' });
    await bench.wait(4000);
    assert.deepEqual(
      bench.station.state.alarms.map(({ label }) => label),
      ['Секция 2: потеря питания'],
    );
    assert.equal(await bench.close('Coupler'), 'accepted');
    await bench.wait(1000);
    assert.deepEqual(eventsOf(bench, 'sections.2.supply'), [
      ['isolated', 'alarm'],
      ['fed', 'info'],
    ]);
  });

  it('a section that was last seen fed and is found earthed, which does not last', async () => {
    const bench = await Bench.start();
    await bench.restart({}, async () => {
      bench.relays['In 2'].simulated.fault({ reclose: 'none' });
      bench.module.set({ 'inputs.di4': true });
      await bench.wait(5000);
    });
    assert.deepEqual(eventsOf(bench, 'sections.2.supply'), [
      ['earthed', 'alarm'],
      ['earthed', 'info'],
    ]);
  });

  it('a switch that stays between positions, but not one that moves', async () => {
    const bench = await Bench.start();
    bench.module.set({ 'inputs.di1': false });
    await bench.wait(9000);
    assert.deepEqual(bench.alarms, []);
    await bench.wait(6000);
    assert.deepEqual(bench.alarms, ['bays.Pumps.disconnector']);
    bench.module.set({ 'inputs.di2': true });
    await bench.wait(4000);
    const expected = [
      ['moving', 'info'],
      ['moving', 'alarm'],
      ['open', 'info'],
    ];
    assert.deepEqual(eventsOf(bench, 'bays.Pumps.disconnector'), expected);
  });

  it('a supply that meets an earth, until that row leaves the sheet', async () => {
    const bench = await Bench.start();
    bench.module.set({ 'inputs.di4': true });
    await bench.wait(4000);
    assert.deepEqual(bench.alarms, ['bays.Bars 2.supplyMeetsEarth']);
    assert.equal(bench.station.state.sections[2].supply, 'fed');
    await bench.restart({ sheet: SHEET.replace(/\nBars.*/, '') });
    assert.deepEqual([bench.alarms, bench.events.at(-1).active], [[], false]);
  });

  it('reach an alarm list through states alone, which raise nothing for a lost line', async () => {
    const bench = await Bench.start();
    const list = new AlarmManager({}, { clock: bench.rig.clock });
    bench.station.changed.listen(() => list.take({ topic: 'station', payload: bench.station.state }));
    const rows = () => list.alarms.map(({ id, active }) => [id, active]);
    bench.move('Pumps', 'open');
    await bench.wait(3000);
    assert.deepEqual(rows(), [['station/bays/Pumps/uncommandedOpening', true]]);
    await bench.close('Pumps');
    await bench.wait(1000);
    bench.rig.answer = bench.other.answer = () => undefined;
    await bench.wait(60_000);
    assert.equal(bench.station.state.quality, 'offline');
    assert.deepEqual(rows(), [['station/bays/Pumps/uncommandedOpening', false]]);
  });
});
