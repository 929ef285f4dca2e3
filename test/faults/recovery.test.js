const assert = require('node:assert/strict');
const { UnitAccess } = require('#src/device/unit-access');
const { Bus, Poller, readBusConfig, reportOn } = require('#src/index');
const { bytes } = require('../support/bytes');
const { literalRig } = require('../support/literal-rig');
const { Rig } = require('../support/rig');
const { VirtualClock } = require('../support/virtual-clock');

function pollsOf({ device }) {
  const polls = { good: 0 };
  new Poller(device).states.listen(({ quality }) => (polls.good += Number(quality === 'good')));
  return polls;
}

describe('what a fresh start would mend ends by itself:', () => {
  for (const [what, transport, heard] of [
    ['a serial port that has gone quiet', 'serial', () => undefined],
    ['a serial port that gives only garbage', 'serial', () => bytes('F3 9C 80')],
    ['a connection that carries only heartbeats', 'rtu-tcp', () => Buffer.from('GW0042')],
    ['a connection that gets only exception 0B', 'tcp', (rig, request) => rig.frame(request, bytes('83 0B'))],
  ]) {
    it(`${what} is opened anew`, async () => {
      const made = literalRig('rs80', { bus: { transport } });
      const { rig } = made;
      const polls = pollsOf(made);
      await rig.clock.until(() => polls.good === 3);
      const { deliver } = rig;
      rig.deliver = (reply, request) => deliver(rig.connections > 1 ? reply : heard(rig, request));
      await rig.clock.until(() => polls.good === 4, 45_000);
      assert.equal(rig.connections, 2);
    });
  }

  it('an open or a close that hangs is given up', async () => {
    const clock = new VirtualClock();
    const never = () => new Promise(() => {});
    let attempts = 0;
    const connect = async () => (++attempts === 1 ? never() : { write() {}, close: never });
    const bus = new Bus({ name: 'port', connect }, readBusConfig({ path: 'port' }), clock);
    bus.use();
    const read = new UnitAccess(bus, 1, { priority: 'command' }).read('holding', 0, 1);
    await assert.rejects(clock.run(read), { code: 'LINK_DOWN', message: /took too long/ });
    await clock.until(() => bus.link.state === 'up', 1000);
    await clock.run(bus.close());
  });

  it('a lost reply of a device that ignores reads of register 0 is written off', async () => {
    const rig = new Rig();
    rig.bus.use();
    const read = () => rig.run(new UnitAccess(rig.bus, 1, { priority: 'command' }).read('holding', 100, 1));
    rig.answer = (_, pdu) => (pdu[2] === 100 && rig.requests.length > 1 ? bytes('03 02 12 34') : undefined);
    await assert.rejects(read(), { code: 'TIMEOUT' });
    await rig.clock.advance(15_000);
    assert.deepEqual(await read(), [0x1234]);
  });

  it('an echo that has stopped, and one that has begun', async () => {
    const made = literalRig('rs80');
    const { rig } = made;
    const polls = pollsOf(made);
    for (const echoes of [true, false, true]) {
      rig.deliver = (reply, { frame }) => rig.emit(echoes ? Buffer.concat([frame, reply]) : reply, 5);
      const goal = polls.good + 9;
      await rig.clock.until(() => polls.good === goal);
      assert.equal(reportOn(rig.bus).echo, echoes);
    }
  });

  it('reserved registers that were refused are read across again', async () => {
    const { rig, registers, read } = literalRig('rs80', { strict: true });
    await read();
    registers.strict = false;
    await rig.clock.advance(3_600_000);
    await read();
    rig.requests.length = 0;
    await read();
    assert.equal(rig.requests.length, 1);
  });

  it('the byte order of a recorder that was replaced is found anew', async () => {
    const rig = new Rig();
    const { device, simulated } = rig.simulate('recorder4ch');
    simulated.set({ 'channels.ch4.value': 44.4 });
    await rig.run(device.readState());
    const [found] = device.byteOrders;
    const replacement = rig.simulator.add('recorder4ch', 1);
    const other = found === 'CDAB' ? 'ABCD' : 'CDAB';
    replacement.configure({ byteOrder: other });
    replacement.set({ 'channels.ch4.value': 55.5 });
    rig.dropLink();
    await rig.clock.advance(1000);
    assert.equal((await rig.run(device.readState())).channels.ch4.value, 55.5);
    assert.deepEqual(device.byteOrders, [other]);
  });
});
