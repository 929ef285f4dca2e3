const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { createBus, openDevice } = require('#src/index');
const { ROOT } = require('../system/support/installed');
const { startSimulator } = require('../system/support/simulator');

const run = (...args) =>
  spawnSync(process.execPath, [require.resolve('#src/cli'), ...args], { encoding: 'utf8' });

describe('the substation-simulator command', () => {
  let simulator;
  before(
    async () => (simulator = await startSimulator(ROOT, ['--port', '0', '--rtu', '--device', 'k3201:0'])),
  );
  after(() => simulator.stop());

  it('serves the devices that it is given, and obeys typed lines', async () => {
    assert.equal(await simulator.tell('set 0 {"inputs.di9":true}'), '{"accepted":true}');
    assert.match(await simulator.tell('fault 1'), /no device at unit 1/);
    assert.match(await simulator.tell('explode 0'), /one of set, /);
    const bus = createBus({ transport: 'rtu-tcp', host: '127.0.0.1', port: simulator.port, timeout: 5000 });
    const device = openDevice(bus, 'k3201', { unit: 0 });
    assert.equal((await device.readState().finally(() => device.close())).inputs.di9, true);
  });

  it('names a taken port, a bad device and a missing serial port', () => {
    const FAILURES = [
      [['--port', simulator.port], /Choose another with --port/],
      [['--device', 'rs81:1'], /"model" is "rs81"/],
      [['--device', 'rs80:1', '--device', 'k3201:1'], /Unit 1 is given twice/],
      [['--serial', '/nonexistent/port'], /port not found/],
    ];
    for (const [args, message] of FAILURES) {
      const { status, stderr } = run(...args);
      assert.equal(status, 1);
      assert.match(stderr, message);
    }
  });
});
