// Fault records and recordings of a РС80, as literal bytes.
const { readFault, readJournal } = require('#src/index');
const { Scene } = require('../records/support');
const { oscillogram, timeBytes } = require('../support/literal-relay');

const CODES = { overcurrent1: 1, overcurrent2: 4, earthFault1: 5, operated: 16, failed: 18, succeeded: 19 };
const word = (value) => [value >> 8, value & 0xff];
const short = (seconds, code) => [...timeBytes(seconds), code, 0, 4];
/** A–B, 18.5 A at 40/1 and 1.25 A of 3I0 at 30/1. The pickup is 500 counts and the delay 0.3 s, very inverse. */
const trip = (seconds, code = 1, operateTime = 31) => [
  ...[...timeBytes(seconds), code, 1, 1],
  ...[1850, 1840, 200, 125, 7, 0, 40, 30, 60, 100, 500, 30, operateTime].flatMap(word),
  ...[0xc2, 0],
];
/** Triggered by the trip, 0.2 s after its start. The fault begins 0.1 s before it and ends 0.05 s after. */
const recording = (seconds, shape = (counts) => counts) =>
  oscillogram(seconds, 400, (index) => {
    const current = index >= 120 && index < 300 ? 2600 * Math.sin((Math.PI * (index - 117)) / 12) : 0;
    const signals = [132, 240].map((from) => Number(index >= from && index < 320));
    return [Math.round(shape(current)), -Math.round(current), 0, 0, 0, 0, 0, ...signals];
  });

function relayWith(records, recordings = []) {
  const scene = new Scene('rs80 faults');
  for (const record of records) scene.relay.faults.add(record);
  for (const one of recordings) scene.relay.slots.add(one);
  const read = (options) => scene.rig.run(readFault(scene.device, options));
  const ids = async () => (await scene.rig.run(readJournal(scene.device, 'faults'))).map(({ id }) => id);
  return { scene, read, ids };
}

module.exports = { CODES, recording, relayWith, short, trip };
