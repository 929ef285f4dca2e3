const assert = require('node:assert/strict');
const { Commander, openDevice, Poller, tableModel } = require('#src/index');
const { Modem, takePort } = require('../support/modem');
const { modemRig } = require('../support/modem-rig');

const METER = tableModel({ addressing: 'wire', table: 'name,address,access\nlimit,0,RW' });

describe('modems that dial in', () => {
  const { rig, access, dial, isUp, open, outcomeOf, pass, read, until, watch } = modemRig();

  for (const transport of ['rtu-tcp', 'tcp']) {
    it(`${transport}: each bus gets its own, whose id may come again inside a reply`, async () => {
      const buses = ['modem1', 'modem12', '0x00A1FF03'].map((id) => open(id, { transport }));
      const long = await dial('modem1', { transport, value: 12 });
      await pass(1000);
      long.write('2PING');
      const short = await dial('modem1', { transport, value: 1 });
      await dial(Buffer.of(0, 0xa1, 0xff, 3, 13, 10), { transport, value: 3 });
      await pass(1600);
      short.deliver = async (reply) => {
        for (const piece of [reply.subarray(0, -2), 'modem1', reply.subarray(-2)]) {
          short.write(piece);
          for (let turn = 0; turn < 4; turn++) await new Promise(setImmediate);
        }
      };
      assert.deepEqual([await read(buses[0]), await read(buses[1]), await read(buses[2])], [1, 12, 3]);
      assert.equal(buses[0].linkName, `modem1@127.0.0.1:${rig.port}`);
    });

    it(`${transport}: a redial carries over no command, sent or waiting, and the poll comes at once`, async () => {
      const bus = open('kiosk', { transport });
      const device = openDevice(bus, METER, { unit: 1 });
      rig.closers.push(() => device.close());
      const limits = [];
      new Poller(device, { interval: 600_000 }).reports.listen(({ values }) => limits.push(values?.[0]));
      const commander = new Commander(device, { allowWrite: true });
      const old = await dial('kiosk\n', { transport, value: 1 });
      await until(() => limits.includes(1));
      const given = access(bus);
      old.once(
        () => undefined,
        ({ pdu }) => pdu[0] === 6,
      );
      const commands = [7, 8].map((limit) => outcomeOf(commander.writeSettings({ limit })));
      await until(() => old.writes.length === 1);
      const fresh = await dial('kiosk\n', { transport, value: 2 });
      assert.deepEqual(await Promise.all(commands), ['OUTCOME_UNKNOWN', 'LINK_DOWN']);
      await until(() => limits.includes(2) && old.isClosed);
      assert.equal(await outcomeOf(given.writeRegister(0, 9)), 'LINK_DOWN');
      assert.equal(fresh.writes.length, 0);
      await outcomeOf(access(bus).writeRegister(0, 9));
      assert.equal(fresh.writes.length, 1);
    });

    it(`${transport}: the next bus takes over the connection, but not a reply to the last one`, async () => {
      watch();
      const first = open('kiosk', { transport });
      const modem = await dial('kiosk\n', { transport, value: 5 });
      await isUp(first);
      await read(first);
      let late;
      modem.once((_reply, request) => (late = modem.frame(request, Buffer.of(3, 2, 0, 99))));
      const cut = read(first);
      await until(() => late);
      await first.close();
      assert.equal(await cut, 'CLOSED');
      modem.once((reply) => modem.write(Buffer.concat([late, reply])));
      assert.equal(await read(open('kiosk', { transport })), 5);
    });
  }

  it('an unknown id gets no byte, is logged once and listed, and is taken by a bus that comes later', async () => {
    const [bus, modems] = [open('modem1'), watch()];
    await dial('modem12');
    await pass(1600);
    const again = await dial('modem12', { value: 12 });
    await pass(4000);
    assert.deepEqual([again.bytesReceived, bus.link.error.brief['en-US']], [0, 'waiting for the modem']);
    assert.equal(bus.warned.length, 1);
    assert.match(bus.warned[0], /127\.0\.0\.1 .* id modem12,/);
    assert.deepEqual(
      modems.unknown().map(({ id, address }) => [id, address]),
      [['modem12', '127.0.0.1']],
    );
    assert.equal(await read(open('modem12')), 12);
    assert.deepEqual(modems.unknown(), []);
  });

  it('no value is taken from one whose longer id ends late', async () => {
    const bus = open('modem1');
    const slow = await dial('modem1');
    slow.deliver = (reply) => slow.write(Buffer.concat([Buffer.from('2'), reply]));
    await isUp(bus);
    assert.equal(await read(bus), 'LINK_DOWN');
    const again = await dial('modem1');
    await pass(1000);
    again.write('2');
    await pass(2000);
    assert.deepEqual([again.bytesReceived, bus.link.state], [0, 'down']);
    assert.match(bus.warned[0], /id modem12,/);
  });

  it('silent and unknown connections are limited and closed, and keep no real modem out', async () => {
    const [bus, modems] = [open('kiosk'), watch()];
    const crowd = (greeting) =>
      Promise.all(Array.from({ length: 110 }, (_, at) => Modem.dial(rig.port, greeting(at))));
    const openOf = (all) => all.filter(({ isClosed }) => !isClosed).length;
    const [silent, strangers] = [await crowd(() => ''), await crowd((at) => `other${at}\n`)];
    for (let turn = 0; turn < 40; turn++) await pass();
    assert.equal(openOf(silent), 110);
    await pass(2100);
    await until(() => openOf(silent) === 65 && openOf(strangers) === 100);
    assert.deepEqual([modems.unknown().length, bus.warned.length], [100, 100]);
    const real = await dial('');
    await pass(3000);
    real.write('kiosk\n');
    await isUp(bus);
    await pass(120_000);
    await until(() => openOf([...silent, ...strangers]) === 0);
    assert.equal(await read(bus), 1);
  });

  it('a bus without an id takes whoever dials, but only while it is alone', async () => {
    const any = open('');
    await dial('', { value: 4 });
    assert.equal(await read(any), 4);
    const named = open('kiosk');
    await pass();
    const stranger = await dial('other\n');
    assert.deepEqual([await read(any), any.link.error.property], ['BAD_CONFIG', 'modemId']);
    assert.equal(stranger.bytesReceived, 0);
    await named.close();
    await dial('', { value: 6 });
    assert.equal(await read(any), 6);
  });

  it('of two buses with one id, the second has an error until the first is gone', async () => {
    const [first, second] = [open('AB'), open('0x4142')];
    await dial('AB\n');
    assert.deepEqual([await read(first), await read(second)], [1, 'BAD_CONFIG']);
    assert.match(second.link.error.message, /already has the "modemId" AB/);
    await first.close();
    await isUp(second);
    assert.equal(await read(second), 1);
  });

  it('two with one id are told of, once', async () => {
    const bus = open('kiosk');
    for (let call = 0; call < 8; call++) {
      await dial('kiosk\n');
      assert.equal(bus.warned.length, call < 3 ? 0 : 1);
    }
    assert.match(bus.warned[0], /Two modems may have the same id/);
  });

  it('a port in use is named and tried again, and is free after the last bus', async () => {
    const { free } = await takePort(rig.port);
    const bus = open('kiosk');
    await until(() => bus.link.state === 'down');
    assert.equal(bus.link.error.brief['en-US'], `port ${rig.port} is in use`);
    await free();
    await pass(2000);
    const modem = await dial('kiosk\n');
    assert.equal(await read(bus), 1);
    await bus.close();
    await (await takePort(rig.port)).free();
    await until(() => modem.isClosed);
    assert.equal(rig.clock.pendingTimers, 0);
  });

  it('a silent device does not cost the connection for minutes; an unanswered write does at once', async () => {
    const bus = open('kiosk');
    const miss = async (request) => {
      const outcome = request.catch(({ code }) => code);
      await pass(5000);
      return outcome;
    };
    const mute = await dial('kiosk\n');
    mute.deliver = () => undefined;
    for (let count = 0; count < 4; count++) await miss(access(bus).read('holding', 0, 1));
    assert.deepEqual([bus.link.state, bus.units.get(1).state], ['up', 'offline']);
    await pass(300_000);
    await miss(access(bus).read('holding', 0, 1));
    await until(() => mute.isClosed);

    const modem = await dial('kiosk\n');
    assert.equal(await read(bus), 1);
    modem.deliver = () => undefined;
    const writes = [1, 2].map((value) =>
      access(bus)
        .writeRegister(0, value)
        .catch(({ code }) => code),
    );
    await pass(1000);
    assert.deepEqual(await Promise.all(writes), ['OUTCOME_UNKNOWN', 'LINK_DOWN']);
    await until(() => modem.isClosed);
    assert.match(bus.link.error.message, /has not dialled in again/);
  });

  it('a write does not wait for the first call', async () => {
    const bus = open('kiosk');
    assert.equal(await outcomeOf(access(bus).writeRegister(0, 1)), 'LINK_DOWN');
    assert.equal(bus.link.state, 'connecting');
  });
});
