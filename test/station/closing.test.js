const assert = require('node:assert/strict');
const { Commander, MemoryStore, openDevice, SubstationError, tableModel } = require('#src/index');
const { changeAtPanel } = require('#src/simulator/settings-store');
const { Bench, SHEET } = require('./bench');

const OVERRIDE = { override: true };
/** So slow that only a fresh reading can know of a change. */
const RARELY = { interval: 600_000 };
const CLOSE = { target: 'breakerClose', value: true };

describe('closing a breaker of a station', () => {
  it('is refused onto its own earthing switch, read afresh from another bus, whatever the message says', async () => {
    const bench = await Bench.start(RARELY);
    assert.equal(await bench.open('Pumps'), 'accepted');
    bench.module.set({ 'inputs.di3': true });
    await bench.wait(2500);
    assert.equal(bench.station.state.bays.Pumps.earthing, 'open');
    assert.equal(await bench.close('Pumps', OVERRIDE), 'earthed');
    assert.deepEqual(bench.error.cause, { interlock: 'earthed', sent: false });
    assert.match(bench.error.message, /^The earthing switch of Pumps is closed\./);
    assert.deepEqual(bench.written, [4]);
    bench.module.set({ 'inputs.di3': false });
    await bench.wait(2500);
    assert.equal(await bench.close('Pumps'), 'accepted');
  });

  it('is refused where it would feed an earthed section, or an earthed feeder on it', async () => {
    const bench = await Bench.start(RARELY);
    await bench.open('In 2');
    bench.module.set({ 'inputs.di4': true });
    await bench.wait(2500);
    for (const name of ['In 2', 'Coupler']) assert.equal(await bench.close(name, OVERRIDE), 'earthed');
    bench.module.set({ 'inputs.di4': false });
    bench.relays.Mill.simulated.set({ 'inputs.di3': true });
    await bench.wait(2500);
    assert.equal(await bench.close('Coupler'), 'earthed');
    await bench.open('Mill');
    assert.equal(await bench.close('Coupler'), 'accepted');
  });

  it('joins two incomers only with an override, which is audited', async () => {
    const bench = await Bench.start();
    const audits = [];
    bench.relays.Coupler.commander.audit.listen((event) => audits.push(event));
    assert.equal(await bench.close('Coupler'), 'parallel');
    assert.equal(
      audits[0].reason,
      'It would join the incomers In 1, In 2. Open another breaker between them first.',
    );
    assert.equal(await bench.close('Coupler', OVERRIDE), 'accepted');
    assert.deepEqual(audits[1].detail.overridden, ['parallel']);
  });

  it('needs the bay’s permit', async () => {
    const bench = await Bench.start();
    bench.module.set({ 'inputs.di5': true });
    await bench.wait(2500);
    assert.equal(await bench.open('Mill'), 'accepted');
    assert.equal(await bench.close('Mill'), 'permit');
    assert.equal(await bench.close('Mill', OVERRIDE), 'accepted');
  });

  for (const [when, wait] of [
    ['has just fallen silent', 0],
    ['is offline', 20_000],
  ]) {
    it(`is refused while a device that decides ${when}, and an override still goes out in time`, async () => {
      const bench = await Bench.start();
      await bench.open('In 2');
      bench.rig.answer = (unit, pdu) => (unit === 5 ? undefined : bench.rig.simulator.answer(unit, pdu));
      await bench.wait(wait);
      assert.equal(await bench.close('In 2'), 'unknownPosition');
      assert.match(bench.error.message, /earthing switch of Mill/);
      assert.equal(await bench.close('Pumps'), 'accepted');
      assert.equal(await bench.close('In 1'), 'accepted');
      assert.equal(await bench.close('In 2', OVERRIDE), 'accepted');
    });
  }

  it('lets only one of two closes at once pass, whichever comes first and however soon', async () => {
    for (const names of [
      ['In 2', 'Coupler'],
      ['Coupler', 'In 2'],
    ]) {
      for (let gap = 0; gap < 300; gap += 57) {
        const bench = await Bench.start();
        await bench.open('In 2');
        const first = bench.attempt(names[0], 'breakerClose');
        await bench.wait(gap);
        const outcomes = await bench.rig.run(Promise.all([first, bench.attempt(names[1], 'breakerClose')]));
        assert.deepEqual(outcomes.sort(), ['accepted', 'parallel'], `${names} ${gap}`);
      }
    }
  });

  it('does not let two overridden closes at once bring a supply to an earth', async () => {
    const bench = await Bench.start();
    for (const name of ['In 1', 'In 2']) await bench.open(name);
    bench.module.set({ 'inputs.di4': true });
    await bench.wait(2500);
    const both = ['In 1', 'Coupler'].map((name) => bench.attempt(name, 'breakerClose', OVERRIDE));
    assert.deepEqual((await bench.rig.run(Promise.all(both))).sort(), ['accepted', 'earthed']);
  });

  it('counts a breaker as closed only while it may still follow', async () => {
    const bench = await Bench.start();
    await bench.open('In 2');
    assert.equal(await bench.close('Coupler'), 'accepted');
    await bench.open('Coupler');
    bench.relays['In 2'].simulated.configure({ breaker: 'stuck' });
    assert.equal(await bench.close('In 2'), 'NOT_CONFIRMED');
    assert.equal(await bench.close('Coupler'), 'accepted');
  });

  it('holds for an output that has just been set to close, and for a table laid over the relay', async () => {
    const bench = await Bench.start(RARELY);
    await bench.open('Pumps');
    await bench.rig.run(bench.station.tagging.tag({ bay: 'Pumps', text: 'Work' }));
    changeAtPanel(bench.relays.Pumps.simulated, {
      relays: { kl1: { action: 'breakerClose', remoteControl: true } },
    });
    assert.equal(await bench.rig.run(bench.attempt('Pumps', 'kl1', OVERRIDE)), 'tagged');

    const table = 'name,address,registers,access\ngo,0x300A,coil,RW\nword,0x300A,holding,RW';
    const device = openDevice(bench.rig.bus, tableModel({ table, addressing: 'wire' }), { unit: 4 });
    const raw = new Commander(device, { control: 'direct', allowWrite: true }, bench.station.gate);
    const refused = (work, test) => assert.rejects(bench.rig.run(work), test);
    await refused(raw.control({ target: 'go', value: true }), {
      cause: { interlock: 'tagged', sent: false },
    });
    await refused(raw.writeSettings({ word: 1 }), { code: 'NOT_ALLOWED' });
    await refused(raw.call('writeRegisters', { address: 0x300a, values: 1 }), { code: 'NOT_ALLOWED' });
    assert.deepEqual(bench.written, [4]);
  });

  it('holds for settings that would make an output close it at once, and for no others', async () => {
    const bench = await Bench.start();
    const { commander, simulated } = bench.relays.Pumps;
    const write = (kl3) => bench.rig.run(commander.writeSettings({ relays: { kl3 } }, OVERRIDE));
    await bench.open('Pumps');
    await bench.rig.run(bench.station.tagging.tag({ bay: 'Pumps', text: 'Work' }));
    await write({ action: 'breakerClose', signals: ['autoreclose'] });
    simulated.set({ 'breaker.wornOut': true });
    const tagged = { code: 'NOT_ALLOWED', cause: { interlock: 'tagged' } };
    await assert.rejects(write({ signals: ['breakerWornOut'] }), tagged);
    const raw = commander.call('writeRegisters', { address: 0x00b4, values: 0x8000 }, OVERRIDE);
    await assert.rejects(bench.rig.run(raw), tagged);
    await write({ action: 'breakerOpen' });
    simulated.set({ 'relays.kl3': true });
    await assert.rejects(write({ action: 'breakerClose' }), tagged);
  });

  it('is refused by a bad sheet, which stops no opening and loses no interlock', async () => {
    const bench = await Bench.start({
      sheet: `${SHEET.replace('Pumps,,', 'Pumps,fedder,')}\nSpare,,1,,rs80/4`,
    });
    assert.deepEqual(
      bench.station.problems.map(({ line, column }) => [line, column]),
      [
        [5, 'kind'],
        [8, 'relay'],
      ],
    );
    for (const name of ['Pumps', 'Mill']) assert.equal(await bench.open(name), 'accepted');
    assert.equal(await bench.close('Mill'), 'unknownPosition');
    assert.equal(await bench.close('Mill', OVERRIDE), 'accepted');
    bench.module.set({ 'inputs.di3': true });
    await bench.wait(2500);
    assert.equal(await bench.close('Pumps', OVERRIDE), 'earthed');
  });

  it('is refused onto the earth or the tag of a bay whose relay is not found, if it may be that one', async () => {
    const bench = await Bench.start({ sheet: SHEET.replace('rs80/4', 'rs80/44') });
    await bench.open('Pumps');
    await bench.rig.run(bench.station.tagging.tag({ bay: 'Pumps', text: 'Work' }));
    assert.equal(await bench.close('Pumps', OVERRIDE), 'tagged');
    bench.module.set({ 'inputs.di3': true });
    await bench.wait(2500);
    assert.equal(await bench.close('Pumps', OVERRIDE), 'earthed');
    assert.equal(await bench.close('Mill', OVERRIDE), 'accepted');
  });

  it('gives way to a command to open while it reads', async () => {
    const bench = await Bench.start();
    bench.other.answer = () => undefined;
    const closing = bench.attempt('Pumps', 'breakerClose', OVERRIDE);
    await bench.wait(200);
    const began = bench.rig.clock.now();
    assert.equal(await bench.open('Pumps'), 'accepted');
    assert.ok(bench.rig.clock.now() - began < 500);
    assert.equal(await closing, 'NOT_ALLOWED');
    assert.deepEqual(bench.written, [4]);
  });

  it('gives way to outputs that open, which do not give way to each other', async () => {
    const bench = await Bench.start();
    changeAtPanel(bench.relays.Pumps.simulated, {
      relays: { kl2: { action: 'breakerOpen', remoteControl: true }, deshunt: { remoteControl: true } },
    });
    await bench.rig.run(bench.relays.Pumps.commander.writeSettings({ relays: { kl2: { pulseTime: 0.33 } } }));
    await bench.wait(1000);
    bench.other.answer = () => undefined;
    const closing = bench.attempt('Pumps', 'breakerClose', OVERRIDE);
    await bench.wait(200);
    const began = bench.rig.clock.now();
    const opening = ['kl2', 'deshunt'].map((target) => bench.attempt('Pumps', target));
    assert.deepEqual(await bench.rig.run(Promise.all(opening)), ['accepted', 'accepted']);
    assert.ok(bench.rig.clock.now() - began < 500);
    assert.equal(await closing, 'NOT_ALLOWED');
  });
});

describe('a tag', () => {
  const tag = (bench, user = 'day shift') =>
    bench.rig.run(bench.station.tagging.tag({ bay: 'Pumps', text: 'Cable work' }, { user }));
  const untag = (bench, bay = 'Pumps', message = {}) =>
    bench.rig.run(bench.station.tagging.untag({ bay }, message));

  it('has its text, user and time, is audited, and stops a close but no opening', async () => {
    const bench = await Bench.start();
    await tag(bench);
    const placed = { text: 'Cable work', user: 'day shift', time: '2026-03-05T14:07:10.620+02:00' };
    assert.deepEqual(bench.station.state.bays.Pumps.tag, placed);
    assert.equal(await bench.open('Pumps'), 'accepted');
    assert.equal(await bench.close('Pumps', OVERRIDE), 'tagged');
    await assert.rejects(tag(bench, 'night shift'), { code: 'NOT_ALLOWED' });
    await assert.rejects(untag(bench, 'Pump'), /no bay "Pump"\. The nearest is "Pumps"/);
    await assert.rejects(untag(bench, 'Pumps', { dryRun: true }), { code: 'BAD_INPUT' });
    await untag(bench, 'Pumps', { user: 'night shift' });
    assert.equal(await bench.close('Pumps'), 'accepted');
    const audits = bench.events.filter(
      ({ point, value }) => point.startsWith('audit.') && value === 'accepted',
    );
    assert.deepEqual(
      audits.map(({ point, user, detail }) => [point, user, detail]),
      [
        ['audit.tag', 'day shift', { bay: 'Pumps', text: 'Cable work' }],
        ['audit.untag', 'night shift', { bay: 'Pumps', tag: placed }],
      ],
    );
  });

  it('is stored before it is answered, and stays on its breaker whatever becomes of the sheet', async () => {
    const bench = await Bench.start();
    await tag(bench);
    assert.equal((await bench.store.load()).data.tags[0].text, 'Cable work');
    await bench.restart({ sheet: 'garbage' });
    assert.equal(await bench.close('Pumps', OVERRIDE), 'tagged');
    await bench.restart({ sheet: SHEET.replace('Pumps', 'Pump house') });
    assert.equal(bench.station.state.bays['Pump house'].tag.text, 'Cable work');
    await untag(bench, 'Pump house');
    assert.equal(await bench.close('Pumps'), 'accepted');
  });

  it('is on both bays when its name has gone to the bay of another relay', async () => {
    const bench = await Bench.start();
    await tag(bench);
    await bench.restart({ sheet: SHEET.replace('Pumps', 'Spare').replace('Mill', 'Pumps') });
    for (const name of ['Pumps', 'Mill']) assert.equal(await bench.close(name, OVERRIDE), 'tagged');
    await untag(bench, 'Spare');
    assert.deepEqual([await bench.close('Pumps'), await bench.close('Mill')], ['accepted', 'tagged']);
  });

  it('holds while the disk fails, whether it is placed or removed', async () => {
    const store = new MemoryStore();
    const bench = await Bench.start({ store });
    store.save = () => Promise.reject(new SubstationError('STORAGE', 'The disk is full.'));
    await assert.rejects(tag(bench), { code: 'STORAGE' });
    await assert.rejects(untag(bench), { code: 'STORAGE' });
    assert.equal(await bench.close('Pumps'), 'tagged');
    delete store.save;
    await bench.wait(6000);
    assert.equal((await store.load()).data.tags.length, 1);
  });

  it('is put on every bay when the stored ones cannot be read', async () => {
    const store = new MemoryStore();
    store.load = async () => ({ problem: new SubstationError('STORAGE', 'The file is damaged.') });
    const bench = await Bench.start({ store });
    assert.equal(await bench.close('Mill', OVERRIDE), 'tagged');
    await untag(bench, 'Mill');
    assert.equal(await bench.close('Mill'), 'accepted');
  });
});

describe('a selection in a station', () => {
  it('belongs to its user and its page, but holds up no wire that opens', async () => {
    const bench = await Bench.start({ control: 'select' });
    const { commander } = bench.relays.Pumps;
    const [first, second] = [{ user: 'first' }, { user: 'second' }];
    const codeOf = (work) =>
      bench.rig.run(work).then(
        () => 'accepted',
        ({ code }) => code,
      );
    await commander.select(CLOSE, first);
    for (const other of [second, {}]) {
      assert.equal(await codeOf(commander.control(CLOSE, other)), 'NOT_SELECTED');
      assert.equal(await codeOf(commander.select(CLOSE, other)), 'NOT_ALLOWED');
      await commander.cancel(other);
    }
    assert.equal(await codeOf(commander.control(CLOSE, first)), 'accepted');

    await commander.select(CLOSE, first, { id: 'page' });
    assert.equal(await codeOf(commander.control(CLOSE, first)), 'NOT_SELECTED');
    assert.equal(await codeOf(commander.control(CLOSE, second, { id: 'page' })), 'NOT_SELECTED');
    await commander.select({ target: 'breakerOpen', value: true }, second);
    assert.equal(await bench.open('Pumps', second), 'accepted');

    const open = { target: 'breakerOpen', value: true };
    for (const page of [{ id: 'page' }, undefined]) {
      await commander.select(open, first, page);
      await commander.select(open, second);
      assert.equal(await bench.open('Pumps', second), 'accepted');
    }
  });
});
