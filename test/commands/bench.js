const { Commander, readSettings } = require('#src/index');
const { hexOf, words } = require('../support/bytes');
const { LiteralDevice } = require('../support/literal-device');
const { Rig } = require('../support/rig');

const WRITES = [0x05, 0x06, 0x10];

/** A literal device that keeps whatever it is written. `intercept(pdu)` may answer instead; null is silence. */
class WritableDevice extends LiteralDevice {
  intercept = () => undefined;

  answer(pdu) {
    const instead = this.intercept(pdu);
    if (instead !== undefined) return instead ?? undefined;
    return WRITES.includes(pdu[0]) ? this.write(pdu) : super.answer(pdu);
  }

  write(pdu) {
    const values = pdu[0] === 0x10 ? words(hexOf(pdu.subarray(6))) : pdu.readUInt16BE(3);
    if (pdu[0] !== 0x05) this.set('holding', pdu.readUInt16BE(1), values);
    return pdu.subarray(0, 5);
  }
}

const ascii = (text) => words(hexOf(Buffer.from(text, 'latin1')));
const isWrite = (pdu) => WRITES.includes(pdu[0]);
const refusal = (pdu, code = 3) => Buffer.of(pdu[0] | 0x80, code);

/** The least by which each model is known, with remote access permitted. */
const BARE = {
  rs80: {
    holding: { 0: ascii('PC80MP'), 0x15: [100, 10, 15000], 0xa5: 1, 0xad: 1, 0xb5: 1, 0xbd: 1, 0xdd: 1 },
  },
  rs83c: { holding: { 0: ascii('PC83-C'), 0x58: [1, 0xff] } },
  alfalog: { input: { 0x68: ascii('KRN100-06001-0-0S   ') }, holding: { 0x5e4: 1, 0x5fe: 1, 0x600: 1 } },
  recorder4ch: { input: { 0: words('3A3B 171E 0B19') }, holding: { 744: 0x0200 } },
  k3201: { holding: { 0: [2, 2, 0] } },
};

/** One model at unit 2 on a virtual clock, against a literal device or, with `simulated`, the simulator. */
class Bench {
  audit = [];

  constructor(model, { holding = {}, simulated = false, bus, clock, ...config } = {}) {
    this.rig = new Rig(bus, clock);
    this.clock = this.rig.clock;
    const options = { unit: 2, control: 'direct', allowWrite: true, ...config };
    if (simulated) {
      ({ device: this.device, simulated: this.peer } = this.rig.simulate(model, options));
    } else {
      this.device = this.rig.open(model, options);
      this.replaceWith(model, holding);
    }
    this.commander = new Commander(this.device, options);
    this.commander.audit.listen((event) => this.audit.push(event));
  }

  replaceWith(model, holding = {}) {
    this.peer = new WritableDevice(BARE[model]);
    for (const [address, values] of Object.entries(holding))
      this.peer.set('holding', Number(address), values);
    this.rig.answer = (_unit, pdu) => this.peer.answer(pdu);
  }

  /** The PDUs of the writes so far. */
  get writes() {
    return this.rig.requests.filter(({ pdu }) => isWrite(pdu)).map(({ pdu }) => hexOf(pdu));
  }

  poll = () => this.rig.run(this.device.readState());
  control = (target, value = true) => this.rig.run(this.commander.control({ target, value }));
  act = (action) => this.rig.run(this.commander.act(action));
  read = () => this.rig.run(readSettings(this.device));
  write = (settings, options) => this.rig.run(this.commander.writeSettings(settings, options));
  call = (name, payload, options) => this.rig.run(this.commander.call(name, payload, options));
  syncClock = () => this.rig.run(this.commander.syncClock());
}

/** The error with which the promise rejects. */
const failure = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`It succeeded, with ${JSON.stringify(result)}`)),
    (error) => error,
  );

module.exports = { ascii, Bench, failure, isWrite, refusal };
