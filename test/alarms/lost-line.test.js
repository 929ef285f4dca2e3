const assert = require('node:assert/strict');
const { Centre, Site } = require('#src/index');
const { Broker } = require('../crashes/broker');
const { StationLine } = require('../support/station-line');

const ROW = 'line/a/quality';
const SLOW = { interval: 2000 };

const qualities = (line) => [...new Set(line.nodes.map(({ state }) => state?.quality))];
const allAre = (line, quality) =>
  line.until(() => String(qualities(line)) === quality).then(() => line.pass(1));

async function running(count, config = SLOW, options = {}) {
  const line = new StationLine(options).fill(count, config);
  await allAre(line, 'good');
  return line;
}

async function lost(...given) {
  const line = await running(...given);
  line.cut();
  await allAre(line, 'offline');
  await line.until(() => line.list.rows.length > 0);
  return line;
}

describe('a lost line', () => {
  for (const [count, wires, config] of [
    [18, 'both', SLOW],
    [6, 'states', { ...SLOW, watchInterval: 200 }],
    [6, 'events', { ...SLOW, watchInterval: 200 }],
  ]) {
    it(`is one row for ${count} silent devices, raised once and cleared once (wired: ${wires})`, async () => {
      const line = await lost(count, config, { wires });
      const [{ name, label, severity }] = line.list.manager.alarms;
      const names = line.nodes.map(({ id }) => id).join(', ');
      assert.deepEqual([name, label, severity], ['Line a', `Communication line lost: ${names}`, 'alarm']);
      line.silent.clear();
      await allAre(line, 'good');
      assert.deepEqual(line.list.told, [`raised ${ROW}`, `cleared ${ROW}`]);
      assert.equal(line.events.filter(({ point }) => point === 'quality').length, 2 * count);
    });
  }

  it('is one row when the link is down, and leaves other alarms in the list', async () => {
    const line = await running(4);
    line.simulator.at(2).set({ 'unacknowledged.overcurrent1': true });
    await line.pass(3);
    line.dropLink({ staysDown: true });
    await allAre(line, 'offline');
    const latch = 'a2/unacknowledged/overcurrent1';
    assert.deepEqual(line.list.rows, [`unacknowledged ${ROW}`, `unacknowledged stale ${latch}`]);
    line.restoreLink();
    await allAre(line, 'good');
    assert.deepEqual(line.list.told, [`raised ${latch}`, `raised ${ROW}`, `cleared ${ROW}`]);
  });

  it('is one row when it is dead from the start, and when a gateway answers for the silent units', async () => {
    const line = new StationLine({ bus: { transport: 'tcp' } });
    line.answer = (_unit, pdu) => Buffer.of(pdu[0] | 0x80, 0x0b);
    await line.fill(5).pass(40);
    assert.deepEqual(line.list.told, [`raised ${ROW}`]);
  });

  it('leaves one dead device its own row, as soon as it is offline', async () => {
    const line = await running(5);
    line.silent.add(3);
    await line.until(() => line.nodes[2].state.quality === 'offline');
    assert.deepEqual(line.list.told, ['raised a3/quality']);
  });

  for (const [dead, row] of [
    [[1], 'a1/quality'],
    [[1, 2, 3], ROW],
  ]) {
    it(`asks devices that are seldom or never polled, and then raises ${row}`, async () => {
      const line = new StationLine();
      [1000, 600_000, 0].forEach((interval, index) => line.add({ unit: index + 1, interval }));
      await line.pass(10);
      line.silent = new Set(dead);
      assert.ok((await line.until(() => line.list.rows.length > 0)) < 8);
      await line.pass(40);
      assert.deepEqual(line.list.told, [`raised ${row}`]);
    });
  }

  it('gives a device that stays dead its own row, before the line’s is cleared or with it', async () => {
    const line = await lost(6, SLOW, { wires: 'states' });
    line.silent = new Set([4]);
    assert.ok((await line.until(() => line.list.told.length === 3)) < 20);
    assert.deepEqual(line.list.rows, ['unacknowledged a4/quality', `cleared ${ROW}`]);
  });

  it('lets devices come back one after another', async () => {
    const line = await lost(6);
    for (const unit of [3, 1, 6, 2, 5, 4]) await line.pass(line.silent.delete(unit) && 3);
    await allAre(line, 'good');
    assert.deepEqual(line.list.told, [`raised ${ROW}`, `cleared ${ROW}`]);
  });

  it('keeps the acknowledged row of a device that was dead before', async () => {
    const line = await running(3);
    line.silent.add(1);
    await line.pass(10);
    line.list.manager.operate('acknowledge');
    line.cut();
    await line.pass(20);
    line.silent = new Set([1]);
    await line.pass(30);
    const own = ['raised a1/quality', 'acknowledged a1/quality'];
    assert.deepEqual(line.list.told, [...own, `raised ${ROW}`, `cleared ${ROW}`]);
  });

  it('gives no device a row, however short the cut, and announces each outage', async () => {
    for (const seconds of [2, 4, 7]) {
      const line = await running(6, { interval: 1000, watchInterval: 200 });
      line.cut();
      await line.pass(seconds);
      line.silent.clear();
      await line.pass(12);
      const offline = line.events.filter(({ value }) => value === 'offline').length;
      const raised = line.list.told.filter((told) => told.startsWith('raised'));
      assert.equal(raised.length, Math.min(offline, 1), `${seconds} s: ${raised}`);
      if (offline > 1) assert.deepEqual(line.list.rows, [`cleared ${ROW}`]);
    }
  });

  it('is two rows for two lines with the same unit numbers', async () => {
    const first = await running(3);
    const second = new StationLine({ id: 'b', list: first.list }).fill(3, SLOW);
    first.cut();
    second.dropLink({ staysDown: true });
    await first.pass(20);
    assert.deepEqual(first.list.told.toSorted(), [`raised ${ROW}`, 'raised line/b/quality']);
  });

  it('is the device’s own row where it is alone on its line, unless the link is down', async () => {
    const silent = await lost(1);
    const unplugged = await running(1);
    unplugged.dropLink({ staysDown: true });
    await unplugged.pass(10);
    assert.deepEqual([silent.list.told, unplugged.list.told], [['raised a1/quality'], [`raised ${ROW}`]]);
    unplugged.cut();
    unplugged.restoreLink();
    await unplugged.pass(20);
    assert.deepEqual(unplugged.list.rows, ['unacknowledged a1/quality', `cleared ${ROW}`]);
  });

  it('does not take devices that answer wrongly for a lost line', async () => {
    const line = await running(2);
    line.answer = (_unit, pdu) => Buffer.of(pdu[0] | 0x80, 0x04);
    await line.pass(10);
    assert.deepEqual(line.list.told.toSorted(), ['raised a1/quality', 'raised a2/quality']);
  });

  it('stays acknowledged when the list or the nodes restart, and is cleared by a later run', async () => {
    const line = await lost(4);
    line.list.manager.operate('acknowledge');
    await line.stop();
    line.list.restart();
    assert.deepEqual(line.list.rows, [`acknowledged stale ${ROW}`]);
    line.nodes.forEach((node) => line.start(node));
    await line.pass(20);
    assert.deepEqual(line.list.rows, [`acknowledged ${ROW}`]);
    line.list.restart();
    line.silent.clear();
    await allAre(line, 'good');
    assert.deepEqual(line.list.told, [`raised ${ROW}`, `acknowledged ${ROW}`, `cleared ${ROW}`]);
  });

  it('is one row at a centre, also for a list that starts with the retained states', async () => {
    const line = new StationLine();
    const { clock, list } = line;
    const [broker, site] = [new Broker(clock), new Site({ site: 'north' }, { clock, isFeeding: () => true })];
    async function startCentre() {
      const centre = new Centre({}, { clock });
      await Promise.all([centre.restored, site.restored]);
      centre.messages.listen((message) => list.manager.take(message));
      const leave = broker.connect('centre', centre);
      return () => (leave(), centre.close());
    }
    const stopCentre = await startCentre();
    broker.connect('site', site);
    line.receive = (message) => site.take(message);
    await line.fill(4, { ...SLOW, watchInterval: 200 }).pass(5);
    line.cut();
    await line.pass(15);
    list.manager.operate('acknowledge');
    await stopCentre();
    list.restart();
    await startCentre();
    await line.pass(15);
    assert.deepEqual(list.rows, [`acknowledged north/${ROW}`]);
    line.silent.clear();
    await line.pass(15);
    assert.deepEqual(
      list.told,
      ['raised', 'acknowledged', 'cleared'].map((what) => `${what} north/${ROW}`),
    );
  });

  it('is cleared by the polls of a device whose wires were removed meanwhile', async () => {
    const line = await lost(2);
    line.receive = (message) => message.deviceNode === 'a1' && line.list.manager.take(message);
    line.silent.clear();
    await allAre(line, 'good');
    line.list.manager.takePoll({ deviceNode: 'a2', model: 'rs80', unit: 2, state: line.nodes[1].state });
    await line.pass(1);
    assert.deepEqual(line.list.rows, [`cleared ${ROW}`]);
  });

  it('obeys the rules for its devices', async () => {
    const rules = [{ point: 'quality', delay: 30, severity: 'warning' }];
    const line = await running(3, SLOW, { rules });
    line.cut();
    assert.ok((await line.until(() => line.list.rows.length > 0)) > 30);
    await line.pass(20);
    assert.deepEqual(line.list.told, [`raised ${ROW}`]);
    assert.equal(line.list.manager.alarms[0].severity, 'warning');
  });
});
