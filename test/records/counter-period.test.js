const assert = require('node:assert/strict');
const { defineModel, fields, MODELS } = require('#src/index');
const { Device } = require('#src/device/device');
const { range, Scene } = require('./support');

const COUNTER = 0x1c;

/** An own model with the frames of a РС80's fault journal. Its counter starts at `count`. */
function ownScene({ wrapsAt, declared, count }) {
  const faults = { ...MODELS.rs80.journals.faults, counter: fields.scaled(COUNTER), counterPeriod: declared };
  const scene = new Scene('rs80 faults');
  scene.device = new Device(scene.rig.bus, defineModel({ id: 'own', state: {}, journals: { faults } }), {});
  scene.count = (records) => {
    count = (count + records) % wrapsAt;
    scene.relay.registers.set('holding', COUNTER, count);
  };
  scene.record = (records) => {
    scene.add(records);
    scene.count(records);
  };
  return scene;
}

for (const [wrapsAt, declared] of [
  [256, 256],
  [65_536, 65_536],
  [100, undefined],
]) {
  describe(`a record counter that wraps at ${wrapsAt}, ${declared ? 'as declared' : 'undeclared'}`, () => {
    const nearWrap = () => ownScene({ wrapsAt, declared, count: wrapsAt - 12 });

    it('gives every record and no gap across the wrap', async () => {
      for (const batch of [1, 2, 5]) {
        const scene = nearWrap();
        scene.record(10);
        await scene.check();
        for (let round = 0; round < 3; round++) {
          scene.record(batch);
          await scene.check();
        }
        assert.deepEqual([scene.tags, scene.gaps], [range(1, 10 + 3 * batch), []]);
      }
    });

    it('gives a gap for a record that was counted at the wrap and is not there', async () => {
      const scene = nearWrap();
      scene.record(10);
      await scene.check();
      scene.record(4);
      scene.count(1);
      await scene.check();
      assert.deepEqual([scene.tags, scene.gaps], [range(1, 14), ['missing']]);
    });

    it('tells new records from old ones when it wraps during the first reading', async () => {
      const scene = nearWrap();
      scene.record(10);
      await scene.start({ start: 'new' });
      scene.atRequest(9, () => scene.record(5));
      await scene.check();
      await scene.check();
      assert.deepEqual([scene.tags, scene.gaps], [range(11, 15), []]);
    });
  });
}
