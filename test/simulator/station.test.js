const assert = require('node:assert/strict');
const fc = require('fast-check');
const { tableModel } = require('#src/index');
const { flowsOf } = require('#src/simulator/load-flow');
const { SimulatedStation } = require('#src/simulator/simulated-station');
const { sectionsAt, sectionsOf } = require('#src/station/layout');
const { readSheet } = require('#src/station/sheet/sheet');
const { supplyOf } = require('#src/station/supply');
const { Rig } = require('../support/rig');

const SHEET = `name;kind;section;toSection;relay;disconnectorClosed;breakerOpen;current
In 1;incomer;1;;1
In 2;incomer;2;;2
Coupler;coupler;1;2;3
A;feeder;1;;4;8/inputs.di1
B;feeder;2;;5;!8/inputs.di2;;9/values.b
C;feeder;2;;;;8/inputs.di4;9/values.c`;
const [IN_1, IN_2, COUPLER, A, B, INPUTS, METER] = [1, 2, 3, 4, 5, 8, 9];
const TABLE = 'Name;Address;Type;Unit\nb;0;float32;A\nc;2;float32;A';

describe('simulated devices in a station', () => {
  let rig, devices, station;
  const at = (unit) => rig.simulator.at(Number(unit));
  const join = (text) =>
    new SimulatedStation({
      bays: readSheet(text).bays,
      relayOf: ({ relay }) => at(relay),
      pointOf: (id) => ({ device: at(id.split('/')[0]), path: id.split('/')[1] }),
    });
  const stateOf = (unit) => rig.run(devices[unit].readState());
  async function amperes(...units) {
    const values = [];
    for (const unit of units) values.push((await stateOf(unit)).primary.ia);
    return values;
  }
  const move = (unit, position) => at(unit).set({ 'breaker.position': position });

  beforeEach(() => {
    rig = new Rig();
    devices = {};
    for (const unit of [IN_1, IN_2, COUPLER, A, B])
      devices[unit] = rig.simulate('rs80', { unit, closedInput: 'di1' }).device;
    rig.simulator.add('k3201', INPUTS);
    rig.simulator.add(tableModel({ table: TABLE, addressing: 'wire' }), METER);
    station = join(SHEET);
    move(COUPLER, 'open');
  });
  const holdLoads = () => {
    at(A).set({ 'primary.ia': 100 });
    at(B).set({ 'primary.ia': 60 });
    at(METER).set({ 'values.c': 20 });
  };
  const meter = (name) => {
    at(METER).catchUp();
    return at(METER).model.state.values[name].decode(at(METER).image);
  };

  it('add up the loads in primary amperes, whatever the ratios', async () => {
    holdLoads();
    at(IN_2).model.settings.fields.ratios.ct.encode(200, at(IN_2).image);
    assert.deepEqual(await amperes(IN_1, IN_2, COUPLER), [100, 80, 0]);
    assert.equal((await stateOf(IN_2)).secondary.ia, 0.4);
    assert.equal(meter('b'), 60);
  });

  it('lose a section with its incomer, and get it back through the coupler', async () => {
    at(IN_2).fault({ stage: 'external', reclose: 'none' });
    const { primary } = await stateOf(B);
    assert.deepEqual(
      [primary.ia, primary.ic, primary.i1, primary.i0, meter('b'), meter('c')],
      [0, 0, 0, 0, 0, 0],
    );
    holdLoads();
    move(COUPLER, 'closed');
    assert.deepEqual(await amperes(IN_1, IN_2, COUPLER), [180, 0, 80]);
  });

  for (const [what, values, unit] of [
    ['a contact', { 'inputs.di1': false }, A],
    ['an inverted contact', { 'inputs.di2': true }, B],
  ]) {
    it(`stop at a disconnector that ${what} shows open`, async () => {
      assert.ok((await amperes(unit))[0] > 80);
      at(INPUTS).set(values);
      assert.deepEqual(await amperes(unit), [0]);
    });
  }

  it('keep a current that is set beside an open breaker, and pass it to no incomer', async () => {
    at(A).set({ 'primary.ia': 124, 'breaker.position': 'open' });
    await rig.clock.advance(5000);
    const { primary, breaker, counters } = await stateOf(A);
    assert.deepEqual([primary.ia, primary.ib, breaker.position, counters.faults], [124, 0, 'open', 0]);
    assert.deepEqual(await amperes(IN_1), [0]);
  });

  it('move a breaker whose contact is set', async () => {
    at(IN_1).set({ 'inputs.di1': false });
    assert.deepEqual(await amperes(IN_1, A), [0, 0]);
    at(IN_1).set({ 'inputs.di1': true });
    assert.ok((await amperes(IN_1))[0] > 80);
  });

  it('never show a current beside an open breaker, through a fault and its reclosure', async () => {
    const { state } = at(A).model;
    const seen = new Set();
    at(A).fault({ reclose: 'fails' });
    for (let time = 0; time < 3500; time += 10) {
      if (time === 3000) at(A).fault();
      await rig.clock.advance(10);
      at(A).catchUp();
      const [isClosed, current] = [state.inputs.di1, state.primary.ia].map((field) =>
        field.decode(at(A).image),
      );
      seen.add(`${isClosed ? 'closed' : 'open'}, ${current === 740 ? 'fault' : current && 'load'}`);
    }
    assert.deepEqual([...seen], ['closed, fault', 'open, 0', 'closed, load']);
  });

  it('show an incomer’s own fault, and no more than a register holds', async () => {
    at(IN_1).fault();
    assert.deepEqual(await amperes(IN_1), [740]);
    at(METER).set({ 'values.c': 1e9 });
    assert.equal((await stateOf(IN_2)).secondary.ia, 655.35);
  });

  it('carry their loads where the sheet has no incomer', async () => {
    station.close();
    join('name;relay;disconnectorClosed\nA;4\nB;5;8/inputs.di2');
    assert.deepEqual(
      (await amperes(A, B)).map((current) => current > 80),
      [true, false],
    );
  });

  it('are on their own once the station is gone', async () => {
    move(IN_1, 'open');
    assert.deepEqual(await amperes(A), [0]);
    station.close();
    at(A).set({ 'inputs.di1': false });
    assert.ok((await amperes(A))[0] > 80);
  });
});

describe('the load flow of a simulated station', () => {
  const section = fc.constantFrom('1', '2', '3', '4');
  const bays = fc
    .array(fc.tuple(fc.constantFrom('feeder', 'incomer', 'coupler'), section, section, fc.boolean()), {
      maxLength: 16,
      size: 'max',
    })
    .map((rows) =>
      rows
        .filter(([kind, from, to]) => kind !== 'coupler' || from !== to)
        .map(([kind, from, to, isClosed], index) => ({
          ...{ name: `${index}`, kind, section: from, switches: ['breaker'], isClosed },
          toSection: kind === 'coupler' ? to : undefined,
        })),
    );

  it('loads just the feeders that are fed, and the incomers carry all of it', () => {
    const holds = (layout) => {
      const flows = flowsOf(
        layout.filter(({ isClosed }) => isClosed),
        () => [60, 0, 0],
      );
      const supply = supplyOf(layout, ({ isClosed }) => ({
        breaker: isClosed ? 'closed' : 'open',
        disconnector: null,
        earthing: null,
      }));
      const current = (bay) => flows.get(bay)?.[0] ?? 0;
      const total = (kind, test = () => true) =>
        layout.filter((bay) => bay.kind === kind && test(bay)).reduce((sum, bay) => sum + current(bay), 0);
      for (const bay of layout) {
        if (bay.kind === 'feeder') assert.equal(current(bay), supply.bays.get(bay.name) === 'fed' ? 60 : 0);
        if (!bay.isClosed) assert.equal(current(bay), 0);
      }
      assert.ok(Math.abs(total('incomer') - total('feeder')) < 1e-6);
      for (const name of sectionsOf(layout)) {
        const isHere = (bay) => sectionsAt(bay).includes(name);
        assert.ok(
          Math.abs(total('incomer', isHere) - total('feeder', isHere)) < total('coupler', isHere) + 1e-6,
        );
      }
    };
    fc.assert(fc.property(bays, holds), { seed: 1, numRuns: 300 });
  });
});
