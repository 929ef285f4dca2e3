const assert = require('node:assert/strict');
const { Rig } = require('../support/rig');

/** A К-3201 as its manual describes it, with one input, behind a gateway that takes `limit` registers. */
function setUp(limit, exception, transport = 'tcp') {
  const rig = new Rig({ transport });
  const module = {
    level: 0,
    sides: { 0x0c: [0, 0], 0x0e: [0, 0] },
    /** Runs after each read that the module has served. */
    afterRead: () => {},
    set(level) {
      module.level = level;
      for (const side of Object.values(module.sides)) [side[0], side[1]] = [side[0] | level, side[1] & level];
    },
  };
  rig.answer = (_unit, pdu) => {
    const [start, count] = pdu[0] === 3 ? [pdu.readUInt16BE(1), pdu.readUInt16BE(3)] : [];
    if (count > limit) return exception && Buffer.of(0x83, exception);
    if (!(start + count <= 0x18)) return Buffer.of(pdu[0] | 0x80, 2);
    const words = Array(8).fill(module.level);
    const all = [1, 2, 0, 0, ...words, ...module.sides[0x0c], ...module.sides[0x0e], ...words];
    if (start in module.sides) module.sides[0x1a - start] = [module.level, module.level];
    const isLost = module.afterRead(start) === 'lost';
    return isLost
      ? undefined
      : Buffer.of(3, 2 * count, ...all.slice(start, start + count).flatMap((word) => [0, word]));
  };
  const device = rig.open('k3201');
  const read = () => rig.run(device.readState());
  /** How many times the input has gone up, by the levels and pulses of these polls. */
  const risesIn = async (polls) => {
    let [rises, before] = [0, false];
    for (let poll = 0; poll < polls; poll++) {
      const { inputs, pulses } = await read().catch(() => ({}));
      if (!inputs) continue;
      rises += Number(pulses.di1) + Number(inputs.di1 && !before);
      before = inputs.di1;
    }
    assert.equal(before, module.level === 1);
    return rises;
  };
  return { rig, module, read, risesIn };
}

describe('a К-3201 behind a gateway that limits the length of a read', () => {
  for (const [way, exception, transport] of [
    ['exception 02', 2],
    ['exception 03', 3],
    ['exception 0B', 0x0b],
    ['silence on Modbus TCP'],
    ['silence on RTU', undefined, 'rtu-tcp'],
  ]) {
    it(`gives each pulse once, hour after hour, with ${way}`, async () => {
      for (const limit of [3, 4, 8, 10, 11, 16]) {
        const { rig, module, read } = setUp(limit, exception, transport);
        for (let poll = 0; poll < 8; poll++) await read().catch(() => {});
        for (let hour = 0; hour < 3; hour++) {
          module.set(1);
          module.set(0);
          const pulses = [await read(), await read(), await read()].map((state) => state.pulses.di1);
          assert.deepEqual(pulses, [true, false, false], `limit ${limit}, hour ${hour}`);
          await rig.clock.advance(3_600_000);
        }
      }
    });
  }

  it('counts one rise, wherever among the parts of a poll the input goes up and down', async () => {
    for (let up = 0; up < 5; up++) {
      for (const down of [up, up + 1, up + 2, up + 3, up + 4, Infinity]) {
        const { module, read, risesIn } = setUp(4, 3);
        await read();
        let reads = 0;
        module.afterRead = () => {
          if (reads === up) module.set(1);
          if (reads++ === down) module.set(0);
        };
        assert.equal(await risesIn(5), 1, `up after read ${up}, down after ${down}`);
      }
    }
  });

  it('keeps a pulse when a poll fails at any of its parts', async () => {
    for (const failing of [0x0c, 0x0d, 0x0e, 0x10, 0x14]) {
      const { module, read, risesIn } = setUp(4, 3);
      await read();
      module.set(1);
      module.set(0);
      let toLose = 2;
      module.afterRead = (start) => start === failing && toLose-- > 0 && 'lost';
      assert.equal(await risesIn(5), 1);
    }
  });
});
