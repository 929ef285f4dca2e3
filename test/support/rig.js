const { Bus, MODELS, readBusConfig, SimulatedLine, TimeZone } = require('#src/index');
const { Device } = require('#src/device/device');
const { withCrc } = require('./bytes');
const { VirtualClock } = require('./virtual-clock');

const ZONE = 'Europe/Kyiv';
const REPLY_DELAY = 5;

/**
 * A bus on a virtual clock, and a line that a test controls byte by byte.
 *
 * `rig.answer(unit, pdu)` gives the reply's PDU, or undefined; by default the devices in `rig.simulator` do.
 * `rig.deliver(reply, request)` puts the reply's frame on the line; replace it to lose, delay or damage frames.
 * `rig.requests` lists `{ at, unit, pdu, frame }` for all that was sent.
 */
class Rig {
  requests = [];
  connections = 0;
  #events;
  #refusal;

  constructor(config = {}, clock = new VirtualClock()) {
    this.clock = clock;
    this.simulator = new SimulatedLine({ clock, timezone: new TimeZone(config.timezone ?? ZONE) });
    this.isMbap = config.transport === 'tcp';
    const checked = readBusConfig({ path: 'line', host: 'line', timezone: ZONE, ...config });
    const link = {
      name: 'the test line',
      isNetwork: checked.endpoint.transport !== 'serial',
      connect: (events) => this.#connect(events),
    };
    this.bus = new Bus(link, checked, clock);
  }

  answer = (unit, pdu) => this.simulator.answer(unit, pdu);

  deliver = (reply) => reply && this.emit(reply, REPLY_DELAY);

  /** Bytes from the line to the bus. */
  emit(bytes, delay = 0) {
    this.clock.after(delay, () => this.#events?.data(bytes));
  }

  open(model, config = {}) {
    return new Device(this.bus, MODELS[model], config);
  }

  /** A device, and its simulated counterpart. */
  simulate(model, config = {}) {
    const device = this.open(model, config);
    return { device, simulated: this.simulator.add(model, device.unit) };
  }

  run(promise) {
    return this.clock.run(promise);
  }

  dropLink({ staysDown = false } = {}) {
    const error = new Error('The cable is out.');
    if (staysDown) this.#refusal = error;
    this.#events?.lost(error);
  }

  /** The peer closes the connection, as a gateway does with an idle one. */
  hangUp() {
    this.#events?.lost(new Error('Closed by the peer.'), true);
  }

  restoreLink() {
    this.#refusal = undefined;
  }

  async #connect(events) {
    if (this.#refusal) throw this.#refusal;
    this.#events = events;
    this.connections++;
    return { write: (frame) => this.#receive(frame), close: async () => (this.#events = undefined) };
  }

  #receive(frame) {
    const [unit, pdu] = [frame[this.isMbap ? 6 : 0], this.pduOf(frame)];
    const request = { at: this.clock.now(), unit, pdu, frame };
    this.requests.push(request);
    const reply = this.answer(unit, pdu);
    this.deliver(reply && this.frame(request, reply), request);
  }

  pduOf(frame) {
    return this.isMbap ? frame.subarray(7) : frame.subarray(1, -2);
  }

  /** The frame that carries this PDU in reply to the request. */
  frame({ unit, frame }, pdu) {
    if (!this.isMbap) return withCrc(Buffer.concat([Buffer.of(unit), pdu]));
    return Buffer.concat([frame.subarray(0, 4), Buffer.of(0, pdu.length + 1, unit), pdu]);
  }
}

module.exports = { Rig, ZONE };
