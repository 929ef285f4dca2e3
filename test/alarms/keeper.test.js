const assert = require('node:assert/strict');
const { AlarmKeeper } = require('#src/alarms/keeper');
const { MemoryStore } = require('#src/storage/store');
const { Desk, TRIP, TRIP_ID } = require('../support/alarm-desk');

describe('a stored alarm list', () => {
  let desk;
  beforeEach(() => (desk = new Desk()));

  it('is the same after a restart, but that what stood is stale until a device speaks', async () => {
    for (const point of [TRIP, 'over', 'seen', 'shelved']) desk.event(point, true);
    desk.event('over', false);
    desk.operator.acknowledge('rs80/1/seen');
    desk.operator.shelve({ id: 'rs80/1/shelved', duration: 600 });
    const fields = ['id', 'time', 'name', 'state', 'count', 'firstOut', 'shelvedUntil'];
    const before = desk.column(...fields);
    desk = desk.restart();
    await desk.clock.advance(590_000);
    assert.deepEqual(desk.column(...fields), before);
    assert.deepEqual([desk.column('stale'), desk.manager.counts.horn], [[true, false, true, true], true]);

    desk.event('seen', true);
    await desk.state({ trip: { overcurrent1: false } });
    await desk.clock.advance(11_000);
    assert.deepEqual(desk.column('point', 'state', 'stale', 'count'), [
      ['shelved', 'unacknowledged', true, 1],
      [TRIP, 'cleared', false, 1],
      ['over', 'cleared', false, 1],
      ['seen', 'acknowledged', false, 1],
    ]);
  });

  describe('is written', () => {
    let store, keeper, writes, problems, isDiskFull;
    beforeEach(async () => {
      [store, writes, problems, isDiskFull] = [new MemoryStore(), 0, [], false];
      const save = (data) => (writes++, isDiskFull ? Promise.reject(new Error('full')) : store.save(data));
      keeper = new AlarmKeeper(desk.manager, { load: () => store.load(), save }, desk.clock);
      keeper.problems.listen((problem) => problems.push(problem));
      await keeper.restored;
    });
    const stored = async () => (await store.load()).data.sources.flatMap(({ alarms }) => alarms);

    it('at once for one alarm, once a second in a flood, and at the end', async () => {
      desk.event(TRIP, true);
      await desk.clock.advance(1);
      assert.equal((await stored()).length, 1);
      for (let count = 0; count < 500; count++) {
        desk.event(`point${count}`, true);
        await desk.clock.advance(5);
      }
      assert.equal(writes, 3);
      await keeper.close();
      assert.deepEqual([(await stored()).length, desk.clock.pendingTimers], [501, 0]);
    });

    it('never for states that change nothing', async () => {
      for (let count = 0; count < 50; count++) await desk.state({ trip: { overcurrent1: false } });
      await keeper.close();
      assert.equal(writes, 0);
    });

    it('as soon as a failing disk works again, with one complaint', async () => {
      isDiskFull = true;
      desk.event(TRIP, true);
      await desk.clock.advance(10_000);
      assert.deepEqual([problems.length, desk.column('id')], [1, [TRIP_ID]]);
      isDiskFull = false;
      await desk.clock.advance(1000);
      assert.equal((await stored()).length, 1);
    });
  });
});
