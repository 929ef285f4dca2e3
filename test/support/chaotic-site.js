const library = require('#src/index');
const { Device } = require('#src/device/device');
const { ChaoticLine, seededRandom } = require('./chaotic-line');
const { watchReplies } = require('./reply-oracle');
const { Rig } = require('./rig');

const { AlarmManager, Commander, ERROR_CODES, JournalFollower, linkToPolls, OscillogramFollower, Poller } =
  library;

const HELD = {
  rs80: ['secondary.ic', 3.33, (state) => state.secondary.ic],
  rs83c: ['currents.i2', 0.022, (state) => state.currents.i2],
  alfalog: ['channels.ch5.value', -555.5, (state) => state.channels.ch5.value],
  recorder4ch: ['channels.ch4.value', 44.4, (state) => state.channels.ch4.value],
  k3201: ['inputs.di16', true, (state) => state.inputs.di16],
  meter: ['values.power', 1234.5, (state) => state.values.power],
};
const MODELS = Object.keys(HELD);
/** Its two reads have replies of one length, so only their order tells them apart. */
const METER = library.tableModel({
  addressing: 'wire',
  table: 'name,address,type,unit\nvoltage,0,float32,V\npower,200,float32,kW',
});
const RECLOSURES = ['none', 'succeeds', 'fails', 'doesNotClose'];
const COILS = { 0x3001: 'kl2', 0x3002: 'kl3', 0x3003: 'kl4' };

/** All five models and a meter, their journals, oscillograms and controls on one bad line, and all that came of it. */
class ChaoticSite {
  /** How long the chaos lasted. */
  seconds = 0;
  requests = 0;
  wrong = [];
  /** Those of the calm start and end do not count. */
  goodStates = Object.fromEntries(MODELS.map((model) => [model, 0]));
  inputs = { started: 0, ended: 0 };
  controls = [];
  coilWrites = [];
  pulses = { made: 0, seen: 0 };
  faults = { rs80: [], rs83c: [] };
  records = { rs80: [], rs83c: [], events: [] };
  /** What the РС83-C's event journal must hold. */
  deviceEvents = [{ type: 'powerOn', source: null, changes: [] }];
  recordings = [];
  /** The gaps that were announced. */
  gaps = { rs80: [], rs83c: [], events: [], recordings: [], feed: [] };

  faultEvents = [];
  /** Trips whose event left the horn silent. */
  unheard = [];

  constructor({ transport, seed, gateway, hasRoom = false }) {
    this.hasRoom = hasRoom;
    this.random = seededRandom(seed);
    this.rig = new Rig({ transport, baudRate: 115200, timeout: 60 });
    this.#watchCoils();
    this.line = new ChaoticLine(this.rig, this.random, gateway);
    this.wrongReplies = watchReplies(this.rig, this.line);
    this.units = Object.fromEntries(MODELS.map((model, index) => [model, this.#poll(model, index + 1)]));
    this.commander = new Commander(this.units.rs80.device, { control: 'direct' });
    linkToPolls(this.commander, this.units.rs80.poller);
    this.units.k3201.poller.events.listen(
      ({ point }) => (this.pulses.seen += Number(point.startsWith('pulses.'))),
    );
    this.#listenForTrips();
    this.#follow('rs80', 'faults', 'rs80');
    this.#follow('rs83c', 'faults', 'rs83c');
    this.#follow('rs83c', 'events', 'events');
    this.units.rs80.simulated.configure({ oscillogramSamples: 200 });
    const deliver = (recording) => void this.recordings.push(recording);
    this.#keepGaps(
      new OscillogramFollower(this.units.rs80.device, { interval: 2000 }, { deliver }),
      'recordings',
    );
  }

  /** A calm start, so many requests of chaos, and a calm end in which all must be made good. */
  async run(requests, calmEnd = 60_000) {
    this.line.isCalm = true;
    await this.rig.clock.advance(5000);
    this.line.isCalm = false;
    const calmRequests = this.rig.requests.length;
    for (; this.rig.requests.length < requests; this.seconds++) await this.#live(this.seconds);
    this.requests = this.rig.requests.length - calmRequests;
    this.line.isCalm = true;
    await this.rig.clock.advance(calmEnd);
    await this.rig.bus.close();
    return this;
  }

  /** One second of an operator's and the plant's doings. */
  async #live(second) {
    const pick = (list) => list[Math.floor(this.random() * list.length)];
    const { poller, device } = this.units[pick(MODELS)];
    this.#input(this.random() < 0.8 ? poller.read() : device.identify());
    if (second % 3 === 0) this.#control(pick(Object.values(COILS)), this.random() < 0.5);
    // Two pulses on one input between two good polls are one to the module.
    if (this.pulses.seen === this.pulses.made) {
      this.units.k3201.simulated.set({ pulses: { [`di${1 + (this.pulses.made++ % 16)}`]: true } });
    }
    if (second % 7 === 0) this.#fault('rs80', (1000 + this.faults.rs80.length) / 100, pick(RECLOSURES));
    if (second % 5 === 0) this.#fault('rs83c', (200 + this.faults.rs83c.length) / 1000);
    // Where there is room, the event journal fills up within a short run.
    if (second % (this.hasRoom ? 5 : 301) === 0)
      this.#makeDeviceEvents(['inputs.di3', `inputs.di${4 + (second % 3)}`]);
    await this.rig.clock.advance(1000);
  }

  /** Two inputs come on and go off, and somebody resets the signalling at the keypad. */
  #makeDeviceEvents(inputs) {
    const { simulated } = this.units.rs83c;
    for (const value of [true, false]) {
      for (const point of inputs) {
        simulated.set({ [point]: value });
        const changes = [{ point, value, previous: !value }];
        this.deviceEvents.push({ type: 'inputsChanged', source: null, changes });
      }
    }
    simulated.acknowledge('keypad');
    this.deviceEvents.push({ type: 'acknowledged', source: 'keypad', changes: [] });
  }

  #fault(model, current, reclose) {
    this.faults[model].push(...(reclose === 'fails' ? [current, current] : [current]));
    this.units[model].simulated.fault({ current, reclose });
  }

  /** The operator acknowledges each alarm in the list, and nobody ever resets the relay. */
  #listenForTrips() {
    const alarms = new AlarmManager({ combineTrips: true, chatterCount: 0 }, { clock: this.rig.clock });
    const device = { model: 'rs80', unit: 1, name: '', simulated: false };
    const feed = new library.EventFeed(this.units.rs80.poller);
    feed.events.listen((payload) => {
      if (payload.point === 'gap') this.gaps.feed.push(payload);
      if (payload.point !== 'fault') return;
      this.faultEvents.push(payload);
      alarms.take({ topic: 'rs80/1/fault', device, payload });
      if (payload.severity === 'alarm' && !alarms.counts.horn) this.unheard.push(payload);
      alarms.operator.acknowledge();
    });
  }

  #control(target, value) {
    const control = { target, value, at: this.rig.clock.now() };
    this.controls.push(control);
    const outcome = this.commander.control({ target, value });
    outcome.then(
      () => (control.outcome = 'accepted'),
      ({ code }) => (control.outcome = code),
    );
    this.#input(outcome);
  }

  #input(outcome) {
    this.inputs.started++;
    outcome
      .catch((error) => ERROR_CODES.includes(error.code) || this.wrong.push(error))
      .then(() => this.inputs.ended++);
  }

  #poll(model, unit) {
    const description = library.MODELS[model] ?? METER;
    const device = new Device(this.rig.bus, description, { unit });
    const simulated = this.rig.simulator.add(description, unit);
    const [path, value, valueIn] = HELD[model];
    simulated.set({ [path]: value });
    // At 100 ms, polls and timeouts fill the line, and bulk transfers get no more than their share.
    const interval = this.hasRoom ? 1000 : 100;
    const poller = new Poller(
      device,
      description.watched ? { interval: 4 * interval, watchInterval: interval } : { interval },
    );
    poller.states.listen((state) => {
      this.goodStates[model] += Number(state.quality === 'good' && !this.line.isCalm);
      if (valueIn(state) !== (state.quality === 'good' ? value : null)) this.wrong.push(state);
    });
    return { device, simulated, poller };
  }

  #follow(model, journal, name) {
    const deliver = (record) => void this.records[name].push(record);
    this.#keepGaps(
      new JournalFollower(this.units[model].device, { journal, interval: 1000 }, { deliver }),
      name,
    );
  }

  #keepGaps(follower, name) {
    follower.notices.listen((notice) => notice.type === 'gap' && this.gaps[name].push(notice));
  }

  #watchCoils() {
    const { rig } = this;
    const { answer } = rig;
    rig.answer = (unit, pdu) => {
      if (pdu[0] === 5) {
        const at = rig.clock.now();
        this.coilWrites.push({ target: COILS[pdu.readUInt16BE(1)], value: pdu[3] === 0xff, at });
      }
      return answer(unit, pdu);
    };
  }
}

module.exports = { ChaoticSite };
