const { Device } = require('#src/device/device');
const { readTableOptions } = require('#src/models/table/config');
const { tableModel } = require('#src/models/table/model');
const { readTable } = require('#src/models/table/table');
const { wordsOfBytes } = require('#src/registers/image');
const { LiteralDevice } = require('../support/literal-device');
const { Rig } = require('../support/rig');

const textOf = (lines) => [lines].flat().join('\n');

const parse = (lines, config = {}) =>
  readTable(textOf(lines), readTableOptions({ addressing: 'wire', ...config }));

/** The one row that these cells make under their headings, or the reason why it is left out. */
function rowOf(cells, config) {
  const all = { name: 'x', address: '0', ...cells };
  const { rows, leftOut } = parse([Object.keys(all).join('\t'), Object.values(all).join('\t')], config);
  return rows[0] ?? leftOut[0].text['en-US'];
}

/** Literal registers that refuse every other address, and take writes unless `isDeaf`. */
class Meter extends LiteralDevice {
  isDeaf = false;

  constructor(tables) {
    super(tables, { strict: true });
  }

  answer(pdu) {
    if (pdu[0] <= 4) return super.answer(pdu);
    const words = pdu[0] === 16 ? wordsOfBytes(pdu.subarray(6)) : [pdu.readUInt16BE(3)];
    const [table, values] = pdu[0] === 5 ? ['coil', Number(words[0] !== 0)] : ['holding', words];
    if (!this.isDeaf) this.set(table, pdu.readUInt16BE(1), values);
    return pdu.subarray(0, 5);
  }
}

/** A table's device on a line with a meter that holds these registers. */
function connect(lines, tables, config = {}, bus = {}) {
  const rig = new Rig(bus);
  const meter = new Meter(tables);
  rig.answer = (_unit, pdu) => meter.answer(pdu);
  const device = new Device(rig.bus, tableModel({ table: textOf(lines), addressing: 'wire', ...config }), {});
  const read = async () => (await rig.run(device.readState())).values;
  return { rig, meter, device, read };
}

module.exports = { connect, Meter, parse, rowOf, textOf };
