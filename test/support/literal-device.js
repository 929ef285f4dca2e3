const TABLES = { 1: 'coil', 2: 'discrete', 3: 'holding', 4: 'input' };

/**
 * A device that is nothing but the literal values given, and shares no code with the product.
 * Each table maps a first address to a value or a list of them: `{ holding: { 0x30: [412, 409] } }`.
 * Other addresses read as 0, or with `strict` are refused.
 */
class LiteralDevice {
  #tables = { coil: new Map(), discrete: new Map(), holding: new Map(), input: new Map() };

  constructor(tables = {}, { strict = false } = {}) {
    this.strict = strict;
    for (const [table, runs] of Object.entries(tables)) {
      for (const [address, values] of Object.entries(runs)) this.set(table, Number(address), values);
    }
  }

  set(table, address, values) {
    [values].flat().forEach((value, index) => this.#tables[table].set(address + index, value));
  }

  get(table, address) {
    return this.#tables[table].get(address) ?? (this.strict ? undefined : 0);
  }

  answer(pdu) {
    const table = TABLES[pdu[0]];
    if (!table) return Buffer.of(pdu[0] | 0x80, 1);
    const values = Array.from({ length: pdu.readUInt16BE(3) }, (_, index) =>
      this.get(table, pdu.readUInt16BE(1) + index),
    );
    if (values.includes(undefined)) return Buffer.of(pdu[0] | 0x80, 2);
    const data = pdu[0] <= 2 ? packBits(values) : values.flatMap((value) => [value >> 8, value & 0xff]);
    return Buffer.of(pdu[0], data.length, ...data);
  }
}

function packBits(values) {
  const data = new Array(Math.ceil(values.length / 8)).fill(0);
  values.forEach((value, index) => (data[index >> 3] |= value << (index & 7)));
  return data;
}

module.exports = { LiteralDevice };
