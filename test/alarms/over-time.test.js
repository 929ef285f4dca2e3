const assert = require('node:assert/strict');
const { join } = require('node:path');
const { ALARM_FORMAT } = require('#src/alarms/saved-alarms');
const { FileStore } = require('#src/storage/file-store');
const { Desk, RELAY, TRIP, TRIP_ID } = require('../support/alarm-desk');
const { VirtualClock } = require('../support/virtual-clock');

const HOUR = 3_600_000;

function stepClock({ clock }, milliseconds) {
  const epoch = clock.epoch.bind(clock);
  clock.epoch = () => epoch() + milliseconds;
}

describe('the alarm list over time', () => {
  let desk;
  beforeEach(() => (desk = new Desk()));

  for (const step of [2 * HOUR, -2 * HOUR]) {
    describe(`when the host’s clock steps by ${step / HOUR} h`, () => {
      for (const restarts of [false, true]) {
        it(`shelves for as long as it was told${restarts ? ', also across a restart' : ''}`, async () => {
          desk.event(TRIP, true);
          desk.operator.shelve({ id: TRIP_ID, duration: 4 });
          stepClock(desk, step);
          await desk.clock.advance(500);
          if (restarts) desk = desk.restart();
          await desk.clock.advance(2500);
          assert.equal(Date.parse(desk.column('shelvedUntil')[0]), desk.clock.epoch() + 1000);
          await desk.clock.advance(1600);
          assert.deepEqual(desk.column('state'), ['unacknowledged']);
        });
      }

      it('keeps the order and the first out', async () => {
        desk.event('first', true);
        await desk.clock.advance(1000);
        stepClock(desk, step);
        desk.event('second', true);
        assert.deepEqual(desk.column('point', 'firstOut'), [
          ['second', false],
          ['first', true],
        ]);
      });

      it('goes on believing states', async () => {
        desk.event(TRIP, true);
        stepClock(desk, step);
        await desk.clock.advance(5000);
        for (let count = 0; count < 2; count++) await desk.state({ trip: { overcurrent1: false } });
        assert.deepEqual(desk.column('state'), ['cleared']);
      });
    });
  }

  it('ends a shelving in time on a host that starts at 1970', async () => {
    desk.event(TRIP, true);
    desk.operator.shelve({ id: TRIP_ID, duration: 60 });
    const next = new Desk({}, { clock: new VirtualClock('1970-01-01T00:00:00Z') });
    next.manager.restore(desk.manager.save());
    await next.clock.advance(59_000);
    assert.deepEqual(next.column('state'), ['shelved']);
    await next.clock.advance(2000);
    next.event('later', true);
    assert.deepEqual(next.column('point', 'state'), [
      ['later', 'unacknowledged'],
      [TRIP, 'unacknowledged'],
    ]);
  });

  describe('a warning that turns into an alarm', () => {
    const device = { ...RELAY, model: 'alfalog' };
    const status = (value) => desk.state({ channels: { ch1: { status: value } } }, { device });

    for (const command of ['shelve', 'acknowledge', 'silence']) {
      it(`sounds the horn after "${command}"`, async () => {
        await status('overRange');
        desk.operator[command]('alfalog/1/channels/ch1/status');
        desk = desk.restart();
        await status('burnoutLow');
        assert.deepEqual(
          [desk.column('state', 'severity'), desk.manager.counts.horn],
          [[['unacknowledged', 'alarm']], true],
        );
      });
    }

    it('does so when only its rule has changed', async () => {
      await status('overRange');
      desk.operator.acknowledge('all');
      desk = desk.restart({ rules: [{ point: 'channels.*', severity: 'alarm' }] });
      await status('overRange');
      assert.equal(desk.manager.counts.horn, true);
    });

    it('stays shelved if it was an alarm when it was shelved', async () => {
      await status('burnoutLow');
      desk.operator.shelve('all');
      for (const value of ['overRange', 'burnoutLow']) await status(value);
      assert.deepEqual(desk.column('state'), ['shelved']);
    });
  });

  for (const [model, gone] of Object.entries({ alfalog: 'noModule', recorder4ch: 'off' })) {
    describe(`a channel that is ${gone}`, () => {
      const device = { ...RELAY, model };
      const state = (status) =>
        desk.state({ channels: { ch1: { status }, ch2: { status: gone } } }, { device });
      const WARNING = [['channels.ch1.status', 'warning', true]];
      const rows = () => desk.column('point', 'severity', 'active');

      it('is a warning only if it was there, also before an outage and a restart', async () => {
        for (const status of ['ok', null]) await state(status);
        desk = desk.restart();
        await state(gone);
        desk = desk.restart();
        await state(gone);
        assert.deepEqual([rows(), desk.column('count', 'stale')], [WARNING, [[1, false]]]);
        await state('ok');
        assert.deepEqual(desk.column('state'), ['cleared']);
      });

      it('is not cleared by states when only an event told of the loss', async () => {
        desk.event('channels.ch1.status', gone, { device, severity: 'warning', previous: 'ok' });
        await state(gone);
        assert.deepEqual(rows(), WARNING);
      });

      it('can be removed for good', async () => {
        for (const status of ['ok', gone]) await state(status);
        desk.operator.remove('all');
        desk = desk.restart();
        await state(gone);
        assert.deepEqual(rows(), []);
      });
    });
  }

  describe('a limit, where the device node holds states back', () => {
    const rules = [{ point: 'primary.ia', when: 'above', limit: 400, hysteresis: 20, delay: 2 }];
    beforeEach(() => (desk = new Desk({ rules })));
    async function poll(ia, sent) {
      const state = { timestamp: desk.now, quality: 'good', primary: { ia } };
      desk.manager.overhear({ deviceNode: 'relay', model: 'rs80', unit: 1, state });
      if (sent !== undefined) await desk.state({ primary: { ia: sent } }, { deviceNode: 'relay' });
      await desk.clock.advance(1000);
    }

    it('is judged on every poll, with its delay and hysteresis, also after a restart', async () => {
      await poll(390, 390);
      desk = desk.restart({ rules });
      const seen = [];
      for (const ia of [426, 399, 426, 426, 426, 385, 379]) {
        await poll(ia);
        seen.push(desk.manager.counts.active);
      }
      assert.deepEqual(seen, [0, 0, 0, 0, 1, 1, 0]);
    });

    it('goes by the wire alone where a flow alters the value', async () => {
      await poll(390, 39);
      for (const ia of [426, 426, 426]) await poll(ia);
      assert.deepEqual(desk.told, []);
    });
  });

  describe('stored by the first release', () => {
    const released = require('../fixtures/alarm-list-1.rows.json');
    async function open(config) {
      const { data } = await new FileStore(
        join(__dirname, '../fixtures/alarm-list-1.json'),
        ALARM_FORMAT,
      ).load();
      const rules = [{ point: 'primary.ia', when: 'above', limit: 400 }];
      desk = new Desk({ rules, ...config }, { clock: new VirtualClock(released.now) });
      desk.manager.restore(data.sources);
    }
    const inAnyZone = (row) => ({ ...row, shelvedUntil: Date.parse(row.shelvedUntil) });

    it('opens whole', async () => {
      await open();
      assert.deepEqual(desk.manager.alarms.map(inAnyZone), released.alarms.map(inAnyZone));
      assert.deepEqual(desk.manager.counts, released.counts);
    });

    it('has one row for a trip and its latch once combineTrips is on', async () => {
      await open({ combineTrips: true });
      await desk.state({ trip: { overcurrent1: false }, unacknowledged: { overcurrent1: true } });
      const trips = desk
        .column('id', 'severity', 'status', 'count')
        .filter(([, severity]) => severity === 'alarm');
      assert.deepEqual(trips, [[TRIP_ID, 'alarm', 'Active, unacknowledged, relay needs reset', 1]]);
    });
  });
});
