const assert = require('node:assert/strict');
const { downloadOscillogram, faultReport, readFault, readJournal } = require('#src/index');
const { sleep } = require('#src/support/clock');
const { ALWAYS, Bench, covers, DAY, MemoryDatabase } = require('./fault-bench');

const isJournal = ({ pdu }) => pdu[0] === 0x20;

describe('the fault archive', () => {
  let bench, feeder;
  const begin = async (options) => {
    bench.open();
    feeder.start(options);
    await bench.pass(2000);
  };
  beforeEach(() => {
    bench = new Bench();
    feeder = bench.feeder();
  });

  it('keeps a trip, a failed reclosure and the second trip as two rows of one fault', async () => {
    await begin();
    await feeder.trip({ reclose: 'fails' }, 15_000);
    const journal = await bench.clock.run(readJournal(feeder.device, 'faults'));
    const trips = journal.filter(({ type }) => type === 'instantaneous1');
    assert.deepEqual(
      await bench.list(),
      trips.map((record) => ({
        id: record.id,
        device: 'rs80/1',
        time: record.time,
        record,
        hasWaveform: true,
      })),
    );
    assert.deepEqual((await bench.archive.fault(trips[0].id, 'en-US')).records, journal);
    const { incidents } = await bench.archive.tripsOf(ALWAYS);
    const times = trips.map(({ id, time }) => ({ id, time: Date.parse(time) }));
    assert.deepEqual([times.length, incidents], [2, [{ device: 'rs80/1', trips: times, reclosedAt: null }]]);
  });

  it('adds the outcome of a reclosure that comes after a restart', async () => {
    await begin();
    await feeder.trip({ reclose: 'succeeds' }, 1500);
    await feeder.stop();
    await bench.close();
    await bench.pass(130_000);
    await begin();
    const { records } = await bench.archive.fault((await bench.list())[0].id, 'en-US');
    assert.deepEqual(
      records.map(({ type }) => type),
      ['instantaneous1', 'autoreclose1Operated', 'autoreclose1Succeeded'],
    );
    assert.equal((await bench.archive.tripsOf(ALWAYS)).incidents[0].reclosedAt, Date.parse(records[1].time));
  });

  it('reports the first of five trips with its waveform, also once the relay is silent or gone', async () => {
    await begin();
    for (let trips = 0; trips < 5; trips++) await feeder.trip({}, 2000);
    await bench.pass(2000);
    assert.deepEqual(await bench.waveforms(), [true, true, true, true, true]);
    const [{ id, time }] = await bench.list();
    const report = async () => faultReport(await bench.clock.run(readFault(feeder.device, { id })));
    assert.equal((await report()).hasWaveform, true);
    feeder.rig.answer = () => undefined;
    assert.deepEqual([(await report()).time, (await report()).hasWaveform], [time, true]);
    await feeder.stop();
    const { html, svg, comtrade } = await bench.archive.fault(id, 'ru');
    assert.match(html, /Протокол аварии.*<svg/s);
    assert.match(svg, /^<svg/);
    assert.match(comtrade.cfg.toString(), /^1200,\d+/m);
    await assert.rejects(bench.archive.fault('other', 'en-US'), { code: 'BAD_INPUT' });
  });

  it('fetches what came before it ran, the recording that would be overwritten first', async () => {
    const other = bench.feeder('rs80/2', { unit: 2 });
    for (const relay of [other, feeder, feeder, feeder, feeder]) await relay.trip();
    feeder.start();
    other.start();
    await bench.pass(2000);
    bench.open();
    await bench.pass(6000);
    assert.deepEqual(await bench.waveforms(), [true, false, true, true, true]);
    const frames = [...feeder.frames, ...other.frames].sort((a, b) => a.at - b.at);
    const order = frames
      .map(({ unit, pdu }) => `${unit}/${pdu[2]}`)
      .filter((one, at, all) => one !== all[at - 1]);
    assert.deepEqual([order.length, order.filter((one) => one !== '2/1')], [4, ['1/3', '1/2', '1/1']]);
  });

  it('reads no journal itself, and asks nothing of a quiet line', async () => {
    const requests = async (hasArchive) => {
      bench = new Bench();
      feeder = bench.feeder().start();
      if (hasArchive) bench.open();
      await bench.pass(2000);
      await feeder.trip({}, 6000);
      const before = bench.rig.requests.length;
      await bench.pass(40_000);
      return [bench.rig.requests.filter(isJournal).length, bench.rig.requests.length - before];
    };
    assert.deepEqual(await requests(true), await requests(false));
  });

  it('reads a waveform once for two histories and all who ask, and none if told so', async () => {
    await begin({ waveforms: false });
    await feeder.trip();
    assert.deepEqual([await bench.waveforms(), feeder.frames], [[false], []]);
    await feeder.stop();
    bench.open({ database: new MemoryDatabase() });
    feeder.start();
    const cancelling = new AbortController();
    const { signal } = cancelling;
    const onProgress = ({ received }) => received > 100 && cancelling.abort();
    const asked = Promise.allSettled([
      downloadOscillogram(feeder.device, 1, { signal, onProgress }),
      downloadOscillogram(feeder.device, 1),
      readFault(feeder.device),
    ]);
    const [cancelled, { value }, fault] = await bench.clock.run(asked);
    await bench.pass(3000);
    assert.deepEqual([cancelled.reason.code, fault.value.waveform], ['CLOSED', value]);
    assert.deepEqual(await bench.clock.run(downloadOscillogram(feeder.device, 1)), value);
    for (const archive of bench.followers) assert.equal((await archive.list({}))[0].hasWaveform, true);
    assert.equal(feeder.frames.length, Math.ceil(value.header.sampleCount / 13));
  });

  it('gives its waveform to a download after a restart', async () => {
    await begin();
    await feeder.trip();
    await feeder.stop();
    const { simulator } = bench.rig;
    feeder.rig = Object.assign(bench.line(), { simulator });
    feeder.start();
    await bench.pass(3000);
    const { header } = await bench.clock.run(downloadOscillogram(feeder.device, 1));
    assert.deepEqual([header.time, feeder.frames], [(await bench.list())[0].time, []]);
  });

  it('goes on with a download after an outage', async () => {
    await begin();
    const { answer } = bench.rig;
    bench.rig.answer = (unit, pdu) => (feeder.frames.length < 20 ? answer(unit, pdu) : undefined);
    await feeder.trip({}, 30_000);
    const before = feeder.frames.length;
    bench.rig.answer = answer;
    await bench.pass(15_000);
    assert.deepEqual(await bench.waveforms(), [true]);
    assert.equal(feeder.frames[before].pdu.readUInt16BE(3), 19 * 13);
  });

  it('gets the waveforms of five trips that follow each other faster than a slow line reads one', async () => {
    bench.rig.deliver = (reply) => bench.rig.emit(reply, 1.15 * reply.length);
    await begin();
    for (let trips = 0; trips < 5; trips++) await feeder.trip({}, 10_000);
    await bench.pass(60_000);
    assert.deepEqual(await bench.waveforms(), [true, true, true, true, true]);
  });

  it('lets a trip’s record go before the waveform of the trip before it', async () => {
    bench.rig.deliver = (reply) => bench.rig.emit(reply, 1.15 * reply.length + 15);
    await begin();
    await bench.pass(10_000);
    await feeder.trip({}, 8000);
    const frames = feeder.frames.length;
    await feeder.trip({}, 1700);
    const records = feeder.messages.filter(({ payload }) => payload.record);
    assert.deepEqual([records.length, feeder.frames.length > frames], [2, true]);
  });

  it('tells apart two relays that are alike, and follows one that gets another topic', async () => {
    const twin = bench.feeder('rs80/1@b', { rig: bench.line() }).start();
    await begin();
    twin.simulated.fault({ stage: 'instantaneous1' });
    await feeder.trip();
    const rows = await bench.list();
    assert.deepEqual(rows[0].record, rows[1].record);
    for (const { id, device } of rows) assert.equal((await bench.archive.fault(id, 'ru')).device, device);
    await feeder.stop();
    feeder.id = 'cell/7';
    feeder.start();
    await bench.pass(3000);
    const renamed = rows.map((row) => (row.device === 'rs80/1' ? { ...row, device: 'cell/7' } : row));
    assert.deepEqual(await bench.list(), renamed);
    assert.equal((await bench.list({}, 'cell/7')).length, 1);
  });

  it('writes again after a failure, and fills a file that replaces a damaged one', async () => {
    await begin();
    for (const method of ['write', 'writeRecording']) {
      bench.database.failing = [method];
      await feeder.trip();
      assert.equal(bench.archive.problem.code, 'STORAGE');
      bench.database.failing = [];
      await bench.pass(15_000);
      assert.equal(bench.archive.problem, undefined);
    }
    const rows = await bench.list();
    assert.deepEqual(await bench.waveforms(), [true, true]);
    bench.database.empty();
    await bench.pass(3000);
    assert.deepEqual(await bench.list(), rows);
  });

  it('drops the oldest waveforms for room, and records only for their age', async () => {
    await begin();
    for (let trips = 0; trips < 3; trips++) await feeder.trip({ current: 40 + trips });
    bench.limits.bytes = bench.database.sql.bytes;
    await feeder.trip();
    const kept = await bench.waveforms();
    assert.deepEqual([kept[0], kept.at(-1), kept.toSorted()], [false, true, kept]);
    await feeder.stop();
    bench.limits.days = 1;
    await bench.pass(DAY + 1000);
    const frames = feeder.frames.length;
    feeder.start();
    await bench.pass(3000);
    assert.deepEqual([await bench.list(), feeder.frames.length], [[], frames]);
  });

  for (const [whose, error] of [
    ['relay', -3650 * DAY],
    ['relay', 3_600_000],
    ['host', -3650 * DAY],
    ['host', 1000 * DAY],
  ]) {
    it(`neither purges nor hides a trip while the ${whose}’s clock is ${error} ms off`, async () => {
      const { simulated } = feeder;
      const from = bench.clock.epoch();
      await begin();
      await feeder.trip();
      if (whose === 'host') bench.clock.error = error;
      else simulated.setClock(simulated.wallTimeAt(simulated.now + error));
      await bench.pass(2000);
      await feeder.trip();
      bench.clock.error = 0;
      await bench.pass(2000);
      const period = { from, to: bench.clock.epoch() };
      assert.deepEqual(await bench.waveforms(), [true, true]);
      assert.equal((await bench.list(period)).length, 2);
      const { incidents, complete } = await bench.archive.tripsOf(period);
      assert.deepEqual(
        incidents.map(({ trips }) => Math.round((trips[0].time - from) / 2000)),
        [1, 4],
      );
      assert.ok(covers(complete['rs80/1'], from + 10_000));
    });
  }

  it('is complete across a stop, but not before it began or where the journal has run over', async () => {
    const before = bench.clock.epoch() - 1000;
    await begin({ waveforms: false });
    const stopFor = async (trips) => {
      await feeder.stop();
      await bench.pass(10_000);
      const time = bench.clock.epoch() - 5000;
      for (let count = 0; count < trips; count++) await feeder.trip({ stage: 'external' }, 2000);
      feeder.start({ waveforms: false });
      await bench.pass(10_000);
      return time;
    };
    const times = [before, await stopFor(1), await stopFor(110), bench.clock.epoch() - 2000];
    const complete = await bench.complete();
    assert.deepEqual(
      times.map((time) => covers(complete, time)),
      [false, true, false, true],
    );
    assert.equal((await bench.list()).length, 101);
  });

  it('keeps a trip whose record cannot be read, until the record comes', async () => {
    await begin();
    const { answer } = bench.rig;
    bench.rig.answer = (unit, pdu) => (isJournal({ pdu }) ? Buffer.of(0xa0, 1) : answer(unit, pdu));
    await feeder.trip();
    const tell = () => feeder.messages.forEach((message) => bench.take('rs80/1', message));
    tell();
    const [unread, ...others] = await bench.list();
    assert.deepEqual([unread.time, unread.record.type, others], [null, 'instantaneous1', []]);
    assert.match((await bench.archive.fault(unread.id, 'en-US')).html, /Instantaneous/);
    bench.rig.answer = answer;
    await bench.pass(15_000);
    tell();
    assert.deepEqual(await bench.waveforms(), [true]);
  });

  it('stores a trip before a slow relay has told its names, and adds them', async () => {
    await begin({ waveforms: false });
    const { model } = feeder.device;
    const slow = (...args) => sleep(bench.clock, 10_000).then(() => model.identify(...args));
    feeder.device.model = { ...model, identify: slow };
    await feeder.trip();
    const [{ id }] = await bench.list();
    const { feeder: name } = await bench.clock.run(
      model.identify(feeder.device.access({ priority: 'bulk' }), feeder.device.newImage()),
    );
    const isNamed = async () => (await bench.archive.fault(id, 'ru')).html.includes(name);
    assert.equal(await isNamed(), false);
    await bench.pass(10_000);
    assert.equal(await isNamed(), true);
  });
});
