const assert = require('node:assert/strict');
const { faultReport, readFault } = require('#src/index');
const { oscillogram } = require('../support/literal-relay');
const { Rig } = require('../support/rig');
const { CODES, recording, relayWith, short, trip } = require('./faults');
const { lacking } = require('./support');

const { operated, failed, succeeded, earthFault1, overcurrent2 } = CODES;
const earth = (seconds) => trip(seconds, earthFault1);

describe('the trip that a report is about', () => {
  // For each record, by its place in the journal: the trip of its report, and the records that the report lists.
  for (const [scenario, records, wanted] of [
    ['an earth fault 8 s after a reclosure', [trip(0), short(2, operated), earth(10)], '0:01 0:01 2:2'],
    [
      'faults that go on after a reclosure with no outcome',
      [trip(0), short(2, operated), earth(10), trip(70), trip(130)],
      '0:01 0:01 2:2 3:3 4:4',
    ],
    [
      'a failed reclosure, and a trip soon after it',
      [trip(0), short(2, operated), trip(2.4), short(2.45, failed), trip(2.9)],
      '0:0123 0:0123 2:0123 2:0123 4:4',
    ],
    [
      'a new fault that fails the reclosure',
      [trip(0), short(2, operated), earth(10), short(10.05, failed)],
      '0:01 0:01 2:23 2:23',
    ],
    [
      'a fault between a reclosure and its success',
      [trip(0), short(2, operated), earth(10), short(32, succeeded)],
      '0:013 0:013 2:2 0:013',
    ],
    [
      'a trip just after a success',
      [trip(0), short(2, operated), short(32, succeeded), trip(32.3)],
      '0:012 0:012 0:012 3:3',
    ],
    ['two stages on one fault', [trip(0), trip(1.2, overcurrent2, 150)], '0:01 1:01'],
    ['a trip during load shedding', [short(0, 33), trip(600), short(620, 24)], '0:02 1:1 0:02'],
    ['a clock that was set back', [trip(100), trip(0), short(102, operated)], '0:0 1:1 2:2'],
  ]) {
    it(`is the one asked for, and by default the newest, with ${scenario}`, async () => {
      const { read, ids } = relayWith(records);
      const all = await ids();
      const [found, trips] = [[], []];
      for (const id of all) {
        const { main, steps } = await read({ id, waveform: false });
        found.push(`${all.indexOf(main.id)}:${steps.map((step) => all.indexOf(step.id)).join('')}`);
        if (main.id === id && main.isTrip) trips.push(id);
      }
      assert.equal(found.join(' '), wanted);
      assert.equal((await read()).main.id, trips.at(-1));
    });
  }
});

describe('the waveform of a report', () => {
  it('is that of its own trip', async () => {
    const records = [trip(0), short(2, operated), trip(2.4), short(2.45, failed), earth(10)];
    const { read, ids } = relayWith(
      records,
      [0, 2.4, 10].map((seconds) => recording(seconds)),
    );
    for (const id of [undefined, ...(await ids())]) {
      const { main, waveform } = await read({ id });
      assert.equal(waveform.header.time, main.time);
    }
  });

  it('is not that of the trip just before', async () => {
    const { waveform } = await relayWith([trip(0), trip(0.4)], [recording(0)]).read();
    assert.match(waveform.missing['en-US'], /no waveform of this fault\.$/);
  });

  it('is said to be overwritten where only later ones are left', async () => {
    const { read, ids } = relayWith([trip(0), trip(60)], [recording(60)]);
    assert.match(faultReport(await read({ id: (await ids())[0] })).html, /may have overwritten it/);
  });

  it('gives the times of the second trip in it, and says where that is', async () => {
    const twice = oscillogram(0, 1400, (index) => {
      const [at, end] = index < 720 ? [index, 300] : [index - 720, 360];
      const current = at >= 120 && at < end ? Math.round(2600 * Math.sin((Math.PI * (at - 117)) / 12)) : 0;
      const signals = [132, 240].map((from) => Number(at >= from && at < end + 20));
      return [current, -current, 0, 0, 0, 0, 0, ...signals];
    });
    const { read, ids } = relayWith([trip(0, 1, 9), trip(0.6, 1, 9)], [twice]);
    const [first, second] = [faultReport(await read({ id: (await ids())[0] })), faultReport(await read())];
    assert.deepEqual(lacking(first, ['The fault lasted | 150 ms']), []);
    assert.deepEqual(lacking(second, ['The fault lasted | 200 ms']), []);
    assert.match(second.html, /this trip is at t = 600\sms/);
  });

  it('is waited for while the relay still records it', async () => {
    const rig = new Rig({ transport: 'tcp', host: 'gateway.example' });
    const { device, simulated } = rig.simulate('rs80');
    simulated.fault({ stage: 'instantaneous1' });
    await rig.clock.advance(110);
    const { main, waveform } = await rig.run(readFault(device));
    assert.equal(waveform.header?.time, main.time);
  });

  for (const seconds of [10, -10, -3600]) {
    it(`is waited for also where the relay’s clock is ${seconds} s off`, async () => {
      const rig = new Rig({ transport: 'tcp', host: 'gateway.example' });
      const { device, simulated } = rig.simulate('rs80');
      simulated.setClock(simulated.wallTimeAt(simulated.now + 1000 * seconds));
      simulated.fault({ stage: 'instantaneous1' });
      await rig.clock.advance(110);
      const { main, waveform } = await rig.run(readFault(device));
      assert.equal(waveform.header?.time, main.time);
    });
  }
});

describe('the file of a fault report', () => {
  it('is not replaced by a later report of that trip without the waveform', async () => {
    const { read } = relayWith([trip(0)], [recording(0)]);
    const [full, bare] = [await read(), await read({ waveform: false })].map((fault) => faultReport(fault));
    assert.notEqual(full.filename, bare.filename);
  });
});

describe('a Russian fault report', () => {
  it('has words for every relay, and for a code that the manual does not list', async () => {
    const allOn = trip(0).map((byte, at) => (at === short(0, 1).length - 1 ? 0x9f : byte));
    const { read, ids } = relayWith([allOn, short(60, 77)]);
    const reports = [await read(), await read({ id: (await ids())[1] })].map((fault) =>
      faultReport(fault, 'ru'),
    );
    const signals = 'Активные входы и реле | DI1, KL1, KL2, KL3, KL4, KL5, Дешунтирование';
    assert.deepEqual(lacking(reports[0], [signals]), []);
    assert.doesNotMatch(reports[1].html.split('<body>')[1].replace(/<[^>]*>/g, ' '), /[a-z]{2}/);
  });

  it('says «пуск» only of the pickup', async () => {
    const { html } = faultReport(await relayWith([trip(0)], [recording(0)]).read(), 'ru');
    assert.deepEqual(html.match(/[^<>]*пуск[^<>]*/gi), [
      'От начала аварии до пуска',
      'От пуска до срабатывания',
      'МТЗ1 пуск',
    ]);
  });
});
