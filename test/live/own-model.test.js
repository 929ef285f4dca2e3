const assert = require('node:assert/strict');
const library = require('#src/index');
const { VirtualClock } = require('../support/virtual-clock');

const { addModel, AlarmManager, createBus, defineModel, fields, Flattener, openDevice, Poller } = library;
const { analog, bit, bitNames, exact, flag, holding, label, scaled, signal, text } = fields;

const alarm = { severity: 'alarm' };
const pump = defineModel({
  id: 'masked-pump',
  state: {
    modes: exact(bitNames(holding(0), { auto: 0, remote: 1, test: 2 }), label('Modes')),
    door: signal(flag(bit(holding(1), 0)), label('Door')),
    trip: signal(flag(bit(holding(1), 1)), label('Trip'), alarm),
    faults: signal(bitNames(holding(2), { dry: 0, hot: 1 }), label('Faults'), alarm),
    7: analog(scaled(holding(3)), label('Seventh')),
    tank: {
      value: analog(scaled(holding(4)), label('Sensor')),
      name: exact(text(holding(5), 4), label('Sensor name')),
    },
  },
  channels: ['tank'],
});
addModel(pump);

describe('a model of the user’s own', () => {
  let clock, device, simulated, events, states, alarms;
  beforeEach(() => {
    clock = new VirtualClock();
    const bus = createBus({ transport: 'simulator' }, clock);
    device = openDevice(bus, pump);
    simulated = bus.simulator.at(1);
    [events, states, alarms] = [[], [], new AlarmManager({}, { clock })];
    const poller = new Poller(device, { interval: 100, emit: 'change' });
    poller.events.listen(({ point, value, active }) => events.push([point, value, active]));
    poller.states.listen((state) => states.push(state));
    for (const outlet of [poller.states, poller.events])
      outlet.listen((payload) =>
        alarms.take({ topic: 'pump', device: { model: pump.id, unit: 1 }, payload }),
      );
  });
  afterEach(() => device.close());
  const set = (values) => (simulated.set(values), clock.advance(1000));

  it('has events for the right points, however many names a mask holds', async () => {
    await set({ modes: [] });
    await set({ door: true });
    await set({ modes: ['auto', 'remote', 'test'] });
    await set({ trip: true });
    assert.deepEqual(events, [
      ['door', true, true],
      ['trip', true, true],
    ]);
    assert.equal(states.length, 4);
  });

  it('may have a mask as a signal, which is normal while it is empty', async () => {
    await set({ faults: [] });
    await set({ faults: ['hot'] });
    assert.deepEqual(
      alarms.alarms.map(({ point, value, active, stale, count }) => [point, value, active, stale, count]),
      [['faults', 'hot', true, false, 1]],
    );
    await set({ faults: [] });
    assert.deepEqual(events, [
      ['faults', ['hot'], true],
      ['faults', [], false],
    ]);
    assert.equal(alarms.counts.active, 0);
  });

  it('gives points with a mask as text, and a declared channel under its name', async () => {
    await set({ modes: ['auto', 'test'], 'tank.name': 'Oil', 'tank.value': 4 });
    const [{ points }] = new Flattener({ points: 'modes, tank.value' }).take({ payload: states.at(-1) });
    assert.deepEqual(
      points.map(({ label: name, value, quality }) => [name, value, quality]),
      [
        ['Modes', 'auto, test', 'good'],
        ['Oil', 4, 'good'],
      ],
    );
  });
});
