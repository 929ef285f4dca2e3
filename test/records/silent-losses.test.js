const assert = require('node:assert/strict');
const { range, Scene } = require('./support');

const DAY = 86_400;

/** A scene whose relay counts the records of its journal in this register. */
function counting(kind, address, options) {
  const scene = new Scene(kind, options);
  const add = scene.ring.add.bind(scene.ring);
  let count = 0;
  scene.ring.add = (record) => {
    add(record);
    scene.relay.registers.set('holding', address, ++count % 100);
  };
  return scene;
}

describe('a full journal that is overwritten in place, with the clock set back', () => {
  const scenes = {
    'a РС80': () => counting('rs80 faults', 0x1c, { order: 'inPlace' }),
    'a РС80 whose counter stands still': () => new Scene('rs80 faults', { order: 'inPlace' }),
    'a РС83-C': () => new Scene('rs83c faults', { order: 'inPlace' }),
  };
  async function newAfter(scene, setBack, { before = 120, checks = 1 } = {}) {
    const dated = (tag) => 60 * tag - setBack;
    scene.add(before);
    scene.add(140 - before, dated);
    await scene.check();
    scene.items.length = 0;
    scene.add(5, dated);
    for (let check = 0; check < checks; check++) await scene.check();
    scene.add(1, dated);
    await scene.check();
    return [scene.tags, scene.gaps];
  }

  for (const [name, make] of Object.entries(scenes)) {
    it(`gives every new record at the next check, on ${name}`, async () => {
      for (const setBack of [600, 3600, DAY, 365 * DAY]) {
        for (const before of [100, 120, 139]) {
          assert.deepEqual(
            await newAfter(make(), setBack, { before }),
            [range(141, 146), []],
            `${setBack} ${before}`,
          );
        }
      }
    });
  }

  // Set back by one lap, the times run on without a step where the writer stands.
  it('finds them by the counter where the times show nothing', async () => {
    assert.deepEqual(await newAfter(scenes['a РС80'](), 6000), [range(141, 146), []]);
  });

  it('finds them by the sweep where there is no counter either', async () => {
    assert.deepEqual(await newAfter(scenes['a РС83-C'](), 6000, { checks: 50 }), [range(141, 146), []]);
  });
});

describe('a counter that tells of more than the journal shows', () => {
  for (const order of ['newestFirst', 'oldestFirst']) {
    it(`gives a gap when a copy outlives a whole lap, ${order}`, async () => {
      const scene = counting('rs80 faults', 0x1c, { order });
      scene.add(100);
      await scene.check();
      scene.ring.add(scene.kind.content(6000, 100));
      scene.add(99);
      await scene.check();
      assert.deepEqual([scene.tags, scene.gaps], [range(1, 199), ['overwritten']]);
    });
  }

  it('gives one gap for an arrival that leaves a full journal as it was, across a restart too', async () => {
    const scene = counting('rs80 faults', 0x1c, { capacity: 6 });
    const addTwin = () => scene.ring.add(scene.kind.content(0, 500));
    for (let twins = 0; twins < 6; twins++) addTwin();
    await scene.check();
    await scene.start();
    addTwin();
    await scene.check();
    await scene.check();
    assert.deepEqual([scene.tags.length, scene.gaps], [6, ['overwritten']]);
  });

  it('gives a gap when the load journal restarts twice', async () => {
    const scene = counting('rs80 loads', 0x1d);
    scene.add(10);
    await scene.check();
    for (const count of [2, 3]) {
      scene.ring.restart();
      scene.add(count);
    }
    await scene.check();
    assert.deepEqual([scene.tags, scene.gaps], [[...range(1, 10), 13, 14, 15], ['missing']]);
  });

  it('gives none when it wraps, runs ahead or behind, or is reset', async () => {
    const scene = new Scene('rs80 faults');
    const count = (value) => scene.relay.registers.set('holding', 0x1c, value);
    const steps = [
      () => count(98),
      () => [scene.add(3), count(1)],
      () => [count(2), scene.rig.clock.after(900, () => scene.add(1))],
      () => scene.add(1),
      () => count(3),
      () => count(0),
    ];
    for (const step of steps) {
      step();
      await scene.check();
    }
    assert.deepEqual([scene.tags, scene.gaps], [range(1, 5), []]);
  });

  it('goes on from a position that was stored without one', async () => {
    const scene = counting('rs80 faults', 0x1c);
    scene.add(3);
    await scene.check();
    await scene.store.save({ ...(await scene.store.load()).data, counter: undefined });
    await scene.start();
    scene.add(2);
    await scene.check();
    assert.deepEqual([scene.tags, scene.gaps], [range(1, 5), []]);
  });
});
