const assert = require('node:assert/strict');
const fc = require('fast-check');
const { isSavedAlarms } = require('#src/alarms/saved-alarms');
const { MODELS } = require('#src/index');
const { Desk, RELAY, TRIP, TRIP_ID } = require('../support/alarm-desk');

const tripIs = (overcurrent1) => ({ trip: { overcurrent1 } });

describe('where alarms come from', () => {
  let desk;
  beforeEach(() => (desk = new Desk()));

  describe('an event written by hand', () => {
    const send = (point, value, severity, rest = { device: RELAY }) =>
      desk.manager.take({ payload: { point, value, severity, label: point }, ...rest });

    it('needs no `active`, topic or time', () => {
      send(TRIP, true, 'alarm');
      send('health.ok', false, 'warning');
      send('gas', 'low', 'warning', { topic: 'bay/gas' });
      assert.deepEqual(desk.column('id'), [TRIP_ID, 'rs80/1/health/ok', 'bay/gas']);
      send(TRIP, false, 'alarm');
      send('health.ok', true, 'warning');
      send('gas', 'fine', 'info', { topic: 'bay/gas' });
      assert.deepEqual(desk.column('state'), ['cleared', 'cleared', 'cleared']);
    });

    it('is taken or refused with BAD_INPUT whatever it holds, and the list can still be stored', () => {
      const any = (...likely) => fc.oneof(fc.constantFrom(...likely), fc.anything());
      const payload = fc.record(
        {
          point: any(TRIP, 'quality', 'pulses.di1', '__proto__', 'channels.ch1.status', 'listOverflow'),
          ...{ value: any(true, 'offline', 'constructor'), severity: any('alarm', 'warning', 'info') },
          ...{
            timestamp: any('2026-13-45T00:00:00Z'),
            active: any(true),
            label: any(''),
            quality: any('good'),
          },
        },
        { requiredKeys: [] },
      );
      const device = any(RELAY, { model: 'alfalog' });
      const message = fc.record({ payload, device, topic: any('a'), site: any('b') }, { requiredKeys: [] });
      const property = fc.property(message, (msg) => {
        try {
          desk.manager.take(msg);
        } catch (error) {
          assert.equal(error.code, 'BAD_INPUT', error.stack);
        }
      });
      fc.assert(property, { seed: 11, numRuns: 2000 });
      assert.ok(desk.manager.counts.total > 0);
      assert.ok(isSavedAlarms(JSON.parse(JSON.stringify(desk.manager.save()))));
    });
  });

  describe('a state', () => {
    it('raises and clears what no event has told', async () => {
      await desk.state(tripIs(true));
      await desk.state(tripIs(true));
      await desk.state(tripIs(false));
      assert.deepEqual([desk.column('id', 'count'), desk.told], [[[TRIP_ID, 1]], ['raised', 'cleared']]);
    });

    it('lets the event of the same poll word the alarm', async () => {
      const taking = desk.state(tripIs(true));
      desk.event(TRIP, true, { label: 'МТЗ 1' });
      await taking;
      await desk.state(tripIs(true));
      assert.deepEqual(
        [desk.transitions.map(({ label }) => label), desk.column('label')],
        [['МТЗ 1'], ['МТЗ 1']],
      );
    });

    it('never undoes a later event, whichever arrives first', async () => {
      const earlier = { ...tripIs(false), timestamp: desk.now };
      await desk.clock.advance(1000);
      const taking = desk.state(earlier);
      desk.event(TRIP, true);
      await taking;
      await desk.state(earlier);
      assert.deepEqual(desk.column('active'), [true]);
    });

    it('is understood without msg.device', async () => {
      const groups = Object.fromEntries(Object.keys(MODELS.rs80.state).map((key) => [key, null]));
      desk.manager.take({ topic: 'feeder', payload: { ...groups, quality: 'good', ...tripIs(true) } });
      await desk.clock.advance(100);
      assert.deepEqual(desk.column('id'), ['feeder/trip/overcurrent1']);
    });
  });

  describe('a sender without a model, such as a station', () => {
    const send = (device) =>
      desk.manager.take({
        ...{ topic: 'station/supply', deviceNode: 'bays', device },
        payload: { point: 'supply', value: true, severity: 'alarm', label: 'Supply lost' },
      });
    beforeEach(() => send({ model: null, unit: null, name: 'Trial', simulated: true }));

    for (const [name, shown] of [
      ['North', 'North'],
      ['', 'station'],
    ]) {
      it(`is no longer simulated or under its old name once it starts as "${name}" on a real line`, () => {
        desk = desk.restart();
        send({ model: null, unit: null, name, simulated: false });
        assert.deepEqual(desk.column('name', 'simulated'), [[shown, false]]);
      });
    }

    it('keeps its name when a flow removes msg.device', () => {
      send(undefined);
      assert.deepEqual(desk.column('name', 'simulated'), [['Trial', true]]);
    });
  });

  describe('an offline device', () => {
    it('has its alarms marked stale, however long it lasts, and never cleared', async () => {
      desk.event(TRIP, true);
      await desk.state({ quality: 'offline', ...tripIs(null) });
      await desk.clock.advance(86_400_000);
      const rows = () =>
        Object.fromEntries(desk.manager.alarms.map((row) => [row.point, [row.active, row.stale]]));
      assert.deepEqual(rows(), { quality: [true, false], [TRIP]: [true, true] });
      desk.event('quality', 'good');
      assert.deepEqual(rows(), { quality: [false, false], [TRIP]: [true, false] });
    });

    it('can have them removed', () => {
      desk.event(TRIP, true);
      desk.event('quality', 'offline');
      desk.operator.remove('all');
      assert.deepEqual([desk.column('point'), desk.told.at(-1)], [['quality'], 'removed']);
    });
  });

  describe('sites', () => {
    const quality = (site, value) =>
      desk.manager.take({ site, topic: 'quality', payload: { point: 'quality', value } });
    const staleIds = () => desk.manager.alarms.filter((row) => row.stale).map((row) => row.id);
    beforeEach(() => ['north', 'south'].forEach((site) => desk.event(TRIP, true, { site })));

    it('keep their like devices apart', () => {
      desk.event(TRIP, false, { site: 'south' });
      assert.deepEqual(desk.column('id', 'active'), [
        [`north/${TRIP_ID}`, true],
        [`south/${TRIP_ID}`, false],
      ]);
    });

    it('go stale with their last will, until they are back and have sent a state', async () => {
      quality('north', 'offline');
      assert.deepEqual(staleIds(), [`north/${TRIP_ID}`]);
      assert.ok(desk.column('id').includes('north/quality'));
      quality('north', 'good');
      assert.deepEqual(staleIds(), [`north/${TRIP_ID}`]);
      await desk.state(tripIs(true), { site: 'north' });
      assert.deepEqual(staleIds(), []);
    });

    it('are not confirmed by a retained state while they are offline', async () => {
      quality('north', 'offline');
      await desk.state(tripIs(true), { site: 'north' });
      assert.deepEqual(staleIds(), [`north/${TRIP_ID}`]);
    });

    it('all go stale when the broker is lost', () => {
      quality(undefined, 'offline');
      assert.deepEqual(staleIds(), [`north/${TRIP_ID}`, `south/${TRIP_ID}`]);
    });
  });

  describe('device nodes', () => {
    it('with one topic on two buses stay apart, also after a restart in the other order', () => {
      for (const deviceNode of ['a', 'b']) desk.event(TRIP, true, { deviceNode });
      desk = desk.restart();
      desk.event(TRIP, false, { deviceNode: 'b' });
      assert.deepEqual(desk.column('id', 'active'), [
        [TRIP_ID, true],
        ['rs80/1@b/trip/overcurrent1', false],
      ]);
    });

    it('hand their alarms on to a replacement', () => {
      desk = new Desk({}, { isRunning: (id) => id === 'new' });
      desk.event(TRIP, true, { deviceNode: 'old' });
      desk.event(TRIP, false, { deviceNode: 'new' });
      assert.deepEqual(desk.column('state'), ['cleared']);
    });

    it('that now poll another unit say nothing of the former one', async () => {
      desk.event(TRIP, true, { deviceNode: 'a' });
      desk = desk.restart();
      desk.manager.overhear({
        deviceNode: 'a',
        model: 'rs80',
        unit: 2,
        state: { quality: 'good', ...tripIs(false) },
      });
      await desk.clock.advance(100);
      assert.deepEqual(desk.column('active', 'stale'), [[true, true]]);
    });
  });
});
