const assert = require('node:assert/strict');
const { mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Centre } = require('#src/index');
const { MemoryStore } = require('#src/storage/store');
const { eventually } = require('../support/wait');

const recordOf = (id) => ({
  topic: 'substation/north/record/rs80/1/faults',
  payload: { topic: 'rs80/1/faults', payload: { id, time: '2026-03-01T10:00:00.000+02:00' } },
});

describe('a centre that is killed after a record has left', () => {
  let directory, centres;

  async function start(store, isStored) {
    const centre = new Centre({ directory }, { store, untilStored: () => isStored });
    const sent = [];
    centres.push(centre);
    centre.records.listen(({ payload }) => sent.push(payload.id));
    await centre.restored;
    return { centre, sent };
  }

  /** The site, which has no receipt, sends the first record again, and then a new one. */
  async function sentAfterRestart(store) {
    const copy = new MemoryStore();
    await copy.save((await store.load()).data);
    const { centre, sent } = await start(copy, Promise.resolve(true));
    for (const id of ['first', 'second']) centre.hear(recordOf(id));
    await eventually(() => sent.includes('second'));
    assert.deepEqual(readdirSync(join(directory, 'north')).sort(), ['first.json', 'second.json']);
    return sent;
  }

  beforeEach(() => ([directory, centres] = [mkdtempSync(join(tmpdir(), 'substation-')), []]));
  afterEach(async () => {
    await Promise.all(centres.map((centre) => centre.close()));
    rmSync(directory, { recursive: true });
  });

  it('sends it again with the same id, if its receivers had not stored it', async () => {
    const store = new MemoryStore();
    let finishStoring;
    const { centre, sent } = await start(store, new Promise((resolve) => (finishStoring = resolve)));
    centre.hear(recordOf('first'));
    await eventually(() => sent.length > 0);
    assert.deepEqual(await sentAfterRestart(store), ['first', 'second']);
    finishStoring(true);
  });

  it('does not send it again, once it has stored that they have it', async () => {
    const store = new MemoryStore();
    const { centre, sent } = await start(store, Promise.resolve(true));
    centre.hear(recordOf('first'));
    await eventually(async () => sent.length > 0 && !(await store.load()).data[0].due);
    assert.deepEqual(await sentAfterRestart(store), ['second']);
  });
});
