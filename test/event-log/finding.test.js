const assert = require('node:assert/strict');
const { EventLog } = require('../../dist/src/event-log/event-log');
const { tempFolder } = require('../support/temp-folder');

const event = (unit, name, payload) => ({
  topic: `rs80/${unit}/${payload.point.replace('.', '/')}`,
  device: { model: 'rs80', unit, name },
  payload: { value: true, severity: 'info', ...payload },
});

describe('finding entries in the log', () => {
  const folder = tempFolder();
  let log;
  beforeEach(() => (log = new EventLog({ directory: folder.path })));
  afterEach(() => log.close());
  const labels = async (query) => (await log.query(query)).map(({ label }) => label).reverse();

  describe('by words', () => {
    const LABELS = ['Overcurrent 3 pickup', 'Input DI1', 'Input DI13', 'Trip at 14:03:07, 740 A', 'Счётчик'];
    beforeEach(() => {
      const [stage, one, thirteen, trip, meter] = LABELS.map((label) => ({ label }));
      log.append(event(3, 'Feeder 1', { point: 'unacknowledged.overcurrent3', ...stage }));
      log.append(event(1, 'Feeder 3', { point: 'inputs.di1', ...one }));
      log.append(event(2, 'Feeder 13', { point: 'inputs.di13', ...thirteen, value: false }));
      log.append(event(30, 'Feeder 30', { point: 'trip.one', ...trip, transition: 'acknowledged' }));
      log.append(event(5, 'Фидер №3', { point: 'meter', ...meter }));
    });

    for (const [query, found] of [
      ['Feeder 3', [1]],
      [' feeder  1 ', [0]],
      ['фидер 3', [4]],
      ['3', [0, 1, 4]],
      ['DI1', [1]],
      ['overcurrent 3 feeder 1', [0]],
      ['trip 740', [3]],
      ['14:03', [3]],
      ['rs80/3', [0]],
      ['квитирован', [3]],
      ['Acknowledged', [3]],
      ['unacknowledged', [0]],
      ['current', [0]],
      ['откл', [2]],
      ['счетчик', [4]],
      ['( [ \\ - 1', []],
      [{ device: 'rs80/*' }, [0, 1, 2, 3, 4]],
      [{ device: 'Feeder 3*' }, [1, 3]],
      [{ device: 'rs80/3' }, [0]],
    ]) {
      it(`for ${JSON.stringify(query)}`, async () => {
        assert.deepEqual(
          await labels(query),
          found.map((index) => LABELS[index]),
        );
      });
    }
  });

  for (const [query, name, label, isFound] of [
    ['Feeder 1', 'Feeder No. 2', 'Overcurrent 1 trip', false],
    ['Фидер 1', 'Фидер Л-2', 'МТЗ 1', false],
    ['Feeder 3', 'Feeder 3.1', 'Trip', false],
    ['Feeder 3', 'Feeder A', '3I0 high', false],
    ['Overcurrent 3', 'Feeder 3', 'Overcurrent 1 trip', false],
    ['Фидер 3', 'Фидер 10 кВ №3', 'МТЗ 1', true],
    ['Фидер №3', 'Фидер № 3', 'МТЗ 1', true],
    ['"Feeder 3", trip', 'Feeder 3', 'Trip', true],
  ]) {
    it(`${isFound ? 'finds' : 'does not find'} ${label} of ${name} by ${query}`, async () => {
      log.append(event(1, name, { point: 'inputs.di1', label }));
      assert.deepEqual(await labels(query), isFound ? [label] : []);
    });
  }

  it('gives each entry once, page by page, while new ones come', async () => {
    const add = (value) => log.append(event(1, 'A', { point: 'count', value }));
    for (let value = 0; value < 250; value++) add(value);
    await log.untilStored();
    const values = [];
    for (let page, before; page?.length !== 0; before = page.at(-1)?.place) {
      page = await log.page({ limit: 100 }, { before });
      values.push(...page.map(({ entry }) => entry.value));
      add(-1);
    }
    assert.deepEqual(values.reverse(), [...Array(250).keys()]);
  });

  it('knows the devices of an earlier run, and tells two of one name apart', async () => {
    for (const [unit, name] of [
      [1, 'Old name'],
      [1, 'Feeder 10'],
      [2, 'Feeder 9'],
      [3, 'Feeder 9'],
    ])
      log.append(event(unit, name, { point: 'inputs.di1', label: `Of ${unit}` }));
    await log.close();
    log = new EventLog({ directory: folder.path });
    const devices = await log.devices();
    assert.deepEqual(
      devices.map(({ name }) => name),
      ['Feeder 9 (rs80/2)', 'Feeder 9 (rs80/3)', 'Feeder 10'],
    );
    const page = await log.page({}, { device: devices[1].key });
    assert.deepEqual(
      page.map(({ entry }) => entry.label),
      ['Of 3'],
    );
  });
});
