const assert = require('node:assert/strict');
const { JournalFollower, readJournal, SubstationError } = require('#src/index');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { range, Scene } = require('./support');

const idsOf = (records) => records.map((record) => record.id);

for (const kind of ['rs80 faults', 'rs83c events']) {
  for (const order of ['newestFirst', 'oldestFirst', 'inPlace']) {
    describe(`following ${kind}, ${order}`, () => {
      const CAPACITY = 30;
      let scene;
      beforeEach(() => (scene = new Scene(kind, { order, capacity: CAPACITY })));

      it('delivers each record once, oldest first, also when the count stands still', async () => {
        for (const count of [0, 1, 1, 7, 0, 25, 1, 1, 29, 3]) {
          scene.add(count);
          await scene.check();
        }
        assert.deepEqual([scene.tags, scene.gaps], [range(1, 68), []]);
        assert.equal(new Set(idsOf(scene.items)).size, 68);
      });

      it('starts on a journal that has wrapped', async () => {
        scene.add(47);
        await scene.check();
        scene.add(2);
        await scene.check();
        assert.deepEqual([scene.tags, scene.gaps], [range(18, 49), []]);
      });

      it('takes three small requests at most when nothing is new, after a restart too', async () => {
        scene.add(47);
        await scene.check();
        await scene.start();
        await scene.check();
        await scene.rig.clock.advance(600_000);
        const requests = await scene.check();
        assert.ok(requests.length <= 3 && requests.every((pdu) => pdu.readUInt16BE(3) <= 1));
        assert.equal(scene.items.length, CAPACITY);
      });

      it('tells of records that were overwritten unread', async () => {
        scene.add(3);
        await scene.check();
        scene.add(35);
        await scene.check();
        assert.deepEqual([scene.tags, scene.gaps], [[1, 2, 3, ...range(9, 38)], ['overwritten']]);
      });

      it('misses nothing whichever request of a read a record arrives at', async () => {
        for (let nth = 1; nth <= 45; nth++) {
          scene = new Scene(kind, { order, capacity: CAPACITY });
          scene.add(33);
          await scene.check();
          scene.add(20);
          scene.atRequest(nth, () => scene.add(2));
          await scene.check();
          scene.onRequest = () => false;
          await scene.check();
          assert.deepEqual(
            [scene.tags, scene.gaps],
            [range(4, Math.max(53, ...scene.tags)), []],
            `at ${nth}`,
          );
          assert.equal(
            scene.tags.at(-1),
            Math.max(...(await scene.rig.run(scene.follower.readAll())).map(scene.kind.tagOf)),
          );
        }
      });

      it('keeps records that are alike apart, under ids that last', async () => {
        const addTwin = () => scene.ring.add(scene.kind.content(9000, 500));
        scene.add(CAPACITY);
        await scene.check();
        for (let twins = 0; twins < 3; twins++) {
          addTwin();
          await scene.check();
        }
        const ids = idsOf(scene.items.slice(-3));
        assert.deepEqual([scene.tags.slice(-4), new Set(ids).size], [[30, 500, 500, 500], 3]);
        for (const count of [1, CAPACITY - 3]) {
          scene.add(count, (tag) => 9000 + tag);
          await scene.check();
        }
        await scene.start();
        assert.deepEqual(idsOf(await scene.rig.run(scene.follower.readAll())).slice(0, 2), ids.slice(1));
        scene.add(1, (tag) => 9000 + tag);
        await scene.check();
        assert.deepEqual([scene.tags.slice(-29), scene.gaps], [range(31, 59), []]);
      });

      it('goes by arrival when the clock is set back', async () => {
        scene.add(28);
        await scene.check();
        for (const count of [1, 3, 2]) {
          scene.add(count, (tag) => -86_400 * count - tag);
          await scene.check();
        }
        assert.deepEqual([scene.tags, scene.gaps], [range(1, 34), []]);
        assert.deepEqual((await scene.rig.run(scene.follower.readAll())).map(scene.kind.tagOf), range(5, 34));
      });

      it('orders a history in which the clock was set back', async () => {
        scene.add(20);
        scene.add(10, (tag) => 60 * tag - 86_400);
        await scene.check();
        assert.deepEqual(scene.tags, range(1, 30));
      });

      it('goes on after the journal is cleared, and says so', async () => {
        scene.add(4);
        await scene.check();
        scene.ring.clear();
        scene.add(4);
        await scene.check();
        scene.add(10);
        scene.atRequest(4, () => scene.ring.clear());
        await scene.check();
        scene.add(1);
        await scene.check();
        assert.deepEqual(
          [scene.tags, scene.gaps],
          [
            [...range(1, 8), 19],
            ['cleared', 'cleared'],
          ],
        );
      });
    });
  }
}

describe('a journal follower', () => {
  it('reads in full frames', async () => {
    const scene = new Scene('rs80 faults');
    scene.add(100);
    const counts = (await scene.check()).filter((pdu) => pdu[0] === 0x20).map((pdu) => pdu.readUInt16BE(3));
    assert.deepEqual(
      counts.filter((count) => count > 1 && count < 6),
      [4],
    );
    assert.ok(counts.length < 30);
  });

  for (const order of ['newestFirst', 'oldestFirst', 'inPlace']) {
    it(`fetches one new event of 200 without reading the rest, ${order}`, async () => {
      const scene = new Scene('rs83c events', { order });
      scene.add(250);
      await scene.check();
      scene.add(1);
      assert.ok((await scene.check()).length < 20);
      assert.equal(scene.tags.at(-1), 251);
    });

    it(`gets through 200 events while more keep arriving, ${order}`, async () => {
      const scene = new Scene('rs83c events', { order });
      scene.add(250);
      let requests = 0;
      scene.onRequest = () => ++requests % 25 === 0 && scene.add(1);
      await scene.check();
      assert.ok(scene.tags.length >= 200);
      assert.deepEqual([scene.tags, scene.gaps], [range(scene.tags[0], scene.tags.at(-1)), []]);
    });
  }

  it('says so when records arrive faster than it can read', async () => {
    const scene = new Scene('rs83c events');
    scene.add(50);
    scene.onRequest = () => scene.add(1);
    await assert.rejects(scene.check(), { code: 'BUSY', message: /faster than they can be read/ });
  });

  for (const recordLength of [40, 41]) {
    it(`takes long and short faults mixed, at ${recordLength} bytes`, async () => {
      const scene = new Scene('rs80 faults');
      scene.relay.recordLength = recordLength;
      for (let index = 1; index <= 15; index++) {
        scene.ring.add((index % 3 ? CONTENTS.rs80Reclose : CONTENTS.rs80Fault)(index, index));
        if (index % 5 === 0) await scene.check();
      }
      assert.deepEqual(
        scene.items.map(({ code, time }) => [code, Number(time.slice(17, 19))]),
        range(1, 15).map((index) => [index % 3 ? 16 : 1, index]),
      );
    });
  }

  it('with start "new" skips the history once, but not what arrives while it is read', async () => {
    const scene = await new Scene('rs83c events').start({ start: 'new' });
    scene.add(50);
    scene.atRequest(20, () => scene.add(1));
    await scene.check();
    await scene.start({ start: 'new' });
    scene.add(2);
    await scene.check();
    assert.deepEqual(scene.tags, [51, 52, 53]);
  });

  it('remembers that it started on an empty journal', async () => {
    const scene = await new Scene('rs80 faults').start({ start: 'new' });
    await scene.check();
    await scene.start({ start: 'new' });
    scene.add(2);
    await scene.check();
    assert.deepEqual(scene.tags, [1, 2]);
  });

  it('leaves the position alone on readAll, and gives the same ids', async () => {
    const scene = await new Scene('rs80 faults').start();
    scene.add(8);
    const all = await scene.rig.run(scene.follower.readAll());
    await scene.check();
    assert.deepEqual(scene.items, all);
  });

  it('corrects an order that the times had suggested wrongly', async () => {
    const scene = new Scene('rs80 faults');
    scene.add(2, (tag) => -tag);
    await scene.check();
    scene.add(1);
    await scene.check();
    assert.deepEqual((await scene.rig.run(scene.follower.readAll())).map(scene.kind.tagOf), [1, 2, 3]);
  });

  it('learns no order from two records that are alike', async () => {
    const scene = new Scene('rs80 faults', { capacity: 4 });
    for (let twins = 0; twins < 2; twins++) {
      scene.ring.add(scene.kind.content(0, 500));
      await scene.check();
    }
    scene.add(4);
    await scene.check();
    assert.deepEqual(scene.tags, [500, 500, 1, 2, 3, 4]);
  });

  it('does not take records that are alike, written in place, for a shift', async () => {
    const scene = new Scene('rs83c faults', { order: 'inPlace', capacity: 6 });
    for (const tags of [[1, 2, 2, 3, 4, 5, 6], [6], [7]]) {
      for (const tag of tags) scene.ring.add(scene.kind.content(tag, tag));
      await scene.check();
    }
    assert.deepEqual([scene.tags, scene.gaps], [[2, 2, 3, 4, 5, 6, 6, 7], []]);
  });

  it('offers a record again if its delivery fails', async () => {
    const scene = new Scene('rs80 faults');
    scene.add(3);
    await scene.start({}, (record) => {
      if (scene.items.push(record) === 2) throw new SubstationError('STORAGE', 'No room.');
    });
    await assert.rejects(scene.check(), { code: 'STORAGE' });
    await scene.start();
    await scene.check();
    assert.deepEqual([scene.tags, scene.items[1].id], [[1, 2, 2, 3], scene.items[2].id]);
  });

  it('delivers without repeats while the disk is full, and saves when it can', async () => {
    const scene = new Scene('rs80 faults');
    scene.store.save = () => Promise.reject(new SubstationError('STORAGE', 'The disk is full.'));
    for (const count of [2, 1]) {
      scene.add(count);
      await assert.rejects(scene.check(), { code: 'STORAGE' });
    }
    delete scene.store.save;
    await scene.check();
    await scene.start();
    await scene.check();
    assert.deepEqual(scene.tags, [1, 2, 3]);
  });

  it('keeps devices and journals apart, in position and in ids', async () => {
    const scene = new Scene('rs83c faults');
    scene.add(1);
    scene.relay.events.add(scene.ring.records[0]);
    await scene.check();
    await scene.start({ journal: 'events' });
    await scene.check();
    scene.device = scene.rig.open('rs83c', { unit: 2 });
    await scene.start({ journal: 'events' });
    await scene.check();
    const other = new Scene('rs83c faults', { serialNumber: 78 });
    other.add(1);
    await other.check();
    assert.deepEqual([new Set(idsOf([...scene.items, ...other.items])).size, scene.gaps], [4, []]);
  });

  for (const [serialNumber, tags] of [
    [77, [3]],
    [78, [1, 2, 3]],
  ]) {
    it(`on another line, knows a relay by its serial number (${serialNumber})`, async () => {
      const scene = new Scene('rs80 faults');
      scene.add(2);
      await scene.check();
      const moved = Object.assign(new Scene('rs80 faults', { serialNumber }), { store: scene.store });
      moved.rig.bus.linkName = 'another port';
      moved.add(3);
      await moved.check();
      assert.deepEqual([moved.tags, moved.gaps], [tags, []]);
    });
  }

  it('checks by itself, and leaves no timer when closed', async () => {
    const scene = await new Scene('rs80 faults').start({ interval: 5000 });
    await scene.rig.clock.advance(6000);
    scene.add(1);
    await scene.rig.clock.advance(5000);
    await scene.follower.close();
    assert.deepEqual([scene.tags, scene.rig.clock.pendingTimers], [[1], 0]);
  });

  it('is not fooled by an adapter that echoes', async () => {
    const scene = new Scene('rs80 faults');
    scene.rig.deliver = (reply, { frame }) => scene.rig.emit(Buffer.concat([frame, reply]), 5);
    scene.add(7);
    await scene.check();
    assert.deepEqual(scene.tags, range(1, 7));
  });

  it('names a wrong device, a model without journals, and a journal that the model lacks', async () => {
    const scene = new Scene('rs80 faults');
    scene.relay = new LiteralRelay('rs83c');
    await assert.rejects(scene.check(), { code: 'WRONG_DEVICE', message: /It is a РС83-C/ });
    assert.throws(() => new JournalFollower(scene.device, { journal: 'events' }, {}), {
      code: 'BAD_CONFIG',
      message: /rs80 has no events journal/,
    });
    await assert.rejects(readJournal(scene.rig.open('k3201'), 'faults'), {
      code: 'BAD_CONFIG',
      message: /rs80, rs83c/,
    });
  });
});
