// What a РС80 does with given registers, written from its manual. It shares nothing with the product.
// `at(address)` gives a register; a situation is what happens on the feeder.

// Each stage's first register, and its bit in format F18.
// prettier-ignore
const PHASE_STAGES = [[0x100, 8], [0x110, 7], [0x120, 9], [0x130, 10]];
// prettier-ignore
const EARTH_STAGES = [[0x140, 11], [0x150, 6]];
const EXTERNAL_BIT = 12;
const SHEDDING_BIT = 13;
const RECLOSE_BIT = 14;
const RELAYS = [0xa0, 0xa8, 0xb0];
const TRIP_BITS = [6, 7, 8, 9, 10, 11, 12, 13];

const isHigh = (code, { inputs }) => code !== 0 && Boolean(inputs & (1 << ((code % 100) - 1))) !== code > 100;

/** Any five curves that cross each other will do. */
const CURVES = [() => 1, (m) => 2 / (m - 0.9), (m) => 8 / (m * m - 0.9), (m) => 0.5 + 1 / m, (m) => 3 / m];

/** The current rises to `peak`, and then stays at `current` for `time`. */
function phaseStage(at, base, situation) {
  const { peak, current, time, isJustClosed } = situation;
  const pickup = at(base + 2);
  const picksUp = at(base) === 1 && !isHigh(at(base + 1), situation) && peak >= pickup;
  const isDelayed = base < 0x120;
  let delay = at(base + 3) * CURVES[isDelayed ? at(base + 4) : 0](peak / pickup);
  if (isDelayed && isJustClosed && at(base + 5)) delay = Math.min(delay, at(base + 6));
  return { picksUp, trips: picksUp && current * 100 >= pickup * at(base + 9) && time >= delay };
}

function earthStageTrips(at, base, situation) {
  const { i0, u0, angle, time } = situation;
  const [onCurrent, onVoltage] = [at(base + 5), at(base + 11)];
  const starts =
    (onCurrent || onVoltage) && (!onCurrent || i0 >= at(base + 2)) && (!onVoltage || u0 >= at(base + 12));
  const offAxis = Math.abs(((angle - at(base + 9) + 540) % 360) - 180);
  const isInSector = !at(base + 8) || offAxis <= at(base + 10) / 2;
  return at(base) === 1 && !isHigh(at(base + 1), situation) && starts && isInSector && time >= at(base + 3);
}

/** The signals that open (0) or close (1) the breaker, as a mask. */
const pathsTo = (at, action) =>
  RELAYS.reduce((mask, base) => mask | (at(base + 3) === action ? at(base + 4) : 0), action ? 0 : at(0xdc));

/** As masks: what signals, what opens the breaker, what starts a reclosure, and after what it recloses. */
function behaviour(at, situation) {
  let [signals, starters] = [0, 0];
  const signal = (bit, isOn, startsReclosure) => {
    if (isOn) signals |= 1 << bit;
    if (isOn && startsReclosure) starters |= 1 << bit;
  };
  let pickups = 0;
  for (const [base, bit] of PHASE_STAGES) {
    const { picksUp, trips } = phaseStage(at, base, situation);
    signal(bit, trips, at(base + 8));
    if (picksUp && base < 0x120) pickups |= 1 << ((base - 0x100) / 16);
  }
  for (const [base, bit] of EARTH_STAGES) signal(bit, earthStageTrips(at, base, situation), at(base + 4));
  signal(EXTERNAL_BIT, at(0x1b0) && isHigh(at(0x1b3), situation) && situation.time >= at(0x1b1), at(0x1b2));
  signal(SHEDDING_BIT, at(0x19c) && isHigh(at(0x19d), situation), at(0x1a4));
  return {
    signals,
    opens: (signals | pickups) & pathsTo(at, 0),
    starts: at(0x1a0) ? starters : 0,
    recloses: recloses(at, situation),
  };
}

/** Whether the breaker is closed again once the start with this flag or input has come. */
function recloses(at, situation) {
  const { shot, sinceClosing, deadTime } = situation;
  const closes =
    at(0x1a0) >= shot &&
    !isHigh(at(0x1a1), situation) &&
    !isHigh(at(0x1a5), situation) &&
    sinceClosing >= at(0x1a2) &&
    deadTime >= at(shot === 1 ? 0x1a3 : 0x1a6) &&
    (pathsTo(at, 1) >> RECLOSE_BIT) & 1;
  if (!closes) return 0;
  const starts = [0x108, 0x118, 0x128, 0x138, 0x144, 0x154, 0x1b2, 0x1a4].map(at);
  starts.push(Number(isHigh(at(0x1a7), situation)));
  return starts.reduce((mask, isOn, index) => mask | (isOn << index), 0);
}

const TRIP_MASK = TRIP_BITS.reduce((mask, bit) => mask | (1 << bit), 0);

module.exports = { behaviour, pathsTo, RELAYS, TRIP_MASK };
