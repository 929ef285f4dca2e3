const assert = require('node:assert/strict');
const { existsSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { call } = require('./support/admin');
const { ROOT } = require('./support/installed');
const { NodeRed } = require('./support/node-red');
const { startSimulator } = require('./support/simulator');

const place = { z: 'tab', x: 1, y: 1 };

/** A POST to `/<id>` gives its body to that node as a message, and answers with the reply's payload. */
const route = (id) => [
  { ...place, id: `${id}-in`, type: 'http in', method: 'post', url: `/${id}`, wires: [[`${id}-unpack`]] },
  {
    ...{ ...place, id: `${id}-unpack`, type: 'function', outputs: 1, wires: [[id]] },
    func: 'return { res: msg.res, ...msg.payload };',
  },
];

describe('the fault archive in a Node-RED that gets kill -9', () => {
  let nodeRed, relay;

  async function ask(node, command, payload = {}) {
    const headers = { 'Content-Type': 'application/json' };
    const body = JSON.stringify({ command, payload });
    return (await fetch(`${nodeRed.url}/${node}`, { method: 'POST', headers, body })).json();
  }

  const faults = (count, hasWaveforms = count) =>
    nodeRed.until(async () => {
      const rows = await ask('history', 'faults');
      return rows.length >= count && rows.filter((row) => row.hasWaveform).length >= hasWaveforms && rows;
    });

  const trip = () => relay.tell('fault 1 {"stage":"instantaneous1"}');

  async function restart(whileDown = () => undefined) {
    await nodeRed.stop('SIGKILL');
    await whileDown();
    nodeRed = await NodeRed.start({ userDir: nodeRed.userDir });
  }

  before(async () => {
    relay = await startSimulator(ROOT, ['--port', '0']);
    const flows = [
      { id: 'tab', type: 'tab' },
      { id: 'bus', type: 'substation-bus', transport: 'tcp', host: '127.0.0.1', port: relay.port },
      {
        ...{ ...place, id: 'relay', type: 'rs80', bus: 'bus', unit: 1, interval: 200, emit: 'change' },
        wires: [['history'], [], ['out']],
      },
      { ...place, id: 'history', type: 'substation-history', wires: [['out']] },
      { ...place, id: 'errors', type: 'catch', scope: null, wires: [['out']] },
      { ...place, id: 'out', type: 'http response', wires: [] },
      ...['history', 'relay'].flatMap(route),
    ];
    nodeRed = await NodeRed.start({ flows });
  });

  after(() => Promise.all([nodeRed?.stop(), relay?.stop()]));

  it('reports the first of five trips with its waveform: by the history, the relay’s node and the sidebar', async () => {
    for (let count = 1; count <= 5; count++) await trip().then(() => faults(count));
    const [{ id }] = await faults(5);
    const { svg, comtrade } = await ask('history', 'fault', { id });
    assert.match(svg, /^<svg/);
    assert.match(Buffer.from(comtrade.cfg).toString(), /trip\.instantaneous1/);
    assert.equal((await ask('relay', 'faultReport', { id })).hasWaveform, true);
    const { result } = await call(nodeRed.url, 'buses/bus/rs80/1/printouts/fault', { body: { id } });
    assert.equal(result.pages.ru.hasWaveform, true);
  });

  it('keeps each trip once, whether it came before a kill, during it or after it', async () => {
    const before = await faults(5);
    await trip();
    await sleep(500);
    await restart(() => sleep(1000).then(trip));
    const after = await faults(7);
    assert.deepEqual([after.length, after.slice(0, 5)], [7, before]);
  });

  it('sets a damaged file aside, and fetches what the relay still holds', async () => {
    const before = await faults(7);
    const file = join(nodeRed.userDir, 'substation-history', 'faults.db');
    await restart(() => writeFileSync(file, 'not a database'.repeat(1000)));
    await nodeRed.until(() => existsSync(`${file}.damaged`));
    assert.deepEqual(
      await faults(7, 3),
      before.map((row, index) => ({ ...row, hasWaveform: index >= 4 })),
    );
  });
});
