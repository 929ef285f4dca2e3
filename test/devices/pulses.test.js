const assert = require('node:assert/strict');
const { Poller } = require('#src/index');
const { Rig } = require('../support/rig');

const pulsesIn = ({ pulses }) => Object.keys(pulses).filter((input) => pulses[input]);
const startsOf = (rig) => rig.requests.map(({ pdu }) => pdu.readUInt16BE(1)).filter((start) => start >= 0x0c);

describe('a К-3201’s pulses', () => {
  async function module(config) {
    const rig = new Rig(config);
    const { device, simulated } = rig.simulate('k3201', { unit: 0 });
    const read = (reader = device) => rig.run(reader.readState());
    await read();
    return { rig, device, simulated, read };
  }

  it('are read from alternate sides, and reported once', async () => {
    const { rig, simulated, read } = await module();
    simulated.set({ pulses: { di1: true, di16: true } });
    assert.deepEqual(pulsesIn(await read()), ['di1', 'di16']);
    assert.deepEqual(pulsesIn(await read()), []);
    assert.deepEqual(pulsesIn(await read()), []);
    assert.deepEqual(startsOf(rig), [0x0c, 0x0e, 0x0c, 0x0e]);
  });

  it('do not include a change of level', async () => {
    const { simulated, read } = await module();
    simulated.set({ inputs: { di1: false, di2: true } });
    const state = await read();
    assert.deepEqual([state.inputs.di1, state.inputs.di2, pulsesIn(state)], [false, true, []]);
    assert.deepEqual(pulsesIn(await read()), []);
  });

  for (const transport of ['serial', 'tcp']) {
    it(`survive lost replies and an outage over ${transport}`, async () => {
      const { rig, simulated, read } = await module({ transport });
      const { deliver } = rig;
      simulated.set({ 'pulses.di4': true });
      rig.deliver = () => {};
      for (let poll = 0; poll < 3; poll++) await assert.rejects(read());
      simulated.set({ 'pulses.di5': true });
      rig.deliver = deliver;
      assert.deepEqual(pulsesIn(await read()), ['di4', 'di5']);
      assert.deepEqual(pulsesIn(await read()), []);
    });
  }

  it('all reach both of two readers', async () => {
    const { rig, simulated, read } = await module();
    const slow = rig.open('k3201', { unit: 0 });
    await read(slow);
    for (const input of ['di6', 'di7', 'di8']) {
      simulated.set({ pulses: { [input]: true } });
      assert.deepEqual(pulsesIn(await read()), [input]);
    }
    assert.deepEqual(pulsesIn(await read(slow)), ['di6', 'di7', 'di8']);
  });

  it('pass the module’s filter, as its inputs do', async () => {
    const { rig, simulated } = await module();
    simulated.set({ filter: 1, 'inputs.di9': true });
    const device = rig.open('k3201', { unit: 0 });
    const early = await rig.run(device.readState());
    assert.deepEqual([early.filter, early.inputs.di9, early.words.raw], [1, false, 0x0105]);
    await rig.clock.advance(1000);
    assert.equal((await rig.run(device.readState())).inputs.di9, true);
    simulated.set({ 'pulses.di10': true });
    await rig.clock.advance(3000);
    assert.deepEqual(pulsesIn(await rig.run(device.readState())), ['di10']);
  });

  it('give an event and a state each, also in consecutive polls and with emit: change', async () => {
    const { rig, device, simulated } = await module();
    const poller = new Poller(device, { interval: 0, emit: 'change' });
    const seen = [];
    poller.states.listen((state) => seen.push(pulsesIn(state)));
    poller.events.listen(({ point, value, previous }) => seen.push({ point, value, previous }));
    for (const isPulsed of [false, true, true, false, false]) {
      if (isPulsed) simulated.set({ 'pulses.di2': true });
      await rig.clock.advance(6000);
      await rig.run(poller.pollNow());
    }
    const event = { point: 'pulses.di2', value: true, previous: false };
    assert.deepEqual(seen, [[], ['di2'], event, ['di2'], event, []]);
  });
});
