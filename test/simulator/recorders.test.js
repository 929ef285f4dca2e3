const assert = require('node:assert/strict');
const { Commander } = require('#src/index');
const { Rig } = require('../support/rig');

const RECORDERS = {
  alfalog: {
    low: { 'channels.ch1.alarm2': { type: 'low', setpoint: 20, hysteresis: 2 } },
    flag: (state) => state.alarm,
    onFault: (state) => state.alarm,
  },
  recorder4ch: {
    low: { 'setpoints.sp6': { enabled: true, channel: 'ch1', type: 'below', value: 20, hysteresis: 2 } },
    flag: (state) => state.setpoints.sp6,
    onFault: (state) => state.setpoints.sp1,
  },
};

for (const [model, { low, flag, onFault }] of Object.entries(RECORDERS)) {
  describe(`a simulated ${model}`, () => {
    it('obeys a limit that is written to it, with its hysteresis', async () => {
      const rig = new Rig();
      const { device, simulated } = rig.simulate(model);
      await rig.run(new Commander(device, { allowWrite: true }).writeSettings(low));
      const flags = [];
      for (const value of [21, 19.9, 21.9, 22.1]) {
        simulated.set({ 'channels.ch1.value': value });
        flags.push(flag(await rig.run(device.readState())));
      }
      assert.deepEqual(flags, [false, true, true, false]);
    });

    it('shows a fault for ten seconds', async () => {
      const rig = new Rig();
      const { device, simulated } = rig.simulate(model);
      simulated.fault();
      assert.equal(onFault(await rig.run(device.readState())), true);
      await rig.clock.advance(10_000);
      assert.equal(onFault(await rig.run(device.readState())), false);
    });
  });
}
