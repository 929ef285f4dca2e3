const assert = require('node:assert/strict');
const { readJournal } = require('#src/index');
const { Bench, covers } = require('./fault-bench');

describe('the fault archive at a centre', () => {
  let bench, feeder;
  beforeEach(async () => {
    bench = new Bench();
    feeder = bench.feeder();
    bench.open({ follows: false });
    feeder.start();
    await bench.pass(2000);
  });

  it('keeps each trip once from events and records, in any order, and passes over the rest', async () => {
    await feeder.trip({ reclose: 'fails' }, 15_000);
    const payload = await bench.clock.run(readJournal(feeder.device, 'faults'));
    const spoilt = [{ id: payload[0].id.replace(/.{4}$/, 'abcd'), code: 1 }];
    bench.forward([
      { topic: 'rs80/1', payload: spoilt },
      { topic: 'rs80/1', payload: payload.slice(-1) },
    ]);
    bench.forward([...feeder.messages, { topic: 'rs80/1', payload }, ...feeder.messages]);
    assert.deepEqual(await bench.waveforms(), [false, false]);
    const { records, html, svg, comtrade } = await bench.archive.fault(payload[0].id, 'en-US');
    assert.deepEqual([records.length, svg, comtrade], [payload.length, null, null]);
    assert.match(html, /holds no waveform/);
  });

  it('lists the newest trips where there are too many', async () => {
    for (let trips = 0; trips < 3; trips++) await feeder.trip();
    bench.forward(feeder.messages);
    const ids = (await bench.list()).map(({ id }) => id);
    const rows = bench.database.store.trips({ from: 0, to: 4e12 }, null, 2);
    assert.deepEqual(
      rows.map(([id]) => id),
      ids.slice(1),
    );
  });

  it('says that an event is stored only once it is', async () => {
    await feeder.trip();
    bench.database.failing = ['write'];
    bench.forward(feeder.messages);
    const stored = bench.archive.untilStored();
    await bench.pass(5000);
    assert.equal(await Promise.race([stored, 'not yet']), 'not yet');
    bench.database.failing = [];
    assert.equal(await bench.clock.run(stored), true);
    assert.equal((await bench.list()).length, 1);
  });

  it('keeps no sender waiting where SQLite does not load', async () => {
    await feeder.trip();
    Object.assign(bench.database, { failing: ['write'], lacksBinding: true });
    bench.forward(feeder.messages);
    assert.equal(await bench.clock.run(bench.archive.untilStored()), true);
    assert.equal(bench.archive.problem.code, 'STORAGE');
  });

  for (const hearsEvents of [true, false]) {
    it(`is ${hearsEvents ? '' : 'not '}complete ${hearsEvents ? 'with' : 'without'} the events`, async () => {
      const quiet = bench.clock.epoch() - 1500;
      await feeder.trip();
      const tripped = bench.clock.epoch() - 2000;
      bench.forward(feeder.messages.filter(({ payload }) => hearsEvents || !payload.point));
      const complete = await bench.complete('north/rs80/1');
      assert.deepEqual([covers(complete, quiet), covers(complete, tripped)], [true, hearsEvents]);
    });
  }
});
