const BYTE_TIME = 10 / 115.2;

/** A seeded generator of numbers from 0 to 1. */
function seededRandom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** The habits that a gateway may have, by transport. */
const HABITS = {
  'rtu-tcp': ['repeats', 'prefixes', 'limits', 'hangsUp'],
  tcp: ['repeats', 'losesIds', 'limits', 'hangsUp'],
};

/** Every 48 seeds in a row go through all sets of habits. Two lines in three are RTU. */
function lineOfSeed(seed) {
  const transport = seed % 3 === 0 ? 'tcp' : 'rtu-tcp';
  return { transport, seed, gateway: HABITS[transport].filter((_, bit) => (seed >> bit) & 1) };
}

/**
 * Makes a rig's line lose, delay, split, damage and echo frames, and drop its link.
 * Only what a real line does: each device answers in order, and a connection's adapter echoes always or never.
 */
class ChaoticLine {
  isCalm = false;
  counts = {};
  /** The PDU that the gateway repeated ahead of the reply, by request. */
  copies = new Map();
  /** From this time on, any master can know that the gateway repeats. */
  repeatShownAt = Infinity;
  /** The reply that was last passed on. */
  #previous;
  #adapters = 0;
  #rig;
  #random;
  #busyUntil = new Map();

  constructor(rig, random, habits = []) {
    this.habits = new Set(habits);
    this.#rig = rig;
    this.#random = random;
    const { answer } = rig;
    rig.answer = (unit, pdu) => {
      if (this.#happens('lostRequests', 0.01)) return undefined;
      if (this.#happens('busy', 0.01)) return Buffer.of(pdu[0] | 0x80, 6);
      const isTooLong = this.habits.has('limits') && [3, 4].includes(pdu[0]) && pdu.readUInt16BE(3) > 32;
      return isTooLong ? Buffer.of(pdu[0] | 0x80, 3) : answer(unit, pdu);
    };
    rig.deliver = (reply, request) => this.#deliver(reply, request);
  }

  get keepsIds() {
    return this.#rig.isMbap && !this.habits.has('losesIds');
  }

  #happens(name, chance) {
    const happens = !this.isCalm && this.#random() < chance;
    this.counts[name] = (this.counts[name] ?? 0) + Number(happens);
    return happens;
  }

  #deliver(reply, request) {
    const rig = this.#rig;
    const { unit, frame } = request;
    // A hang-up leads back to the same adapter.
    if (!rig.isMbap && this.#adapters % 2 === 1) rig.emit(frame, frame.length * BYTE_TIME);
    if (this.#happens('drops', 0.001)) {
      rig.clock.after(this.#random() * 10, () => {
        this.#adapters++;
        rig.dropLink({ staysDown: true });
      });
      rig.clock.after(10 + this.#random() * 2000, () => rig.restoreLink());
    }
    if (!reply || this.#happens('lost', 0.015)) {
      if (this.#previous?.unit === unit) this.#previous.mayPassAsLate = true;
      return;
    }

    let bytes = Buffer.from(reply);
    if (this.habits.has('losesIds')) bytes.writeUInt16BE(0);
    const sound = Buffer.from(bytes);
    // TCP has a checksum of its own, so there only a gateway's header goes wrong.
    const isCorrupt = this.#happens('corrupt', 0.015);
    if (isCorrupt)
      bytes[Math.floor(this.#random() * (rig.isMbap ? 7 : bytes.length))] ^= 1 << (8 * this.#random());
    if (this.#happens('stray', 0.03)) bytes = Buffer.of(0x00, ...bytes, 0xff);
    if (this.habits.has('prefixes')) bytes = Buffer.concat([Buffer.from('GW0042'), bytes]);

    const now = rig.clock.now();
    const lateness = this.#happens('late', 0.015) ? rig.bus.config.timeout * (1 + 5 * this.#random()) : 0;
    let start = Math.max(
      now + (frame.length + bytes.length) * BYTE_TIME + lateness,
      this.#busyUntil.get(unit) ?? 0,
    );
    if (this.habits.has('repeats')) {
      const isRepeated = this.#happens('repeated', 1 / 23);
      const passedOn = {
        unit,
        frame: sound,
        adapter: this.#adapters,
        mayPassAsLate: isCorrupt || lateness > 0,
      };
      // What the gateway has last passed on, by the time that this reply comes.
      rig.clock.after(start - now, () => {
        if (isRepeated && this.#previous) this.#repeat(request, start + pause);
        this.#previous = passedOn;
      });
      if (isRepeated) start += 16;
    }
    const cut = this.#happens('split', 0.1)
      ? 1 + Math.floor(this.#random() * (bytes.length - 1))
      : bytes.length;
    // A TCP stream keeps each frame whole, whereas on RS-485 a late reply can break into another.
    const pause = cut < bytes.length && !rig.isMbap ? 16 : 0;
    rig.emit(bytes.subarray(0, cut), start - now);
    if (cut < bytes.length) rig.emit(bytes.subarray(cut), start - now + pause);
    this.#busyUntil.set(unit, start + pause + 1);
    if (this.habits.has('hangsUp') && !lateness && this.#happens('hangUps', 0.02))
      rig.clock.after(start - now + pause + this.#random(), () => rig.hangUp());
  }

  #repeat(request, trueReplyEndsAt) {
    const { frame, adapter, mayPassAsLate } = this.#previous;
    this.#rig.emit(frame);
    this.copies.set(request, this.#rig.pduOf(frame));
    // A copy proves nothing where the master is still owed a reply by that unit, or has lost its link since.
    if (!mayPassAsLate && adapter === this.#adapters)
      this.repeatShownAt = Math.min(this.repeatShownAt, trueReplyEndsAt);
  }
}

module.exports = { ChaoticLine, lineOfSeed, seededRandom };
