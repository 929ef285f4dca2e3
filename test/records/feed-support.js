const { MemoryStore, Poller } = require('#src/index');
const { EventFeed } = require('#src/records/event-feed');
const { CONTENTS, LiteralRelay, timeBytes } = require('../support/literal-relay');
const { Rig } = require('../support/rig');

const LATCHES = 0x25;

/** What a device node is made of, on a rig, to be stopped and started on one store. */
class Node {
  events = [];
  problems = [];
  store = new MemoryStore();

  constructor(rig, model) {
    Object.assign(this, { rig, model });
  }

  start(config = {}, parts = {}) {
    this.device = this.rig.open(this.model, config);
    this.poller = new Poller(this.device, config);
    this.feed = new EventFeed(this.poller, { store: this.store, ...parts });
    this.feed.events.listen((event) => this.events.push(event));
    this.feed.problems.listen((error) => this.problems.push(error));
    return this;
  }

  async stop() {
    await this.rig.run(this.device.close());
    await this.rig.run(this.feed.close());
  }

  /** These fields of the events whose point begins so. */
  seen(point, ...fields) {
    return this.events
      .filter((event) => event.point.startsWith(point))
      .map((event) => fields.map((key) => event[key]));
  }
}

/** A literal relay whose clock runs, and a node on it. */
class Feeder extends Node {
  /** Gives the reply to a journal's request in the relay's place, if set. */
  journalReply;
  counts = true;
  #counter = 0;
  #tag = 0;

  constructor(model, { bus, clock, ...options } = {}) {
    super(new Rig(bus, clock), model);
    this.relay = new LiteralRelay(model, options);
    this.rig.answer = (_unit, pdu) => {
      const time = Buffer.of(...timeBytes(this.#seconds), 0);
      this.set(
        0x28,
        [0, 2, 4, 6].map((at) => time.readUInt16BE(at)),
      );
      if (this.isOffline) return undefined;
      return pdu[0] > 0x10 && this.journalReply ? this.journalReply(pdu) : this.relay.answer(pdu);
    };
    this.latches = 0;
  }

  get #seconds() {
    return 100_000 + Math.ceil(this.rig.clock.now() / 10) / 100;
  }

  set(address, words) {
    this.relay.registers.set('holding', address, words);
  }

  latch(bits) {
    this.set(LATCHES, (this.latches = bits));
  }

  pass(milliseconds) {
    return this.rig.clock.advance(milliseconds);
  }

  history(count) {
    for (let index = 0; index < count; index++) {
      if (this.model === 'rs80') this.record(1, 60 * index);
      else this.relay.events.add(CONTENTS.rs83cEvent(60 * index, 4 * (index % 2)));
    }
  }

  /** A fault record, and on a РС80 the registers that go with it. */
  record(code, seconds = this.#seconds + 0.01) {
    const tag = ++this.#tag;
    const make =
      this.model === 'rs83c' ? CONTENTS.rs83cFault : code <= 6 ? CONTENTS.rs80Fault : CONTENTS.rs80Reclose;
    this.relay.faults.add(make(seconds, tag).with(7, code));
    if (this.model === 'rs83c') return;
    this.set(0x18, code);
    if (this.counts) this.set(0x1c, ++this.#counter % 100);
  }

  /** On a РС83-C: an input comes on and goes off again. */
  signal(input, { latches = true } = {}) {
    const bit = 1 << (input - 1);
    this.#log(8, bit, 0);
    this.#log(8, 0, bit);
    if (latches) this.latch(this.latches | (input <= 7 ? bit : 2 * bit));
  }

  acknowledgeAtPanel() {
    this.#log(6, 0, 250);
    this.latch(0);
  }

  #log(...words) {
    const bytes = words.flatMap((word) => [word >> 8, word & 0xff]);
    this.relay.events.add([...timeBytes(this.#seconds + 0.01), ...bytes]);
  }

  get faults() {
    return this.seen('fault', 'value', 'record').map(([value, record]) =>
      record ? value : `${value}, unread`,
    );
  }
}

module.exports = { Feeder, Node };
