const assert = require('node:assert/strict');
const { Commander, downloadOscillogram, listOscillograms, readJournal, waveformOf } = require('#src/index');
const { Rig } = require('../support/rig');
const { assertNear } = require('../waveform/support');

const HOUR = 3_600_000;

describe('the records of a simulated РС80', () => {
  let rig, device, simulated;
  beforeEach(() => {
    rig = new Rig();
    ({ device, simulated } = rig.simulate('rs80'));
  });
  const read = (journal) => rig.run(readJournal(device, journal));
  const newest = async () => waveformOf(await rig.run(downloadOscillogram(device, 1)), 'secondary');
  const trip = async (options) => {
    simulated.fault(options);
    await rig.clock.advance(10_000);
  };

  for (const [options, channel, phases, delay] of [
    [{}, 'ia', ['A', 'B'], 0.3],
    [{ stage: 'overcurrent2', phases: 'CA', current: 6 }, 'ic', ['A', 'C'], 1.5],
    [{ stage: 'instantaneous1', phases: 'ABC' }, 'ib', ['A', 'B', 'C'], 0.05],
    [{ stage: 'instantaneous2', phases: 'BC' }, 'ib', ['B', 'C'], 0],
    [{ stage: 'earthFault1' }, 'i0', [], 0.3],
  ]) {
    it(`give one trip, one record and one oscillogram that agree: ${JSON.stringify(options)}`, async () => {
      const { stage, current } = simulated.fault(options);
      await rig.clock.advance(1000 * delay + 400);
      const state = await rig.run(device.readState());
      const [record, ...others] = await read('faults');
      const { time, source, summary } = await newest();
      assert.deepEqual(
        [state.trip[stage], state.counters.faults, state.counters.oscillograms, others],
        [true, 1, 1, []],
      );
      assert.deepEqual([record.type, record.phases, record.secondary[channel]], [stage, phases, current]);
      assert.deepEqual([time, source, summary.phases], [record.time, `trip.${stage}`, phases]);
      assertNear(summary.during.sequence.zero.magnitude, 0, 0.1);
      assert.equal(summary.earth, channel === 'i0');
      assertNear(summary.during.phasors[channel].magnitude, current, 0.02 * current);
      assertNear(summary.pickupToTrip, record.operateTime, 0.001);
      assertNear(summary.tripToCurrentEnd, 0.055, 0.007);
      assert.equal(record.setting.delay, delay);
    });
  }

  it('obey the stage’s settings', async () => {
    const commander = new Commander(device, { allowWrite: true });
    await rig.run(
      commander.writeSettings({ overcurrent1: { pickup: 20, delay: 4 }, overcurrent2: { enabled: false } }),
    );
    assert.throws(() => simulated.fault({ current: 19 }), { code: 'BAD_INPUT', message: /picks up at 20 A/ });
    assert.throws(() => simulated.fault({ stage: 'overcurrent2' }), {
      code: 'BAD_INPUT',
      message: /switched off/,
    });
    await trip();
    const [{ setting, secondary }] = await read('faults');
    assert.deepEqual([setting.pickup, setting.delay, secondary.ia], [20, 4, 24]);
    const { summary } = await newest();
    assert.deepEqual([summary.before, summary.pickupToTrip, summary.phases], [null, null, ['A', 'B']]);
  });

  for (const switches of [
    { recordOrder: 'oldestFirst', recordLength: 40, firstSample: 1 },
    { recordOrder: 'inPlace', recordNumbers: 'serial', firstSample: 1, samplesOutOfRange: 'zeros' },
  ]) {
    it(`read the same under ${JSON.stringify(switches)}`, async () => {
      for (let count = 0; count < 103; count++)
        await trip({ stage: count % 2 ? 'loadShedding' : 'instantaneous2' });
      const outline = async () =>
        (await read('faults')).map(({ time, type, primary }) => [time, type, primary]);
      const expected = [await outline(), await newest()];
      const firstFrame = () => simulated.answer(Buffer.of(0x20, 0, 1, 0, 6));
      const frame = firstFrame();
      simulated.configure(switches);
      assert.notDeepEqual(firstFrame(), frame);
      assert.deepEqual([await outline(), await newest()], expected);
    });
  }

  it('take an oscillogram on command, of the length that is set', async () => {
    simulated.configure({ oscillogramSamples: 3600 });
    await rig.run(new Commander(device, { control: 'direct' }).act('triggerOscillogram'));
    await rig.clock.advance(1000);
    const [{ source, sampleCount }] = await rig.run(listOscillograms(device));
    const { summary } = await newest();
    assert.deepEqual([source, sampleCount, summary.phases, summary.during], ['network', 3600, [], null]);
  });

  it('hold three hours of loads at first, add one an hour, and restart at the time that is set', async () => {
    const times = async () => (await read('loads')).map(({ time }) => time.slice(11, 16));
    assert.deepEqual(await times(), ['12:00', '13:00', '14:00']);
    const start = '2026-03-05T15:30:00.000+02:00';
    await rig.run(new Commander(device, { allowWrite: true }).writeSettings({ loadJournal: { start } }));
    await rig.clock.advance(2.5 * HOUR);
    assert.deepEqual(await times(), ['14:00', '15:00', '15:30', '16:30']);
  });
});

describe('the records of a simulated РС83-C', () => {
  it('show its faults, inputs, commands and settings', async () => {
    const rig = new Rig();
    const { device, simulated } = rig.simulate('rs83c');
    const commander = new Commander(device, { control: 'direct', allowWrite: true });
    for (const act of [
      () => simulated.fault({ channel: 'i2' }),
      () => simulated.set({ inputs: { di4: true } }),
      () => commander.control({ target: 'kl3', value: true }),
      () => commander.act('acknowledge'),
      () => commander.writeSettings({ currents: { i1: { delay: 1.5 } } }),
    ]) {
      await rig.clock.advance(1000);
      await rig.run(Promise.resolve(act()));
    }
    const labels = async (journal) => (await rig.run(readJournal(device, journal))).map(({ label }) => label);
    assert.deepEqual(await labels('faults'), ['Signal on I2']);
    assert.deepEqual(await labels('events'), [
      'Switched on',
      'Inputs changed: DI4 on',
      'Remote control: KL3 on',
      'Signalling acknowledged over the network',
      'Setting changed over the network: Current channels / I1 / Delay = 1.5 s',
    ]);
  });
});
