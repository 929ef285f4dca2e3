const { words } = require('./bytes');
const { LiteralDevice } = require('./literal-device');

const word = (value) => [(value >> 8) & 0xff, value & 0xff];
const refusal = (pdu, code) => Buffer.of(pdu[0] | 0x80, code);

/** The seven bytes of a time, so many seconds after 2025-11-30 10:00:00. */
function timeBytes(seconds) {
  const date = new Date(Date.UTC(2025, 10, 30, 10) + Math.round(1000 * seconds));
  const parts = ['Date', 'Hours', 'Minutes', 'Seconds'].map((part) => date[`getUTC${part}`]());
  return [date.getUTCFullYear() - 2000, date.getUTCMonth() + 1, ...parts, date.getUTCMilliseconds() / 10];
}

/** Record contents as the manuals lay them out. `tag` goes into the first current, or the event's value, in counts. */
const CONTENTS = {
  rs80Fault: (seconds, tag) => [
    ...[...timeBytes(seconds), 1, 0, 1],
    ...[tag, 0, 0, 0, 0, 0, 40, 30, 60, 100, 500, 30, 31].flatMap(word),
    ...[0x80, 0],
  ],
  rs80Reclose: (seconds) => [...timeBytes(seconds), 16, 0, 4],
  rs80Load: (seconds, tag) => [
    ...timeBytes(seconds).slice(0, 6),
    ...[tag, 0, 0, 0, 0, 0, 40, 30, 60, 100, 0].flatMap(word),
  ],
  rs83cFault: (seconds, tag) => [...timeBytes(seconds), 1, ...word(tag), 0, 0, 0],
  rs83cEvent: (seconds, tag) => [...timeBytes(seconds), ...[8, tag, 0].flatMap(word)],
};

/** @param order `newestFirst`, `oldestFirst` or `inPlace` */
class Ring {
  records = [];
  #next = 0;

  constructor(capacity, order) {
    Object.assign(this, { capacity, order });
  }

  add(record) {
    if (this.order === 'newestFirst') this.records = [record, ...this.records].slice(0, this.capacity);
    else if (this.order === 'oldestFirst') this.records = [...this.records, record].slice(-this.capacity);
    else this.records[this.#next++ % this.capacity] = record;
  }

  restart() {
    this.#next = 0;
  }

  clear() {
    this.records = [];
    this.restart();
  }

  size(pdu) {
    return Buffer.of(pdu[0], ...word(this.capacity), ...word(this.records.length));
  }
}

/** An oscillogram for `relay.slots`. `sample(index)` gives its five counts, then its five bytes of states. */
function oscillogram(
  seconds,
  count,
  sample,
  { ratios = [40, 30, 60], divisor = 100, before = 200, mode = 0 } = {},
) {
  const header = [
    ...[count, ...ratios, divisor, before].flatMap(word),
    ...timeBytes(seconds),
    0,
    0,
    0x10,
    mode,
    0,
  ];
  return { header, count, sample };
}

/** A РС80 or a РС83-C with its journals, written from the manuals. It shares no code with the product. */
class LiteralRelay {
  /** Of a long fault record as it is sent. */
  recordLength = 41;
  firstSample = 0;
  refusesOutOfRange = true;

  constructor(model, { order = 'newestFirst', capacity, serialNumber = 77 } = {}) {
    this.isRs80 = model === 'rs80';
    const name = words(Buffer.from(this.isRs80 ? 'PC80MP' : 'PC83-C').toString('hex'));
    this.registers = new LiteralDevice({ holding: { 0: name, [this.isRs80 ? 0x0d : 0x0e]: serialNumber } });
    this.faults = new Ring(capacity ?? 100, order);
    this.events = new Ring(capacity ?? 200, order);
    this.loads = new Ring(capacity ?? 24, 'inPlace');
    this.slots = new Ring(3, 'newestFirst');
  }

  answer(pdu) {
    if (pdu[0] === 0x20) return this.isRs80 ? this.#rs80Faults(pdu) : this.#oneRecord(this.faults, pdu);
    if (pdu[0] === 0x18 && !this.isRs80) return this.#oneRecord(this.events, pdu);
    if (pdu[0] === 0x24 && this.isRs80) return this.#loads(pdu);
    if (pdu[0] === 0x41 && this.isRs80) return this.#oscillograms(pdu);
    return this.registers.answer(pdu);
  }

  #records(ring, pdu, most, frame) {
    const [first, count] = [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
    if (first === 0) return ring.size(pdu);
    if (count < 1 || count > most) return refusal(pdu, 3);
    const data = Array.from({ length: count }, (_, index) =>
      frame(first + index, ring.records[first + index - 1]),
    );
    return Buffer.of(pdu[0], ...word(data.flat().length), ...data.flat());
  }

  #rs80Faults(pdu) {
    return this.#records(this.faults, pdu, 6, (number, content) => {
      if (!content) return new Array(this.recordLength).fill(0);
      const record = [content.length + 2, ...word(number), ...content];
      return this.recordLength === 41 ? record : record.slice(0, -1);
    });
  }

  #loads(pdu) {
    return this.#records(this.loads, pdu, 8, (number, content) =>
      content ? [...word(number), ...content] : new Array(30).fill(0),
    );
  }

  #oneRecord(ring, pdu) {
    if (pdu.readUInt16BE(1) > ring.records.length) return refusal(pdu, 2);
    return this.#records(ring, pdu, 1, (number, content) => [16, ...word(number), ...content]);
  }

  #oscillograms(pdu) {
    const [count, slot, number] = [pdu[1], pdu[2], pdu.readUInt16BE(3)];
    if (slot === 0) return this.slots.size(pdu);
    const recording = this.slots.records[slot - 1];
    if (!recording || count > 13) return refusal(pdu, 2);
    if (count === 0) return Buffer.of(0x41, 0, slot, ...recording.header);
    const rows = Array.from({ length: count }, (_, offset) => {
      const index = number + offset - this.firstSample;
      if (index < 0 || index >= recording.count) return undefined;
      const [ia = 0, ib = 0, ic = 0, i0 = 0, u0 = 0, ...states] = recording.sample(index);
      return [...[1200, ia, ib, ic, i0, u0].flatMap(word), ...[...states, 0, 0, 0, 0, 0, 0].slice(0, 6)];
    });
    if (rows.includes(undefined) && this.refusesOutOfRange) return refusal(pdu, 3);
    return Buffer.of(...pdu, ...rows.flatMap((row) => row ?? new Array(18).fill(0)));
  }
}

module.exports = { CONTENTS, LiteralRelay, oscillogram, timeBytes };
