const assert = require('node:assert/strict');
const { Counterpart } = require('../support/counterpart');
const { Flow } = require('../support/flow');
const { describeLinkFaults, pollsOn, relay, serveRelays } = require('../support/link-scenarios');
const { eventually } = require('../support/wait');

for (const transport of ['rtu-tcp', 'tcp']) {
  describeLinkFaults(transport, () => Counterpart.onLoopback(transport));

  describe(`with a TCP peer, over ${transport}`, () => {
    let far;
    const bus = (more) => ({
      id: 'bus',
      type: 'substation-bus',
      ...far.config,
      baudRate: 115200,
      timeout: 250,
      ...more,
    });

    beforeEach(async () => {
      far = await Counterpart.onLoopback(transport);
      serveRelays(far);
    });
    afterEach(async () => {
      await Flow.stop();
      await far.close();
    });

    for (const exception of [0x0a, 0x0b]) {
      it(`a gateway answers exception 0${exception.toString(16).toUpperCase()}: that unit is offline, the link is up`, async () => {
        const { answer } = far;
        far.answer = (unit, pdu) => (unit === 1 ? Buffer.of(pdu[0] | 0x80, exception) : answer(unit, pdu));
        const flow = await Flow.start([bus({ timeout: 5000 }), relay(1), relay(2)]);
        await flow.message('relay1', 1, ({ payload }) => payload.quality === 'offline');
        assert.equal((await flow.error()).error.code, 'OFFLINE');
        await flow.status('relay1', ({ text }) => text === 'no reply behind the gateway');
        await pollsOn(flow, 'relay2');
        far.answer = answer;
        await pollsOn(flow, 'relay1');
        assert.equal(far.connections, 1);
      });
    }

    it('the peer resets in mid-request: the request ends once, and a new connection is made', async () => {
      const flow = await Flow.start([bus({ timeout: 5000 }), relay(1, { interval: 0 })]);
      far.once(() => far.sockets.forEach((socket) => socket.resetAndDestroy()));
      assert.equal((await flow.ask('relay1', {}, 1)).error.code, 'LINK_DOWN');
      await eventually(() => far.connections === 2 && flow.node('bus').line.link.state === 'up');
      assert.equal((await flow.ask('relay1', {}, 1)).payload.secondary.ia, 4.12);
      assert.equal(flow.errors.length, 1);
    });

    it('the peer goes silent without closing: a new connection is made', async () => {
      const flow = await Flow.start([bus(), relay(1), relay(2)]);
      await pollsOn(flow, 'relay1');
      far.deliver = (reply, { connection }) => connection > 1 && far.write(reply);
      await eventually(() => far.connections > 1);
      await pollsOn(flow, 'relay1');
      assert.equal(far.mostConnections, 1);
    });

    it('ten inputs arrive while the link is down: ten outcomes, each with its own properties', async () => {
      await far.close();
      const flow = await Flow.start([bus(), relay(1, { interval: 0 })]);
      await flow.status('relay1', ({ fill, text }) => fill === 'red' && text === 'connection refused');
      const outcomes = await Promise.all(
        Array.from({ length: 10 }, (_, number) => flow.ask('relay1', { number }, 1)),
      );
      assert.deepEqual(
        outcomes.map(({ number, error }) => [number, error.code]),
        outcomes.map((_, number) => [number, 'LINK_DOWN']),
      );
      assert.equal(flow.errors.length, 10);
      await far.listen();
      await eventually(async () => (await flow.ask('relay1', {}, 1)).payload?.quality === 'good');
    });

    it('polls are due faster than the line carries them: a warning gives the load', async () => {
      far.deliver = (reply) => setTimeout(() => far.write(reply), 25);
      const flow = await Flow.start([bus({ timeout: 5000 }), relay(1), relay(2)]);
      const warning = await eventually(() => flow.logged('warn')[0]);
      assert.ok(Number(/need (\d+)% of the line/.exec(warning)[1]) >= 200, warning);
      await pollsOn(flow, 'relay1', 5);
      assert.equal(flow.logged('warn').length, 1);
    });
  });
}
