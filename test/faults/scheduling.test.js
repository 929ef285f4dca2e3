const assert = require('node:assert/strict');
const { Poller } = require('#src/index');
const { Rig } = require('../support/rig');

/** Relays at 19200 baud whose frames take their time on the wire, by the virtual clock. */
function pacedLine(count, interval) {
  const rig = new Rig({ baudRate: 19200 });
  rig.deliver = (reply, { frame }) => reply && rig.emit(reply, ((frame.length + reply.length) * 10) / 19.2);
  const relays = Array.from({ length: count }, (_, index) => {
    const relay = { ...rig.simulate('rs80', { unit: index + 1 }), polls: 0 };
    new Poller(relay.device, { interval }).states.listen(
      ({ quality }) => (relay.polls += Number(quality === 'good')),
    );
    return relay;
  });
  async function pollsIn(milliseconds) {
    for (const relay of relays) relay.polls = 0;
    await rig.clock.advance(milliseconds);
    return relays.map(({ polls }) => polls);
  }
  return { rig, relays, pollsIn };
}

/** Callers that each send their next read when the last has ended. A read's address is its caller's index. */
async function busyLine(transport, priorities) {
  const rig = new Rig({ transport });
  const { device } = rig.simulate('recorder4ch');
  await rig.run(device.readState());
  const keepReading = async (priority, address) => {
    for (;;) await device.access({ priority }).read('holding', address, 1);
  };
  priorities.forEach((priority, address) => keepReading(priority, address).catch(() => {}));
  /** The priorities of the next turns. */
  async function turns(count) {
    rig.requests.length = 0;
    await rig.clock.until(() => rig.requests.length >= count);
    return rig.requests.slice(0, count).map(({ pdu }) => priorities[pdu[2]] ?? 'other');
  }
  await turns(10);
  return { rig, device, turns };
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

describe('the bus’s turns', () => {
  it('polls are due faster than the line carries them: a bounded queue and equal shares', async () => {
    const { rig, pollsIn } = pacedLine(8, 100);
    await pollsIn(3000);
    const polls = await pollsIn(30_000);
    assert.ok(Math.max(...polls) - Math.min(...polls) <= 1, String(polls));
    // 139 bytes and the gap are 74.4 ms.
    assert.ok(sum(polls) >= 402, String(polls));
    assert.ok(rig.bus.statistics.waiting <= 8);
  });

  it('some units are dead on a full line: the others keep their pace, and the dead return within 15 s', async () => {
    const { rig, relays, pollsIn } = pacedLine(8, 100);
    await pollsIn(3000);
    const whole = sum(await pollsIn(60_000));
    for (const { simulated } of relays.slice(0, 2)) simulated.isOnline = false;
    await pollsIn(7000);
    assert.ok(sum(await pollsIn(60_000)) >= 0.9 * whole);
    // Just after a probe is the worst moment to return.
    const probes = () => rig.requests.filter(({ unit }) => unit === 1).length;
    const before = probes();
    await rig.clock.until(() => probes() > before);
    relays[0].simulated.isOnline = true;
    assert.ok((await pollsIn(15_000))[0] > 0);
  });

  it('a dead unit on a quiet line is probed with back-off, and returns within 6 s', async () => {
    const { rig, relays, pollsIn } = pacedLine(2, 1000);
    relays[0].simulated.isOnline = false;
    await pollsIn(15_000);
    rig.requests.length = 0;
    assert.equal((await pollsIn(50_000))[1], 50);
    assert.ok([10, 11].includes(rig.requests.filter(({ unit }) => unit === 1).length));
    relays[0].simulated.isOnline = true;
    assert.ok((await pollsIn(6000))[0] > 0);
  });

  it('go to controls, then commands, then polls, and a bulk transfer gets every third', async () => {
    const rig = new Rig();
    const { device } = rig.simulate('recorder4ch');
    await rig.run(device.readState());
    rig.requests.length = 0;
    const ADDRESSES = { bulk: 4, poll: 3, command: 2, control: 1 };
    const order = ['bulk', 'bulk', 'poll', 'poll', 'poll', 'poll', 'command', 'control'];
    await rig.run(
      Promise.all(
        order.map((priority) => device.access({ priority }).read('holding', ADDRESSES[priority], 1)),
      ),
    );
    assert.deepEqual(
      rig.requests.map(({ pdu }) => pdu[2]),
      [1, 2, 4, 3, 3, 4, 3, 3],
    );
  });

  for (const transport of ['rtu-tcp', 'tcp']) {
    it(`go to a lone bulk transfer every third time on ${transport}`, async () => {
      const { turns } = await busyLine(transport, ['bulk', 'poll', 'poll', 'poll']);
      assert.equal((await turns(60)).filter((priority) => priority === 'bulk').length, 20);
    });
  }

  it('go to a command before a bulk transfer makes up a turn that it missed', async () => {
    const { device, turns } = await busyLine('tcp', ['bulk', 'poll', 'poll', 'poll']);
    for (const priority of ['command', 'control']) {
      for (let pollsBefore = 0; pollsBefore < 3; pollsBefore++) {
        while ((await turns(1))[0] !== 'bulk');
        await turns(pollsBefore);
        const read = device.access({ priority }).read('holding', 5, 1);
        assert.deepEqual(await turns(1), ['other']);
        await turns(1);
        await read;
      }
    }
  });

  it('drop a request that could not go out in time, and never send it later', async () => {
    const rig = new Rig({ timeout: 5000 });
    const device = rig.open('rs80');
    const slow = device.access({ priority: 'poll' }).read('holding', 0, 1);
    await rig.clock.advance(10);
    const control = device
      .access({ priority: 'control', sendBy: rig.clock.now() + 2000 })
      .writeCoil(0x3009, true);
    await assert.rejects(rig.run(control), { code: 'BUSY' });
    await assert.rejects(rig.run(slow), { code: 'TIMEOUT' });
    assert.ok(rig.requests.every(({ pdu }) => pdu[0] === 3));
  });

  it('reset a TCP connection on which a write went unanswered, so that it cannot arrive late', async () => {
    const rig = new Rig({ transport: 'tcp' });
    await assert.rejects(rig.run(rig.open('rs80').access({ priority: 'control' }).writeCoil(0x3009, true)), {
      code: 'OUTCOME_UNKNOWN',
    });
    assert.deepEqual([rig.connections, rig.requests.length], [2, 1]);
  });
});
