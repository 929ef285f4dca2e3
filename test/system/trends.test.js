const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Editor, launchChromium } = require('./support/editor');
const { press, RELEASED, tappedExample } = require('./support/examples');
const { NodeRed, tap } = require('./support/node-red');
const { freePort, Program, temporaryFolder } = require('./support/processes');

const HOUR = 3_600_000;
const TEXT = '<b>"A", B=\\</b>\n12i';

async function startInflux(port) {
  const folder = temporaryFolder();
  const config = `reporting-enabled = false
    bind-address = "127.0.0.1:${await freePort()}"
    [meta]\ndir = "${folder}/meta"
    [data]\ndir = "${folder}/data"\nwal-dir = "${folder}/wal"
    [monitor]\nstore-enabled = false
    [http]\nbind-address = "127.0.0.1:${port}"\nlog-enabled = false`;
  writeFileSync(join(folder, 'influxdb.conf'), config);
  const influx = new Program('influxd', ['-config', join(folder, 'influxdb.conf')]);
  await influx.printed(/Listening for signals/);
  return influx;
}

describe('points in InfluxDB and on a dashboard', () => {
  let port, influx, nodeRed, browser;

  /** Waits for the rows. */
  const select = (q, count = 1) =>
    nodeRed.until(async () => {
      const answer = await fetch(
        `http://127.0.0.1:${port}/query?${new URLSearchParams({ db: 'substation', epoch: 'ms', q })}`,
      );
      const { columns, values = [] } = (await answer.json()).results[0].series?.[0] ?? {};
      const rows = values.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
      return rows.length >= count && rows;
    }, 30_000);

  async function feed(id, ...messages) {
    for (const message of messages) {
      const props = Object.entries(message).map(([p, value]) => ({
        p,
        v: JSON.stringify(value),
        vt: 'json',
      }));
      const body = JSON.stringify({ __user_inject_props__: props });
      await fetch(`${nodeRed.url}/inject/${id}`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body,
      });
    }
  }

  before(async () => {
    port = await freePort();
    influx = await startInflux(port);
    // The released example also has a gauge and a chart.
    const flows = tappedExample('12-trends-in-influxdb', { env: { INFLUX_PORT: port }, folder: RELEASED });
    const copy = (id, changes) => flows.push({ ...flows.find((node) => node.id === id), ...changes });
    const node = (id) => flows.find((other) => other.id === id);
    node('trend-relay').interval = 200;
    node('trend-read').wires[0].push('day');
    node('trend-ia').wires[0].push('plain', 'live', 'value');
    copy('trend-text', { id: 'value', label: 'Value', value: 'payload', className: 'value' });
    copy('trend-chart', {
      id: 'live',
      group: 'trend-now',
      order: 3,
      action: 'append',
      category: 'topic',
      categoryType: 'msg',
      xAxisPropertyType: 'timestamp',
    });
    copy('trend-batch', { id: 'all', points: '' });
    copy('trend-ia', { id: 'texts', points: '', wires: [['words']] });
    copy('trend-text', { id: 'words', label: 'Words', value: 'payload', className: 'words' });
    copy('trend-fault', { id: 'feed', wires: [['all']] });
    copy('trend-fault', { id: 'say', wires: [['texts']] });
    nodeRed = await NodeRed.start({ flows: [...flows, tap('day', 'trend-tab'), tap('plain', 'trend-tab')] });
    browser = await launchChromium();
  });

  after(() => Promise.all([browser?.close(), nodeRed?.stop(), influx?.stop()]));

  it('reads back the values that the relay gave, and its trip', async () => {
    const [row] = await select('SELECT * FROM rs80 ORDER BY time DESC LIMIT 1');
    const { payload } = await nodeRed.message(
      'plain',
      ({ point }) => Date.parse(point.timestamp) === row.time,
    );
    assert.deepEqual(
      [row['primary.ia'], row.quality, row.device, row.name],
      [payload, 'good', 'rs80/1', 'Feeder relay'],
    );
    await press(nodeRed, 'trend-fault');
    const [trip] = await select(`SELECT * FROM events WHERE kind = 'fault' AND "value" = 'overcurrent1'`);
    assert.deepEqual([trip.severity, trip.device], ['alarm', 'rs80/1']);
    await select(`SELECT * FROM events WHERE kind = 'alarm' AND "value" = 'raised'`);
  });

  it('takes any name and any text, and a value whose type changes', async () => {
    const name = 'a,b= "c"\\';
    const state = (value, index) => ({
      topic: 'meter 1,a=b\\',
      device: { model: 'device', unit: 1, name: 'two\nlines' },
      payload: {
        timestamp: new Date(Date.now() - HOUR + index).toISOString(),
        quality: 'good',
        values: { [name]: value },
      },
    });
    await feed('feed', ...[1, 1.5, TEXT, true].map(state));
    const rows = await select('SELECT /values/ FROM device', 4);
    assert.deepEqual(
      rows.map((row) =>
        Object.values(row)
          .slice(1)
          .find((value) => value !== null),
      ),
      [1, 1.5, TEXT, true],
    );
  });

  it('charts yesterday’s load, and shows an outage as no value', async () => {
    const earlier = (hours, ia) => ({
      topic: 'rs80/1',
      device: { model: 'rs80', unit: 1 },
      payload: {
        timestamp: new Date(Date.now() - hours * HOUR).toISOString(),
        quality: 'good',
        primary: { ia },
      },
    });
    await feed('feed', earlier(25, 250), earlier(23, 230), earlier(22.98, 231));
    await select('SELECT * FROM rs80 WHERE time < now() - 22h', 3);
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    await page.goto(`${nodeRed.url}/dashboard/trends`);
    const shows = (selector, text) =>
      page.locator(selector, { hasText: text }).waitFor({ state: 'attached' });
    const photograph = (name) => new Editor().photograph(name, page);
    const [gauge, text] = ['.nrdb-ui-gauge-value span', '.value .nrdb-ui-text-value'];
    await shows(gauge, /^[1-9]/);
    await press(nodeRed, 'trend-refresh');
    const day = await nodeRed.message('day', ({ payload }) => payload.some(({ Ia }) => Ia === 230));
    assert.deepEqual(
      day.payload
        .map(({ Ia }) => Ia)
        .filter((ia) => ia !== null)
        .slice(0, 2),
      [230, 231],
    );

    await press(nodeRed, 'trend-offline');
    await shows(gauge, /^$/);
    await shows(text, /^—$/);
    await page.reload();
    await shows(text, /^—$/);
    await shows(gauge, /^$/);
    await photograph('trends offline');
    assert.equal(nodeRed.tapped('plain').at(-1).payload, null);
    assert.equal((await select(`SELECT * FROM rs80 WHERE quality = 'offline'`))[0]['primary.ia'], null);

    await press(nodeRed, 'trend-online');
    await shows(gauge, /^[1-9]/);
    await feed('say', { payload: { quality: 'good', values: { words: '<b>A&B</b>' } } });
    await shows('.words .nrdb-ui-text-value', '<b>A&B</b>');
    await photograph('trends back');
    assert.deepEqual(problems, []);
    assert.doesNotMatch(nodeRed.output, /\[(error|warn)\] \[ui-/);
    await page.close();
  });

  it('picks points from a tree', async () => {
    const editor = await Editor.open(browser, nodeRed.url, { language: 'ru' });
    await editor.edit('trend-batch');
    const relay = editor.tray.locator('.substation-point-tree > details').first();
    const box = (name) => relay.getByLabel(name, { exact: true });
    assert.equal(await box('primary.*').isChecked(), true);
    await relay.getByText('Первичные значения').click();
    for (const name of ['i1', 'i2', 'i0', 'u0']) await box(`primary.${name}`).uncheck();
    await box('breaker.*').check();
    await editor.photograph('point tree', editor.tray);
    await editor.save();
    const { points } = (await editor.flows()).find(({ id }) => id === 'trend-batch');
    assert.equal(points, 'primary.ia, primary.ib, primary.ic, breaker.*');
    assert.deepEqual(editor.problems, []);
  });

  it('runs today’s example, which makes its database and reads the currents back', async () => {
    await nodeRed.deploy([]);
    await fetch(`http://127.0.0.1:${port}/query?q=DROP DATABASE substation`, { method: 'POST' });
    await nodeRed.deploy(tappedExample('12-trends-in-influxdb', { env: { INFLUX_PORT: port } }));
    await select('SELECT * FROM rs80');
    await press(nodeRed, 'trend-fault');
    await select(`SELECT * FROM events WHERE kind = 'alarm' AND "value" = 'raised'`);
    await press(nodeRed, 'trend-refresh');
    await nodeRed.message('trend-found', ({ payload }) => payload.some(({ Ia }) => Ia > 0));
  });
});
