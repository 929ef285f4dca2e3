const assert = require('node:assert/strict');
const { createBus, reportOn } = require('#src/index');
const { UnitAccess } = require('#src/device/unit-access');
const { bytes, withCrc, words } = require('./bytes');
const { MARK } = require('./counterpart');
const { eventually, sleep } = require('./wait');

/** Long enough for a sound reply on a busy machine. Only a test that waits for a timeout pays it. */
const TIMEOUT = 400;
const isWrite = ({ pdu }) => pdu[0] >= 5;
const marked = (address, count) => Array.from({ length: count }, (_, index) => MARK + address + index);

/** What goes wrong on the wire, against a counterpart on a real link. */
function describeWireFaults(transport, startCounterpart) {
  describe(`on the wire, over ${transport}`, () => {
    const isRtu = transport !== 'tcp';
    let far, bus, unit;

    function connect(config) {
      bus = createBus({ ...far.config, baudRate: 115200, timeout: TIMEOUT, retries: 0, ...config });
      bus.use();
      unit = new UnitAccess(bus, 1, { priority: 'command' });
    }
    async function reconnect(config) {
      await bus.close();
      connect(config);
    }
    const readsRight = async (address = 100, count = 2) =>
      assert.deepEqual(await unit.read('holding', address, count), marked(address, count));

    beforeEach(async () => {
      far = await startCounterpart();
      connect();
    });
    afterEach(async () => {
      await bus.close();
      await far.close();
    });

    it('a reply in pieces, split at any byte, 16 ms apart, gives the same value', async () => {
      await reconnect({ timeout: 10_000 });
      for (let split = 1; split < (isRtu ? 9 : 13); split++) {
        far.once(async (reply) => {
          far.write(reply.subarray(0, split));
          await sleep(16);
          far.write(reply.subarray(split));
        });
        await readsRight();
      }
    });

    it('register data that look like an exception, or hold a valid CRC, give the right value', async () => {
      await reconnect({ timeout: 10_000 });
      const lookalikes = [
        Buffer.concat([withCrc('01 83 02'), bytes('00 00 00')]),
        Buffer.concat([withCrc('01 03 08 12 34').subarray(3), bytes('01 03 08 00')]),
      ];
      far.deliver = async (reply) => {
        for (const byte of reply) {
          far.write(Buffer.of(byte));
          await sleep(2);
        }
      };
      for (const data of lookalikes) {
        far.answer = () => Buffer.of(3, 8, ...data);
        assert.deepEqual(await unit.read('holding', 0, 4), words(data.toString('hex')));
      }
    });

    it('stray 00 and FF before, after and between replies are skipped and counted', async () => {
      far.deliver = (reply) => far.write(Buffer.of(0x00, 0xff, ...reply, 0xff));
      await readsRight();
      far.write(bytes('00'));
      await readsRight(200);
      await eventually(() => reportOn(bus).skippedBytes === 7);
    });

    it('a late reply, however late, is never taken for another request’s', async () => {
      // The device falls behind by so many requests, and then answers them all, one for each new request.
      for (const behind of [1, 2, 3]) {
        const held = [];
        far.deliver = (reply) => {
          held.push(reply);
          if (held.length > behind) far.write(held.shift());
        };
        for (let address = 0; address < 10 * (behind + 1); address += 10) {
          const values = await unit
            .read('holding', address, 2)
            .catch((error) => assert.match(error.code, /TIMEOUT|BAD_REPLY|OFFLINE/));
          if (values) assert.deepEqual(values, marked(address, 2));
        }
        far.deliver = (reply) => far.write(Buffer.concat([...held.splice(0), reply]));
        await readsRight(500);
        await readsRight(510);
      }
    });

    it('a late exception is not taken for the next request’s either', async () => {
      far.once((_, first) =>
        far.once((reply) => far.write(Buffer.concat([far.frame(first, bytes('83 02')), reply]))),
      );
      await assert.rejects(readsRight(), { code: 'TIMEOUT' });
      await readsRight(200);
    });

    const flip = (frame, index) => frame.map((byte, at) => (at === index ? byte ^ 1 : byte));
    const DAMAGES = {
      'a wrong unit': (_, request) => far.frame({ ...request, unit: 7 }, bytes('03 04 00 01 00 02')),
      'a wrong byte count': (_, request) => far.frame(request, bytes('03 02 00 01')),
      'a wrong function': (_, request) => far.frame(request, bytes('04 04 00 01 00 02')),
      'half a reply': (reply) => reply.subarray(0, -2),
      ...(isRtu
        ? { 'a bad CRC': (reply) => flip(reply, 4) }
        : { 'a wrong MBAP id': (reply) => flip(reply, 1), 'a wrong MBAP length': (reply) => flip(reply, 5) }),
    };
    for (const [damage, spoil] of Object.entries(DAMAGES)) {
      it(`${damage} gives an error and a count, and the next request works`, async () => {
        far.once((reply, request) => far.write(spoil(reply, request)));
        await assert.rejects(readsRight(), { code: 'BAD_REPLY' });
        assert.equal(reportOn(bus).units[0].badFrames, 1);
        await readsRight(200);
      });
    }

    it('a write’s reply with other values confirms nothing', async () => {
      far.once((_, request) => far.write(far.frame(request, bytes('06 01 12 01 B2'))), isWrite);
      await assert.rejects(unit.writeRegister(0x0112, 0x01b3), { code: 'OUTCOME_UNKNOWN' });
      await readsRight();
      assert.equal(far.requests.filter(isWrite).length, 1);
    });

    it('data that nobody asked for are counted, and answer nothing', async () => {
      await readsRight();
      const unasked = far.frame(far.requests[0], bytes('03 04 DE AD BE EF'));
      far.write(unasked);
      await eventually(() => reportOn(bus).skippedBytes === unasked.length);
      await readsRight(200);
    });

    it('endless noise ends the request, and the next works when it stops', async () => {
      await readsRight();
      const { deliver } = far;
      far.deliver = () => {};
      const noise = setInterval(() => far.write(Buffer.alloc(500, '0103045a', 'hex')), 1);
      await assert.rejects(
        readsRight().finally(() => clearInterval(noise)),
        { code: 'BAD_REPLY' },
      );
      far.deliver = deliver;
      await eventually(() => performance.now() - far.wroteAt > 100);
      await readsRight(200);
      assert.ok(reportOn(bus).skippedBytes > 2000);
    });

    it('a 250-byte reply at 1200 baud takes two seconds, and is no timeout', async () => {
      await reconnect({ baudRate: 1200, timeout: 1000 });
      far.deliver = (reply) => {
        for (let start = 0; start < reply.length; start += 12)
          setTimeout(() => far.write(reply.subarray(start, start + 12)), (start + 12) / 0.12);
      };
      await readsRight(0, 123);
    });

    if (!isRtu) return;

    it('with an adapter that echoes, reads work, and the echo never confirms a write', async () => {
      far.deliver = (reply, { frame }) => far.write(Buffer.concat([frame, reply]));
      far.once((_, { frame }) => far.write(frame), isWrite);
      await assert.rejects(unit.writeCoil(0x3009, true), { code: 'OUTCOME_UNKNOWN' });
      await readsRight();
      await unit.writeCoil(0x3009, true);
      far.once(
        (_, request) => far.write(Buffer.concat([request.frame, far.frame(request, bytes('85 03'))])),
        isWrite,
      );
      await assert.rejects(unit.writeCoil(0x3009, true), { code: 'DEVICE_EXCEPTION' });
      assert.equal(reportOn(bus).echo, true);
      assert.equal(far.requests.filter(isWrite).length, 3);
    });

    it('no request comes within 3.5 characters of the last frame', async () => {
      await reconnect({ baudRate: 9600 });
      const silences = [];
      far.deliver = (reply, { at }) => {
        silences.push(at - (far.wroteAt ?? -Infinity));
        far.write(reply);
      };
      await Promise.all(Array.from({ length: 30 }, (_, index) => readsRight(index)));
      assert.ok(Math.min(...silences) >= (3.5 * 11) / 9.6, `${Math.min(...silences)} ms`);
    });
  });
}

module.exports = { describeWireFaults };
