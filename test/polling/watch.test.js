const assert = require('node:assert/strict');
const { MODELS, Poller } = require('#src/index');
const { estimateLine, fitIntervals, trafficOf } = require('#src/polling/line-plan');
const { hexOf } = require('../support/bytes');
const { seededRandom } = require('../support/chaotic-line');
const { Rig } = require('../support/rig');

/** A line on which frames take their time, and each unit `delays[unit]` more. */
function pacedLine(config = {}) {
  const rig = new Rig({ baudRate: 19200, ...config });
  rig.delays = {};
  rig.deliver = (reply, { unit, frame }) =>
    reply && rig.emit(reply, (frame.length + reply.length) / 1.92 + (rig.delays[unit] ?? 0));
  rig.poll = (model, unit, polling) => {
    const { device, simulated } = rig.simulate(model, { unit });
    const poller = new Poller(device, polling);
    const seen = { device, simulated, states: [], events: [] };
    poller.states.listen((state) => seen.states.push({ at: rig.clock.now(), ...state }));
    poller.events.listen((event) => seen.events.push({ at: rig.clock.now(), ...event }));
    return seen;
  };
  rig.pollMany = (count, polling) =>
    Array.from({ length: count }, (_, index) => rig.poll('rs80', index + 1, polling));
  return rig;
}

const RARELY = { interval: 600_000, watchInterval: 200 };
const goodSince = ({ states }, time) => states.filter(({ at, quality }) => at > time && quality === 'good');

describe('watchInterval', () => {
  for (const [model, request] of [
    ['rs80', '03 00 1C 00 0A'],
    ['rs83c', '03 00 21 00 05'],
  ]) {
    it(`${model}: is one short read, gives no state of its own, and brings the poll on a change`, async () => {
      const rig = pacedLine();
      const relay = rig.poll(model, 1, RARELY);
      await rig.clock.advance(2000);
      rig.requests.length = 0;
      await rig.clock.advance(2000);
      assert.deepEqual(
        rig.requests.map(({ pdu }) => hexOf(pdu)),
        Array(10).fill(request),
      );
      assert.equal(relay.states.length, 1);
      relay.simulated.set({ 'inputs.di3': true });
      await rig.clock.advance(350);
      assert.equal(relay.states.at(-1).inputs.di3, true);
      assert.deepEqual(Object.keys(relay.states.at(-1)), Object.keys(relay.states[0]));
    });
  }

  it('brings no second poll where it begins ahead of the first', async () => {
    const rig = pacedLine();
    const relays = rig.pollMany(32, RARELY);
    await rig.clock.until(() => relays.every(({ states }) => states.length > 0));
    await rig.clock.advance(1000);
    assert.deepEqual(new Set(relays.map(({ states }) => states.length)), new Set([1]));
  });

  it('is off by default, and for a model that declares nothing to watch', async () => {
    const rig = pacedLine();
    rig.poll('rs80', 1, { interval: 600_000 });
    rig.poll('k3201', 2, RARELY);
    await rig.clock.advance(2000);
    const { length } = rig.requests;
    await rig.clock.advance(5000);
    assert.equal(rig.requests.length, length);
  });

  it('sees a second trip under a standing latch, also if the editor has looked first', async () => {
    const rig = pacedLine();
    const relay = rig.poll('rs80', 1, RARELY);
    for (let trip = 0; trip < 3; trip++) {
      await rig.clock.advance(5000);
      relay.simulated.fault();
      await rig.run(relay.device.peekState());
    }
    await rig.clock.advance(5000);
    const counts = relay.states.map(({ counters }) => counters.faults);
    assert.equal(counts.at(-1) - counts[0], 3);
  });

  it('finds a unit offline and back long before its next poll', async () => {
    const rig = pacedLine();
    const relay = rig.poll('rs80', 1, RARELY);
    for (const isOnline of [true, false, true]) {
      relay.simulated.isOnline = isOnline;
      await rig.clock.advance(8000);
      assert.equal(relay.states.at(-1).quality, isOnline ? 'good' : 'offline');
    }
  });

  it('does not poll a wrong device at every look', async () => {
    const rig = pacedLine();
    rig.simulator.add('rs83c', 1);
    const poller = new Poller(rig.open('rs80', { unit: 1 }), RARELY);
    let failures = 0;
    poller.reports.listen(() => failures++);
    await rig.clock.advance(20_000);
    assert.ok(failures >= 2 && failures <= 3, `${failures} polls`);
  });

  it('on 32 relays, hears of a change in under half the time of full polls, and leaves polls their rate', async () => {
    const rig = pacedLine();
    const polling = { interval: 20_000, watchInterval: 100 };
    const relays = rig.pollMany(32, polling);
    const fast = rig.poll('k3201', 40, { interval: 500 });
    await rig.clock.advance(30_000);
    const start = rig.clock.now();
    await rig.clock.advance(40_000);
    for (const relay of relays) assert.equal(goodSince(relay, start).length, 2);
    assert.ok(goodSince(fast, start).length >= 79);

    const random = seededRandom(5);
    let total = 0;
    for (const relay of relays) {
      const at = rig.clock.now();
      relay.simulated.set({ 'inputs.di3': true });
      await rig.clock.advance(1200 + 700 * random());
      total += relay.events.find(({ point }) => point === 'inputs.di3').at - at;
    }
    const halfARoundOfPolls = (32 * 74.2) / 2;
    assert.ok(total / 32 < 0.5 * halfARoundOfPolls, `${total / 32} ms`);
  });

  it('takes nothing from polls that fill the line', async () => {
    const polled = async (watchInterval) => {
      const rig = pacedLine();
      const relays = rig.pollMany(8, { interval: 100, watchInterval });
      await rig.clock.advance(20_000);
      return relays.flatMap((relay) => goodSince(relay, 0)).length;
    };
    assert.ok((await polled(50)) >= 0.98 * (await polled(0)));
  });
});

describe('probes of dead units on a full line', () => {
  async function halfDead() {
    const rig = pacedLine();
    const relays = rig.pollMany(8, { interval: 100 });
    relays[0].simulated.isOnline = relays[1].simulated.isOnline = false;
    await rig.clock.advance(20_000);
    return { rig, relays, start: rig.clock.now() };
  }

  it('cost less than 2% of it', async () => {
    const { rig, relays, start } = await halfDead();
    await rig.clock.advance(100_000);
    const polls = relays.flatMap((relay) => goodSince(relay, start)).length;
    assert.ok(polls > (0.98 * 100_000) / (139 / 1.92 + 2.01), `${polls} polls`);
  });

  for (const delay of [0, 60, 200, 450]) {
    it(`find within 15 s a unit that takes ${delay} ms to answer, and spoil no state`, async () => {
      const { rig, relays, start } = await halfDead();
      relays.forEach(({ simulated }, index) => simulated.set({ 'secondary.ia': index + 1 }));
      rig.delays[1] = delay;
      relays[0].simulated.isOnline = true;
      // The first poll after an outage is some ten requests.
      await rig.clock.advance(15_000 + 10 * delay);
      assert.ok(goodSince(relays[0], start).length > 0);
      relays.forEach((relay, index) => {
        const states = relay.states.filter(({ at }) => at > start + 100);
        assert.ok(states.every(({ secondary }) => secondary.ia === index + 1));
      });
    });
  }
});

describe('the plan of a line', () => {
  const trafficOfModel = ({ polled, watched }) => ({
    poll: trafficOf(polled),
    watch: watched && trafficOf(watched),
  });
  const [relay, recorder] = [MODELS.rs80, MODELS.alfalog].map(trafficOfModel);

  it('gives the load and the time to an alarm', () => {
    const polled = { ...relay, interval: 1000, watchInterval: 0 };
    const full = estimateLine(Array(32).fill(polled), 19200);
    assert.deepEqual([full.load.toFixed(1), (full.timeToAlarm(polled) / 1000).toFixed(1)], ['2.5', '1.3']);
    const watched = { ...relay, interval: 20_000, watchInterval: 100 };
    const line = estimateLine(Array(32).fill(watched), 19200);
    assert.deepEqual([line.load, (line.timeToAlarm(watched) / 1000).toFixed(1)], [1, '0.5']);
  });

  it('fits any line, and leaves a short one on the defaults', () => {
    assert.deepEqual(fitIntervals([relay, relay], 9600)(relay), { interval: 1000, watchInterval: 0 });
    for (const baudRate of [1200, 9600, 19200, 115200]) {
      for (const [relays, recorders] of [
        [1, 0],
        [8, 0],
        [32, 0],
        [0, 12],
        [20, 5],
        [200, 40],
      ]) {
        const devices = [...Array(relays).fill(relay), ...Array(recorders).fill(recorder)];
        const fit = fitIntervals(devices, baudRate);
        const { load } = estimateLine(
          devices.map((device) => ({ ...device, ...fit(device) })),
          baudRate,
        );
        assert.ok(load <= 0.9, `${relays} and ${recorders} at ${baudRate}: ${load}`);
      }
    }
  });
});
