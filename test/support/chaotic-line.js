const BYTE_TIME = 10 / 115.2;

/** A seeded generator of numbers from 0 to 1. */
function seededRandom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/**
 * Makes a rig's line lose, delay, split, damage and echo frames, and drop its link.
 * Only what a real line does: each device answers in order, and a connection's adapter echoes always or never.
 */
class ChaoticLine {
  isCalm = false;
  counts = { lostRequests: 0, lost: 0, late: 0, split: 0, corrupt: 0, stray: 0, echoed: 0, drops: 0 };
  #rig;
  #random;
  #busyUntil = new Map();

  constructor(rig, random) {
    this.#rig = rig;
    this.#random = random;
    const { answer } = rig;
    rig.answer = (unit, pdu) => (this.#happens('lostRequests', 0.01) ? undefined : answer(unit, pdu));
    rig.deliver = (reply, request) => this.#deliver(reply, request);
  }

  #happens(name, chance) {
    const happens = !this.isCalm && this.#random() < chance;
    if (happens) this.counts[name]++;
    return happens;
  }

  #deliver(reply, { unit, frame }) {
    const rig = this.#rig;
    if (!rig.isMbap && rig.connections % 2 === 0) {
      this.counts.echoed++;
      rig.emit(frame, frame.length * BYTE_TIME);
    }
    if (this.#happens('drops', 0.001)) {
      rig.clock.after(this.#random() * 10, () => rig.dropLink({ staysDown: true }));
      rig.clock.after(10 + this.#random() * 2000, () => rig.restoreLink());
    }
    if (!reply || this.#happens('lost', 0.015)) return;

    let bytes = Buffer.from(reply);
    // TCP has a checksum of its own, so there only a gateway's header goes wrong.
    if (this.#happens('corrupt', 0.015))
      bytes[Math.floor(this.#random() * (rig.isMbap ? 7 : bytes.length))] ^= 1 << (8 * this.#random());
    if (this.#happens('stray', 0.03)) bytes = Buffer.of(0x00, ...bytes, 0xff);

    const now = rig.clock.now();
    const lateness = this.#happens('late', 0.015) ? rig.bus.settings.timeout * (1 + 5 * this.#random()) : 0;
    const start = Math.max(
      now + (frame.length + bytes.length) * BYTE_TIME + lateness,
      this.#busyUntil.get(unit) ?? 0,
    );
    const cut = this.#happens('split', 0.1)
      ? 1 + Math.floor(this.#random() * (bytes.length - 1))
      : bytes.length;
    // A TCP stream keeps each frame whole, whereas on RS-485 a late reply can break into another.
    const pause = cut < bytes.length && !rig.isMbap ? 16 : 0;
    rig.emit(bytes.subarray(0, cut), start - now);
    if (cut < bytes.length) rig.emit(bytes.subarray(cut), start - now + pause);
    this.#busyUntil.set(unit, start + pause + 1);
  }
}

module.exports = { ChaoticLine, seededRandom };
