const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { join } = require('node:path');
const { EventLog } = require('#src/index');
const { tempFolder } = require('../support/temp-folder');
const { VirtualClock } = require('../support/virtual-clock');
const { eventually } = require('../support/wait');

const event = (label, more, topic = 'rs80/1') => ({
  topic: `${topic}/inputs/di1`,
  payload: { point: 'inputs.di1', value: true, label, ...more },
});
const labels = async (log, query) => (await log.query(query)).map(({ label }) => label);

describe('the event log', () => {
  const folder = tempFolder();
  const files = () => fs.readdirSync(folder.path).sort();
  const logs = [];
  afterEach(() => Promise.all(logs.splice(0).map((log) => log.close())));

  function open(config, clock = new VirtualClock()) {
    const log = new EventLog({ directory: folder.path, ...config }, { clock });
    const problems = [];
    log.problems.listen((error) => problems.push(error.message));
    logs.push(log);
    return { log, problems, clock };
  }

  async function runOn(date, messages, config) {
    const { log, problems } = open(config, new VirtualClock(`${date}T12:00`));
    for (const message of messages) log.append(message);
    await log.close();
    return problems;
  }

  it('finds entries by time, device and text, the newest first', async () => {
    await runOn('2026-03-05', [event('Дверь РУ'), event('Fan', { user: 'day shift' }, 'rs80/10')]);
    // It comes a day late.
    await runOn('2026-03-07', [event('Late', { timestamp: '2026-03-06T12:00:00.000Z' }), event('Pump')]);
    const { log } = open();
    assert.deepEqual(await labels(log), ['Pump', 'Late', 'Fan', 'Дверь РУ']);
    assert.deepEqual(await labels(log, { from: '2026-03-06T11:00Z', to: '2026-03-06T12:00Z' }), ['Late']);
    assert.deepEqual(await labels(log, { to: '2026-03-05', device: 'rs80/1' }), ['Дверь РУ']);
    assert.deepEqual(await labels(log, 'ру дверь'), ['Дверь РУ']);
    assert.deepEqual(await labels(log, { text: 'shift', from: '' }), ['Fan']);
    assert.deepEqual(await labels(log, { limit: '1' }), ['Pump']);
    for (const query of [{ from: '2026-02-31' }, { from: '05.03.2026' }, { since: 0 }, { kind: 'trip' }, []])
      await assert.rejects(log.query(query), { code: 'BAD_INPUT' });
  });

  it('keeps as many days as it is told, and does not believe a clock that jumps', async () => {
    for (const day of [1, 2, 3, 4, 5]) await runOn(`2026-03-0${day}`, [event(`day ${day}`)], { days: 2 });
    assert.deepEqual(files(), [
      '000003_2026-03-03.jsonl',
      '000004_2026-03-04.jsonl',
      '000005_2026-03-05.jsonl',
    ]);
    await runOn('2099-01-01', [], { days: 2 });
    await runOn('1970-01-01', [], { days: 2 });
    assert.deepEqual(await labels(open().log), ['day 5', 'day 4']);
  });

  it('stays within its size, and says that it drops the oldest', async () => {
    const many = Array.from({ length: 1500 }, (_, index) => event(`${index}`, { filler: 'x'.repeat(1000) }));
    assert.match((await runOn('2026-03-05', many, { megabytes: 1 })).join(), /reached 1 MB/);
    const size = files().reduce((sum, name) => sum + fs.statSync(join(folder.path, name)).size, 0);
    assert.ok(size > 0.8e6 && size <= 1e6, `${size}`);
    assert.deepEqual(await labels(open().log, { limit: 1 }), ['1499']);
  });

  it('loses only a torn line, and reports it', async () => {
    await runOn('2026-03-05', [event('whole'), event('torn')]);
    const path = join(folder.path, files()[0]);
    fs.truncateSync(path, fs.statSync(path).size - 20);
    assert.match((await runOn('2026-03-05', [event('next')])).join(), /last line .* is torn/);
    assert.deepEqual(await labels(open().log), ['next', 'whole']);
  });

  it('holds entries while the disk is full, and writes each once afterwards', async () => {
    await runOn('2026-03-05', [event('before')]);
    const handle = await fs.promises.open(__filename);
    const prototype = Object.getPrototypeOf(handle);
    await handle.close();
    const { appendFile } = prototype;
    prototype.appendFile = async function (text) {
      await appendFile.call(this, text.subarray(0, 30));
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    };
    const { log, problems, clock } = open({}, new VirtualClock('2026-03-05T13:00'));
    try {
      log.append(event('during'));
      await eventually(() => clock.advance(250).then(() => problems.length));
      assert.deepEqual(await labels(log), ['during', 'before']);
    } finally {
      prototype.appendFile = appendFile;
    }
    await log.close();
    const again = open();
    assert.deepEqual(await labels(again.log), ['during', 'before']);
    assert.match([...problems, ...again.problems].join('\n'), /^[^\n]*The disk is full[^\n]*$/);
  });

  it('outlasts kill -9 with no call to close', async () => {
    const program = `
      const log = new (require(${JSON.stringify(require.resolve('#src/event-log/event-log'))}).EventLog)({ directory: process.argv[1] });
      log.attempted.listen(() => process.kill(process.pid, 'SIGKILL'));
      log.append(${JSON.stringify(event('kept'))});`;
    assert.deepEqual(await once(spawn(process.execPath, ['-e', program, folder.path]), 'exit'), [
      null,
      'SIGKILL',
    ]);
    assert.deepEqual(await labels(open().log), ['kept']);
  });
});
