const assert = require('node:assert/strict');

const isTrip = ({ type }) => type === 'overcurrent1';

/** What must hold of a `ChaoticSite` that has run, whatever its line did. */
const CHECKS = {
  'takes no reply for that of another request': (site) => assert.deepEqual(site.wrongReplies.slice(0, 3), []),

  'reports no wrong value as good': (site) => assert.deepEqual(site.wrong.slice(0, 3), []),

  'ends every input': (site) => assert.equal(site.inputs.ended, site.inputs.started),

  'sends no control twice or late, and tells truly what became of each'(site) {
    const writes = [...site.coilWrites];
    for (const { target, value, at, outcome } of site.controls) {
      // Controls are 3 s apart, so a write belongs to the last one before it.
      const arrived = writes.splice(0, writes.findLastIndex((write) => write.at < at + 3000) + 1);
      const allowed = { accepted: [1], OUTCOME_UNKNOWN: [0, 1] }[outcome] ?? [0];
      assert.ok(allowed.includes(arrived.length), `${outcome} at ${at}, and ${arrived.length} arrived`);
      for (const write of arrived)
        assert.ok(write.target === target && write.value === value && write.at - at <= 2000);
    }
  },

  'loses and doubles no pulse': (site) => assert.equal(site.pulses.seen, site.pulses.made),

  'delivers every fault record once and in order, also after the journals are full'({
    records,
    faults,
    gaps,
  }) {
    assert.deepEqual(
      records.rs80.filter(isTrip).map(({ secondary }) => secondary.ia),
      faults.rs80,
    );
    assert.deepEqual(
      records.rs83c.map(({ current }) => current),
      faults.rs83c,
    );
    assert.deepEqual([gaps.rs80, gaps.rs83c], [[], []]);
  },

  'delivers every record of the event journal once and in order'({ records, deviceEvents, gaps }) {
    assert.deepEqual(
      records.events.map(({ type, source, changes }) => ({ type, source, changes })),
      deviceEvents,
    );
    assert.equal(new Set(records.events.map(({ id }) => id)).size, records.events.length);
    assert.deepEqual(gaps.events, []);
  },

  'gives an event for each fault record, and the horn for each trip under a standing latch'(site) {
    const alarms = (events) => events.filter(({ severity }) => severity === 'alarm').length;
    const records = site.records.rs80;
    assert.equal(site.faultEvents.length, records.length);
    const ids = site.faultEvents.flatMap(({ record }) => record?.id ?? []);
    assert.equal(new Set(ids).size, ids.length);
    // Where the record could not be read in time, the event tells what the poll knew, and errs towards an alarm.
    assert.ok(
      alarms(site.faultEvents) >= records.filter(({ type }) => !/Operated|Succeeded/.test(type)).length,
    );
    assert.deepEqual([site.unheard.slice(0, 1), site.gaps.feed], [[], []]);
  },

  'delivers every oscillogram once, or announces a gap'({ recordings, faults, gaps }) {
    const ids = new Set(recordings.map(({ header }) => header.id));
    assert.equal(ids.size, recordings.length);
    const lost = gaps.recordings.flatMap(({ id }) => id ?? []);
    assert.ok(!lost.some((id) => ids.has(id)), 'announced as lost, and delivered');
    // One that was overwritten before its header was read has no id, and one gap may stand for several.
    const unnamed = faults.rs80.length - ids.size - lost.length;
    assert.ok(
      unnamed === 0 || (unnamed > 0 && gaps.recordings.length > lost.length),
      `${unnamed} unaccounted for`,
    );
  },
};

module.exports = { CHECKS };
