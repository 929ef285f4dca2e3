const assert = require('node:assert/strict');
const { linkToPolls, Poller } = require('#src/index');
const { Bench } = require('./bench');

describe('the automatic clock on a host that starts in 1970', () => {
  it('writes nothing, says so once, and sets the clock as soon as the host has the time', async () => {
    const bench = new Bench('rs80', { maxClockDrift: 5 });
    const epoch = bench.clock.epoch.bind(bench.clock);
    const start = epoch();
    bench.clock.epoch = () => epoch() - start;
    const failures = [];
    bench.commander.failures.listen((error) => failures.push(error));
    linkToPolls(bench.commander, new Poller(bench.device, { interval: 10_000 }));
    await bench.clock.advance(21 * 60_000);
    assert.deepEqual([bench.writes, failures.length], [[], 1]);
    bench.clock.epoch = epoch;
    await bench.clock.advance(25_000);
    assert.match(bench.writes.join(), /^10 00 28 00 04 08 1A 03 [^,]*$/);
  });
});
