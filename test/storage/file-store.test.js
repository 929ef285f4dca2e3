const assert = require('node:assert/strict');
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { FileStore } = require('#src/storage/file-store');
const { tempFolder } = require('../support/temp-folder');

const FORMAT = { version: 2, isValid: (data) => Array.isArray(data) };

describe('a file store', () => {
  const folder = tempFolder();
  const path = () => join(folder.path, 'store.json');
  const open = (file = path()) => new FileStore(file, FORMAT);

  it('is empty at first, makes its folder, and keeps the last of many saves', async () => {
    const file = join(folder.path, 'a', 'b', 'store.json');
    const store = open(file);
    assert.deepEqual(await store.load(), {});
    await Promise.all([1, 2, 3].map((number) => store.save([number])));
    assert.deepEqual(await open(file).load(), { data: [3] });
    assert.deepEqual(JSON.parse(readFileSync(file, 'utf8')), { version: 2, data: [3] });
    assert.deepEqual(readdirSync(join(file, '..')), ['store.json']);
  });

  for (const [what, content, suffix, finding] of [
    ['empty', '', 'damaged', /empty or damaged/],
    ['NUL-filled', '\0'.repeat(64), 'damaged', /empty or damaged/],
    ['cut short', '{"version":2,"data":[1,', 'damaged', /empty or damaged/],
    ['of another shape', '{"version":2,"data":7}', 'damaged', /empty or damaged/],
    ['from a newer release', '{"version":3,"data":[1]}', 'v3', /newer release/],
  ]) {
    it(`says that a file is ${what}, starts anew, and keeps that file`, async () => {
      writeFileSync(path(), content);
      const store = open();
      const { data, problem } = await store.load();
      assert.equal(data, undefined);
      assert.equal(problem.code, 'STORAGE');
      assert.match(problem.message, finding);
      await store.save([5]);
      assert.deepEqual(await open().load(), { data: [5] });
      assert.equal(readFileSync(`${path()}.${suffix}`, 'utf8'), content);
    });
  }

  it('names the path when its folder cannot be made', async () => {
    writeFileSync(path(), '');
    const store = open(join(path(), 'below.json'));
    assert.deepEqual(await store.load(), {});
    await assert.rejects(store.save([1]), { code: 'STORAGE', message: /below\.json/ });
  });

  it('says that a file cannot be read', async () => {
    mkdirSync(path());
    assert.match((await open().load()).problem.message, /cannot be read/);
  });
});
