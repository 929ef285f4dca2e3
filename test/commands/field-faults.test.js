const assert = require('node:assert/strict');
const { Bench, failure, isWrite } = require('./bench');

for (const transport of ['serial', 'rtu-tcp', 'tcp']) {
  describe(`writes on a bad ${transport} line`, () => {
    async function polled(bus) {
      const bench = new Bench('rs80', { bus: { transport, retries: 3, ...bus } });
      await bench.poll();
      return bench;
    }

    it('a control meets a dead link: refused with its cause, and never sent later', async () => {
      const bench = await polled();
      bench.rig.dropLink({ staysDown: true });
      await assert.rejects(bench.control('breakerOpen'), { code: 'LINK_DOWN' });
      bench.rig.restoreLink();
      await bench.clock.advance(60_000);
      await bench.poll();
      assert.deepEqual(bench.writes, []);
    });

    it('a control meets a dead unit: refused with its cause, and never sent later', async () => {
      const bench = await polled();
      bench.peer.intercept = () => null;
      await assert.rejects(bench.poll());
      assert.match((await failure(bench.control('breakerOpen'))).code, /^(TIMEOUT|OFFLINE|BUSY)$/);
      bench.peer.intercept = () => undefined;
      await bench.clock.advance(60_000);
      await bench.poll();
      assert.deepEqual(bench.writes, []);
    });

    it('a control meets a lost reply: OUTCOME_UNKNOWN, and never retried', async () => {
      const bench = await polled();
      bench.peer.intercept = (pdu) => (isWrite(pdu) ? null : undefined);
      await assert.rejects(bench.control('breakerClose'), { code: 'OUTCOME_UNKNOWN' });
      await bench.clock.advance(60_000);
      await bench.poll();
      assert.deepEqual(bench.writes, ['05 30 0A FF 00']);
    });

    it('the link drops under a control: OUTCOME_UNKNOWN, and not sent on the next connection', async () => {
      const bench = await polled();
      const outcome = failure(bench.commander.control({ target: 'breakerOpen', value: true }));
      await bench.clock.until(() => bench.writes.length === 1);
      bench.rig.dropLink();
      assert.equal((await bench.rig.run(outcome)).code, 'OUTCOME_UNKNOWN');
      await bench.clock.advance(60_000);
      assert.equal(bench.writes.length, 1);
    });

    it('a control cannot get the line within 2 s: dropped unsent', async () => {
      const bench = await polled({ timeout: 5000 });
      bench.rig.deliver = (reply) => bench.rig.emit(reply, 2200);
      const reading = bench.device.readState();
      await bench.clock.advance(100);
      await assert.rejects(bench.control('breakerOpen'), { code: 'BUSY', message: /Dropped unsent/ });
      await bench.rig.run(reading);
      await bench.clock.advance(60_000);
      assert.deepEqual(bench.writes, []);
    });

    it('the model check uses up a control’s 2 s: dropped unsent', async () => {
      const bench = new Bench('rs80', { bus: { transport, timeout: 5000 } });
      bench.rig.deliver = (reply) => bench.rig.emit(reply, 2100);
      await assert.rejects(bench.control('breakerOpen'), { code: 'BUSY' });
      await bench.clock.advance(60_000);
      assert.deepEqual(bench.writes, []);
    });

    it('a device shows a written value only 300 ms after confirming it: read-back waits', async () => {
      const bench = await polled();
      bench.peer.intercept = (pdu) => {
        if (!isWrite(pdu)) return undefined;
        bench.clock.after(300, () => bench.peer.write(pdu));
        return pdu;
      };
      assert.deepEqual(await bench.write({ 'ratios.ct': 80 }), {
        changes: [{ path: 'ratios.ct', from: 0, to: 80 }],
      });
      assert.deepEqual(bench.writes, ['06 00 50 00 50']);
    });

    it('a device confirms a value and never shows it: VERIFY_FAILED', async () => {
      const bench = await polled();
      bench.peer.intercept = (pdu) => (isWrite(pdu) ? pdu : undefined);
      await assert.rejects(bench.write({ 'ratios.ct': 80 }), {
        code: 'VERIFY_FAILED',
        message: /"ratios.ct" reads back as 0, not 80/,
        cause: { written: [], uncertain: ['ratios.ct'], notWritten: [] },
      });
      assert.equal(bench.writes.length, 1);
    });
  });
}

describe('writes on a line that echoes', () => {
  it('the adapter echoes a control that the device never answers: OUTCOME_UNKNOWN', async () => {
    const bench = new Bench('rs80');
    bench.rig.deliver = (reply, { frame, pdu }) => {
      bench.rig.emit(frame, 1);
      if (!isWrite(pdu)) bench.rig.emit(reply, 5);
    };
    await assert.rejects(bench.control('breakerOpen'), { code: 'OUTCOME_UNKNOWN' });
  });
});
