const assert = require('node:assert/strict');
const fc = require('fast-check');
const { TRIP_ID } = require('../support/alarm-desk');
const { LATCH, LATCH_ID, RelayDesk, record, TRIP } = require('../support/relay-desk');

const PICKUP = 'pickup.overcurrent1';

for (const combineTrips of [false, true]) {
  describe(`a trip, ${combineTrips ? 'with' : 'without'} combineTrips`, () => {
    const id = combineTrips ? TRIP_ID : LATCH_ID;
    let desk;
    beforeEach(() => (desk = new RelayDesk({ combineTrips })));
    const rows = () => desk.column('id', 'state', 'count');
    const raised = () => desk.told.filter((type) => type === 'raised').length;

    it('is raised once, though it is acknowledged before its record comes', async () => {
      const poll = await desk.poll({ [LATCH]: true });
      desk.operator.acknowledge('all');
      desk.fault(poll, record(1));
      await desk.clock.advance(5000);
      desk.journal(record(1));
      assert.deepEqual([rows(), raised()], [[[id, 'acknowledged', 1]], 1]);
    });

    for (const [name, previous] of Object.entries({
      'was seen to be set': false,
      'stood at the start': null,
    })) {
      it(`sounds again under an acknowledged latch that ${name}`, async () => {
        await desk.poll({ [LATCH]: true }, previous);
        desk.operator.acknowledge('all');
        desk.fault(await desk.poll(), record(2));
        assert.deepEqual([rows(), desk.horn], [[[id, 'unacknowledged', 2]], true]);
        assert.deepEqual(desk.column('time'), ['2020-01-01T10:02:00.120+02:00']);
      });

      it(`does so too if the journal node is first, under a latch that ${name}`, async () => {
        await desk.poll({ [LATCH]: true }, previous);
        desk.operator.acknowledge('all');
        desk.journal(record(2));
        desk.fault(await desk.poll(), record(2));
        assert.deepEqual([rows(), raised()], [[[id, 'unacknowledged', 2]], 2]);
      });
    }

    it('is listed when its latch was reset at the panel before any poll', async () => {
      desk.fault(await desk.poll(), record(1));
      assert.deepEqual([rows(), desk.horn], [[[id, 'cleared', 1]], true]);
    });

    it('counts once when its record could not be read, and a journal node brings it later', async () => {
      desk.fault(await desk.poll(), null);
      desk.operator.silence();
      await desk.clock.advance(30_000);
      desk.journal(record(1));
      assert.deepEqual([rows(), desk.horn], [[[id, 'cleared', 1]], false]);
    });

    it('counts once across a restart between its latch and its record', async () => {
      await desk.poll({ [LATCH]: true });
      desk.operator.acknowledge('all');
      desk = desk.restart({ combineTrips });
      await desk.poll({ [LATCH]: true }, null);
      desk.journal(record(1));
      desk = desk.restart({ combineTrips });
      desk.journal([record(1)]);
      assert.deepEqual(rows(), [[id, 'acknowledged', 1]]);
    });

    it('is never taken for chatter', async () => {
      for (let number = 1; number <= 12; number++) {
        await desk.poll({ [LATCH]: false });
        desk.fault(await desk.poll({ [LATCH]: true }), record(number));
        assert.deepEqual([desk.horn, desk.column('chattering')], [true, [false]]);
        desk.operator.acknowledge('all');
      }
    });

    it('ends a shelving of all', async () => {
      desk.fault(await desk.poll({ [LATCH]: true }), record(1));
      desk.operator.shelve('all');
      desk.fault(await desk.poll(), record(2));
      assert.deepEqual([rows(), desk.horn], [[[id, 'unacknowledged', 2]], true]);
    });

    it('stays shelved if it was shelved by name, and is told when that ends', async () => {
      desk.fault(await desk.poll({ [LATCH]: true }), record(1));
      desk.operator.shelve({ id, duration: 60 });
      desk.fault(await desk.poll({ [LATCH]: false }), record(2));
      assert.equal(desk.horn, false);
      await desk.clock.advance(60_000);
      assert.deepEqual([rows(), desk.horn], [[[id, 'cleared', 2]], true]);
    });

    it('takes the row of its flag where a rule keeps latches off the list', async () => {
      desk = new RelayDesk({ combineTrips, rules: [{ point: 'unacknowledged.*', severity: 'info' }] });
      desk.fault(await desk.poll({ [LATCH]: true }), record(1));
      assert.deepEqual(rows(), [[TRIP_ID, 'cleared', 1]]);
    });

    it('is followed by an alarm of its own if the reclosure fails, and by none if it succeeds', async () => {
      const poll = await desk.poll({ [LATCH]: true });
      desk.fault(poll, record(1));
      desk.fault(poll, record(2, { code: 19 }), { severity: 'info', active: false });
      desk.operator.acknowledge('all');
      desk.fault(await desk.poll(), record(3, { code: 18 }));
      desk.journal(record(3, { code: 18 }));
      assert.deepEqual(rows(), [
        ['rs80/1/fault/autoreclose1Failed', 'unacknowledged', 1],
        [id, 'acknowledged', 1],
      ]);
      desk.operator.acknowledge('all');
      assert.deepEqual(desk.column('id'), [id]);
    });

    it('sounds the horn once, whichever witnesses come in whichever order', async () => {
      const trip = fc.record({
        order: fc.shuffledSubarray(['poll', 'journal', 'replay'], { minLength: 3 }),
        isReadable: fc.boolean(),
        acknowledgeAfter: fc.integer({ min: 0, max: 2 }),
        isReset: fc.boolean(),
        restarts: fc.boolean(),
      });
      const property = fc.asyncProperty(fc.array(trip, { maxLength: 6 }), async (trips) => {
        desk = new RelayDesk({ combineTrips });
        const journal = [];
        let stands = false;
        for (const { order, isReadable, acknowledgeAfter, isReset, restarts } of trips) {
          const fault = record(journal.length);
          journal.push(fault);
          desk.transitions.length = 0;
          for (const [step, witness] of order.entries()) {
            if (witness === 'poll')
              desk.fault(await desk.poll(stands ? {} : { [LATCH]: true }), isReadable ? fault : null);
            else desk.journal(witness === 'replay' ? journal : fault);
            assert.equal(desk.horn, step <= acknowledgeAfter);
            if (step === acknowledgeAfter) desk.operator.acknowledge('all');
          }
          assert.equal(raised(), 1);
          stands = !isReset;
          await desk.poll({ [LATCH]: stands });
          if (restarts) desk = desk.restart({ combineTrips });
        }
      });
      await fc.assert(property, { seed: 10, numRuns: 150 });
    });
  });
}

describe('a trip that a poll has caught', () => {
  async function trip(desk) {
    await desk.poll({ [PICKUP]: true, 'pickup.overcurrent2': true });
    desk.fault(await desk.poll({ [TRIP]: true, [LATCH]: true }), record(1));
    await desk.poll({ [PICKUP]: false, 'pickup.overcurrent2': false, [TRIP]: false });
    await desk.clock.advance(5000);
  }

  it('has the rows of its flags without combineTrips, and no other', async () => {
    const desk = new RelayDesk();
    await trip(desk);
    assert.deepEqual(desk.column('point').sort(), [PICKUP, 'pickup.overcurrent2', TRIP, LATCH]);
    assert.deepEqual(desk.column('count'), [1, 1, 1, 1]);
  });

  describe('with combineTrips', () => {
    let desk;
    beforeEach(() => (desk = new RelayDesk({ combineTrips: true })));

    it('is one row, with the record, until the relay is reset', async () => {
      await trip(desk);
      assert.deepEqual(desk.column('id', 'time', 'seenAt', 'phases', 'current', 'needsReset', 'count'), [
        [TRIP_ID, '2020-01-01T10:01:00.120+02:00', '2026-03-05T12:07:11.120Z', 'AB', 2401, true, 1],
      ]);
      assert.deepEqual([desk.column('firstOut'), desk.told.slice(-2)], [[true], ['raised', 'updated']]);
      desk.operator.acknowledge('all');
      assert.deepEqual(desk.column('label', 'status'), [
        ['Overcurrent 1 trip at 10:01:00.120, phases A-B, 2401 A', 'Active, acknowledged, relay needs reset'],
      ]);
      await desk.poll({ [LATCH]: false });
      assert.deepEqual(desk.manager.alarms, []);
    });

    it('is raised once when one poll finds pickup, trip and latch, and states repeat them', async () => {
      await desk.poll({ [PICKUP]: true, [TRIP]: true, [LATCH]: true });
      const set = { overcurrent1: true };
      for (let count = 0; count < 60; count++)
        await desk.state({ pickup: set, trip: set, unacknowledged: set });
      assert.deepEqual([desk.column('id'), desk.told], [[TRIP_ID], ['raised']]);
    });

    it('counts the second one once, and drops the first one’s record', async () => {
      await trip(desk);
      const poll = await desk.poll({ [TRIP]: true });
      assert.deepEqual(desk.column('count', 'current'), [[2, null]]);
      desk.fault(poll, record(2));
      assert.deepEqual(desk.column('count', 'current'), [[2, 2402]]);
    });

    it('leaves a pickup that trips nothing, or outlasts the trip, as a warning', async () => {
      await desk.poll({ 'pickup.earthFault1': true });
      await trip(desk);
      await desk.poll({ 'pickup.instantaneous1': true });
      desk.event('pickup.instantaneous1', false);
      assert.deepEqual(desk.column('point', 'active'), [
        [TRIP, true],
        ['pickup.earthFault1', true],
        ['pickup.instantaneous1', false],
      ]);
    });

    it('gives 3I0 for an earth fault, in Russian too', () => {
      desk = new RelayDesk({ combineTrips: true, language: 'ru' });
      desk.journal(record(1, { code: 5 }));
      assert.deepEqual(desk.column('label', 'needsReset'), [['ЗНЗ1 работа в 10:01:00.120, 12.5 А', null]]);
    });

    it('words the latch of a reclosure without "not acknowledged"', async () => {
      await desk.state({ unacknowledged: { autoreclose1: true } });
      desk.operator.acknowledge('all');
      assert.deepEqual(desk.column('label', 'status'), [
        ['Autoreclose 1', 'Active, acknowledged, relay needs reset'],
      ]);
    });
  });
});
