const assert = require('node:assert/strict');
const { downloadOscillogram } = require('#src/index');
const { Scene } = require('../records/support');
const { oscillogram } = require('../support/literal-relay');

/** Windows-1251 has А to я from C0 on. */
const nameWords = (name) => {
  const codes = [...name.padEnd(16)].map((letter) => letter.charCodeAt(0) - (letter >= 'А' ? 0x350 : 0));
  return Array.from({ length: 8 }, (_, index) => 256 * codes[2 * index] + codes[2 * index + 1]);
};

/** Downloads what a literal relay holds. The arguments are those of `oscillogram`. */
function recordingOf(
  count,
  sample,
  { seconds = 0, station = 'ПС Южная', feeder = 'Ф-12', header, ...options } = {},
) {
  const scene = new Scene('rs80 oscillograms');
  const held = oscillogram(seconds, count, (index) => sample(index).map(Math.round), options);
  Object.assign(held.header, header);
  scene.relay.slots.add(held);
  scene.relay.registers.set('holding', 0xf0, [...nameWords(station), ...nameWords(feeder)]);
  return scene.rig.run(downloadOscillogram(scene.device, 1));
}

/** A 50 Hz cosine of this RMS, at 1200 samples a second. */
const wave = (rms, degrees, index) => Math.SQRT2 * rms * Math.cos(((15 * index + degrees) * Math.PI) / 180);

function assertNear(actual, expected, tolerance) {
  assert.ok(
    actual !== null && Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

module.exports = { assertNear, recordingOf, wave };
