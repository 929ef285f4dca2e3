const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const RELAY = { id: 'r', type: 'rs80', bus: 'bus', interval: 50 };
const JOURNAL = { id: 'j', type: 'substation-journal', bus: 'bus', interval: 50 };

describe('the fault events of a device node', () => {
  let relay, server, flow;
  afterEach(async () => {
    await Flow.stop();
    await server.close();
  });
  const folder = tempFolder();
  beforeEach(async () => {
    relay = new LiteralRelay('rs80');
    server = await serveRelay(relay);
    trip(1);
  });

  function trip(number) {
    relay.faults.add(CONTENTS.rs80Fault(number, 100 * number));
    for (const [address, word] of [
      [0x18, 1],
      [0x1c, number],
      [0x25, 1],
    ])
      relay.registers.set('holding', address, word);
  }
  const file = () => join(folder.path, 'substation', 'rs80', 'r.json');
  const faults = () => flow.output('r', 2).filter(({ topic }) => topic === 'rs80/1/fault');
  const currents = () => faults().map(({ payload }) => payload.record.secondary.ia);
  async function start(...others) {
    flow = await Flow.start([server.bus, RELAY, ...others], { userDir: folder.path });
    await flow.message('r', 1);
  }

  it('carry the record that a journal node gives', async () => {
    await start(JOURNAL);
    trip(2);
    await eventually(() => faults().length > 0 && flow.output('j', 1).length === 2);
    assert.deepEqual(
      faults().map(({ payload }) => payload.record),
      [flow.output('j', 1)[1].payload],
    );
  });

  it('include the trips that came while the node was disabled, or Node-RED was down', async () => {
    await start();
    await flow.deploy([server.bus, { ...RELAY, d: true }], 'nodes');
    trip(2);
    await flow.deploy([server.bus, RELAY]);
    await eventually(() => faults().length > 0);
    assert.deepEqual(currents(), [2]);
    await Flow.stop();
    assert.equal(JSON.parse(readFileSync(file(), 'utf8')).version, 2);
    [3, 4].forEach(trip);
    await start();
    await eventually(() => faults().length > 1);
    assert.deepEqual(currents(), [3, 4]);
  });

  it('give way to a gap when the file is damaged', async () => {
    await start();
    await Flow.stop();
    writeFileSync(file(), '{');
    await start();
    const { payload } = await flow.message('r', 2, ({ topic }) => topic === 'rs80/1/gap');
    assert.deepEqual(
      [payload.value, payload.severity, (await flow.error()).error.code],
      ['storage', 'warning', 'STORAGE'],
    );
  });
});
