const assert = require('node:assert/strict');
const { Commander, openDevice, SimulatedLine } = require('#src/index');
const { modemRig } = require('../support/modem-rig');

describe('what a modem could mix up', () => {
  const { rig, access, dial, isUp, open, outcomeOf, pass, read, until } = modemRig();

  for (const [heartbeat, cut, isJoined] of [
    ['PING', 2, false],
    ['PING', 2, true],
    ['Q', 1, false],
    ['\0', 1, true],
    ['tick', 2, false],
    ['ok', 2, false],
  ]) {
    const how = isJoined ? 'in one packet' : 'in three';
    it(`${JSON.stringify(heartbeat)} inside a Modbus TCP reply ${how} is no value`, async () => {
      const bus = open('kiosk', { transport: 'tcp', retries: 0 });
      const modem = await dial('kiosk\n', { transport: 'tcp', value: 7 });
      modem.once(async (reply) => {
        const pieces = [reply.subarray(0, -cut), Buffer.from(heartbeat), reply.subarray(-cut)];
        for (const piece of isJoined ? [Buffer.concat(pieces)] : pieces) {
          modem.write(piece);
          for (let turn = 0; turn < 4; turn++) await new Promise(setImmediate);
        }
      });
      assert.equal(await read(bus), 7);
    });
  }

  it('a heartbeat after every Modbus TCP reply costs a second read, unless it is a known one', async () => {
    const bus = open('kiosk', { transport: 'tcp', retries: 0 });
    const modem = await dial('kiosk\n', { transport: 'tcp', value: 7 });
    for (const [heartbeat, reads] of [
      ['PING', 1],
      ['tick', 2],
    ]) {
      modem.requests = [];
      modem.deliver = (reply) => modem.write(Buffer.concat([reply, Buffer.from(heartbeat)]));
      assert.deepEqual([await read(bus), modem.requests.length], [7, reads]);
    }
  });

  it('a write that only a heartbeat follows cannot arrive late', async () => {
    const bus = open('kiosk');
    const modem = await dial('kiosk\n');
    await read(bus);
    modem.deliver = () => modem.write(Buffer.of(0xfe));
    assert.equal(await outcomeOf(access(bus).writeRegister(0, 1)), 'OUTCOME_UNKNOWN');
    await until(() => modem.isClosed);
  });

  it('an id that comes slowly is waited for', async () => {
    open('modem1');
    const slow = await dial('m');
    for (const letter of 'odem12') {
      await pass(400);
      slow.write(letter);
    }
    await pass(2000);
    assert.equal(slow.bytesReceived, 0);
  });

  it('a clock that was read before a redial is not set after it', async () => {
    const [bus, line] = [open('kiosk'), new SimulatedLine({ clock: rig.clock })];
    line.add('rs80', 1);
    const dialRelay = async () =>
      Object.assign(await dial('kiosk\n'), { answer: (unit, pdu) => line.answer(unit, pdu) });
    const device = openDevice(bus, 'rs80', { unit: 1 });
    rig.closers.push(() => device.close());
    await dialRelay();
    await outcomeOf(device.confirmModel(access(bus)));
    // The command then waits 0.9 s for the start of a second.
    await pass(1100 - (rig.clock.epoch() % 1000));
    const setting = new Commander(device, { allowWrite: true }).syncClock();
    setting.catch(() => undefined);
    for (let step = 0; step < 10; step++) await pass(20);
    const fresh = await dialRelay();
    assert.deepEqual([await outcomeOf(setting), fresh.writes], ['LINK_DOWN', []]);
  });

  it('two with one id that take turns are sent nothing, until one has gone', async function () {
    if (process.platform === 'darwin') this.skip(); // Its loopback has one address.
    const bus = open('kiosk');
    const dialFrom = (value) => dial('kiosk\n', { value, from: `127.0.0.${value}` });
    // One modem that gets a new address each time, and once an old one.
    for (const value of [3, 4, 5, 1, 2, 1]) {
      await dialFrom(value);
      assert.equal(await read(bus), value);
    }
    for (const value of [2, 1, 2]) {
      const modem = await dialFrom(value);
      await pass(60_000);
      assert.deepEqual([await read(bus), modem.bytesReceived], ['LINK_DOWN', 0]);
    }
    assert.equal(bus.link.error.brief['en-US'], 'two modems have this id');
    await pass(120_000);
    await isUp(bus);
    assert.equal(await read(bus), 2);
  });
});
