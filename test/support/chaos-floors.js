const assert = require('node:assert/strict');

/**
 * The share of oscillograms that are delivered. On a full line they share every third turn with three journals, and
 * one takes nearly as long to read as the next takes to come. The relay keeps only three, so a burst pushes some out.
 */
const OSCILLOGRAMS = {
  // Measured: 0.95 to 1, 0.87 to 1, and 0.7 to 1.
  tcp: { plain: 0.9, habits: 0.82, hangsUp: 0.65 },
  // Each timeout costs a probe. Measured: 0.81 to 1, 0.68 to 0.94, and 0.51 to 0.82. The lowest has many failed reclosures.
  'rtu-tcp': { plain: 0.8, habits: 0.65, hangsUp: 0.5 },
  // Measured: none lost. This allows for two in a run of 40.
  withRoom: 0.94,
};

/** Good states for each request. A limit on the length of a read splits some polls. */
const GOOD_STATES = {
  // Measured: 0.29 to 0.33, and 0.261 to 0.288.
  withIds: { whole: 0.285, split: 0.25 },
  // Each timeout costs a probe as well. Measured: 0.244 to 0.282, and 0.217 to 0.244.
  withoutIds: { whole: 0.24, split: 0.21 },
};

function atLeast(floor, count, total) {
  assert.ok(count >= floor * total, `${count} in ${total} is under ${floor}`);
}

const countOf = (controls, wanted) => controls.filter(({ outcome }) => outcome === wanted).length;

/**
 * How much work a `ChaoticSite` must get done on a full line, in 20,000 requests or more. Without these, a product
 * that does nothing would pass most of the checks. Each is just under the least that was measured over all kinds of line.
 */
const FLOORS = {
  'meets every kind of fault many times'({ line }) {
    for (const [kind, count] of Object.entries(line.counts)) assert.ok(count >= 10, `${count} ${kind}`);
  },

  'spends few requests on a good state'({ line, goodStates, requests }) {
    const floors = GOOD_STATES[line.keepsIds ? 'withIds' : 'withoutIds'];
    const total = Object.values(goodStates).reduce((sum, count) => sum + count);
    atLeast(floors[line.habits.has('limits') ? 'split' : 'whole'], total, requests);
  },

  // The relays are polled 2.5 times a second. Measured for the slowest device: 1.9 to 2.25.
  'gives good states of every device': ({ goodStates, seconds }) =>
    atLeast(1.8, Math.min(...Object.values(goodStates)), seconds),

  'delivers most oscillograms'({ rig, line: { habits }, recordings, faults, hasRoom }) {
    const kind = habits.has('hangsUp') ? 'hangsUp' : habits.size > 0 ? 'habits' : 'plain';
    const floor = hasRoom ? OSCILLOGRAMS.withRoom : OSCILLOGRAMS[rig.isMbap ? 'tcp' : 'rtu-tcp'][kind];
    atLeast(floor, recordings.length, faults.rs80.length);
  },

  // The rest meet a dead link or lose their reply. Measured: 0.7 to 0.84.
  'gets most controls accepted': ({ controls }) =>
    atLeast(0.65, countOf(controls, 'accepted'), controls.length),

  // About one in twelve, which is only a handful in a short run.
  'ends some controls as OUTCOME_UNKNOWN': ({ controls }) =>
    assert.ok(countOf(controls, 'OUTCOME_UNKNOWN') > 0),

  // A pulse is made each second, unless the last is still unseen. Measured: 0.86 to 0.95.
  'sees most pulses within a second': ({ pulses, seconds }) => atLeast(0.83, pulses.seen, seconds),
};

module.exports = { FLOORS };
