const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { EventLog, TimeZone } = require('#src/index');
const { RELAY } = require('../support/alarm-desk');
const { tempFolder } = require('../support/temp-folder');
const { VirtualClock } = require('../support/virtual-clock');

const NOW = '2026-03-05T12:00:10.000Z';
const message = (point, label, more) => ({
  ...{ topic: `rs80/1/${point}`, device: RELAY },
  payload: { point, value: true, label, severity: 'info', ...more },
});
const fault = (label, more) => message('fault', label, { value: 'overcurrent1', severity: 'alarm', ...more });
const alarm = (label, point = 'trip') => message(point, label, { transition: 'raised', source: 'rs80/1' });
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const labels = (entries) => entries.map(({ label }) => label);

describe('the event log as a sequence of events', () => {
  const folder = tempFolder();

  /** One run of a log. Gives its answer to the query, and its problems. */
  async function run(messages, { at = NOW, config, zone, query, folds } = {}) {
    const log = new EventLog({ directory: folder.path, ...config }, { clock: new VirtualClock(at), zone });
    const problems = [];
    log.problems.listen((error) => problems.push(error.message));
    for (const one of messages) log.append(one);
    await log.close();
    return Object.assign(await log.query(query, { folds }), { problems });
  }

  it('gives each record of a failed reclosure the relay’s time, and keeps the host’s', async () => {
    const times = ['06.100', '07.200', '08.400', '08.500'].map(
      (seconds) => `2026-03-05T12:00:${seconds}+00:00`,
    );
    const timestamp = '2026-03-05T12:00:09.000+00:00';
    const between = message('door', 'door', { timestamp: '2026-03-05T12:00:08.000+00:00' });
    const entries = await run([
      between,
      ...times.map((time, index) => fault(`${index}`, { time, timestamp })),
    ]);
    assert.deepEqual(labels(entries), ['3', '2', 'door', '1', '0']);
    const faults = entries.filter(({ kind }) => kind === 'fault').reverse();
    assert.deepEqual(
      faults.map(({ time, seenAt }) => [time, seenAt]),
      times.map((time) => [time, timestamp]),
    );
  });

  for (const time of [
    '2000-01-01T00:00:00.000+00:00',
    '2026-03-05T11:00:10.000+00:00',
    '2031-01-01T00:00:00.000+00:00',
  ]) {
    it(`has a trip first, and on its day, although the relay’s clock shows ${time}`, async () => {
      const messages = [
        message('door', 'door'),
        fault('trip', { time, timestamp: NOW }),
        message('fan', 'fan'),
      ];
      const entries = await run(messages, { query: { from: '2026-03-04', to: '2026-03-06' } });
      assert.deepEqual([labels(entries), entries[1].time], [['fan', 'trip', 'door'], time]);
    });
  }

  it('keeps a relay’s faults in order where only the later one is recent enough to be believed', async () => {
    const times = ['2026-03-05T11:59:00.000Z', '2026-03-05T12:00:05.000Z'];
    assert.deepEqual(
      labels(await run(times.map((time, index) => fault(`${index}`, { time, timestamp: NOW })))),
      ['1', '0'],
    );
  });

  it('writes every time in the substation’s zone, whose days a query means', async () => {
    const zone = () => new TimeZone('Asia/Almaty');
    const messages = [alarm('list'), message('door', 'door', { timestamp: '2026-03-05T20:19:00.000Z' })];
    const entries = await run(messages, { at: '2026-03-05T20:19:00Z', zone, query: { from: '2026-03-06' } });
    assert.deepEqual(
      entries.map(({ time }) => time),
      Array(2).fill('2026-03-06T01:19:00.000+05:00'),
    );
  });

  it('learns that zone from a site’s events, where there is no bus', async () => {
    const event = message('door', 'door', { timestamp: '2026-03-05T17:00:09.000+05:00' });
    const entries = await run([event, alarm('list')].map((one) => ({ ...one, site: 'north' })));
    assert.equal(entries[0].time, '2026-03-05T17:00:10.000+05:00');
    const [afterRestart] = await run([{ ...alarm('again'), site: 'north' }]);
    assert.deepEqual([afterRestart.label, afterRestart.time], ['again', entries[0].time]);
  });

  for (const [wrong, before, after] of [
    ['a year ahead', '2027-03-05T12:00:00Z', NOW],
    ['an hour ahead', '2026-03-05T13:00:00Z', NOW],
    ['reset to 1970', NOW, '1970-01-01T00:01:00Z'],
  ]) {
    it(`has a new trip first after the host’s clock was ${wrong}`, async () => {
      await run(
        many(100, () => message('door', 'door')),
        { at: before },
      );
      assert.equal((await run([fault('trip')], { at: after, query: { limit: 100 } }))[0].label, 'trip');
    });
  }

  it('has a new trip first when only a sender’s clock is wrong', async () => {
    const ahead = many(100, () => message('door', 'door', { timestamp: '2027-03-05T12:00:00.000Z' }));
    assert.equal((await run([...ahead, fault('trip', { timestamp: NOW })]))[0].label, 'trip');
    assert.equal(
      (await run([fault('behind', { timestamp: '2025-03-05T12:00:00.000Z' })]))[0].label,
      'behind',
    );
  });

  it('logs an event that comes again once, also after a restart, but both that a flow makes of one', async () => {
    const event = { ...message('door', 'open'), eventId: 'a-1' };
    await run([event, event]);
    const made = { ...event, payload: { ...event.payload, value: false, label: 'shut' } };
    assert.deepEqual(labels(await run([event, made])), ['shut', 'open']);
  });

  describe('with a busy point', () => {
    const important = [fault('trip'), alarm('alarm'), message('audit.open', 'command')];
    const pulse = (point) => message(point, 'pulse', { filler: 'x'.repeat(500) });

    for (const [what, make] of Object.entries({
      'one input': () => pulse('di1'),
      'sixteen inputs': (index) => pulse(`di${index % 16}`),
      'sixteen warnings': (index) =>
        message(`di${index % 16}`, 'pulse', {
          severity: 'warning',
          ...(index % 32 < 16 && { transition: 'raised', source: 'rs80/1' }),
        }),
      'an input that is a warning': () =>
        message('di1', 'pulse', { severity: 'warning', filler: 'x'.repeat(500) }),
      'an input’s alarm': () => ({
        ...alarm('pulse'),
        payload: { ...alarm('pulse', 'di1').payload, filler: 'x'.repeat(500) },
      }),
    })) {
      it(`keeps a trip, an alarm and a command on the disk and on the screen, against ${what}`, async () => {
        const options = { config: { megabytes: 1 }, query: { limit: 100 }, folds: true };
        const entries = await run([...important, ...many(4000, make)], options);
        assert.deepEqual(labels(entries).slice(-3), ['command', 'alarm', 'trip']);
        assert.ok(entries.length <= 60 && entries.some(({ folded }) => folded), `${entries.length}`);
        const size = fs
          .readdirSync(folder.path)
          .reduce((sum, name) => sum + fs.statSync(join(folder.path, name)).size, 0);
        assert.ok(size <= 1e6, `${size}`);
      });
    }

    it('leaves nothing out for a flow, or for a screen that looks for that point', async () => {
      await run([...important, ...many(200, () => pulse('di1'))]);
      for (const options of [
        { query: { limit: 100 } },
        { query: { limit: 100, text: 'pulse' }, folds: true },
      ])
        assert.deepEqual(labels(await run([], options)), Array(100).fill('pulse'));
    });
  });

  it('goes on in a new file if the newest cannot be read, and names the old one', async () => {
    await run([message('door', 'before')]);
    fs.mkdirSync(join(folder.path, '000002_2026-03-05.jsonl'));
    const entries = await run([fault('trip')]);
    assert.deepEqual(labels(entries), ['trip', 'before']);
    assert.match(entries.problems[0], /000002_2026-03-05\.jsonl cannot be used .* goes on in a new file/);
  });
});
