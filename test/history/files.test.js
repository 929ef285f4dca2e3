const assert = require('node:assert/strict');
const {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const Sqlite = require('libsql');
const { tempFolder } = require('../support/temp-folder');
const { TrendRig, START, SECOND, MINUTE, HOUR, DAY } = require('./trend-rig');

describe('the file of trends', () => {
  const folder = tempFolder();
  const file = () => join(folder.path, 'trends.db');
  const setAside = () => readdirSync(folder.path).filter((name) => /^trends\.db\.[^j]*$/.test(name));
  const change = (sql) => new Sqlite(file()).exec(sql);
  afterEach(() => TrendRig.closeAll());

  async function fill() {
    await new TrendRig(folder.path).feed(START, START + 10 * MINUTE, () => 5);
    await TrendRig.closeAll();
  }

  it('lacks at most a minute after a power cut', async () => {
    const rig = new TrendRig(folder.path);
    for (let second = 0; second < 149; second++) {
      rig.state(rig.clock.epoch(), { x: 5 });
      await rig.clock.advance(SECOND);
    }
    await rig.history.devices();
    const copy = join(folder.path, 'copy');
    mkdirSync(copy);
    copyFileSync(file(), join(copy, 'trends.db'));
    const rows = await new TrendRig(copy).trend(START, START + 89 * SECOND, SECOND);
    assert.deepEqual(rows, Array(89).fill([5, 5, 5]));
  });

  const DAMAGES = {
    'is no database': () => writeFileSync(file(), 'x'.repeat(9000)),
    'is cut short': () => writeFileSync(file(), readFileSync(file()).subarray(0, 10_000)),
    'holds a text that aborts the binding': () => change("UPDATE points SET id = CAST(x'ff' AS TEXT)"),
    'holds a changed value': () =>
      change(
        "UPDATE seconds SET data = unhex(substr(hex(data), 1, length(data) * 2 - 8) || '08' || substr(hex(data), -6))",
      ),
  };
  for (const [name, damage] of Object.entries(DAMAGES))
    it(`is set aside if it ${name}, and recording goes on`, async () => {
      await fill();
      damage();
      const rig = new TrendRig(folder.path);
      rig.state(START + HOUR, { x: 9 });
      await rig.trend(START, START + DAY, DAY).catch((error) => assert.equal(error.code, 'STORAGE'));
      await rig.history.trends.write();
      assert.deepEqual(await rig.trend(START, START + DAY, DAY), [[9, 9, 9]]);
      assert.deepEqual(setAside(), ['trends.db.damaged']);
      assert.equal(rig.problems.length, 1);
      assert.match(rig.problems[0].message, /trends\.db is empty or damaged.*kept as \*\.damaged/);
      assert.equal(rig.history.problem, undefined);
    });

  it('of a newer release is kept, and so is each one that was set aside before', async () => {
    for (let round = 0; round < 2; round++) {
      await fill();
      change('PRAGMA user_version=2');
    }
    await fill();
    assert.deepEqual(setAside(), ['trends.db.v2', 'trends.db.v2-2']);
  });

  it('gets what waited while it could not be written, with one error', async () => {
    const directory = join(folder.path, 'history');
    writeFileSync(directory, '');
    const rig = new TrendRig(directory);
    await rig.feed(START, START + 15 * MINUTE, () => 5);
    assert.deepEqual(
      rig.problems.map(({ code }) => code),
      ['STORAGE'],
    );
    assert.equal(rig.history.problem.code, 'STORAGE');
    rmSync(directory);
    await rig.clock.advance(MINUTE);
    assert.deepEqual(await rig.trend(START, START + 15 * MINUTE, 5 * MINUTE), Array(3).fill([5, 5, 5]));
    assert.equal(rig.history.problem, undefined);
  });

  it('gives up its oldest days to stay within its size, and says so', async () => {
    const noise = fc.sample(fc.double({ min: 0, max: 1, noNaN: true }), { seed: 1, numRuns: 97 });
    const rig = new TrendRig(folder.path, { config: { megabytes: 1 } });
    const told = [];
    rig.history.trends.shortened.listen((days) => told.push(days));
    for (let quarter = 0; quarter < 36 * 96; quarter++) {
      const values = Array.from({ length: 20 }, (_, index) => [
        `x${index || ''}`,
        noise[(quarter + index) % 97],
      ]);
      rig.state(START + quarter * 15 * MINUTE, Object.fromEntries(values));
      if (quarter % 24 === 23) await rig.history.trends.write();
    }
    assert.ok(statSync(file()).size < 1e6);
    const days = (await rig.trend(START, START + 36 * DAY, DAY)).map(Boolean);
    assert.deepEqual([days[0], days.slice(-7)], [false, Array(7).fill(true)]);
    assert.ok(told.length > 0);
  });
});
