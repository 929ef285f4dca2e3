const assert = require('node:assert/strict');
const { range, Scene } = require('./support');

describe('following the load journal', () => {
  let scene;
  beforeEach(() => (scene = new Scene('rs80 loads')));
  const addThenCheck = async (...counts) => {
    for (const count of counts) {
      if (count === 'restart') scene.ring.restart();
      else scene.add(count);
      await scene.check();
    }
  };

  it('goes on through restarts and round the end', async () => {
    await addThenCheck(10, 'restart', 1, 1, 3, 'restart', 1, 8, 1, 14, 2, 1);
    assert.deepEqual([scene.tags, scene.gaps], [range(1, 42), []]);
  });

  it('orders the runs that restarts left, at the first reading', async () => {
    for (const count of [12, 6, 2]) {
      scene.ring.restart();
      scene.add(count);
    }
    await addThenCheck(0, 1);
    assert.deepEqual(scene.tags, [...range(7, 12), ...range(15, 21)]);
  });

  it('takes the end of one run and the start of the next in one check', async () => {
    await addThenCheck(10);
    scene.add(2);
    scene.ring.restart();
    await addThenCheck(3);
    assert.deepEqual([scene.tags, scene.gaps], [range(1, 15), []]);
  });

  it('tells of a restart that may have covered unread records', async () => {
    await addThenCheck(10, 'restart', 2);
    scene.add(2);
    scene.ring.restart();
    await addThenCheck(3);
    assert.deepEqual([scene.tags, scene.gaps], [[...range(1, 12), ...range(14, 17)], ['overwritten']]);
  });

  it('copes with a relay that counts its blank records', async () => {
    scene.ring.size = (pdu) => Buffer.of(pdu[0], 0, 24, 0, 24);
    await addThenCheck(0, 1, 1, 2);
    assert.deepEqual([scene.tags, scene.gaps], [range(1, 4), []]);
  });
});
