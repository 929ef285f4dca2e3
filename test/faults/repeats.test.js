const assert = require('node:assert/strict');
const { UnitAccess } = require('#src/device/unit-access');
const { JournalFollower } = require('#src/index');
const { bytes } = require('../support/bytes');
const { literalRig } = require('../support/literal-rig');
const { Rig } = require('../support/rig');

/** Before every nth reply, the gateway sends the previous one again: the line's, or with `perUnit` the unit's. */
function repeatReplies(rig, period, lead, { perUnit = false, spoil = (reply) => reply } = {}) {
  const previous = new Map();
  let replies = 0;
  let freeAt = 0;
  rig.deliver = (reply, { unit }) => {
    if (!reply) return;
    const key = perUnit ? unit : 0;
    let delay = Math.max(5, freeAt - rig.clock.now());
    if (++replies % period === 0 && previous.has(key)) {
      rig.emit(previous.get(key), delay);
      delay += lead;
    }
    rig.emit(spoil(reply), delay);
    freeAt = rig.clock.now() + delay + 1;
    previous.set(key, spoil(reply));
  };
}

function accessTo(rig, unit) {
  rig.bus.use();
  return new UnitAccess(rig.bus, unit, { priority: 'command' });
}

const PATTERNS = [1, 2, 3, 5, 23].flatMap((period) => [0, 16, 120, 230].map((lead) => [period, lead]));
const withoutId = (reply) => Buffer.concat([bytes('00 00'), reply.subarray(2)]);

describe('a gateway that sends the previous reply again, ahead of the true one', () => {
  for (const [name, transport, spoil] of [
    ['RTU', 'rtu-tcp'],
    ['Modbus TCP without transaction ids', 'tcp', withoutId],
  ]) {
    it(`gives no wrong value of a relay that refuses its reserved registers, over ${name}`, async () => {
      const timeless = (state) => ({ ...state, timestamp: null });
      const expected = timeless(await literalRig('rs80', { strict: true }).read());
      for (const [period, lead] of PATTERNS) {
        const { rig, read } = literalRig('rs80', { strict: true, bus: { transport } });
        repeatReplies(rig, period, lead, { spoil });
        for (let poll = 0; poll < 12; poll++)
          assert.deepEqual(timeless(await read()), expected, `every ${period}, ${lead} ms ahead`);
      }
    });
  }

  it('gives no old value for a poll of one request, also with two units', async () => {
    for (const [period, lead] of PATTERNS) {
      for (const perUnit of [false, true]) {
        // Nothing tells a unit's very first repeat from a steady value, so it is listened to only briefly.
        if (period < 5 && lead > 16 && perUnit) continue;
        const rig = new Rig({ transport: 'rtu-tcp' });
        const values = { 1: 0, 2: 100 };
        rig.answer = (unit, pdu) => Buffer.of(3, 2 * pdu[4], ...Buffer.alloc(2 * pdu[4], values[unit]));
        repeatReplies(rig, period, lead, { perUnit });
        const poll = async (unit) => {
          const access = accessTo(rig, unit);
          for (let round = 0; round < 25; round++) {
            const expected = 0x101 * ++values[unit];
            assert.deepEqual(await access.read('holding', 5, 1), [expected], `${period}, ${lead} ms`);
          }
        };
        await rig.run(Promise.all([poll(1), poll(2)]));
      }
    }
  });

  it('is caught the first time, when a steady value has just changed', async () => {
    const { rig, registers, read } = literalRig('rs80', { bus: { transport: 'rtu-tcp' } });
    repeatReplies(rig, Infinity, 16);
    for (let poll = 0; poll < 3; poll++) await read();
    const stale = rig.frame(rig.requests.at(-1), registers.answer(rig.requests.at(-1).pdu));
    registers.set('holding', 0x30, 999);
    rig.deliver = (reply) => {
      rig.deliver = (next) => rig.emit(next, 25);
      rig.emit(stale, 5);
      rig.emit(reply, 21);
    };
    assert.equal((await read()).secondary.ia, 9.99);
  });

  for (const [name, transport, spoil = (reply) => reply] of [
    ['RTU', 'rtu-tcp'],
    ['Modbus TCP without transaction ids', 'tcp', withoutId],
  ]) {
    for (const [when, copyAheadOf] of [
      ['in a request that times out', 2],
      ['after a timeout of another unit', 3],
    ]) {
      it(`passes no old value once a copy has come ${when}, over ${name}`, async () => {
        const rig = new Rig({ transport, retries: 0 });
        const read = (unit) => accessTo(rig, unit).read('holding', 5, 1);
        let [value, previous, repeatsFor] = [7, undefined, copyAheadOf];
        rig.answer = (unit, pdu) =>
          unit === 2 ? undefined : Buffer.of(3, 2 * pdu[4], ...Buffer.alloc(2 * pdu[4], value));
        rig.deliver = (reply, { unit }) => {
          if (unit === repeatsFor) {
            rig.emit(previous, 5);
            repeatsFor = undefined;
          }
          if (reply) rig.emit((previous = spoil(reply)), 21);
        };
        await rig.run(read(1));
        await assert.rejects(rig.run(read(2)));
        for (const unit of [3, 1, 1]) await rig.run(read(unit));

        // While another request waits, a steady value is doubted only on a line that is known to repeat.
        [value, repeatsFor] = [8, 1];
        const [changed] = await rig.run(Promise.all([read(1), read(3)]));
        assert.deepEqual(changed, [0x808]);
      });
    }
  }

  it('never confirms a write with the confirmation of the one before', async () => {
    const rig = new Rig({ transport: 'rtu-tcp' });
    let writes = 0;
    rig.answer = (_, pdu) => {
      if (pdu[0] === 5) return ++writes === 1 ? pdu : bytes('85 03');
      return Buffer.of(3, 2 * pdu[4], ...Buffer.alloc(2 * pdu[4]));
    };
    const access = accessTo(rig, 1);
    repeatReplies(rig, 3, 16);
    await rig.run(access.writeCoil(0x3009, true));
    await assert.rejects(rig.run(access.writeCoil(0x3009, true)), { code: 'DEVICE_EXCEPTION' });
    assert.equal(writes, 2);
  });

  it('loses and doubles no record of a journal', async () => {
    for (const period of [1, 2, 7]) {
      const rig = new Rig({ transport: 'rtu-tcp' });
      const { device, simulated } = rig.simulate('rs83c');
      repeatReplies(rig, period, 16);
      const currents = [];
      const deliver = ({ current }) => void currents.push(current);
      new JournalFollower(device, { journal: 'faults', interval: 5000 }, { deliver });
      await rig.clock.advance(4000);
      const made = Array.from({ length: 12 }, (_, index) => (200 + index) / 1000);
      for (const current of made) {
        simulated.fault({ current });
        await rig.clock.advance(1000);
      }
      await rig.clock.advance(15_000);
      assert.deepEqual(currents, made);
    }
  });

  it('costs a sound line no request, and little time, where many replies are alike', async () => {
    const rig = new Rig({ transport: 'rtu-tcp', baudRate: 115200 });
    rig.answer = () => bytes('03 02 00 00');
    const access = accessTo(rig, 1);
    for (let read = 0; read < 2000; read++) await rig.run(access.read('holding', 100 * (read % 20), 1));
    assert.equal(rig.requests.length, 2000);
    assert.ok(rig.clock.now() < 1.4 * 2000 * 6.75, String(rig.clock.now()));
  });
});
