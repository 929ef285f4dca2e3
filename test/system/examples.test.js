const assert = require('node:assert/strict');
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join, resolve } = require('node:path');
const { Master } = require('../iec104/master');
const { eventually } = require('../support/wait');
const { Editor, launchChromium } = require('./support/editor');
const { EXAMPLES, press, readExample, tappedExample } = require('./support/examples');
const { PACKAGE } = require('./support/installed');
const { NodeRed } = require('./support/node-red');
const { freePort } = require('./support/processes');
const { runReleasedExamples, savedKinds } = require('./support/released-examples');

/* global RED -- in the functions that run in the page */

/** Each of these has a suite of its own. */
const TESTED_ELSEWHERE = [
  '08-dashboard',
  '09-many-sites-substation',
  '10-many-sites-centre',
  '12-trends-in-influxdb',
  '16-on-call-mail',
  '17-on-call-telegram',
];

describe('the examples', () => {
  let nodeRed;
  before(async () => (nodeRed = await NodeRed.start({ flows: [] })));
  after(() => nodeRed.stop());

  const click = (id) => press(nodeRed, id);
  const payloadAt = async (id, test = () => true) =>
    (await nodeRed.message(id, (msg) => test(msg.payload, msg))).payload;
  const fileText = (path) => readFileSync(resolve(nodeRed.userDir, path), 'utf8');

  const SCENARIOS = {
    async '01-first-poll'() {
      for (const model of ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201']) {
        await payloadAt(
          'poll-states',
          (state, msg) => msg.device.model === model && state.quality === 'good',
        );
      }
      await click('poll-identify');
      assert.equal((await payloadAt('poll-replies')).serialNumber, 8001);
      await click('poll-fault');
      await payloadAt('poll-events', (event) => event.point === 'unacknowledged.overcurrent1');
      await click('poll-report');
      const { units } = await payloadAt('poll-line');
      assert.deepEqual(
        units.map(({ state }) => state),
        Array(5).fill('online'),
      );
    },

    async '13-relay-and-meter'() {
      await payloadAt('meter-states', (state) => state.primary?.ia > 0);
      const { values } = await payloadAt('meter-states', (state) => state.values?.voltage > 0);
      assert.deepEqual(Object.keys(values), ['voltage', 'current', 'power', 'frequency', 'energy']);
    },

    async '02-alarms'() {
      await click('alarms-overload');
      await payloadAt('alarms-transitions', (alarm) => alarm.label === 'Overload, phase A');
      await click('alarms-door');
      await payloadAt('alarms-transitions', (alarm) => alarm.label === 'Switchroom door open');
      await click('alarms-shelve');
      await click('alarms-ack');
      await payloadAt('alarms-counts', (counts) => counts.shelved === 1 && !counts.horn);
      await payloadAt(
        'alarms-rows',
        (rows) => rows.map((row) => row.state).join() === 'acknowledged,shelved',
      );
      await click('alarms-who');
      await payloadAt('alarms-found', ([entry]) => entry?.user === 'dispatcher');
      await click('alarms-newest');
      await payloadAt('alarms-found', (entries) => entries.some(({ value }) => value === 'shelved'));
    },

    async '03-records-to-files'() {
      // A trip, and then a reclosure, which has no measurements.
      await click('records-fault');
      await nodeRed.until(() => nodeRed.tapped('records-written').length >= 2);
      const log = fileText('substation-files/faults-log.csv');
      const [heading, trip, reclosure] = log.split('\r\n').map((line) => line.split(';'));
      const columns = ['Type', '"Ia prim., A"', '"Pickup sec., A"'];
      const cellsOf = (row, names) => names.map((name) => row[heading.indexOf(name)]);
      assert.deepEqual(
        [heading[0], heading.length, trip.length, reclosure.length],
        ['\uFEFFTime', 18, 18, 18],
      );
      assert.deepEqual(cellsOf(trip, columns), ['Overcurrent 1', '740', '7,5']);
      assert.deepEqual(cellsOf(reclosure, columns), ['Autoreclose 1 operated', '', '']);
      const { files } = await nodeRed.message('records-files');
      assert.deepEqual(savedKinds(nodeRed, files), ['cfg', 'dat']);
      await click('records-earth');
      await payloadAt('records-summary', ({ summary }) => summary.earth);
    },

    async '05-settings-backup-and-drift'() {
      const list = 'substation-files/backups.txt';
      const backups = () =>
        (existsSync(join(nodeRed.userDir, list)) ? (fileText(list).match(/.+/g) ?? []) : []).map(
          (name) => `substation-files/${name}`,
        );
      const backUp = async (count) => {
        await click('settings-backup');
        await eventually(() => backups().length === count, 60_000);
        return backups().map((file) => JSON.parse(fileText(file)).overcurrent1.pickup);
      };
      assert.deepEqual(await backUp(1), [7.5]);
      assert.match(backups()[0], /\/rs80-1_settings_\d{4}-\d\d-\d\d-\d{6}\.\d{3}Z\.json$/);
      await click('settings-check');
      assert.deepEqual((await payloadAt('settings-drift')).changes, []);
      await click('settings-change');
      await click('settings-check');
      const { changes } = await payloadAt('settings-drift', (drift) => drift.changes.length > 0);
      assert.deepEqual(changes, [{ path: 'overcurrent1.pickup', from: 9, to: 7.5 }]);
      assert.deepEqual(await backUp(2), [7.5, 9]);
      for (const [feeder, bytes] of [
        ['Ввод', Buffer.from('{"names.feeder":"\xC2\xE2\xEE\xE4"}', 'latin1')],
        ['ТСН', Buffer.from('\uFEFF{"names.feeder":"ТСН"}', 'utf16le')],
      ]) {
        writeFileSync(join(nodeRed.userDir, backups().at(-1)), bytes);
        await click('settings-check');
        await payloadAt('settings-drift', (drift) => drift.changes[0]?.to === feeder);
      }
    },

    async '06-safe-control'() {
      await payloadAt('control-position', (state) => state.breaker.position === 'closed');
      await click('control-open');
      assert.equal((await nodeRed.message('control-errors')).error.code, 'NOT_SELECTED');
      await click('control-select-open');
      await payloadAt('control-replies', (reply) => reply.expires);
      await click('control-open');
      await payloadAt(
        'control-audit',
        (event) => event.point === 'audit.control' && event.value === 'accepted',
      );
      await payloadAt('control-position', (state) => state.breaker.position === 'open');
    },

    async '15-history'() {
      const found = (button, test) =>
        nodeRed.until(async () => {
          await click(button);
          return nodeRed.tapped('history-found').some(({ payload }) => test(payload));
        });
      await found('history-faults', (faults) => faults.length === 0);
      await click('history-fault');
      await found('history-faults', (faults) => faults.filter((one) => one.hasWaveform).length === 2);
      await found('history-trend', (rows) => rows.some(({ max }) => max > 0));
      await click('history-report');
      const saved = async (ending) =>
        fileText((await nodeRed.message('history-saved', (msg) => msg.filename.endsWith(ending))).filename);
      const [heading, incomer, cells, ...rest] = (await saved('.csv')).trim().split('\r\n');
      const cell = (name) => cells.split(',')[heading.split(',').indexOf(name)];
      assert.deepEqual(
        [rest, ...['Bay', 'Trips', 'Interruptions', 'Breaker operations'].map(cell), cell('Energy') > 0],
        [[], 'Boiler house', '2', '1', '2', true],
      );
      assert.match(incomer, /\bIncomer,/);
      assert.match(await saved('.html'), /Eastern substation[^]*Boiler house/);
    },

    async '14-dispatch-centre'(port) {
      const master = await eventually(() => Master.connect(port).catch(() => undefined), 60_000);
      try {
        await master.start();
        await payloadAt('dispatch-events', (event) => event.point === 'link' && event.value === 'up');
        const values = await eventually(async () => {
          const objects = await master.interrogate();
          return objects.every(({ isInvalid }) => !isInvalid) && objects;
        }, 60_000);
        assert.deepEqual(
          values.map(({ address, type, value }) => [address, type === 13 ? value > 0 : value]).join(' '),
          '1001,0 1002,0 1003,1 2001,2 2002,2 3001,true 3002,true',
        );
        assert.ok((await master.command(5002, 1)).isNegative);

        await master.stop();
        await payloadAt('dispatch-transitions', (alarm) => alarm.label === 'No link to the dispatch centre');
        await click('dispatch-trip');
        await payloadAt('dispatch-transitions', (alarm) => alarm.id.startsWith('rs80/2/'));
        await master.start();
        await master.find({ type: 30, address: 1002, value: 1 });
        await master.find({ type: 31, address: 2002, value: 1 });
        for (const [button, wanted] of [
          ['dispatch-close', { value: 2 }],
          ['dispatch-off', { isInvalid: true }],
          ['dispatch-on', { isInvalid: false }],
        ]) {
          const from = master.objects.length;
          await click(button);
          await master.find({ address: 2002, ...wanted }, from);
        }
      } finally {
        master.close();
      }
    },
  };

  for (const name of EXAMPLES.filter((other) => !TESTED_ELSEWHERE.includes(other))) {
    it(`${name} runs at once, and does what it says`, async () => {
      const from = nodeRed.output.length;
      const port = await freePort();
      const onFreePort = (node) => (node.type === 'substation-iec104' ? { ...node, port } : node);
      await nodeRed.deploy(tappedExample(name).map(onFreePort));
      await nodeRed.until(() => nodeRed.output.includes('Started flows', from));
      await SCENARIOS[name](port);
      // Some take a relay off the line.
      assert.doesNotMatch(
        nodeRed.output.slice(from),
        /\[error\] (?!\[rs80:(Feeder relay|Pumps)\].*(no reply|did not answer))/i,
      );
    });
  }

  it('of the last release still do what they said', () => runReleasedExamples(nodeRed));

  it('need at most one other package each', () => {
    const packages = [/^ui-/, /^influxdb/, /^e-mail/];
    const needs = (name) =>
      packages.filter((types) => readExample(name).some(({ type }) => types.test(type)));
    assert.deepEqual(
      EXAMPLES.filter((name) => needs(name).length > 1),
      [],
    );
  });

  it('reach no real device, allow no writes, and need no Function node', () => {
    const nodes = EXAMPLES.flatMap((name) => readExample(name));
    const buses = nodes.filter((node) => node.type === 'substation-bus');
    assert.deepEqual([...new Set(buses.map((bus) => bus.transport))], ['simulator']);
    assert.deepEqual(
      nodes.filter((node) => node.allowWrite || node.type === 'function'),
      [],
    );
    const controlled = nodes
      .filter((node) => (node.control ?? 'off') !== 'off')
      .map((node) => [node.id, node.control]);
    assert.deepEqual(
      controlled,
      [
        'control-relay',
        ...[1, 2, 3, 4].map((number) => `dash-feeder${number}`),
        ...['incomer1', 'incomer2', 'coupler'].map((bay) => `dash-station-${bay}`),
        'dash-rs83c',
      ].map((id) => [id, 'select']),
    );
    const hosts = nodes.flatMap((node) => node.env ?? []).filter(({ name }) => name === 'BROKER_HOST');
    assert.deepEqual(
      hosts.map(({ value }) => value),
      ['127.0.0.1', '127.0.0.1'],
    );
    assert.deepEqual(
      nodes.filter((node) => node.type === 'substation-iec104').map(({ host }) => host),
      ['127.0.0.1'],
    );
  });

  it('are in the editor’s menu, and import together with no invalid node', async () => {
    await nodeRed.deploy([]);
    const library = `${nodeRed.url}/library/examples/flows/${PACKAGE}`;
    const listed = await (await fetch(library)).json();
    assert.deepEqual(listed.map((entry) => entry.fn ?? entry).sort(), [...EXAMPLES, 'ru']);
    assert.deepEqual(
      (await (await fetch(`${library}/ru`)).json()).map(({ fn }) => fn),
      EXAMPLES,
    );
    const browser = await launchChromium();
    try {
      const editor = await Editor.open(browser, nodeRed.url);
      for (const name of EXAMPLES) {
        const flow = await (await fetch(`${library}/${name}`)).json();
        const faults = await editor.page.evaluate(importAndValidate, flow);
        assert.deepEqual(faults, [], name);
      }
    } finally {
      await browser.close();
    }
  });
});

/** Runs in the page. Gives what is wrong with the nodes of the flow. */
function importAndValidate(flow) {
  RED.view.importNodes(flow, { generateIds: false, touchImport: true });
  const nodes = flow
    .filter(({ type }) => !['tab', 'subflow', 'junction'].includes(type))
    .map(({ id }) => RED.nodes.node(id));
  return nodes
    .filter((node) => node.type === 'unknown' || !RED.editor.validateNode(node))
    .map((node) => `${node.id}: ${node.validationErrors}`);
}
