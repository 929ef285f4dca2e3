const assert = require('node:assert/strict');

/**
 * The share of oscillograms that are delivered. The line is overloaded, and the relay keeps only three, so a slower
 * line loses more. Losses come in bursts, so the measured shares spread widely.
 */
const OSCILLOGRAMS = {
  // Measured: 0.96 to 1, 0.83 to 0.97, and 0.62 to 0.92.
  tcp: { plain: 0.88, habits: 0.8, hangsUp: 0.6 },
  // RTU leaves a gap before each request. Measured: 0.89 to 0.97, 0.69 to 0.94, and 0.63 to 0.82.
  'rtu-tcp': { plain: 0.8, habits: 0.65, hangsUp: 0.55 },
};

/** Good states for each request. A limit on the length of a read splits some polls. */
const GOOD_STATES = {
  // Measured: 0.303 to 0.33, and 0.255 to 0.288.
  withIds: { whole: 0.29, split: 0.245 },
  // Each timeout costs a probe as well. Measured: 0.249 to 0.274, and 0.214 to 0.252.
  withoutIds: { whole: 0.24, split: 0.205 },
};

function atLeast(floor, count, total) {
  assert.ok(count >= floor * total, `${count} in ${total} is under ${floor}`);
}

const countOf = (controls, wanted) => controls.filter(({ outcome }) => outcome === wanted).length;

/**
 * How much work a `ChaoticSite` must get done in 20,000 requests or more. Without these, a product that does
 * nothing would pass most of the checks. Each is just under the least that was measured over all kinds of line.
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

  // The relays are polled 2.5 times a second. Measured for the slowest device: 1.86 to 2.31.
  'gives good states of every device': ({ goodStates, seconds }) =>
    atLeast(1.75, Math.min(...Object.values(goodStates)), seconds),

  'delivers most oscillograms'({ rig, line: { habits }, recordings, faults }) {
    const kind = habits.has('hangsUp') ? 'hangsUp' : habits.size > 0 ? 'habits' : 'plain';
    atLeast(OSCILLOGRAMS[rig.isMbap ? 'tcp' : 'rtu-tcp'][kind], recordings.length, faults.rs80.length);
  },

  // The rest meet a dead link or lose their reply. Measured: 0.7 to 0.86.
  'gets most controls accepted': ({ controls }) =>
    atLeast(0.65, countOf(controls, 'accepted'), controls.length),

  // About one in twelve, which is only a handful in a short run.
  'ends some controls as OUTCOME_UNKNOWN': ({ controls }) =>
    assert.ok(countOf(controls, 'OUTCOME_UNKNOWN') > 0),

  // A pulse is made each second, unless the last is still unseen. Measured: 0.87 to 0.96.
  'sees most pulses within a second': ({ pulses, seconds }) => atLeast(0.82, pulses.seen, seconds),
};

module.exports = { FLOORS };
