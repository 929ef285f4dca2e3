const { Commander } = require('#src/commands/commander');
const { AlarmManager, MemoryStore, Poller } = require('#src/index');
const { watchLine } = require('#src/polling/lost-line');
const { EventFeed } = require('#src/records/event-feed');
const { describeChange } = require('#src/reports/setting-change');
const { Rig } = require('./rig');

/** An alarm list that can be restarted, with its transitions. */
class List {
  transitions = [];

  constructor(clock, config = {}) {
    Object.assign(this, { clock, config });
    this.restart();
  }

  restart() {
    this.manager?.close();
    const saved = JSON.parse(JSON.stringify(this.manager?.save() ?? []));
    this.manager = new AlarmManager(this.config, { clock: this.clock });
    this.manager.restore(saved);
    this.manager.transitions.listen(({ transition }) => this.transitions.push(transition));
  }

  get told() {
    return this.transitions.map(({ transition, id }) => `${transition} ${id}`);
  }

  get rows() {
    return this.manager.alarms.map(({ state, id, stale }) => `${state}${stale ? ' stale' : ''} ${id}`);
  }
}

/** Simulated relays on a line whose frames take their real time, each with what a station's device node is made of. */
class StationLine extends Rig {
  /** The units that give no answer. */
  silent = new Set();
  nodes = [];
  events = [];

  /** @param wires which outputs reach the list: `states`, `events` or `both` */
  constructor({ id = 'a', list, wires = 'both', bus = {}, rules } = {}) {
    super(bus, list?.clock);
    Object.assign(this, { id, wires, list: list ?? new List(this.clock, { rules }) });
    const byteTime = 10_000 / (bus.baudRate ?? 9600);
    this.answer = (unit, pdu) => (this.silent.has(unit) ? undefined : this.simulator.answer(unit, pdu));
    this.deliver = (reply, { frame }) =>
      reply && this.emit(reply, 5 + byteTime * (frame.length + reply.length));
  }

  receive = (message) => this.list.manager.take(message);

  /** Starts nodes for the units from 1 to `count`. */
  fill(count, config = {}) {
    for (let unit = 1; unit <= count; unit++) this.add({ unit, ...config });
    return this;
  }

  add({ model = 'rs80', ...config }) {
    if (!this.simulator.at(config.unit)) this.simulator.add(model, config.unit);
    const node = { model, config, id: `${this.id}${this.nodes.length + 1}`, store: new MemoryStore() };
    this.nodes.push(node);
    return this.start(node);
  }

  start(node) {
    const { model, config, id, store } = node;
    const device = this.open(model, config);
    const poller = new Poller(device, config);
    watchLine(poller, id, { id: this.id, name: `Line ${this.id}` });
    const feed = new EventFeed(poller, { store, describeChange });
    const tag = { model, unit: config.unit, name: id, simulated: false };
    const send = (message) => this.receive(JSON.parse(JSON.stringify({ deviceNode: id, ...message })));
    poller.states.listen((payload) => {
      node.state = payload;
      if (this.wires !== 'events') send({ topic: id, device: { ...tag, line: poller.line }, payload });
    });
    feed.messages.listen((message) => {
      this.events.push({ node: id, eventId: message.eventId, ...message.payload });
      const topic = `${id}/${message.payload.point.replaceAll('.', '/')}`;
      if (this.wires !== 'states') send({ topic, device: tag, ...message });
    });
    return Object.assign(node, { device, poller, feed, commander: new Commander(device, config) });
  }

  async stop(nodes = this.nodes) {
    await this.run(Promise.all(nodes.map(({ device }) => device.close())));
    await this.run(Promise.all(nodes.map(({ feed }) => feed.close())));
  }

  cut() {
    this.silent = new Set(this.nodes.map(({ config }) => config.unit));
  }

  pass(seconds) {
    return this.clock.advance(1000 * seconds);
  }

  /** Gives the seconds until the test holds. */
  async until(test, limit = 120) {
    const start = this.clock.now();
    while (!test()) {
      if (this.clock.now() - start > 1000 * limit) throw new Error(`Not within ${limit} s: ${test}`);
      await this.pass(0.25);
    }
    return (this.clock.now() - start) / 1000;
  }
}

module.exports = { StationLine };
