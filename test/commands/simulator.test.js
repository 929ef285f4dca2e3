const assert = require('node:assert/strict');
const { listOscillograms, MODEL_IDS, readJournal } = require('#src/index');
const { catalogOf } = require('#src/commands/settings/catalog');
const { limitsOf } = require('#src/registers/validate');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Bench } = require('./bench');

const simulated = (model, config) => new Bench(model, { simulated: true, ...config });
const FLAG = { allowDisconnect: true };

/** Another valid value. */
function otherThan(value, { shape }, image) {
  if (shape.kind === 'flag') return !value;
  if (shape.kind === 'choice') return shape.choices.findLast((choice) => choice !== value);
  if (shape.kind === 'names') return Object.keys(shape.bitNumbers).slice(0, 1);
  if (shape.kind === 'text') return 'Ёж';
  if (shape.kind === 'time') return '2031-02-28T01:02:03';
  const { min, max, step } = limitsOf(shape, image);
  return step === undefined ? 12.5 : value === max ? min : max;
}

describe('the simulator', () => {
  for (const model of MODEL_IDS) {
    it(`takes a change of nearly every setting of a ${model}, and then the backup again`, async () => {
      const bench = simulated(model);
      const backup = await bench.read();
      const { image } = bench.peer;
      const free = catalogOf(bench.device.model).leaves.filter(
        ({ path, field }) =>
          (!field.role || field.role === 'switch') &&
          !field.rule &&
          !/inputType|standardSpeed|language/.test(path),
      );
      const changed = Object.fromEntries(
        free.map(({ path, field }) => [path, otherThan(field.decode(image), field, image)]),
      );
      assert.equal((await bench.write(changed)).changes.length, free.length);
      assert.equal((await bench.write(backup)).changes.length, free.length);
      assert.deepEqual(await bench.read(), backup);
    });
  }

  it('drops a РС80’s currents with the breaker, and brings them back', async () => {
    const bench = simulated('rs80');
    await bench.control('breakerOpen');
    const { primary } = await bench.poll();
    assert.deepEqual([primary.ia, primary.ib, primary.ic, primary.i0], [0, 0, 0, 0]);
    await bench.control('breakerClose');
    assert.ok((await bench.poll()).primary.ia > 50);
  });

  it('clears latches on acknowledge, and stops the horn on silence', async () => {
    const [relay, annunciator] = [simulated('rs80'), simulated('rs83c')];
    for (const bench of [relay, annunciator]) {
      bench.peer.fault();
      await bench.clock.advance(5000);
    }
    assert.equal((await relay.poll()).unacknowledged.overcurrent1, true);
    await relay.act('acknowledge');
    assert.equal((await relay.poll()).unacknowledged.overcurrent1, false);
    await annunciator.act('silence');
    const { relays, unacknowledged } = await annunciator.poll();
    assert.deepEqual([relays.kl1, unacknowledged.alarm], [false, true]);
  });

  it('pulses a relay that is set to, and obeys a permission that is turned off at the panel', async () => {
    const bench = simulated('rs80');
    await bench.write({ 'relays.kl3': { mode: 'pulse', pulseTime: 0.5 } });
    await bench.control('kl3');
    assert.equal((await bench.poll()).relays.kl3, true);
    await bench.clock.advance(500);
    assert.equal((await bench.poll()).relays.kl3, false);
    SIMULATOR_COMMANDS.setSettings(bench.peer, { 'relays.kl3.remoteControl': false });
    await assert.rejects(bench.control('kl3'), { code: 'NOT_ALLOWED' });
  });

  it('records an oscillogram when told to, and what is done to a РС83-C in its journal', async () => {
    const relay = simulated('rs80');
    await relay.act('triggerOscillogram');
    await relay.clock.advance(10_000);
    const listed = await relay.rig.run(listOscillograms(relay.device));
    assert.deepEqual(
      listed.map(({ source }) => source),
      ['network'],
    );

    const annunciator = simulated('rs83c');
    await annunciator.write({ 'currents.i1.delay': 1.5 });
    await annunciator.control('kl3');
    await annunciator.act('acknowledge');
    const events = await annunciator.rig.run(readJournal(annunciator.device, 'events'));
    assert.deepEqual(
      events.slice(-3).map(({ code }) => code),
      [0x0102, 7, 6],
    );
  });

  it('refuses a reserved register and a value out of range', async () => {
    const bench = simulated('rs80');
    await assert.rejects(bench.call('writeRegisters', { address: 0x107, values: 1 }), {
      message: /exception 02/,
    });
    await assert.rejects(bench.call('writeRegisters', { address: 0x102, values: 29 }), {
      message: /exception 03/,
    });
  });

  it('shows new settings in the next poll', async () => {
    const alfalog = simulated('alfalog');
    alfalog.peer.configure({ byteOrder: 'CDAB' });
    await alfalog.poll();
    await alfalog.write({ 'channels.ch6': { name: 'Бак', unit: 'kPa', decimalPoint: 2 } });
    const { name, unit, value } = (await alfalog.poll()).channels.ch6;
    assert.deepEqual([name, unit, value > 40 && value < 56], ['Бак', 'kPa', true]);
    const recorder = simulated('recorder4ch');
    await recorder.write({ 'channels.ch2.enabled': false });
    assert.equal((await recorder.poll()).channels.ch2.status, 'off');
  });

  it('copies an Альфалог’s channel, keeps its files and asks for its password', async () => {
    const bench = simulated('alfalog');
    const before = await bench.read();
    await bench.call('saveParameters', { file: 'user1' });
    await bench.call('copyChannel', { from: 'ch4', to: 'ch1' });
    assert.equal((await bench.read()).channels.ch1.inputType, '4-20mA');
    await bench.write({ 'user.loginRequired': true });
    await assert.rejects(bench.call('loadParameters', { file: 'user1' }, FLAG), { code: 'DEVICE_EXCEPTION' });
    await bench.call('login', { password: '0000' });
    await bench.call('changePassword', { password: '4711' });
    await assert.rejects(bench.call('login', { password: '0000' }), { code: 'DEVICE_EXCEPTION' });
    await bench.call('login', { password: '4711' });
    await bench.call('loadParameters', { file: 'user1' }, FLAG);
    assert.deepEqual(await bench.read(), before);
  });

  it('moves a К-3201 and a recorder to their new addresses', async () => {
    for (const [model, path] of [
      ['k3201', 'address'],
      ['recorder4ch', 'network.address'],
    ]) {
      const bench = simulated(model);
      assert.deepEqual((await bench.write({ [path]: 40 }, FLAG)).unverified, [path]);
      assert.equal((await bench.rig.run(bench.rig.open(model, { unit: 40 }).readState())).quality, 'good');
    }
  });

  it('serves a К-3201’s functions and its menu', async () => {
    const bench = simulated('k3201');
    assert.deepEqual(await bench.call('ping'), { alive: true });
    assert.equal((await bench.call('readInputs')).inputs.di3, true);
    assert.deepEqual((await bench.call('readValues')).inputs.di3, { value: 1, status: 'ok' });
    for (const key of ['home', 'next', 'next']) await bench.call('terminal', { key });
    assert.deepEqual(await bench.call('terminalEnter', { text: '2' }, FLAG), {
      text: '03(06) Входной фильтр: 2',
    });
    assert.equal((await bench.read()).filter, 0);
    await bench.call('commitSettings', undefined, FLAG);
    assert.equal((await bench.read()).filter, 2);
  });
});
