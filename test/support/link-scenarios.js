const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { Flow } = require('./flow');
const { LiteralDevice } = require('./literal-device');
const { MANUAL_VALUES } = require('./manual-values');
const { eventually } = require('./wait');

const relay = (unit, more) => ({ id: `relay${unit}`, type: 'rs80', bus: 'bus', unit, interval: 20, ...more });
const goodStates = (flow, id) => flow.output(id, 1).filter(({ payload }) => payload.quality === 'good');

async function pollsOn(flow, id, count = 3) {
  const before = goodStates(flow, id).length;
  await eventually(() => goodStates(flow, id).length >= before + count);
}

/** Makes every unit a РС80, but for those in the set returned. */
function serveRelays(far) {
  const registers = new LiteralDevice(MANUAL_VALUES.rs80.registers);
  const dead = new Set();
  far.answer = (unit, pdu) => (dead.has(unit) ? undefined : registers.answer(pdu));
  return dead;
}

/** What goes wrong with devices and deploys, in Node-RED's runtime, against a counterpart on a real link. */
function describeLinkFaults(transport, startCounterpart) {
  describe(`with devices and deploys, over ${transport}`, () => {
    let far, dead;
    const bus = (more) => ({
      id: 'bus',
      type: 'substation-bus',
      ...far.config,
      baudRate: 115200,
      timeout: 250,
      ...more,
    });

    beforeEach(async () => {
      far = await startCounterpart();
      dead = serveRelays(far);
    });
    afterEach(async () => {
      await Flow.stop();
      await far.close();
    });

    it('some units are dead: the link stays up, they return by themselves, and each outage is told once', async () => {
      dead.add(1).add(2);
      const flow = await Flow.start([bus(), relay(1), relay(2), relay(3)]);
      for (const id of ['relay1', 'relay2'])
        await flow.message(id, 1, ({ payload }) => payload.quality === 'offline');
      await pollsOn(flow, 'relay3', 20);
      dead.clear();
      await pollsOn(flow, 'relay1');
      await pollsOn(flow, 'relay2');
      assert.deepEqual(flow.errors.map(({ device }) => device.unit).sort(), [1, 2]);
      assert.deepEqual(flow.logged('error'), []);
      assert.ok(far.connections <= 1);
    });

    it('inputs flood in: past 1,000 waiting, BUSY at once, and each ends once', async () => {
      const flow = await Flow.start([bus({ timeout: 20_000 }), relay(1, { interval: 0 })]);
      const held = new Promise((resolve) => far.once(resolve));
      for (let number = 0; number < 1200; number++) flow.send('relay1', { number });
      await eventually(() => flow.errors.length === 200);
      assert.ok(flow.errors.every(({ error, number }) => error.code === 'BUSY' && number >= 1000));
      far.write(await held);
      await eventually(() => flow.completed.length === 1000);
      assert.equal(new Set(flow.output('relay1', 1).map(({ number }) => number)).size, 1000);
    });

    it('50 deploys, full and partial, in mid-request: one connection, no doubled message, nothing leaked', async function () {
      this.timeout(120_000);
      const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
      const nodes = (round) => [
        bus({ timeout: 5000, name: `${round >> 2}` }),
        relay(1, { name: `${round}` }),
        relay(2),
      ];
      const flow = await Flow.start([]);
      const timersBefore = timers();
      const closedNodes = [];
      for (let round = 0; round < 50; round++) {
        await flow.deploy(nodes(round), ['full', 'nodes', 'flows'][round % 3]);
        closedNodes.push(flow.node('relay1'));
        // The reply comes while the next deploy is under way.
        await new Promise((resolve) =>
          far.once((reply) => {
            resolve();
            void nextTurn().then(() => far.write(reply));
          }),
        );
      }
      await pollsOn(flow, 'relay1');
      assert.ok(far.mostConnections <= 1);
      const requestsBefore = far.requests.length;
      const statesBefore = goodStates(flow, 'relay1').length + goodStates(flow, 'relay2').length;
      await pollsOn(flow, 'relay2', 20);
      const states = goodStates(flow, 'relay1').length + goodStates(flow, 'relay2').length - statesBefore;
      assert.ok(states <= far.requests.length - requestsBefore + 2, 'more states than polls');
      assert.deepEqual(flow.errors, []);

      const { line } = flow.node('bus');
      await flow.deploy([]);
      await eventually(() => timers() <= timersBefore);
      const heard = [];
      for (const node of closedNodes) node.status = (status) => heard.push(status);
      line.linkChanged.notify({ state: 'connecting' });
      assert.deepEqual([line.link.state, heard], ['closed', []]);
    });

    it('one of two nodes is changed or disabled: the other goes on; with the last gone, the link closes', async () => {
      const flow = await Flow.start([bus(), relay(1), relay(2)]);
      await pollsOn(flow, 'relay2');
      const { line } = flow.node('bus');
      const changes = [];
      line.linkChanged.listen(({ state }) => changes.push(state));
      for (const change of [{ interval: 30 }, { d: true }]) {
        await flow.deploy([bus(), relay(1, change), relay(2)], 'nodes');
        await pollsOn(flow, 'relay2');
      }
      assert.deepEqual(changes, []);
      await flow.deploy([bus(), relay(1, { d: true }), relay(2, { d: true })], 'nodes');
      await eventually(() => changes.includes('closed') && far.sockets.size === 0);
    });
  });
}

module.exports = { describeLinkFaults, goodStates, pollsOn, relay, serveRelays };
