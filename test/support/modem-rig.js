const { UnitAccess } = require('#src/device/unit-access');
const { createBus, watchModems } = require('#src/index');
const { freePort, Modem } = require('./modem');
const { VirtualClock } = require('./virtual-clock');
const { eventually } = require('./wait');

/** Buses that listen on one real port, on virtual time. Call it in a `describe`: `rig` is new for each test. */
function modemRig() {
  const rig = {};
  beforeEach(async () =>
    Object.assign(rig, { clock: new VirtualClock(), port: await freePort(), closers: [] }),
  );
  afterEach(async () => {
    await Promise.all(rig.closers.map((close) => close()));
    Modem.hangUpAll();
  });

  /** Lets the sockets deliver what has been written, and then lets time pass. */
  async function pass(milliseconds = 0) {
    for (let turn = 0; turn < 4; turn++) await rig.clock.advance(0);
    await rig.clock.advance(milliseconds);
    for (let turn = 0; turn < 4; turn++) await rig.clock.advance(0);
  }

  /** Lets time pass in small steps until the function gives something. */
  const until = (find) => eventually(async () => find() || (await pass(10), find()), 5000);

  async function outcomeOf(promise) {
    let outcome;
    promise.then(
      (value) => (outcome = { value }),
      (error) => (outcome = { value: error.code }),
    );
    return (await until(() => outcome)).value;
  }

  function open(modemId, config = {}) {
    const bus = createBus(
      { transport: 'rtu-tcp', listen: true, port: rig.port, modemId, ...config },
      rig.clock,
    );
    bus.warned = [];
    bus.warnings.listen((text) => bus.warned.push(text['en-US']));
    bus.use();
    rig.closers.push(() => bus.close());
    return bus;
  }

  function watch() {
    const modems = watchModems({ host: '127.0.0.1', port: rig.port }, rig.clock);
    rig.closers.push(modems.close);
    return modems;
  }

  const access = (bus) => new UnitAccess(bus, 1, { priority: 'command' });
  const read = (bus) =>
    outcomeOf(
      access(bus)
        .read('holding', 0, 1)
        .then((words) => words[0]),
    );
  const isUp = (bus) => until(() => bus.link.state === 'up');

  async function dial(greeting, options) {
    const modem = await Modem.dial(rig.port, greeting, options);
    await pass();
    return modem;
  }

  return { rig, access, dial, isUp, open, outcomeOf, pass, read, until, watch };
}

module.exports = { modemRig };
