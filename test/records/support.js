const { JournalFollower, MemoryStore, OscillogramFollower } = require('#src/index');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { Rig } = require('../support/rig');

const KINDS = {
  'rs80 faults': { content: CONTENTS.rs80Fault, tagOf: (record) => Math.round(100 * record.secondary.ia) },
  'rs80 loads': { content: CONTENTS.rs80Load, tagOf: (record) => Math.round(100 * record.secondary.ia) },
  'rs83c faults': { content: CONTENTS.rs83cFault, tagOf: (record) => Math.round(1000 * record.current) },
  'rs83c events': { content: CONTENTS.rs83cEvent, tagOf: (record) => record.rawValue },
};

/** A literal relay on a rig, and a follower that can be restarted on the same store. */
class Scene {
  items = [];
  notices = [];
  reports = [];
  store = new MemoryStore();
  /** Called before the relay answers. A true result loses the reply. */
  onRequest = () => false;
  #lastTag = 0;

  /** @param kind such as `rs80 faults` or `rs80 oscillograms` */
  constructor(kind, { bus, ...options } = {}) {
    [this.model, this.journal] = kind.split(' ');
    this.kind = KINDS[kind];
    this.rig = new Rig(bus);
    this.relay = new LiteralRelay(this.model, options);
    this.rig.answer = (_unit, pdu) => (this.onRequest(pdu) === true ? undefined : this.relay.answer(pdu));
    this.device = this.rig.open(this.model);
  }

  get ring() {
    return this.relay[this.journal];
  }

  /** Adds records tagged 1, 2, 3 and so on, a minute apart unless `seconds` dates them. */
  add(count = 1, seconds = (tag) => 60 * tag) {
    for (let added = 0; added < count; added++) {
      const tag = ++this.#lastTag;
      this.ring.add(this.kind.content(seconds(tag), tag));
    }
  }

  get tags() {
    return this.items.map(this.kind.tagOf);
  }

  get gaps() {
    return this.notices.filter(({ type }) => type === 'gap').map(({ reason }) => reason);
  }

  async start(config = {}, deliver = (item) => void this.items.push(item)) {
    await this.follower?.close();
    const Follower = this.kind ? JournalFollower : OscillogramFollower;
    const settings = { journal: this.journal, interval: 0, ...config };
    this.follower = new Follower(this.device, settings, { store: this.store, deliver });
    this.follower.notices.listen((notice) => this.notices.push(notice));
    this.follower.reports.listen((report) => this.reports.push(report));
    return this;
  }

  /** Gives the requests that it took. */
  async check() {
    if (!this.follower) await this.start();
    const before = this.rig.requests.length;
    await this.rig.run(this.follower.check());
    return this.rig.requests.slice(before).map(({ pdu }) => pdu);
  }

  /** Does something just before the nth request from now is answered. */
  atRequest(nth, action) {
    let left = nth;
    this.onRequest = () => --left === 0 && action();
  }
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

module.exports = { range, Scene };
