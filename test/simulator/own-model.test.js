const assert = require('node:assert/strict');
const core = require('#src/index');

const { analog, bit, flag, float, input, label, scaled, signal, text } = core.fields;

const name = text(input(0x20), 2);
const pump = core.defineModel({
  id: 'pump',
  title: label('Pump controller', 'Контроллер насоса'),
  state: {
    pressure: analog(scaled(input(0), { step: 0.01, unit: 'bar' }), label('Pressure', 'Давление')),
    flow: analog(float(input(2), { unit: 'm³/h' }), label('Flow', 'Расход')),
    dryRunning: signal(flag(bit(input(1), 3)), label('Dry running', 'Сухой ход'), { severity: 'alarm' }),
  },
  settings: {
    fields: { setpoint: scaled(0x10, { step: 0.1, min: 1, max: 8, unit: 'bar' }) },
    terms: { setpoint: label('Setpoint', 'Уставка') },
    writeStyle: 'single',
  },
  commands: { targets: { run: { address: 0, label: label('Run', 'Работа') } }, guards: [] },
});

describe('a model of the user’s own', () => {
  let bus, device, simulated;
  beforeEach(() => {
    bus = core.createBus({ transport: 'simulator' });
    device = core.openDevice(bus, pump, { unit: 9 });
    simulated = bus.simulator.at(9);
  });
  afterEach(() => bus.close());

  it('is simulated with the bytes that its description gives, and read back', async () => {
    simulated.set({ pressure: 4.12, flow: 12.5, dryRunning: true });
    assert.equal(simulated.answer(Buffer.from('0400000004', 'hex')).toString('hex'), '0408019c000841480000');
    const { quality, pressure, flow, dryRunning } = await device.readState();
    assert.deepEqual([quality, pressure, flow, dryRunning], ['good', 4.12, 12.5, true]);
  });

  it('gives events, and alarms from its states once it is added', async () => {
    core.addModel(pump);
    const poller = new core.Poller(device, { interval: 0 });
    const events = [];
    poller.events.listen((event) => events.push([event.label, event.severity]));
    simulated.set({ dryRunning: true });
    const manager = new core.AlarmManager();
    manager.take({ topic: 'pump/9', device: { model: 'pump', unit: 9 }, payload: await poller.read() });
    manager.close();
    assert.deepEqual(events, [['Dry running', 'alarm']]);
    assert.deepEqual(
      manager.alarms.map((alarm) => alarm.id),
      ['pump/9/dryRunning'],
    );
  });

  it('has guarded settings, a backup and controls', async () => {
    await assert.rejects(new core.Commander(device).writeSettings({ setpoint: 3 }), { code: 'NOT_ALLOWED' });
    const commander = new core.Commander(device, { allowWrite: true, control: 'direct' });
    await assert.rejects(commander.writeSettings({ setpoint: 9 }), { code: 'BAD_INPUT' });
    await commander.writeSettings({ setpoint: 3.5 });
    await commander.control({ target: 'run', value: true });
    const { backup, setpoint } = await core.readSettings(device);
    assert.deepEqual([backup.model, setpoint], ['pump', 3.5]);
    assert.deepEqual([simulated.image.word('holding', 0x10), simulated.image.word('coil', 0)], [35, 1]);
  });

  it('is named by a scan only if it can recognise its unit', async () => {
    core.addModel(
      core.defineModel({
        id: 'valve',
        state: { name: core.fields.exact(name, label('Name')) },
        async recognise(access) {
          const words = await access.read('input', 0x20, 2).catch(() => []);
          return { is: words.join() === '22092,22065' ? 'yes' : 'unsure' };
        },
      }),
    );
    bus.simulator.add('valve', 10).set({ name: 'VLV1' });
    assert.deepEqual(await core.scanBus(bus, { from: 9, to: 10 }), [
      { unit: 9, model: 'unknown' },
      { unit: 10, model: 'valve' },
    ]);
  });

  it('cannot take the id of another', () => {
    assert.throws(() => core.addModel(core.defineModel({ id: 'rs80', state: {} })), { code: 'BAD_CONFIG' });
  });
});
