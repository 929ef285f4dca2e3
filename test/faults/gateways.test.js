const assert = require('node:assert/strict');
const { UnitAccess } = require('#src/device/unit-access');
const { Poller, readBusConfig, reportOn } = require('#src/index');
const { bytes } = require('../support/bytes');
const { LiteralDevice } = require('../support/literal-device');
const { literalRig } = require('../support/literal-rig');
const { Rig } = require('../support/rig');

const writesIn = (rig) => rig.requests.filter(({ pdu }) => pdu[0] === 5).length;

/** Units whose registers hold their own addresses, and which confirm every write. */
function plainRig(config) {
  const rig = new Rig(config);
  const registers = new LiteralDevice({ holding: { 0: Array.from({ length: 100 }, (_, index) => index) } });
  rig.answer = (_, pdu) => (pdu[0] === 5 ? pdu : registers.answer(pdu));
  rig.bus.use();
  const access = (unit, priority = 'command') => new UnitAccess(rig.bus, unit, { priority });
  const read = (address, unit = 1) => rig.run(access(unit).read('holding', address, 1));
  return { rig, access, read, write: () => rig.run(access(1).writeCoil(0x3009, true)) };
}

describe('a gateway that puts its name or a heartbeat before replies', () => {
  for (const prefix of [Buffer.from('GW0042'), Buffer.from('www.usr.cn\r\n'), bytes('D8 B0 4C 01 03 02')]) {
    for (const transport of ['rtu-tcp', 'tcp']) {
      it(`${prefix.toString('hex')} over ${transport}: writes and reads work`, async () => {
        const { rig, read, write } = plainRig({ transport });
        rig.deliver = (reply) => rig.emit(Buffer.concat([prefix, reply]), 5);
        await write();
        assert.deepEqual(await read(7), [7]);
        assert.equal(writesIn(rig), 1);
      });
    }
  }

  it('an echo still confirms no write, even where it was damaged in the reads before', async () => {
    const spoilers = [(echo) => echo, (echo) => echo.subarray(1), (echo) => echo.map((byte) => byte ^ 0x5a)];
    for (const [index, spoil] of spoilers.entries()) {
      const { rig, write } = plainRig({ transport: 'rtu-tcp' });
      rig.deliver = (reply, { pdu, frame }) => {
        const isSpoiled = index < 2 || rig.requests.length < 3;
        const parts = pdu[0] === 5 ? [frame] : [isSpoiled ? spoil(frame) : frame, reply];
        rig.emit(Buffer.concat([Buffer.from('GW0042'), ...parts]), 5);
      };
      await assert.rejects(write(), { code: 'OUTCOME_UNKNOWN' });
      assert.equal(writesIn(rig), 1);
    }
  });

  it('a dead unit is silent, and not blamed on the speed', async () => {
    const { rig, read } = plainRig({ transport: 'rtu-tcp' });
    rig.deliver = () => rig.emit(Buffer.from('GW0042'), 5);
    await assert.rejects(read(7), { code: 'TIMEOUT' });
  });
});

describe('exception 06, busy', () => {
  const busy = (pdu) => Buffer.of(pdu[0] | 0x80, 6);

  for (const transport of ['rtu-tcp', 'tcp']) {
    it(`on every fifth read over ${transport} fails no poll`, async () => {
      const { rig, registers, read } = literalRig('rs80', { strict: true, bus: { transport, retries: 0 } });
      rig.answer = (_, pdu) => (rig.requests.length % 5 === 0 ? busy(pdu) : registers.answer(pdu));
      for (let poll = 0; poll < 12; poll++) assert.equal((await read()).secondary.ia, 4.12);
    });
  }

  it('holds up no other unit and no control, and a write is not repeated', async () => {
    const { rig, access, read, write } = plainRig({ transport: 'tcp' });
    const { answer } = rig;
    rig.answer = (unit, pdu) => (unit === 1 && rig.clock.now() < 3000 ? busy(pdu) : answer(unit, pdu));
    const waiting = access(1).read('holding', 9, 1);
    await rig.clock.advance(1000);
    assert.ok(rig.bus.hasWorkFor(1));
    assert.deepEqual(await read(7, 2), [7]);
    await assert.rejects(write(), { code: 'DEVICE_EXCEPTION' });
    assert.ok(rig.clock.now() < 1050);
    assert.deepEqual(await rig.run(waiting), [9]);
    assert.equal(writesIn(rig), 1);
  });

  it('for ever is told, with its cause, and the unit returns by itself', async () => {
    const { rig, registers, device } = literalRig('rs80');
    rig.answer = (_, pdu) => busy(pdu);
    const reports = [];
    new Poller(device).reports.listen((report) => reports.push(report));
    await rig.clock.until(() => reports.some(({ wentOffline }) => wentOffline), 15_000);
    assert.match(reports.at(-1).error.message, /exception 06 \(busy/);
    assert.equal(reportOn(rig.bus).units[0].state, 'online');
    rig.answer = (_, pdu) => registers.answer(pdu);
    await rig.clock.until(() => reports.at(-1).state, 3000);
  });

  it('a read that waits ends with its device, and leaves no timer', async () => {
    const { rig, device } = literalRig('rs80', { bus: { transport: 'tcp' } });
    rig.answer = (_, pdu) => busy(pdu);
    const outcome = assert.rejects(device.readState(), { code: 'CLOSED' });
    await rig.clock.advance(1000);
    await rig.run(device.close());
    await outcome;
    assert.equal(rig.clock.pendingTimers, 0);
  });
});

describe('Modbus TCP replies with other ids', () => {
  function withIds({ id, unit }) {
    const made = plainRig({ transport: 'tcp', retries: 0 });
    const { rig } = made;
    const frame = rig.frame.bind(rig);
    rig.frame = (request, pdu) => {
      const reply = frame(request, pdu);
      if (id !== undefined) reply.writeUInt16BE(id, 0);
      if (unit !== undefined) reply[6] = unit;
      return reply;
    };
    return made;
  }

  for (const ids of [{ id: 0 }, { unit: 0 }, { unit: 255 }, { id: 0, unit: 255 }]) {
    it(`${JSON.stringify(ids)}: reads and writes work, and a late reply answers nothing else`, async () => {
      const { rig, read, write } = withIds(ids);
      const { deliver } = rig;
      rig.deliver = (late) => {
        rig.deliver = (reply) => {
          rig.deliver = deliver;
          rig.emit(Buffer.concat([late, reply]), 5);
        };
      };
      await assert.rejects(read(7), { code: 'TIMEOUT' });
      assert.deepEqual([await read(8), await read(9, 2)].flat(), [8, 9]);
      await write();
    });
  }

  it('neither id, while another unit owes a reply: refused, and the error names the ids', async () => {
    const { rig, read } = withIds({ id: 0, unit: 0 });
    const { answer } = rig;
    rig.answer = (unit, pdu) => (unit === 2 ? undefined : answer(unit, pdu));
    await assert.rejects(read(7, 2), { code: 'TIMEOUT' });
    await assert.rejects(read(8), { code: 'BAD_REPLY', message: /transaction id 0 and unit id 0/ });
  });

  it('any other id is refused, and named', async () => {
    await assert.rejects(withIds({ id: 77 }).read(8), { code: 'BAD_REPLY', message: /transaction id 77 / });
    await assert.rejects(withIds({ unit: 9 }).read(8), { code: 'BAD_REPLY', message: /unit id 9,/ });
  });
});

describe('the wrong one of tcp and rtu-tcp', () => {
  for (const [transport, other, heard] of [
    ['tcp', 'rtu-tcp', '01 83 01 80 F0'],
    ['rtu-tcp', 'tcp', '01 03 00 00 00 03 84 8A 01'],
  ]) {
    it(`${transport}: errors and the report name ${other}, until something has answered`, async () => {
      const advice = new RegExp(`set "transport" to ${other}\\.`);
      const { rig, read } = plainRig({ transport });
      const { deliver } = rig;
      for (const reply of [undefined, bytes(heard)]) {
        rig.deliver = () => deliver(reply);
        await assert.rejects(read(7), { message: advice });
      }
      assert.match(reportOn(rig.bus).units[0].trouble.advice, advice);
      rig.deliver = deliver;
      await read(7);
      rig.deliver = () => {};
      await assert.rejects(read(7), ({ message }) => !advice.test(message));
    });
  }
});

describe('a host as people paste it', () => {
  const endpointOf = (host, port) => readBusConfig({ transport: 'tcp', host, port }).endpoint;

  it('is understood', () => {
    for (const [given, port, host, expectedPort] of [
      ['10.0.0.5:502', undefined, '10.0.0.5', 502],
      ['10.0.0.5:4001', '502', '10.0.0.5', 4001],
      ['10.0.0.5:4001', 4001, '10.0.0.5', 4001],
      ['tcp://10.0.0.5', 4001, '10.0.0.5', 4001],
      [' Modbus+TCP://gw-1.example:8899/ ', 502, 'gw-1.example', 8899],
      ['\u00a010.0.0.5 : 503\t', 502, '10.0.0.5', 503],
      ['192.168.001.010', 502, '192.168.1.10', 502],
      ['::1', 502, '::1', 502],
      ['2001:db8::502', 503, '2001:db8::502', 503],
      ['fe80::1%eth0', 502, 'fe80::1%eth0', 502],
      ['[2001:db8::1]', 502, '2001:db8::1', 502],
      ['tcp://[::ffff:10.0.0.5]:503', 502, '::ffff:10.0.0.5', 503],
    ])
      assert.deepEqual(endpointOf(given, port), { transport: 'tcp', host, port: expectedPort }, given);
  });

  it('or refused, with the remedy', () => {
    const bad = [
      'http://10.0.0.5',
      '10. 0.0.5',
      '10,0,0,5',
      '10.0.0.256',
      'gw:0',
      'gw:70000',
      'gw:',
      'gw/x',
      '1:2:3',
    ];
    for (const host of [...bad, 'tcp://'])
      assert.throws(() => endpointOf(host), { code: 'BAD_CONFIG', message: /"host" is .* Set it to/ }, host);
    assert.throws(() => endpointOf('gw:503', 4001), { code: 'BAD_CONFIG', message: /503.*4001.*Remove/ });
  });
});
