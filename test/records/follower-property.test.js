const assert = require('node:assert/strict');
const fc = require('fast-check');
const { SubstationError } = require('#src/index');
const { Scene } = require('./support');

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ add: fc.integer({ min: 1, max: 4 }) }) },
  { weight: 1, arbitrary: fc.record({ add: fc.integer({ min: 5, max: 30 }) }) },
  { weight: 2, arbitrary: fc.constant({ twin: true }) },
  { weight: 1, arbitrary: fc.constantFrom({ restart: true }, { crash: true }, { clear: true }) },
  {
    weight: 6,
    arbitrary: fc.record({
      arrivals: fc.array(fc.integer({ min: 1, max: 25 }), { maxLength: 3 }),
      losses: fc.array(fc.integer({ min: 1, max: 25 }), { maxLength: 3 }),
    }),
  },
);

const scenario = fc.record({
  kind: fc.constantFrom('rs80 faults', 'rs83c faults', 'rs83c events'),
  order: fc.constantFrom('newestFirst', 'oldestFirst', 'inPlace'),
  capacity: fc.constantFrom(6, 10, 24),
  steps: fc.array(step, { minLength: 5, maxLength: 25 }),
});

/** Plays the steps. Gives the tags written, and the records and gaps delivered, in their order. */
async function play({ kind, order, capacity, steps }) {
  const scene = new Scene(kind, { order, capacity, bus: { retries: 0 } });
  const [written, told, unseen] = [[], [], new Set()];
  let seen = 0;
  const write = (tag) => {
    written.push(tag);
    if (written.length - capacity >= seen) unseen.add(written.length - capacity);
    scene.ring.add(scene.kind.content(60 * tag, tag));
  };
  const add = () => write((written.at(-1) ?? 0) + 1);
  const start = async () => {
    await scene.start({}, (record) => void told.push({ id: record.id, tag: scene.kind.tagOf(record) }));
    scene.follower.notices.listen((notice) => told.push(notice));
  };
  const check = async ({ arrivals = [], losses = [] }) => {
    let requests = 0;
    scene.onRequest = () => {
      if (arrivals.includes(++requests)) add();
      return losses.includes(requests);
    };
    const count = written.length;
    await scene.check().then(
      () => (seen = count),
      (error) => assert.ok(error instanceof SubstationError, error),
    );
    await scene.rig.clock.advance(5000);
  };

  await start();
  await check({});
  for (const action of steps) {
    for (let count = 0; count < (action.add ?? 0); count++) add();
    // A ring of nothing but one record over and over cannot show that another has come.
    if (action.twin && scene.ring.records.length > 0 && written.at(-1) !== written.at(-3))
      write(written.at(-1));
    if (action.clear && written.length > 0) {
      await check({});
      scene.ring.clear();
    }
    if (action.crash) {
      const saved = seen;
      scene.store.save = () => Promise.resolve();
      await check({});
      seen = saved;
      delete scene.store.save;
    }
    if (action.restart || action.crash) await start();
    if (action.arrivals) await check(action);
  }
  for (let round = 0; round < 2; round++) await check({});
  return { written, told, unseen, hasCrashed: steps.some((action) => action.crash) };
}

describe('a journal follower, under random appends, wraps, lost replies and restarts', function () {
  this.timeout(300_000);

  it('loses nothing without a gap, and keeps the order', () =>
    fc.assert(
      fc.asyncProperty(scenario, async (chosen) => {
        const { written, told, unseen, hasCrashed } = await play(chosen);
        const tagsById = new Map();
        let [next, isExcused] = [0, false];
        for (const { type, id, tag } of told) {
          if (type === 'gap') {
            isExcused = true;
          } else if (tagsById.has(id)) {
            assert.ok(hasCrashed && tagsById.get(id) === tag, `${tag} came twice`);
          } else {
            // After a gap, some of a run of like records may be gone, so the rest need not begin it.
            const at = written.indexOf(tag, next);
            assert.ok(at !== -1, `${tag} is out of order`);
            isExcused &&= at !== next || written[at + 1] === tag;
            // A copy that took its twin's place as the only survivor cannot be told from it.
            const isHiddenTwin =
              written.slice(next - 1, at).every((other) => other === written[next - 1]) && unseen.has(next);
            assert.ok(at === next || isExcused || isHiddenTwin, `${written[next]} was lost without a gap`);
            [next, isExcused] = [at + 1, isExcused && written[at + 1] === tag];
            tagsById.set(id, tag);
          }
        }
        assert.ok(next === written.length || isExcused, `${written[next]} never came`);
      }),
      { seed: Number(process.env.SEED ?? 80), numRuns: Number(process.env.RUNS ?? 150) },
    ));
});
