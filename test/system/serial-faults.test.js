const assert = require('node:assert/strict');
const { once } = require('node:events');
const { realpathSync } = require('node:fs');
const { join } = require('node:path');
const { SerialPort } = require('serialport');
const { Counterpart } = require('../support/counterpart');
const { Flow } = require('../support/flow');
const { describeLinkFaults, pollsOn, relay, serveRelays } = require('../support/link-scenarios');
const { describeWireFaults } = require('../support/wire-scenarios');
const { startCable, temporaryFolder } = require('./support/processes');

/** A counterpart at the far end of a new cable, which goes when it is closed. */
async function plugIn(folder) {
  const cable = await startCable(folder);
  const far = await Counterpart.onCable(cable);
  const close = far.close.bind(far);
  far.close = () => close().then(cable.stop);
  return far;
}

describeWireFaults('serial', plugIn);
describeLinkFaults('serial', plugIn);

describe('with a serial port', () => {
  let folder, far;
  const bus = (more) => ({
    id: 'bus',
    type: 'substation-bus',
    path: join(folder, 'master'),
    baudRate: 115200,
    timeout: 20_000,
    ...more,
  });
  const isRed =
    (pattern) =>
    ({ fill, text }) =>
      fill === 'red' && pattern.test(text);
  async function plugInRelays() {
    far = await plugIn(folder);
    serveRelays(far);
  }

  beforeEach(() => (folder = temporaryFolder()));
  afterEach(async () => {
    await Flow.stop();
    await far.close();
  });

  it('the port is missing at start: the status names the cause, and it opens when it is there', async () => {
    const flow = await Flow.start([bus({ timeout: 500 }), relay(1)]);
    await flow.status('relay1', isRed(/port not found/));
    await plugInRelays();
    await pollsOn(flow, 'relay1');
  });

  it('the port is busy at start: the status names the cause, and it opens when it is free', async () => {
    await plugInRelays();
    const holder = new SerialPort({ path: far.config.path, baudRate: 9600 });
    await once(holder, 'open');
    const flow = await Flow.start([bus(), relay(1)]);
    await flow.status('relay1', isRed(/port busy/));
    holder.close();
    await pollsOn(flow, 'relay1');
  });

  for (const moment of ['while idle', 'in mid-request']) {
    it(`the port is unplugged ${moment}: the status names the cause, and it reopens when it is back`, async () => {
      await plugInRelays();
      const flow = await Flow.start([bus({ timeout: 3000 }), relay(1, { interval: 0 })]);
      assert.equal((await flow.ask('relay1', {}, 1)).payload.quality, 'good');
      if (moment === 'while idle') {
        await far.close();
      } else {
        far.once(() => far.close());
        assert.equal((await flow.ask('relay1', {}, 1)).error.code, 'LINK_DOWN');
      }
      await flow.status('relay1', isRed(/port unplugged/));
      await flow.status('relay1', isRed(/port not found/));
      flow.statuses.length = 0;
      await plugInRelays();
      await flow.status('relay1', ({ fill }) => fill === 'grey');
      assert.equal((await flow.ask('relay1', {}, 1)).payload.secondary.ia, 4.12);
    });
  }

  it('two bus nodes name one port, even by different paths: a clear error, and the first goes on', async () => {
    await plugInRelays();
    const first = [bus(), relay(1)];
    const flow = await Flow.start(first);
    await pollsOn(flow, 'relay1');
    await flow.deploy(
      [...first, bus({ id: 'twin', path: realpathSync(far.config.path) }), relay(2, { bus: 'twin' })],
      'nodes',
    );
    assert.match((await flow.error()).error.message, /Two bus nodes name this port/);
    await pollsOn(flow, 'relay1');
  });
});
