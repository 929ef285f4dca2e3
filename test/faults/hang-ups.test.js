const assert = require('node:assert/strict');
const { UnitAccess } = require('#src/device/unit-access');
const { createBus, Poller } = require('#src/index');
const { Counterpart, MARK } = require('../support/counterpart');
const { literalRig } = require('../support/literal-rig');
const { eventually } = require('../support/wait');

const isWrite = ({ pdu }) => pdu[0] >= 5;

/** Makes the rig's peer hang up when nothing has crossed the connection for so long. */
function hangUpWhenIdle(rig, idle) {
  let timer;
  rig.deliver = (reply) => {
    timer?.cancel();
    if (reply) rig.emit(reply, 5);
    timer = rig.clock.after(5 + idle, () => rig.hangUp());
  };
}

function statesOf(bus) {
  const states = [];
  bus.linkChanged.listen(({ state }) => states.push(state));
  return states;
}

for (const transport of ['rtu-tcp', 'tcp']) {
  describe(`a gateway that hangs up, over ${transport}`, () => {
    it('on an idle connection: every poll is good, and the link never leaves "up"', async () => {
      const { rig, device } = literalRig('rs80', { bus: { transport } });
      hangUpWhenIdle(rig, 1000);
      const states = statesOf(rig.bus);
      const reports = [];
      new Poller(device, { interval: 4200 }).reports.listen(({ error }) =>
        reports.push(error?.code ?? 'good'),
      );
      await rig.clock.advance(20_000);
      assert.deepEqual(reports, Array(5).fill('good'));
      assert.deepEqual(states, ['up']);
    });

    it('a write at any moment around the hang-up goes out once, and is confirmed', async () => {
      const { rig, device, registers, read } = literalRig('rs80', { bus: { transport } });
      rig.answer = (_, pdu) => (pdu[0] === 5 ? pdu : registers.answer(pdu));
      let sentAt, connection;
      // The hang-up takes 20 ms to reach us, and what is sent meanwhile is lost.
      hangUpWhenIdle(rig, 1020);
      const { deliver } = rig;
      rig.deliver = (reply, request) => {
        const isLost = request.at - sentAt > 1005 && rig.connections === connection;
        if (isLost) return;
        [sentAt, connection] = [request.at, rig.connections];
        deliver(reply, request);
      };
      await read();
      await rig.clock.advance(2000);
      const delays = [900, 990, 1001, 1010, 1019, 1070, 5000];
      for (const delay of delays) {
        await read();
        await rig.clock.advance(sentAt + 5 + delay - rig.clock.now());
        await rig.run(device.access({ priority: 'control' }).writeCoil(0x3009, true));
      }
      assert.equal(rig.requests.filter(isWrite).length, delays.length);
    });

    it('while it waits for a dead unit: that unit times out, and the link stays up', async () => {
      const { rig, registers, read } = literalRig('rs80', { bus: { transport, timeout: 3000 } });
      rig.answer = (unit, pdu) => (unit === 1 ? registers.answer(pdu) : undefined);
      hangUpWhenIdle(rig, 1000);
      const states = statesOf(rig.bus);
      await assert.rejects(rig.run(rig.open('rs80', { unit: 2 }).readState()), { code: 'TIMEOUT' });
      assert.equal((await read()).quality, 'good');
      assert.deepEqual(states, ['up']);
    });

    it('and is gone: the link is down within seconds, although nothing is asked', async () => {
      const { rig, read } = literalRig('rs80', { bus: { transport } });
      await read();
      rig.hangUp();
      rig.dropLink({ staysDown: true });
      await rig.clock.until(() => rig.bus.link.state === 'down', 3500);
    });

    describe('on loopback', () => {
      let far, bus, unit, states;
      const hangUp = () => far.sockets.forEach((socket) => socket.end());

      beforeEach(async () => {
        far = await Counterpart.onLoopback(transport);
        bus = createBus({ ...far.config, baudRate: 115200, timeout: 5000, retries: 0 });
        bus.use();
        states = statesOf(bus);
        unit = new UnitAccess(bus, 1, { priority: 'command' });
      });
      afterEach(async () => {
        await bus.close();
        await far.close();
      });

      for (const how of ['end', 'resetAndDestroy']) {
        it(`after every reply, by ${how}: reads and writes work, and each write goes out once`, async () => {
          let served;
          far.deliver = (reply, { connection }) => {
            if (served === connection) return;
            served = connection;
            far.write(reply);
            const [socket] = [...far.sockets].slice(-1);
            // A reset wipes what the other end has not read yet.
            setImmediate(() => setImmediate(() => setTimeout(() => socket.destroyed || socket[how](), 5)));
          };
          for (let address = 10; address < 14; address++) {
            await unit.writeCoil(address, true);
            assert.deepEqual(await unit.read('holding', address, 1), [MARK + address]);
          }
          assert.equal(far.requests.filter(isWrite).length, 4);
          assert.deepEqual(states, ['up']);
        });
      }

      it('on a write: its outcome is unknown and it is never repeated, whereas a read is', async () => {
        await unit.read('holding', 1, 1);
        far.once(() => hangUp(), isWrite);
        await assert.rejects(unit.writeCoil(9, true), { code: 'OUTCOME_UNKNOWN' });
        await unit.read('holding', 2, 1);
        far.once(() => hangUp());
        assert.deepEqual(await unit.read('holding', 3, 1), [MARK + 3]);
        assert.equal(far.requests.filter(isWrite).length, 1);
      });

      it('on every request: the link is down, and the error names the other transport', async () => {
        far.deliver = () => hangUp();
        const other = transport === 'tcp' ? 'rtu-tcp' : 'tcp';
        await assert.rejects(unit.read('holding', 1, 1), {
          message: new RegExp(`"transport" to ${other}\\.`),
        });
        await eventually(() => states.includes('down'));
      });
    });
  });
}
