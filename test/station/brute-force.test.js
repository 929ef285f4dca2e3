const assert = require('node:assert/strict');
const fc = require('fast-check');
const { obstaclesTo, switchesAround } = require('#src/station/interlocks');
const { supplyOf } = require('#src/station/supply');

const OPTIONS = { seed: 23, numRuns: 1000 };
const SWITCHES = ['breaker', 'disconnector', 'earthing'];
const MOST_UNKNOWN = 7;

const position = (closed, open) =>
  fc.oneof(
    { weight: closed, arbitrary: fc.constant('closed') },
    { weight: open, arbitrary: fc.constant('open') },
    { weight: 2, arbitrary: fc.constantFrom(null, 'moving', 'faulty') },
    { weight: 2, arbitrary: fc.constant('absent') },
  );
const anyBay = fc.record({
  kind: fc.constantFrom('feeder', 'incomer', 'incomer', 'coupler', 'coupler', 'busbar'),
  section: fc.integer({ min: 0, max: 2 }),
  step: fc.integer({ min: 1, max: 2 }),
  breaker: position(7, 3),
  disconnector: position(8, 1),
  earthing: position(2, 6),
});
const anyStation = fc
  .array(anyBay, { minLength: 1, maxLength: 7, size: 'max' })
  .map((bays) =>
    bays.map(({ kind, section, step, ...positions }, index) => ({
      ...{ name: `b${index}`, kind, section: `s${section}`, positions },
      toSection: kind === 'coupler' ? `s${(section + step) % 3}` : undefined,
      switches: SWITCHES.filter((name) => positions[name] !== 'absent'),
    })),
  )
  .filter((bays) => unknownsOf(bays).length <= MOST_UNKNOWN);

const positionsOf = (bay) => bay.positions;
const unknownsOf = (bays) =>
  bays.flatMap((bay) =>
    bay.switches
      .filter((name) => !['open', 'closed'].includes(bay.positions[name]))
      .map((name) => [bay, name]),
  );

/** Every way in which the unknown switches can stand. Each is a function that tells whether a switch is closed. */
function* casesOf(bays) {
  const unknowns = unknownsOf(bays);
  for (let bits = 0; bits < 2 ** unknowns.length; bits++) {
    yield (bay, name) => {
      const index = unknowns.findIndex((one) => one[0] === bay && one[1] === name);
      if (index >= 0) return Boolean((bits >> index) & 1);
      return bay.positions[name] === 'closed' || (bay.positions[name] === 'absent' && name !== 'earthing');
    };
  }
}

/** The conductors that can be reached from one, found by trying every wire until nothing is new. */
function reach(start, bays, isClosed) {
  const wires = bays.flatMap((bay) =>
    bay.kind === 'busbar' || (isClosed(bay, 'breaker') && isClosed(bay, 'disconnector'))
      ? [bay.section, bay.toSection ?? bay.section].map((section) => [section, bay.name])
      : [],
  );
  const reached = new Set([start]);
  for (let size = 0; size !== reached.size;) {
    size = reached.size;
    for (const ends of wires)
      if (ends.some((end) => reached.has(end))) ends.forEach((end) => reached.add(end));
  }
  const within = bays.filter(({ name }) => reached.has(name));
  return {
    reached,
    incomers: within.filter(({ kind }) => kind === 'incomer'),
    isEarthed: within.some((bay) => isClosed(bay, 'earthing')),
  };
}

const isRackedIn = (bay, isClosed) =>
  bay.kind === 'coupler' && bay.switches.includes('disconnector') && isClosed(bay, 'disconnector');

function supplyIn(start, bays, isClosed) {
  const { reached, incomers, isEarthed } = reach(start, bays, isClosed);
  const alone = reached.size === 1 && bays.find(({ name }) => name === start);
  if (
    alone?.kind === 'coupler' &&
    (isEarthed ? isRackedIn(alone, isClosed) : isClosed(alone, 'disconnector'))
  ) {
    const sides = [alone.section, alone.toSection].map((section) => supplyIn(section, bays, isClosed));
    if (sides.includes('fed')) return 'fed';
  }
  if (alone && isEarthed) return 'earthed';
  return incomers.length > 0 ? 'fed' : isEarthed ? 'earthed' : 'isolated';
}

/** What closing would do in one case. */
function harmIn(bay, bays, isClosed) {
  const before = (other, name) => (other === bay && name === 'breaker' ? false : isClosed(other, name));
  const own = isClosed(bay, 'earthing');
  const [near, far] = [bay.section, bay.toSection ?? bay.name].map((end) => reach(end, bays, before));
  const isRing = far.reached.has(bay.section);
  if (isRing || !isClosed(bay, 'disconnector')) return { earthed: own, parallel: false, isRing };
  const mayEarth = (other, { reached }) =>
    other !== bay &&
    isRackedIn(other, isClosed) &&
    isClosed(other, 'earthing') &&
    (reached.has(other.section) || reached.has(other.toSection));
  const feeds = (from, to) =>
    from.incomers.length > 0 && (to.isEarthed || bays.some((other) => mayEarth(other, to)));
  return {
    earthed: own || feeds(near, far) || feeds(far, near),
    parallel: near.incomers.length > 0 && far.incomers.length > 0,
  };
}

const interlocksOf = (bay, bays, positions = positionsOf) =>
  obstaclesTo(bay, bays, positions).map(({ interlock }) => interlock);
const withBreaker = (bays) => bays.filter(({ switches }) => switches.includes('breaker'));

describe('small stations, against a search of every case', () => {
  it('has a supply exactly where all cases agree', () => {
    const seen = new Set();
    fc.assert(
      fc.property(anyStation, (bays) => {
        const supplies = supplyOf(bays, positionsOf);
        for (const [name, supply] of [...supplies.sections, ...supplies.bays]) {
          const found = new Set([...casesOf(bays)].map((isClosed) => supplyIn(name, bays, isClosed)));
          assert.equal(supply, found.size === 1 ? [...found][0] : null, name);
          seen.add(supply);
        }
      }),
      OPTIONS,
    );
    assert.equal(seen.size, 4);
  });

  it('names an interlock where all cases do harm, an unknown position where some do, and else nothing', () => {
    const seen = new Set();
    fc.assert(
      fc.property(anyStation, (bays) => {
        for (const bay of withBreaker(bays)) {
          const harms = [...casesOf(bays)].map((isClosed) => harmIn(bay, bays, isClosed));
          const always = (key) => harms.every((harm) => harm[key]);
          const sometimes = (key) => !always(key) && harms.some((harm) => harm[key]);
          const expected = [
            ...(always('earthed') ? ['earthed'] : []),
            ...(sometimes('earthed') || sometimes('parallel') ? ['unknownPosition'] : []),
            ...(always('parallel') ? ['parallel'] : []),
          ];
          const found = interlocksOf(bay, bays);
          if (harms.some((harm) => harm.isRing) && !harms.every((harm) => harm.isRing)) {
            // Where an unknown coupler may close a ring, it may be stricter, and never more lenient.
            const strictness = ([first]) => (first === 'earthed' ? 2 : Number(first !== undefined));
            assert.ok(strictness(found) >= strictness(expected), bay.name);
          } else assert.deepEqual(found, expected, bay.name);
          seen.add(expected[0]);
        }
      }),
      OPTIONS,
    );
    assert.equal(seen.size, 4);
  });

  it('comes to the same from only the switches that it reads', () => {
    fc.assert(
      fc.property(anyStation, (bays) => {
        for (const bay of withBreaker(bays)) {
          const read = switchesAround(bay, bays, positionsOf);
          const onlyRead = (other) =>
            Object.fromEntries(
              read.filter((one) => one.bay === other).map(({ name }) => [name, other.positions[name]]),
            );
          assert.deepEqual(interlocksOf(bay, bays, onlyRead), interlocksOf(bay, bays), bay.name);
        }
      }),
      OPTIONS,
    );
  });
});
