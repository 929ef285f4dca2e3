const assert = require('node:assert/strict');
const library = require('#src/index');
const { hexOf } = require('../support/bytes');
const { ChaoticLine, seededRandom } = require('../support/chaotic-line');
const { Rig } = require('../support/rig');

const { Commander, ERROR_CODES, JournalFollower, linkToPolls, MODEL_IDS, OscillogramFollower, Poller } =
  library;

const HELD = {
  rs80: ['secondary.ic', 3.33, (state) => state.secondary.ic],
  rs83c: ['currents.i2', 0.022, (state) => state.currents.i2],
  alfalog: ['channels.ch5.value', -555.5, (state) => state.channels.ch5.value],
  recorder4ch: ['channels.ch4.value', 44.4, (state) => state.channels.ch4.value],
  k3201: ['inputs.di16', true, (state) => state.inputs.di16],
};
const COILS = { 0x3001: 'kl2', 0x3002: 'kl3', 0x3003: 'kl4' };

/** All five models, their journals, oscillograms and controls on one bad line, and all that came of it. */
class Substation {
  wrong = [];
  goodStates = 0;
  inputs = { started: 0, ended: 0 };
  controls = [];
  coilWrites = [];
  pulses = { made: 0, seen: 0 };
  faults = { rs80: [], rs83c: [] };
  records = { rs80: [], rs83c: [], events: [] };
  recordings = [];
  gaps = { rs80: 0, rs83c: 0, events: 0, recordings: 0 };

  constructor(transport, seed) {
    this.random = seededRandom(seed);
    this.rig = new Rig({ transport, baudRate: 115200, timeout: 60 });
    this.#watchReplies();
    this.line = new ChaoticLine(this.rig, this.random);
    this.units = Object.fromEntries(MODEL_IDS.map((model, index) => [model, this.#poll(model, index + 1)]));
    this.commander = new Commander(this.units.rs80.device, { control: 'direct' });
    linkToPolls(this.commander, this.units.rs80.poller);
    this.units.k3201.poller.events.listen(
      ({ point }) => (this.pulses.seen += Number(point.startsWith('pulses.'))),
    );
    this.#follow('rs80', 'faults', 'rs80');
    this.#follow('rs83c', 'faults', 'rs83c');
    this.#follow('rs83c', 'events', 'events');
    this.units.rs80.simulated.configure({ oscillogramSamples: 200 });
    const deliver = (recording) => void this.recordings.push(recording);
    this.#countGaps(
      new OscillogramFollower(this.units.rs80.device, { interval: 2000 }, { deliver }),
      'recordings',
    );
  }

  /** One second of an operator's and the plant's doings. */
  async live(second) {
    const pick = (list) => list[Math.floor(this.random() * list.length)];
    const { poller, device } = this.units[pick(MODEL_IDS)];
    this.#input(this.random() < 0.8 ? poller.read() : device.identify());
    if (second % 3 === 0) this.#control(pick(Object.values(COILS)), this.random() < 0.5);
    // Two pulses on one input between two good polls are one to the module.
    if (this.pulses.seen === this.pulses.made) {
      this.units.k3201.simulated.set({ pulses: { [`di${1 + (this.pulses.made++ % 16)}`]: true } });
    }
    if (second % 7 === 0) this.#fault('rs80', (1000 + this.faults.rs80.length) / 100);
    if (second % 5 === 0) this.#fault('rs83c', (200 + this.faults.rs83c.length) / 1000);
    await this.rig.clock.advance(1000);
  }

  #fault(model, current) {
    this.faults[model].push(current);
    this.units[model].simulated.fault({ current });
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
    const { device, simulated } = this.rig.simulate(model, { unit });
    const [path, value, valueIn] = HELD[model];
    simulated.set({ [path]: value });
    const poller = new Poller(device, { interval: 100 });
    poller.states.listen((state) => {
      this.goodStates += Number(state.quality === 'good');
      if (valueIn(state) !== (state.quality === 'good' ? value : null)) this.wrong.push(state);
    });
    return { device, simulated, poller };
  }

  #follow(model, journal, name) {
    const deliver = (record) => void this.records[name].push(record);
    this.#countGaps(
      new JournalFollower(this.units[model].device, { journal, interval: 1000 }, { deliver }),
      name,
    );
  }

  #countGaps(follower, name) {
    follower.notices.listen(({ type }) => (this.gaps[name] += Number(type === 'gap')));
  }

  /** Whatever the bus gives as a reply must be what the device made of that very request. */
  #watchReplies() {
    const { rig } = this;
    const { answer } = rig;
    const send = rig.bus.send.bind(rig.bus);
    /** The last two requests that reached each unit, with their replies. */
    const heard = new Map();
    rig.answer = (unit, pdu) => {
      const at = rig.clock.now();
      if (pdu[0] === 5)
        this.coilWrites.push({ target: COILS[pdu.readUInt16BE(1)], value: pdu[3] === 0xff, at });
      const reply = answer(unit, pdu);
      heard.set(unit, [{ at, pdu, reply }, ...(heard.get(unit) ?? []).slice(0, 1)]);
      return reply;
    };
    rig.bus.send = (unit, request, options) => {
      const outcome = send(unit, request, options);
      const check = (pdu) => {
        // The next request may have gone out in this very instant.
        const truth = heard.get(unit).find(({ at }) => at < rig.clock.now());
        if (!truth.pdu.equals(request.pdu) || !truth.reply?.equals(pdu))
          this.wrong.push(`unit ${unit}: ${hexOf(pdu)} for ${hexOf(request.pdu)}`);
      };
      outcome.then(check, () => {});
      return outcome;
    };
  }
}

for (const [transport, seed, requests] of [
  ['rtu-tcp', 1, 100_000],
  ['tcp', 2, 25_000],
]) {
  describe(`chaos: ${requests} requests over ${transport}`, () => {
    let site;

    before(async function () {
      this.timeout(600_000);
      site = new Substation(transport, seed);
      site.line.isCalm = true;
      await site.rig.clock.advance(3000);
      site.line.isCalm = false;
      for (let second = 0; site.rig.requests.length < requests; second++) await site.live(second);
      site.line.isCalm = true;
      await site.rig.clock.advance(60_000);
      await site.rig.bus.close();
    });

    it('meets every kind of fault many times, and still gets work done', () => {
      for (const [kind, count] of Object.entries(site.line.counts))
        assert.ok(count >= 10 || (kind === 'echoed' && transport === 'tcp'), kind);
      assert.ok(site.goodStates > requests / 4, `${site.goodStates} good states`);
    });

    it('reports no wrong value as good', () => assert.deepEqual(site.wrong.slice(0, 3), []));

    it('ends every input', () => assert.equal(site.inputs.ended, site.inputs.started));

    it('sends no control twice or late, and tells truly what became of each', () => {
      const writes = [...site.coilWrites];
      for (const { target, value, at, outcome } of site.controls) {
        // Controls are 3 s apart, so a write belongs to the last one before it.
        const arrived = writes.splice(0, writes.findLastIndex((write) => write.at < at + 3000) + 1);
        const allowed = { accepted: [1], OUTCOME_UNKNOWN: [0, 1] }[outcome] ?? [0];
        assert.ok(allowed.includes(arrived.length), `${outcome}, and ${arrived.length} arrived`);
        for (const write of arrived)
          assert.ok(write.target === target && write.value === value && write.at - at <= 2000);
      }
      const outcomes = new Set(site.controls.map(({ outcome }) => outcome));
      assert.ok(outcomes.has('accepted') && outcomes.has('OUTCOME_UNKNOWN'), [...outcomes].join());
    });

    it('loses and doubles no pulse', () => {
      assert.equal(site.pulses.seen, site.pulses.made);
      assert.ok(site.pulses.made > 100);
    });

    it('delivers every fault record once and in order, also after the journals are full', () => {
      assert.deepEqual(
        site.records.rs80.map(({ secondary }) => secondary.ia),
        site.faults.rs80,
      );
      assert.deepEqual(
        site.records.rs83c.map(({ current }) => current),
        site.faults.rs83c,
      );
      assert.equal(new Set(site.records.events.map(({ id }) => id)).size, site.records.events.length);
      assert.deepEqual([site.gaps.rs80, site.gaps.rs83c, site.gaps.events], [0, 0, 0]);
    });

    it('delivers every oscillogram once, or announces a gap', () => {
      const ids = new Set(site.recordings.map(({ header }) => header.id));
      assert.equal(ids.size, site.recordings.length);
      assert.ok(
        ids.size === site.faults.rs80.length ||
          (site.gaps.recordings > 0 && ids.size > 0.9 * site.faults.rs80.length),
        `${ids.size} of ${site.faults.rs80.length}`,
      );
    });
  });
}
