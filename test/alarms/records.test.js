const assert = require('node:assert/strict');
const fc = require('fast-check');
const { isSavedAlarms } = require('#src/alarms/saved-alarms');
const { RELAY } = require('../support/alarm-desk');
const { LATCH, LATCH_ID, RelayDesk, record } = require('../support/relay-desk');

describe('records in the alarm list', () => {
  let desk;
  beforeEach(() => (desk = new RelayDesk()));

  it('make one row and one transition for each kind in a first delivery of 100', () => {
    for (let number = 0; number < 100; number++)
      desk.journal(record(number, { code: [1, 19, 1, 18][number % 4] }));
    assert.deepEqual(desk.column('point', 'count', 'time'), [
      ['fault.autoreclose1Failed', 25, '2020-01-01T11:39:00.120+02:00'],
      [LATCH, 50, '2020-01-01T11:38:00.120+02:00'],
    ]);
    assert.deepEqual(desk.told, ['raised', 'raised']);
  });

  it('raise nothing for loads, an empty journal, or notices that tell of no lost fault', () => {
    desk.journal(record(1, { journal: 'loads', code: undefined }), { journal: undefined });
    desk.journal([]);
    desk.journal({ type: 'storage', label: 'Damaged', message: '' });
    desk.journal({ type: 'gap', reason: 'cleared', id: null, label: 'Cleared' }, { journal: 'loads' });
    assert.deepEqual(desk.manager.alarms, []);
  });

  it('warn of each gap until it is acknowledged, whichever node tells of it', () => {
    desk.journal({ type: 'gap', reason: 'overwritten', id: null, label: 'Lost' });
    desk.operator.silence();
    desk.event('gap', 'overwritten', { severity: 'warning', label: 'Lost' });
    desk = desk.restart();
    assert.deepEqual(
      [desk.column('id', 'severity', 'count', 'stale'), desk.horn],
      [[['rs80/1/gap', 'warning', 2, false]], true],
    );
    desk.operator.acknowledge('all');
    assert.deepEqual(desk.manager.alarms, []);
  });

  it('find their device under another topic and with no msg.device, at their own site', async () => {
    for (const site of ['north', 'south']) desk.event(LATCH, true, { site, previous: false });
    desk.manager.take({ site: 'south', topic: 'log', payload: record(1) });
    desk.manager.take({ site: 'south', topic: 'log', payload: record(2) });
    assert.deepEqual(desk.column('id', 'count').sort(), [
      [`north/${LATCH_ID}`, 1],
      [`south/${LATCH_ID}`, 2],
    ]);
  });

  it('count once when they come under another topic before their device is heard', async () => {
    desk.journal(record(1), { topic: 'log' });
    desk.fault(await desk.poll(), record(1));
    assert.deepEqual(desk.column('source', 'count'), [['log', 1]]);
  });

  it('are not put down to a relay with another serial number', async () => {
    desk.fault(await desk.poll(), record(1));
    desk.journal(record(2, { serial: 7 }), { topic: 'other' });
    assert.deepEqual(desk.column('source', 'count').sort(), [
      ['other', 1],
      ['rs80/1', 1],
    ]);
  });

  describe('of a РС83-C', () => {
    const device = { ...RELAY, model: 'rs83c' };
    const id = (journal, number) => `rs83c-1-1-${journal}-000000000000000${number}`;
    const time = '2026-03-05T14:00:00.000+02:00';
    const change = (number, value) => ({
      id: id('events', number),
      time,
      changes: [{ point: 'inputs.di5', value }],
    });
    const journal = (payload) => desk.manager.take({ topic: 'rs83c/1', device, payload });

    it('raise a standing latch anew, once', async () => {
      const latch = (fields) =>
        desk.event('unacknowledged.di5', true, { device, severity: 'warning', ...fields });
      latch({ previous: false });
      latch({ previous: true, time, record: change(3, true) });
      assert.deepEqual(desk.column('count'), [2]);
      desk.operator.acknowledge('all');
      journal([
        change(1, true),
        change(2, false),
        change(3, true),
        { id: id('events', 4), time, changes: [] },
      ]);
      assert.deepEqual(desk.column('state', 'count'), [['acknowledged', 2]]);
      latch({ previous: true, time, record: change(5, true) });
      assert.deepEqual([desk.column('count'), desk.horn], [[3], true]);
    });

    it('put a fault on the row of its latch', () => {
      desk.event('unacknowledged.alarm', true, { device, previous: false });
      journal({ id: id('faults', 1), time, code: 1, type: 'i1', current: 0.18 });
      assert.deepEqual(desk.column('point', 'count'), [['unacknowledged.alarm', 1]]);
    });
  });

  it('are taken or refused with BAD_INPUT whatever they hold, and the list can still be stored', () => {
    desk = new RelayDesk({ combineTrips: true });
    const any = (...likely) => fc.oneof(fc.constantFrom(...likely), fc.anything({ maxDepth: 1 }));
    const odd = fc.record({
      ...{ id: any(record(1).id, 'rs83c-1-1-events-0000000000000001', 'x'), time: any(null, record(1).time) },
      ...{ code: any(1, 18), phases: any(['A']), primary: any({ ia: 'x' }), changes: any([null]) },
    });
    const event = fc.record({
      point: any('fault', LATCH),
      value: any(true, 'x'),
      record: odd,
      latch: any(LATCH),
    });
    const message = fc.record({
      payload: fc.oneof(odd, fc.array(odd), event),
      device: any(RELAY),
      journal: any('__proto__'),
    });
    const property = fc.property(message, (msg) => {
      try {
        desk.manager.take(msg);
      } catch (error) {
        assert.equal(error.code, 'BAD_INPUT', error.stack);
      }
    });
    fc.assert(property, { seed: 12, numRuns: 500 });
    assert.ok(desk.manager.alarms.length > 0);
    assert.ok(isSavedAlarms(JSON.parse(JSON.stringify(desk.manager.save()))));
  });
});
