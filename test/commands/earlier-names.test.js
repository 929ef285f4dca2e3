const assert = require('node:assert/strict');
const { Commander, MODELS, readSettings } = require('#src/index');
const { Device } = require('#src/device/device');
const { Bench } = require('./bench');

/** A bench whose model is a built-in one with other `settings`. */
function ownBench(id, change, { holding, ...config } = {}) {
  const bench = new Bench(id, { holding });
  const model = { ...MODELS[id], settings: change(MODELS[id].settings) };
  bench.device = new Device(bench.rig.bus, model, { unit: 2, ...config });
  bench.commander = new Commander(bench.device, { allowWrite: true });
  return bench;
}

function renamed(object, from, to) {
  const { [from]: value, ...rest } = object;
  return { ...rest, [to]: value };
}

describe('an own model that uses an earlier name', () => {
  it('has its byte order found by "witnesses"', async () => {
    const setpointUnder = async (name) => {
      const change = (settings) => renamed(settings, 'byteOrderSamples', name);
      const bench = ownBench('alfalog', change, { holding: { 0x25c: [0, 80] } });
      return (await bench.rig.run(readSettings(bench.device))).channels.ch1.alarm1.setpoint;
    };
    assert.equal(await setpointUnder('unused'), null);
    assert.equal(await setpointUnder('witnesses'), await setpointUnder('byteOrderSamples'));
    assert.notEqual(await setpointUnder('witnesses'), null);
  });

  it('writes the "stopover" of a setting first', async () => {
    const change = (settings) => {
      const { alarm1, ...channel } = settings.fields.channels.ch1;
      const type = renamed(alarm1.type, 'interimValue', 'stopover');
      return { ...settings, fields: { channels: { ch1: { ...channel, alarm1: { ...alarm1, type } } } } };
    };
    const bench = ownBench('alfalog', change, { byteOrder: 'ABCD', holding: { 0x259: [1, 0, 0, 0, 80, 1] } });
    await bench.write({ 'channels.ch1.alarm1': { type: 'low', setpoint: 20 } });
    assert.deepEqual(bench.writes, ['06 02 59 00 00', '10 02 5C 00 02 04 00 00 00 14', '06 02 59 00 02']);
  });

  it('lets the effects of one "team" replace each other', async () => {
    const writesUnder = async (name) => {
      const change = (settings) => ({
        ...settings,
        effects: settings.effects.map((effect) => renamed(effect, 'group', name)),
      });
      const holding = { 0xa3: [0, 0x0180], 0x100: [1, 0, 1000, 50], 0x110: [1, 0, 2000, 40] };
      const bench = ownBench('rs80', change, { holding });
      await bench.write({ overcurrent1: { pickup: 5, delay: 2 }, overcurrent2: { pickup: 10, delay: 0.5 } });
      return bench.writes;
    };
    assert.deepEqual(await writesUnder('team'), await writesUnder('group'));
    assert.notDeepEqual(await writesUnder('team'), await writesUnder('unused'));
  });
});
