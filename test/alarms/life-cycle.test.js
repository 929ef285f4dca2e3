const assert = require('node:assert/strict');
const { Desk, RELAY, TRIP, TRIP_ID } = require('../support/alarm-desk');

describe('the life of an alarm', () => {
  let desk;
  beforeEach(() => (desk = new Desk()));

  it('begins as a flat row, with the horn on', () => {
    desk.event(TRIP, true, { label: 'Overcurrent 1 trip', timestamp: '2026-03-05T14:07:09.120+02:00' });
    assert.deepEqual(desk.manager.alarms, [
      {
        ...{
          id: TRIP_ID,
          time: '2026-03-05T14:07:09.120+02:00',
          site: null,
          source: 'rs80/1',
          name: 'Feeder 1',
        },
        ...{ point: TRIP, label: 'Overcurrent 1 trip', severity: 'alarm', value: true },
        ...{ state: 'unacknowledged', status: 'Active, unacknowledged, first out', active: true },
        ...{ acknowledged: false, clearedAt: null, shelvedUntil: null, count: 1 },
        ...{ firstOut: true, chattering: false, stale: false, simulated: false },
      },
    ]);
    assert.deepEqual(desk.manager.counts, {
      ...{ total: 1, active: 1, unacknowledged: 1, alarms: 1, warnings: 0 },
      ...{ shelved: 0, stale: 0, horn: true, overflow: false },
    });
  });

  it('ends when it is acknowledged and then clears', () => {
    desk.event(TRIP, true);
    desk.operator.acknowledge(TRIP_ID);
    assert.deepEqual([desk.column('state'), desk.manager.counts.horn], [['acknowledged'], false]);
    desk.event(TRIP, false);
    assert.deepEqual([desk.manager.alarms, desk.told], [[], ['raised', 'acknowledged', 'cleared']]);
  });

  it('stays after it clears, until it is acknowledged, and counts its repeats', () => {
    for (const value of [true, false, true, true, false]) desk.event(TRIP, value);
    assert.deepEqual(desk.column('state', 'count', 'clearedAt'), [['cleared', 2, desk.now]]);
    desk.operator.acknowledge(desk.manager.alarms[0]);
    assert.deepEqual(desk.manager.alarms, []);
  });

  it('comes anew when a status turns into another', () => {
    const device = { ...RELAY, model: 'alfalog' };
    desk.event('channels.ch1.status', 'overRange', { device, severity: 'warning' });
    desk.operator.acknowledge('all');
    desk.event('channels.ch1.status', 'sensorError', { device });
    assert.deepEqual(desk.column('state', 'severity', 'count'), [['unacknowledged', 'alarm', 2]]);
  });

  it('does not begin with an info event, a return to normal or an audit event', () => {
    desk.event('inputs.di1', true, { severity: 'info' });
    desk.event(TRIP, false);
    desk.event('audit.control', 'refused', { severity: 'warning', active: false });
    assert.deepEqual([desk.manager.alarms, desk.told], [[], []]);
  });

  it('is silenced without being acknowledged, until the next one comes', () => {
    desk.event(TRIP, true);
    desk.operator.silence();
    assert.deepEqual([desk.manager.counts.horn, desk.column('state')], [false, ['unacknowledged']]);
    desk.event('trip.external', true);
    assert.equal(desk.manager.counts.horn, true);
  });

  it('is sorted: unacknowledged, graver, active and newer first; shelved last', async () => {
    for (const point of ['shelved', 'acknowledged', 'older', 'newer', 'cleared', 'warning']) {
      desk.event(point, true, { severity: point === 'warning' ? point : 'alarm' });
      await desk.clock.advance(1);
    }
    desk.event('cleared', false);
    desk.operator.acknowledge('rs80/1/acknowledged');
    desk.operator.shelve('rs80/1/shelved');
    assert.deepEqual(desk.column('point'), [
      'newer',
      'older',
      'cleared',
      'warning',
      'acknowledged',
      'shelved',
    ]);
  });

  describe('first out', () => {
    const marked = () => desk.manager.alarms.filter((row) => row.firstOut).map((row) => row.id);

    it('marks the first since all were acknowledged, at each site', () => {
      for (const point of ['a', 'b'])
        for (const site of ['north', 'south']) desk.event(point, true, { site });
      assert.deepEqual(marked(), ['north/rs80/1/a', 'south/rs80/1/a']);
      desk.operator.acknowledge('all');
      assert.deepEqual(marked(), []);
      desk.event('c', true, { site: 'north' });
      assert.deepEqual(marked(), ['north/rs80/1/c']);
    });

    it('goes by the time of the event, not of its arrival', () => {
      desk.event('late', true, { timestamp: '2026-03-05T14:00:01.000+02:00' });
      desk.event('early', true, { timestamp: '2026-03-05T12:00:00.500Z' });
      assert.deepEqual(marked(), ['rs80/1/early']);
    });
  });

  describe('shelved', () => {
    it('is quiet for its time, and comes back unacknowledged if it stands', async () => {
      desk.event(TRIP, true);
      desk.operator.shelve({ id: TRIP_ID, duration: '90' });
      assert.equal(Date.parse(desk.column('shelvedUntil')[0]), desk.clock.epoch() + 90_000);
      for (const value of [false, true]) desk.event(TRIP, value);
      await desk.clock.advance(89_000);
      const { horn, active, shelved } = desk.manager.counts;
      assert.deepEqual({ horn, active, shelved }, { horn: false, active: 0, shelved: 1 });
      await desk.clock.advance(2000);
      assert.deepEqual(desk.column('state', 'count'), [['unacknowledged', 2]]);
      assert.deepEqual(desk.told, ['raised', 'shelved', 'unshelved']);
    });

    it('leaves the list when it is unshelved and no longer stands', () => {
      desk.event(TRIP, true);
      desk.operator.shelve('all');
      desk.event(TRIP, false);
      assert.deepEqual(desk.column('state'), ['shelved']);
      desk.operator.unshelve([TRIP_ID]);
      assert.deepEqual(desk.manager.alarms, []);
    });
  });

  describe('chattering', () => {
    async function flap(times, period = 1000) {
      for (let count = 0; count < times; count++) {
        for (const value of [false, true]) desk.event(TRIP, value);
        await desk.clock.advance(period);
      }
    }

    it('is told once, stays acknowledged and listed, and comes back when it settles while standing', async () => {
      await flap(5);
      assert.deepEqual(desk.told.slice(-3), ['raised', 'cleared', 'chattering']);
      desk.operator.acknowledge('all');
      desk.transitions.length = 0;
      await flap(100);
      assert.deepEqual([desk.told, desk.manager.counts.horn], [[], false]);
      assert.deepEqual(desk.column('chattering', 'count'), [[true, 105]]);
      await desk.clock.advance(61_000);
      assert.deepEqual(
        [desk.told, desk.column('state', 'chattering')],
        [['settled'], [['unacknowledged', false]]],
      );
    });

    it('is noticed although each coming is acknowledged', async () => {
      for (let count = 0; count < 5; count++) {
        await flap(1);
        desk.operator.acknowledge('all');
      }
      assert.deepEqual(desk.column('chattering'), [true]);
    });

    it('does not hide a warning that turns into an alarm', () => {
      for (const value of [1, 2, 3, 4, 5]) desk.event('errorCode', value, { severity: 'warning' });
      desk.operator.acknowledge('all');
      desk.event('errorCode', 6);
      assert.equal(desk.manager.counts.horn, true);
    });

    it('is not slow repeats, and can be switched off', async () => {
      await flap(10, 16_000);
      assert.deepEqual(desk.column('chattering'), [false]);
      desk = new Desk({ chatterCount: 0 });
      await flap(10);
      assert.deepEqual(desk.column('chattering'), [false]);
    });

    it('leaves no timer behind', async () => {
      await flap(6);
      desk.event(TRIP, false);
      desk.operator.acknowledge('all');
      await desk.clock.advance(65_000);
      assert.deepEqual([desk.manager.alarms, desk.clock.pendingTimers], [[], 0]);
    });
  });

  describe('commands', () => {
    beforeEach(() => ['a', 'b'].forEach((point) => desk.event(point, true)));

    it('acknowledge all for a bare message, and only those named otherwise', () => {
      desk.operator.acknowledge([]);
      desk.operator.acknowledge(['rs80/1/a', 'gone']);
      assert.equal(desk.manager.counts.unacknowledged, 1);
      desk.operator.acknowledge(undefined);
      assert.equal(desk.manager.counts.unacknowledged, 0);
    });

    for (const [command, payload, text] of [
      ['acknowledge', 'rs80/1/c', /"rs80\/1\/c" is no alarm in the list/],
      ['acknowledge', { accepted: true }, /is no alarm in the list/],
      ['shelve', undefined, /or "all"/],
      ['shelve', { id: 'all', duration: -1 }, /"duration" is -1/],
      ['remove', 'all', /Only a stale alarm/],
    ]) {
      it(`refuse ${command} with ${JSON.stringify(payload)}, and change nothing`, () => {
        assert.throws(() => desk.operator[command](payload), { code: 'BAD_INPUT', message: text });
        assert.deepEqual(desk.column('state'), ['unacknowledged', 'unacknowledged']);
      });
    }
  });

  describe('in a full list', () => {
    beforeEach(() => (desk = new Desk({ capacity: 3 })));

    it('takes the place of one that is over, then of a warning, and the list says so', () => {
      desk.event('first', true, { severity: 'warning' });
      desk.event('warning', true, { severity: 'warning' });
      for (const value of [true, false]) desk.event('over', value);
      for (const point of ['a', 'b', 'c']) desk.event(point, true);
      const dropped = desk.transitions.filter(({ transition }) => transition === 'dropped');
      assert.deepEqual(
        dropped.map(({ point }) => point),
        ['over', 'warning', 'c'],
      );
      assert.deepEqual(desk.column('point').sort(), ['a', 'b', 'first', 'listOverflow']);
      assert.equal(desk.manager.counts.overflow, true);
    });

    it('is not told again by each state, and gets in when there is room', async () => {
      const trip = { overcurrent1: true, overcurrent2: true, earthFault1: true, external: true };
      await desk.state({ trip });
      desk.operator.acknowledge('all');
      desk.transitions.length = 0;
      await desk.state({ trip });
      assert.deepEqual(desk.told, []);
      await desk.state({ trip: { ...trip, overcurrent1: false, overcurrent2: false } });
      await desk.clock.advance(1000);
      assert.deepEqual(desk.column('point'), ['trip.external', 'trip.earthFault1']);
      assert.equal(desk.manager.counts.overflow, false);
    });
  });
});
