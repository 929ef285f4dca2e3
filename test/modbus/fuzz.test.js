const assert = require('node:assert/strict');
const fc = require('fast-check');
const { mbapServer, MODEL_IDS, rtuServer, SimulatedLine, SubstationError } = require('#src/index');
const { MAX_HELD_BYTES } = require('#src/modbus/framer');
const { MbapFramer } = require('#src/modbus/mbap-framer');
const { fixedReply } = require('#src/modbus/request');
const { RtuFramer } = require('#src/modbus/rtu-framer');
const { flatten } = require('#src/support/tree');
const { bytes, withCrc } = require('../support/bytes');
const { Rig } = require('../support/rig');

// Shrinking kilobytes of noise would take minutes.
const SEEDED = { seed: 485, numRuns: 300, endOnFailure: true };

const REQUESTS = [
  { pdu: bytes('03 00 00 00 02'), reply: fixedReply([3, 4], 6) },
  { pdu: bytes('05 30 09 FF 00'), reply: fixedReply(bytes('05 30 09 FF 00'), 5) },
  { pdu: bytes('20 00 01 00 06'), reply: { prefix: bytes('20'), maxLength: 249, length: 'byteCount' } },
  { pdu: bytes('7A'), reply: { prefix: bytes('7A'), maxLength: 33, length: 'untilSilence' } },
];

// Mostly the bytes that frames begin with, so that the parsers get past their first checks.
const byte = fc.oneof(fc.constantFrom(0, 1, 1, 3, 4, 5, 0x20, 0x7a, 0x83, 0x9e, 0x37, 0xff), fc.nat(255));
const noise = (maxLength) => fc.array(byte, { maxLength, size: 'max' }).map((list) => Buffer.from(list));

describe('fuzzing', () => {
  for (const Framer of [RtuFramer, MbapFramer]) {
    it(`${Framer.name}: any bytes give a fitting reply or a miss, and are not hoarded`, () => {
      const property = fc.property(
        fc.constantFrom(...REQUESTS),
        fc.array(noise(400), { maxLength: 12 }),
        (request, chunks) => {
          let held = 0;
          const framer = new Framer({ skipped: (count) => (held -= count), answeredTwice() {} });
          framer.begin(1, request);
          for (const chunk of chunks) {
            held += chunk.length;
            const pdu = framer.push(chunk) ?? framer.silence();
            if (pdu)
              return assert.ok(pdu.length <= request.reply.maxLength && (pdu[0] & 0x7f) === request.pdu[0]);
            assert.ok(held <= MAX_HELD_BYTES, `${held} bytes held`);
          }
          assert.match(framer.giveUp().kind, /^(silence|garbage|badCrc|cutShort|mismatch|otherUnit)$/);
        },
      );
      fc.assert(property, SEEDED);
    });
  }

  it('RtuFramer finds the true reply behind any noise, in any pieces', () => {
    const data = fc.uint8Array({ minLength: 4, maxLength: 4 });
    const property = fc.property(
      noise(2000),
      data,
      fc.integer({ min: 1, max: 300 }),
      (before, values, size) => {
        const framer = new RtuFramer({ skipped() {}, answeredTwice() {} });
        framer.begin(1, REQUESTS[0]);
        const stream = Buffer.concat([before, withCrc(Buffer.of(1, 3, 4, ...values))]);
        let pdu;
        for (let start = 0; start < stream.length && !pdu; start += size)
          pdu = framer.push(stream.subarray(start, start + size));
        assert.deepEqual(pdu, Buffer.of(3, 4, ...values));
      },
    );
    fc.assert(property, SEEDED);
  });

  for (const model of MODEL_IDS) {
    it(`any registers of a ${model} give plain JSON or one of our errors`, async () => {
      const property = fc.asyncProperty(noise(300), async (pool) => {
        const rig = new Rig();
        const { device } = rig.simulate(model);
        await rig.run(device.readState());
        const { answer } = rig;
        rig.answer = (unit, pdu) =>
          answer(unit, pdu).map((value, index) => (index < 2 ? value : (pool[index] ?? 0xff)));
        for (const read of [() => device.readState(), () => device.identify()]) {
          const result = await rig
            .run(read())
            .catch((error) => assert.ok(error instanceof SubstationError, error));
          for (const [path, value] of flatten(result))
            assert.ok(value === null || JSON.parse(JSON.stringify(value)) === value, path);
        }
      });
      await fc.assert(property, { ...SEEDED, numRuns: 60 });
    });
  }

  it('the simulator answers any request with a reply of its function, and survives any bytes', () => {
    const line = new SimulatedLine();
    MODEL_IDS.forEach((model, index) => line.add(model, index + 1));
    const servers = [rtuServer, mbapServer].map((server) => server(line)(() => {}));
    const functions = fc.constantFrom(
      0,
      1,
      2,
      3,
      4,
      5,
      6,
      0x10,
      0x18,
      0x20,
      0x24,
      0x41,
      0x6e,
      0x7a,
      0x7d,
      0x7f,
    );
    const property = fc.property(
      fc.integer({ min: 1, max: 5 }),
      functions,
      noise(9),
      noise(300),
      (unit, code, data, junk) => {
        const reply = line.answer(unit, Buffer.of(code, ...data));
        if (reply) assert.ok([code, code | 0x80, 0xfe].includes(reply[0]) && reply.length <= 253);
        for (const receive of servers) receive(junk);
      },
    );
    fc.assert(property, SEEDED);
  });
});
