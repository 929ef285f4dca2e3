const assert = require('node:assert/strict');
const { Commander, createBus, openDevice, readJournal } = require('#src/index');
const { Rig } = require('../support/rig');

describe('the trips and the breaker of a simulated РС80', () => {
  let rig, device, simulated;
  beforeEach(() => {
    rig = new Rig();
    ({ device, simulated } = rig.simulate('rs80'));
  });
  const stateAfter = async (milliseconds) => {
    await rig.clock.advance(milliseconds);
    return rig.run(device.readState());
  };
  const contacts = ({ inputs }) => [inputs.di1, inputs.di2];

  it('is over a tenth of a second after the trip, and leaves a latch, a count and an open breaker', async () => {
    simulated.fault({ reclose: 'none' });
    const { pickup, trip, unacknowledged, counters, inputs, primary } = await stateAfter(400);
    assert.deepEqual(
      [pickup.overcurrent1, trip.overcurrent1, unacknowledged.overcurrent1, counters.faults],
      [false, false, true, 1],
    );
    assert.deepEqual([inputs.di1, primary.ia], [false, 0]);
  });

  for (const [reclose, codes, isClosed] of [
    ['none', [1], false],
    ['succeeds', [1, 16, 19], true],
    ['fails', [1, 16, 1, 18], false],
    ['doesNotClose', [1, 16, 17], false],
  ]) {
    it(`records ${codes.join(', ')} for the reclosure "${reclose}"`, async () => {
      simulated.fault({ reclose });
      const { inputs, counters, lastFault } = await stateAfter(60_000);
      const records = await rig.run(readJournal(device, 'faults'));
      assert.deepEqual(
        [records.map(({ code }) => code), counters.faults, lastFault.code, inputs.di1],
        [codes, codes.length, codes.at(-1), isClosed],
      );
    });
  }

  for (const [breaker, expected] of [
    ['free', [false, true]],
    ['stuck', [true, false]],
    ['stuckHalfway', [false, false]],
  ]) {
    it(`moves both contacts as a ${breaker} breaker does`, async () => {
      simulated.configure({ closedInput: 'di1', openInput: 'di2', breaker });
      await rig.run(
        new Commander(device, { control: 'direct' }).control({ target: 'breakerOpen', value: true }),
      );
      assert.deepEqual(contacts(await stateAfter(1000)), expected);
    });
  }

  it('wires the contacts as the device that is opened on a simulated bus says', async () => {
    const bus = createBus({ transport: 'simulator' });
    const opened = openDevice(bus, 'rs80', { closedInput: 'di1Inverted', openInput: 'di2Inverted' });
    assert.deepEqual(contacts(await opened.readState()), [false, true]);
    await bus.close();
  });
});

describe('a simulated device on a host whose clock is at 1970', () => {
  it('answers, with the two digits of the year that it can hold', async () => {
    const rig = new Rig({ timezone: 'UTC' });
    rig.clock.epoch = () => 86_400_000;
    const { clock } = await rig.run(rig.simulate('rs80').device.readState());
    assert.equal(clock, '2070-01-02T00:00:00.000+00:00');
  });
});
