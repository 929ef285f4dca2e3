const assert = require('node:assert/strict');
const { FEED_FORMAT } = require('#src/records/feed-memory');
const { changeAtPanel } = require('#src/simulator/settings-store');
const { StationLine } = require('../support/station-line');

const PICKUP = 'settings.overcurrent1.pickup';
const [PICKUP_ADDRESS, SERIAL_NUMBER] = [0x0102, 0x000d];
const NODE = { interval: 2000, allowWrite: true };

class Line extends StationLine {
  get changes() {
    return this.events.filter(({ point }) => point.startsWith('settings'));
  }

  get told() {
    return this.changes.map(({ point, previous, value }) => [point, previous, value]);
  }

  atPanel(settings, unit = 1) {
    changeAtPanel(this.simulator.at(unit), settings);
  }

  write(settings) {
    return this.run(this.nodes[0].commander.writeSettings(settings));
  }
}

async function watched(config = {}, options = {}) {
  const line = new Line(options).fill(1, { ...NODE, ...config });
  await line.pass(6);
  return line;
}

describe('a setting changed at the panel', () => {
  it('is one event with both values, and a warning until it is acknowledged', async () => {
    const line = await watched();
    line.atPanel({ 'overcurrent1.pickup': 9 });
    assert.ok((await line.until(() => line.changes.length > 0)) < 9);
    await line.pass(12);
    assert.deepEqual(line.told, [[PICKUP, 7.5, 9]]);
    const [{ label, severity, state }] = line.list.manager.alarms;
    assert.match(label, /^Setting changed: Overcurrent 1 · .+, 7\.5\sA → 9\sA$/);
    assert.deepEqual([severity, state], ['warning', 'unacknowledged']);

    line.list.manager.operate('acknowledge');
    assert.deepEqual(line.list.rows, []);
    line.atPanel({ 'overcurrent1.pickup': 7.5 });
    await line.pass(10);
    assert.deepEqual(line.list.rows, ['unacknowledged a1/settings/overcurrent1/pickup']);
  });

  it('is told in the bus’s language; a ratio is one change, and the breaker’s life is none', async () => {
    const line = await watched({}, { bus: { language: 'ru' } });
    line.atPanel({ 'ratios.ct': 300, 'overcurrent2.enabled': false, 'breaker.life': 60 });
    await line.pass(10);
    const labels = line.changes.map(({ label }) => label).toReversed();
    assert.equal(labels.length, 2);
    assert.match(labels[0], /^Изменена уставка: .*Ктт.*, \d+ → 300$/);
    assert.match(labels[1], /^Изменена уставка: МТЗ ?2 · .*, да → нет$/);
    assert.equal(line.list.rows.length, 2);
  });

  it('is not one of our writes, and is not hidden by them', async () => {
    const line = await watched();
    line.atPanel({ 'overcurrent2.delay': 2 });
    await line.write({ 'overcurrent1.pickup': 8, 'overcurrent1.delay': 0.4 });
    await line.run(line.nodes[0].commander.call('writeRegisters', { address: 0x50, values: [300] }));
    line.atPanel({ 'overcurrent1.pickup': 7.5 });
    await line.pass(20);
    assert.deepEqual(line.told.toSorted(), [
      [PICKUP, 8, 7.5],
      ['settings.overcurrent2.delay', 1.5, 2],
    ]);
  });

  for (const arrives of [true, false]) {
    it(`is not an unanswered write of ours that ${arrives ? 'arrived' : 'was lost'}, even after a restart`, async () => {
      const line = await watched();
      const { answer } = line;
      line.answer = (unit, pdu) => {
        if (pdu[0] !== 6 || pdu.readUInt16BE(1) !== PICKUP_ADDRESS) return answer(unit, pdu);
        if (arrives) answer(unit, pdu);
        return line.cut();
      };
      await assert.rejects(line.write({ 'overcurrent1.pickup': 8, 'overcurrent1.delay': 0.4 }));
      await line.stop();
      const next = new Line({ list: line.list });
      next.simulator = line.simulator;
      await next.pass(3600);
      next.start(line.nodes[0]);
      await next.pass(10);
      assert.deepEqual(next.told, []);
      next.atPanel({ 'overcurrent1.pickup': 9 });
      await next.pass(10);
      assert.deepEqual(next.told, [[PICKUP, arrives ? 8 : 7.5, 9]]);
    });
  }

  it('is found after an outage and after a restart, and keeps its id if a crash lost the save', async () => {
    const line = await watched();
    const [node] = line.nodes;
    line.cut();
    await line.pass(10);
    line.atPanel({ 'overcurrent1.pickup': 9 });
    line.silent.clear();
    await line.pass(10);
    await line.stop();
    const { data } = await node.store.load();
    assert.ok(FEED_FORMAT.isValid(data));
    line.atPanel({ 'overcurrent1.pickup': 10 });
    for (let run = 0; run < 2; run++) {
      await node.store.save(data);
      line.start(node);
      await line.pass(8);
      await line.stop();
    }
    assert.deepEqual(line.told.map(String), [`${PICKUP},7.5,9`, `${PICKUP},9,10`, `${PICKUP},9,10`]);
    assert.equal(line.changes[1].eventId, line.changes[2].eventId);
    assert.equal(line.list.manager.alarms.find(({ point }) => point === PICKUP).count, 2);
  });

  it('is read once for two nodes of one relay, neither of which reports the other’s writes', async () => {
    const line = new Line();
    const [, second] = [line.add({ unit: 1, ...NODE }), line.add({ unit: 1, ...NODE })];
    await line.pass(10);
    await line.stop([second]);
    await line.write({ 'overcurrent1.delay': 0.4 });
    line.start(second);
    await line.pass(10);
    line.requests.length = 0;
    line.atPanel({ 'overcurrent1.pickup': 9 });
    await line.pass(20);
    assert.deepEqual(
      line.changes.map(({ node, point }) => `${node} ${point}`),
      [`a1 ${PICKUP}`, `a2 ${PICKUP}`],
    );
    const covers = ({ pdu }) =>
      pdu[0] === 3 && pdu.readUInt16BE(1) <= PICKUP_ADDRESS && PICKUP_ADDRESS < pdu.readUInt16BE(1) + pdu[4];
    assert.equal(line.requests.filter(covers).length, 4);
  });

  it('is one event for a replaced relay, whenever in a reading that happens', async () => {
    for (const seconds of [0, 1, 3]) {
      const line = await watched();
      await line.pass(seconds);
      line.simulator.at(1).image.store('holding', SERIAL_NUMBER, [42]);
      line.atPanel({ 'ratios.ct': 300, 'overcurrent1.pickup': 9, 'breaker.wornOutAt': 33 });
      await line.pass(15);
      assert.deepEqual(line.told, [['settings', 8001, 42]]);
      assert.match(line.list.manager.alarms[0].label, /8001 → 42\. Settings that differ: 3$/);
    }
  });

  it('warns once if the settings cannot be read, and the polls go on', async () => {
    const line = new Line();
    const { answer } = line;
    line.answer = (unit, pdu) => (pdu[0] === 3 && pdu[1] === 5 ? undefined : answer(unit, pdu));
    const problems = [];
    line.add({ unit: 1, ...NODE }).feed.problems.listen(({ message }) => problems.push(message));
    await line.pass(100);
    assert.equal(problems.length, 1);
    assert.match(problems[0], /^The settings cannot be read/);
    assert.deepEqual(line.list.told, []);
  });

  it('is found within a minute among 12 relays at 9600 baud, where the polls keep their rate', async () => {
    const line = new Line().fill(11, { interval: 3000 });
    line.add({ model: 'rs83c', unit: 14, interval: 3000 });
    await line.pass(56);
    let polls = 0;
    for (const { poller } of line.nodes) poller.reports.listen(() => polls++);
    for (let unit = 1; unit <= 11; unit++) line.atPanel({ 'overcurrent1.pickup': 9 }, unit);
    line.atPanel({ 'currents.i1.delay': 3 }, 14);
    await line.pass(48);
    // Its turn would be the last, but its journal tells of the change.
    assert.ok(line.changes.slice(0, 8).some(({ point }) => point === 'settings.currents.i1.delay'));
    assert.equal(line.changes.length, 12);
    assert.ok(Math.abs(polls - 12 * 16) <= 3, `${polls} polls`);
  });

  it('takes a twentieth of a line that watches keep full', async () => {
    const line = new Line().fill(4, { interval: 3000, watchInterval: 20 });
    await line.pass(40);
    line.requests.length = 0;
    await line.pass(20);
    // The last request of a reading, which takes about a second of the line.
    const readings = line.requests.filter(({ pdu }) => pdu[0] === 3 && pdu.readUInt16BE(1) === 0x780);
    assert.ok(readings.length === 1 || readings.length === 2, `${readings.length} readings`);
  });
});
