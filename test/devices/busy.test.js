const assert = require('node:assert/strict');
const { scanBus } = require('#src/diagnostics/scan');
const { LiteralDevice } = require('../support/literal-device');
const { literalRig } = require('../support/literal-rig');
const { MANUAL_VALUES } = require('../support/manual-values');

/** Refuses the nth request from now, and only that. */
function refuseOnce(rig, registers, nth, exception) {
  rig.answer = (_unit, pdu) => (--nth === 0 ? Buffer.of(pdu[0] | 0x80, exception) : registers.answer(pdu));
}

for (const [what, exception] of [
  ['not ready', 5],
  ['busy', 6],
]) {
  describe(`a device that is ${what} for one request`, () => {
    it('does not pass for another model', async () => {
      const { rig, read } = literalRig('rs80');
      refuseOnce(rig, new LiteralDevice(MANUAL_VALUES.rs83c.registers), 1, exception);
      // A read that meets "busy" is tried again at once.
      if (exception === 5) await assert.rejects(read(), { code: 'DEVICE_EXCEPTION' });
      await assert.rejects(read(), { code: 'WRONG_DEVICE' });
    });

    for (const model of Object.keys(MANUAL_VALUES)) {
      it(`leaves nothing unknown in the next state of a ${model}`, async () => {
        const undisturbed = literalRig(model);
        await undisturbed.read();
        const requests = undisturbed.rig.requests.length;
        const expected = { ...(await undisturbed.read()), timestamp: null };
        for (let nth = 1; nth <= requests; nth++) {
          const { rig, registers, read } = literalRig(model);
          refuseOnce(rig, registers, nth, exception);
          await read().catch((error) => assert.equal(error.code, 'DEVICE_EXCEPTION'));
          await read();
          assert.deepEqual({ ...(await read()), timestamp: null }, expected, `at request ${nth}`);
        }
      });
    }

    it('is named by a scan', async () => {
      const { rig, registers } = literalRig('rs80');
      refuseOnce(rig, registers, 2, exception);
      assert.deepEqual(await rig.run(scanBus(rig.bus, { from: 1, to: 1 })), [{ unit: 1, model: 'rs80' }]);
    });
  });
}
