const { MemoryStore, Poller, SubstationError } = require('#src/index');
const { openSql } = require('#src/history/database/service');
const { FaultArchive } = require('#src/history/faults/archive');
const { FAULT_FILE } = require('#src/history/faults/store');
const { recognise } = require('#src/live/message');
const { Zones } = require('#src/live/zones');
const { EventFeed } = require('#src/records/event-feed');
const { Notifier } = require('#src/support/notifier');
const { Rig } = require('../support/rig');
const { VirtualClock } = require('../support/virtual-clock');

const DAY = 86_400_000;
const ALWAYS = { from: 0, to: 4e12 };
const covers = (periods, time) => periods.some(({ from, to }) => time >= from && time < to);

/** The archive's database in this process's memory, so that it runs on a virtual clock. */
class MemoryDatabase {
  problems = new Notifier();
  replaced = new Notifier();
  /** The methods that fail. */
  failing = [];

  constructor() {
    this.empty();
  }

  empty() {
    this.sql = openSql(':memory:', FAULT_FILE);
    this.store = FAULT_FILE.open(this.sql);
    this.replaced.notify();
  }

  async call(method, ...args) {
    if (this.failing.includes(method)) throw new SubstationError('STORAGE', 'The disk is full.');
    return this.store[method](...args);
  }

  async close() {
    this.store = FAULT_FILE.open(this.sql);
  }
}

class JumpingClock extends VirtualClock {
  error = 0;

  epoch() {
    return super.epoch() + this.error;
  }
}

/** A simulated relay, and what its node is made of. */
class Feeder {
  store = new MemoryStore();
  /** All that its node has sent. */
  messages = [];

  constructor(bench, rig, id, unit) {
    Object.assign(this, { bench, rig, id, unit });
    this.simulated = rig.simulator.add('rs80', unit);
  }

  start({ waveforms = true } = {}) {
    const device = (this.device = this.rig.open('rs80', { unit: this.unit }));
    const poller = new Poller(device, { interval: 1000 });
    this.feed = new EventFeed(poller, { store: this.store });
    const send = (topic, parts) =>
      this.messages.push({ topic, device: { model: 'rs80', unit: this.unit, simulated: true }, ...parts });
    poller.states.listen((payload) => send(this.id, { payload }));
    this.feed.messages.listen((parts) => send(`${this.id}/${parts.payload.point}`, parts));
    poller.reports.listen(() =>
      this.bench.followers.forEach((archive) => archive.follow({ id: this.id, device, waveforms })),
    );
    return this;
  }

  async stop() {
    await this.rig.run(this.device.close());
    await this.rig.run(this.feed.close());
  }

  async trip(options = {}, wait = 4000) {
    this.simulated.fault({ stage: 'instantaneous1', ...options });
    await this.bench.pass(wait);
  }

  /** Its requests for samples. */
  get frames() {
    return this.rig.requests.filter(({ unit, pdu }) => unit === this.unit && pdu[0] === 0x41 && pdu[1] > 1);
  }
}

class Bench {
  clock = new JumpingClock();
  database = new MemoryDatabase();
  limits = { days: 400, bytes: Infinity };
  followers = [];
  rig = this.line();

  line() {
    const rig = new Rig({ transport: 'tcp' }, this.clock);
    // The relays' clocks do not jump with the host's.
    const { clock } = this;
    const own = {
      now: () => clock.now(),
      epoch: () => clock.epoch() - clock.error,
      after: clock.after.bind(clock),
    };
    rig.simulator = new Rig({}, own).simulator;
    return rig;
  }

  feeder(id = 'rs80/1', { unit = 1, rig = this.rig } = {}) {
    return new Feeder(this, rig, id, unit);
  }

  open({ database = this.database, follows = true } = {}) {
    const parts = { directory: '', clock: this.clock, zones: new Zones(), limits: () => this.limits };
    const archive = new FaultArchive({ ...parts, database });
    if (follows) this.followers.push(archive);
    return (this.archive = archive);
  }

  async close() {
    this.followers = [];
    await this.clock.run(this.archive.close());
  }

  /** Hands messages to the archive, as a centre gets them. */
  forward(messages) {
    for (const message of messages) this.take('north/rs80/1', { ...message, site: 'north' });
  }

  take(id, message) {
    this.archive.take(id, recognise(message));
  }

  pass(milliseconds) {
    return this.clock.advance(milliseconds);
  }

  list(period = {}, device = undefined) {
    return this.archive.list(period, device);
  }

  async waveforms() {
    return (await this.list()).map(({ hasWaveform }) => hasWaveform);
  }

  async complete(id = 'rs80/1') {
    return (await this.archive.tripsOf(ALWAYS)).complete[id] ?? [];
  }
}

module.exports = { ALWAYS, Bench, covers, DAY, MemoryDatabase };
