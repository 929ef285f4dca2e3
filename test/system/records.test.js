const assert = require('node:assert/strict');
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { CONTENTS, LiteralRelay, oscillogram } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { readComtrade } = require('../support/strict-comtrade');
const { userDirWithTarball } = require('./support/installed');
const { NodeRed, tap } = require('./support/node-red');

const TAB = { id: 'tab', type: 'tab' };
const onTab = (node) => ({ z: 'tab', x: 100, y: 40, ...node });
const journal = (node) =>
  onTab({
    id: 'j',
    type: 'substation-journal',
    bus: 'bus',
    interval: 30,
    wires: [['records'], ['notices']],
    ...node,
  });

describe('records in a real Node-RED', () => {
  let relay, server, nodeRed, lastTag;
  beforeEach(async () => {
    [relay, lastTag] = [new LiteralRelay('rs80'), 0];
    server = await serveRelay(relay);
  });
  afterEach(async () => {
    await nodeRed.stop();
    await server.close();
  });

  const addFault = () => relay.faults.add(CONTENTS.rs80Fault(++lastTag, 100 * lastTag));
  const tagsAt = (id) => nodeRed.tapped(id).map(({ payload }) => payload.secondary.ia);
  const positions = () =>
    readdirSync(join(nodeRed.userDir, 'substation', 'substation-journal')).filter((name) =>
      name.endsWith('.json'),
    );
  const deploy = async (flows, type) => {
    const starts = () => nodeRed.output.match(/Started (flows|modified)/g).length;
    const before = starts();
    await nodeRed.deploy(flows, type);
    await nodeRed.until(() => starts() > before);
  };

  it('lose nothing to kill -9, in the midst of records and of a download', async () => {
    const flows = [
      ...[TAB, server.bus, journal(), tap('records'), tap('notices'), tap('waves'), tap('progress')],
      journal({
        id: 'o',
        type: 'substation-oscillogram',
        directory: 'archive',
        wires: [['waves'], ['progress']],
      }),
    ];
    const userDir = userDirWithTarball();
    const seen = { records: [], notices: [], waves: [] };
    const kill = async () => {
      await nodeRed.stop('SIGKILL');
      for (const id of Object.keys(seen)) seen[id].push(...nodeRed.tapped(id).map(({ payload }) => payload));
    };
    relay.slots.add(oscillogram(0, 3600, (index) => [index]));
    for (const moment of ['progress', 'records', 'records']) {
      for (let count = 0; count < 8; count++) addFault();
      nodeRed = await NodeRed.start({ flows, userDir });
      await nodeRed.message(moment);
      addFault();
      await kill();
    }
    nodeRed = await NodeRed.start({ userDir });
    await nodeRed.until(
      () => tagsAt('records').includes(lastTag) && seen.waves.length + nodeRed.tapped('waves').length > 0,
    );
    await kill();

    const once = [...new Map(seen.records.map((record) => [record.id, record.secondary.ia])).values()];
    assert.deepEqual([once, seen.notices], [Array.from({ length: lastTag }, (_, index) => index + 1), []]);
    assert.equal(new Set(seen.waves.map(({ id }) => id)).size, 1);
    const [cfg, dat, ...others] = readdirSync(join(userDir, 'archive')).map((name) =>
      readFileSync(join(userDir, 'archive', name)),
    );
    assert.deepEqual([readComtrade({ cfg, dat }).analog[0].values[3599], others], [1439.6, []]);
  });

  it('keep a position for each subflow instance until it is deleted, however it was disabled', async () => {
    const subflow = {
      id: 'sub',
      type: 'subflow',
      name: 'Relay',
      in: [],
      out: [{ wires: [{ id: 'inner', port: 0 }] }],
    };
    const shared = [server.bus, subflow, journal({ id: 'inner', z: 'sub', wires: [[], []] }), tap('records')];
    const instance = (id, more) => onTab({ id, type: 'subflow:sub', wires: [['records']], ...more });
    const all = [...shared, journal(), instance('a'), instance('b')];
    addFault();
    nodeRed = await NodeRed.start({ flows: [TAB, ...all] });
    await nodeRed.until(() => tagsAt('records').length === 3);

    await deploy([{ ...TAB, disabled: true }, ...all], 'flows');
    assert.deepEqual(positions(), ['a.inner.json', 'b.inner.json', 'j.json']);
    addFault();
    await deploy([TAB, ...all], 'flows');
    await nodeRed.until(() => tagsAt('records').length >= 6);
    assert.deepEqual(tagsAt('records'), [1, 1, 1, 2, 2, 2]);

    await deploy([TAB, ...shared, journal({ d: true }), instance('a', { d: true })], 'nodes');
    assert.deepEqual(positions(), ['a.inner.json', 'j.json']);
    await deploy([TAB, ...shared]);
    assert.deepEqual(positions(), []);
  });

  it('wait for a receiver that a deploy is replacing', async () => {
    const userDir = userDirWithTarball();
    // It takes its time to close, as a node with a connection does.
    const slow = `module.exports = (RED) => RED.nodes.registerType('slow', function (config) {
      RED.nodes.createNode(this, config);
      this.on('close', (done) => { console.log('CLOSING'); setTimeout(done, 1000); });
    });`;
    mkdirSync(join(userDir, 'nodes'));
    writeFileSync(join(userDir, 'nodes', 'slow.js'), slow);
    writeFileSync(join(userDir, 'nodes', 'slow.html'), '');
    const flows = (name) => [
      TAB,
      server.bus,
      journal(),
      { ...tap('records'), name },
      onTab({ id: 's', type: 'slow', name, wires: [] }),
    ];
    addFault();
    nodeRed = await NodeRed.start({ flows: flows('first'), userDir });
    await nodeRed.message('records');
    const deployed = deploy(flows('second'), 'nodes');
    await nodeRed.printed(/CLOSING/);
    addFault();
    await deployed;
    await nodeRed.message('records', ({ payload }) => payload.secondary.ia === 2);
    assert.deepEqual(tagsAt('records'), [1, 2]);
  });
});
