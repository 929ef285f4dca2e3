const assert = require('node:assert/strict');
const { Commander } = require('#src/commands/commander');
const { Poller } = require('#src/polling/poller');
const { connect } = require('./support');

const range = (first, count, step = 1) => Array.from({ length: count }, (_, index) => first + step * index);
const touches = (pdu, address) =>
  pdu[0] <= 4 && address >= pdu.readUInt16BE(1) && address < pdu.readUInt16BE(1) + pdu.readUInt16BE(3);

/** Each register holds 1000 + its address. Reads that touch one of `line.ignored` get no reply. */
function setUp(addresses, ignored, { transport = 'rtu-tcp', isMute = false, exception } = {}) {
  const table = ['name,address,access', ...addresses.map((address) => `r${address},${address},rw`)];
  const holding = Object.fromEntries(addresses.map((address) => [address, 1000 + address]));
  const made = connect(table, { holding }, {}, { transport });
  const line = { ignored, isDead: false };
  made.rig.answer = (_unit, pdu) => {
    const reply = made.meter.answer(pdu);
    const isIgnored = line.ignored.some((address) => touches(pdu, address)) || (isMute && reply[0] > 0x80);
    if (!line.isDead && !isIgnored) return reply;
    return exception && Buffer.of(pdu[0] | 0x80, exception);
  };
  const expected = () =>
    Object.fromEntries(addresses.map((one) => [`r${one}`, line.ignored.includes(one) ? null : 1000 + one]));
  const poll = () => {
    const states = [];
    new Poller(made.device, { interval: 1000 }).states.listen((state) => states.push(state));
    return states;
  };
  return { ...made, line, expected, poll };
}

describe('a table’s device that ignores some reads', () => {
  for (const [way, options] of [
    ['RTU', {}],
    ['RTU, where it ignores every unlisted register too', { isMute: true }],
    ['Modbus TCP', { transport: 'tcp' }],
    ['a gateway that answers 0B', { transport: 'tcp', exception: 0x0b }],
  ]) {
    for (const [what, addresses, ignored] of [
      ['register 0', range(0, 3), [0]],
      ['the middle one', range(0, 3), [1]],
      ['the first of rows that lie apart', range(10, 4, 10), [10]],
      ['several in a block', range(100, 30), [100, 114, 115, 129]],
    ]) {
      it(`gives null for ${what} until it answers, and keeps its pace, on ${way}`, async () => {
        const { rig, device, line, expected, poll } = setUp(addresses, ignored, options);
        const states = poll();
        await rig.clock.advance(20_000);
        assert.match(
          device.reader.problem().message,
          new RegExp(`ignores reads of "r${ignored[0]}" \\(line`),
        );
        const before = states.length;
        await rig.clock.advance(30_000);
        assert.ok(states.length - before >= 29, `${states.length - before} polls`);
        for (const { values } of states) assert.deepEqual(values, expected());
        line.ignored = [];
        await rig.clock.advance(12_000);
        assert.deepEqual(states.at(-1).values, expected());
        assert.equal(device.reader.problem(), undefined);
        assert.ok(states.every(({ quality }) => quality === 'good'));
      });
    }

    it(`stays online when it begins to ignore any one row, on ${way}`, async () => {
      for (const address of range(0, 3)) {
        const { rig, line, expected, poll } = setUp(range(0, 3), [], options);
        const states = poll();
        await rig.clock.advance(2500);
        line.ignored = [address];
        await rig.clock.advance(8000);
        assert.deepEqual(states.at(-1).values, expected());
        assert.ok(states.every(({ quality }) => quality === 'good'));
      }
    });

    it(`is offline after four requests once it is dead, is seldom asked, and returns, on ${way}`, async () => {
      const { rig, device, line, expected, poll } = setUp(range(5, 20), [], options);
      const states = poll();
      await rig.clock.advance(2500);
      line.isDead = true;
      rig.requests.length = 0;
      while (states.at(-1).quality === 'good') await rig.clock.advance(50);
      assert.equal(rig.requests.length, 4);
      await rig.clock.advance(60_000);
      assert.ok(rig.requests.length <= 22, `${rig.requests.length} requests`);
      assert.equal(device.reader.problem(), undefined);
      line.isDead = false;
      await rig.clock.advance(10_000);
      assert.deepEqual(states.at(-1).values, expected());
    });
  }

  it('does not take a late reply for another row’s, though no test read is answered', async () => {
    const { rig, read } = setUp(range(10, 4, 10), [], { isMute: true });
    // A device answers in order, so the late reply holds up the next.
    let freeAt = 0;
    rig.deliver = (reply, { pdu, at }) => {
      freeAt = Math.max(at, freeAt) + (touches(pdu, 20) ? 700 : 20);
      if (reply) rig.emit(reply, freeAt - at);
    };
    let good = 0;
    for (let poll = 0; poll < 12; poll++) {
      const values = await read().catch(() => ({}));
      for (const [name, value] of Object.entries(values))
        assert.ok([null, 1000 + +name.slice(1)].includes(value));
      good += Number(values.r30 === 1030);
      await rig.clock.advance(3000);
    }
    assert.ok(good >= 8, `${good} good polls`);
    assert.ok(rig.requests.length < 200, `${rig.requests.length} requests`);
  });

  for (const [what, stall, seconds] of [
    ['two readers take turns', 700, 3],
    ['they never leave it time to catch up', 9000, 40],
    ['it holds its replies back for a minute', 60_000, 80],
  ]) {
    it(`gives no reader another’s reply while ${what}`, async () => {
      const { rig, device, read } = setUp(range(10, 4, 10), [40], { isMute: true });
      for (let poll = 0; poll < 4; poll++) await read().catch(() => {});
      let freeAt = rig.clock.now() + stall;
      rig.deliver = (reply, { at }) => reply && rig.emit(reply, (freeAt = Math.max(at, freeAt) + 50) - at);
      const seen = new Set();
      let isOver = false;
      const ask = async (priority, address, pause) => {
        while (!isOver) {
          const words = await device
            .access({ priority })
            .read('holding', address, 1)
            .catch(() => {});
          if (words) seen.add(`${address}: ${words}`);
          await new Promise((resolve) => rig.clock.after(words ? pause : stall / 10, resolve));
        }
      };
      void ask('poll', 10, 0);
      void ask('command', 20, 60);
      await rig.clock.advance(seconds * 1000);
      isOver = true;
      assert.deepEqual([...seen].sort(), ['10: 1010', '20: 1020']);
    });
  }

  it('is read again at once after a lost reply, if it refuses one test read and ignores the other', async () => {
    const { rig, meter, read } = setUp([10], []);
    rig.answer = (_unit, pdu) => (pdu[0] === 4 || rig.requests.length === 1 ? undefined : meter.answer(pdu));
    await read().catch(() => {});
    assert.deepEqual(await read(), { r10: 1010 });
  });

  it('gets back in step after any lost replies, if it refuses every test read', async () => {
    for (let lost = 0; lost < 64; lost++) {
      const { rig, meter, read } = setUp([10], []);
      rig.answer = (_unit, pdu) =>
        rig.requests.length <= 6 && (lost >> (rig.requests.length - 1)) & 1 ? undefined : meter.answer(pdu);
      while (rig.requests.length < 6) await read().catch(() => rig.clock.advance(1000));
      await rig.clock.advance(5000);
      assert.deepEqual(await read(), { r10: 1010 }, `lost ${lost.toString(2)}`);
    }
  });

  it('comes back if it begins to ignore the only row that it answered, and answers another', async () => {
    const { rig, line, expected, poll } = setUp([10, 20], [10], { isMute: true });
    const states = poll();
    await rig.clock.advance(8000);
    line.ignored = [10, 20];
    await rig.clock.advance(8000);
    assert.equal(states.at(-1).quality, 'offline');
    line.ignored = [20];
    await rig.clock.advance(40_000);
    assert.deepEqual(states.at(-1).values, expected());
  });

  it('keeps its pace on a line that loses every tenth frame', async () => {
    const { rig, meter, poll } = setUp(range(10, 5, 10), []);
    let seed = 5;
    rig.answer = (_unit, pdu) =>
      (seed = (seed * 16807) % 0x7fffffff) % 10 === 0 ? undefined : meter.answer(pdu);
    const states = poll();
    await rig.clock.advance(600_000);
    const good = states.filter(({ quality }) => quality === 'good').length;
    assert.ok(good > 400, `${good} good polls`);
  });

  for (const [what, requests, isLost] of [
    ['two lost replies', 1, (_pdu, sent) => sent === 3 || sent === 4],
    ['a gateway’s silence over 8 registers', 15, (pdu) => pdu.readUInt16BE(3) > 8],
  ]) {
    it(`is not left with more requests than it needs by ${what}`, async () => {
      const { rig, meter, read, expected } = setUp(range(0, 120), [], { transport: 'tcp' });
      rig.answer = (_unit, pdu) => (isLost(pdu, rig.requests.length) ? undefined : meter.answer(pdu));
      for (let poll = 0; poll < 4; poll++) assert.deepEqual(await read(), expected());
      const before = rig.requests.length;
      await read();
      assert.equal(rig.requests.length - before, requests);
    });
  }

  it('blames no row if the device dies during the search', async () => {
    const { rig, device, line, read } = setUp(range(5, 20), [12], { transport: 'tcp' });
    rig.clock.after(1200, () => (line.isDead = true));
    await assert.rejects(read(), { code: 'TIMEOUT' });
    assert.equal(device.reader.problem(), undefined);
  });

  it('takes the same write twice in a row, though it ignores the bus’s test read', async () => {
    const made = connect('name,address,access\na,0,r\nb,1,r\nstart,20,w', { holding: { 0: [1, 2] } });
    const { rig, meter, device, read } = made;
    rig.answer = (_unit, pdu) => (touches(pdu, 0) ? undefined : meter.answer(pdu));
    await read();
    const commander = new Commander(device, { allowWrite: true });
    for (let time = 0; time < 2; time++) await rig.run(commander.writeSettings({ start: 1 }));
    assert.equal(rig.requests.filter(({ pdu }) => pdu[0] === 6).length, 2);
  });

  it('takes a write to another row without waiting for the ignored one again', async () => {
    const { rig, device, read } = setUp(range(0, 3), [1]);
    await read();
    const commander = new Commander(device, { allowWrite: true });
    rig.requests.length = 0;
    await rig.run(commander.writeSettings({ r0: 1, r2: 2 }));
    await assert.rejects(rig.run(commander.writeSettings({ r1: 1 })), /ignores reads of holding 1/);
    assert.ok(!rig.requests.some(({ pdu }) => touches(pdu, 1)));
  });
});
