// Reads IEEE C37.111-1999 by the rules of its clauses 5 and 6, and forgives nothing.
const assert = require('node:assert/strict');

const INTEGER = /^-?\d+$/;
const REAL = /^-?\d+(\.\d+)?$/;

function linesOf(file) {
  const text = file.toString('latin1');
  assert.ok(text.endsWith('\r\n'), 'the last line ends with CR LF');
  const lines = text.slice(0, -2).split('\r\n');
  for (const line of lines) assert.match(line, /^[ -~]+$/, 'printable ASCII only');
  return lines.map((line) => line.split(','));
}

function textField(field, least, most) {
  assert.ok(field.length >= least && field.length <= most && field === field.trim(), `bad text "${field}"`);
  return field;
}

function numberField(field, pattern, most, min = -Infinity, max = Infinity) {
  assert.ok(pattern.test(field) && field.length <= most, `bad number "${field}"`);
  assert.ok(Number(field) >= min && Number(field) <= max, `${field} is out of range`);
  return Number(field);
}

function timeOf([date, time]) {
  assert.match(`${date},${time}`, /^\d\d\/\d\d\/\d{4},\d\d:\d\d:\d\d\.\d{6}$/);
  const iso = `${date.split('/').reverse().join('-')}T${time}`;
  assert.equal(new Date(`${iso}Z`).toISOString().slice(0, 23), iso.slice(0, 23));
  return iso;
}

function analogChannel(
  [number, id, phase, circuit, unit, a, b, skew, min, max, primary, secondary, side],
  index,
) {
  assert.equal(number, String(index + 1));
  assert.match(side, /^[PS]$/);
  numberField(skew, REAL, 32);
  return {
    id: textField(id, 1, 64),
    phase: textField(phase, 0, 2),
    circuit: textField(circuit, 0, 64),
    unit: textField(unit, 1, 32),
    a: numberField(a, REAL, 32),
    b: numberField(b, REAL, 32),
    min: numberField(min, INTEGER, 6, -99999, 99999),
    max: numberField(max, INTEGER, 6, Number(min), 99999),
    ratio: numberField(primary, REAL, 32, 1e-9) / numberField(secondary, REAL, 32, 1e-9),
    side,
    values: [],
  };
}

function digitalChannel([number, id, phase, circuit, normal], index) {
  assert.equal(number, String(index + 1));
  assert.match(normal, /^[01]$/);
  return {
    id: textField(id, 1, 64),
    phase: textField(phase, 0, 2),
    circuit: textField(circuit, 0, 64),
    values: [],
  };
}

function readConfiguration(cfg) {
  const lines = linesOf(cfg);
  const next = (fields) => {
    assert.equal(lines[0]?.length, fields, `"${lines[0]}" must have ${fields} fields`);
    return lines.shift();
  };
  const [station, device, year] = next(3);
  assert.equal(year, '1999');
  const [total, analogs, digitals] = /^(\d+),(\d+)A,(\d+)D$/.exec(next(3).join()).slice(1).map(Number);
  assert.equal(total, analogs + digitals);
  const analog = Array.from({ length: analogs }, (_, index) => analogChannel(next(13), index));
  const digital = Array.from({ length: digitals }, (_, index) => digitalChannel(next(5), index));
  const frequency = numberField(next(1)[0], REAL, 32, 0);
  assert.deepEqual(next(1), ['1']);
  const [rate, count] = next(2);
  const [start, trigger] = [timeOf(next(2)), timeOf(next(2))];
  const [format] = next(1);
  assert.match(format, /^(ASCII|BINARY)$/);
  const multiplier = numberField(next(1)[0], REAL, 32, 1e-9);
  assert.deepEqual(lines, []);
  return {
    ...{ station: textField(station, 0, 64), device: textField(device, 0, 64), analog, digital, frequency },
    ...{ rate: numberField(rate, REAL, 32, 1e-9), count: numberField(count, INTEGER, 10, 1) },
    ...{ start, trigger, format, multiplier },
  };
}

function asciiRows(dat, { analog, digital }) {
  return linesOf(dat).map((fields) => {
    assert.equal(fields.length, 2 + analog.length + digital.length);
    const raw = fields.slice(2, 2 + analog.length).map((field) => numberField(field, INTEGER, 6));
    return {
      head: fields.slice(0, 2).map((field) => numberField(field, INTEGER, 10, 0)),
      raw: raw.map((value) => (value === 99999 ? null : value)),
      states: fields.slice(2 + analog.length).map((field) => numberField(field, INTEGER, 1, 0, 1)),
    };
  });
}

function binaryRows(dat, { analog, digital, count }) {
  const words = Math.ceil(digital.length / 16);
  const size = 8 + 2 * analog.length + 2 * words;
  assert.equal(dat.length, count * size);
  return Array.from({ length: count }, (_, index) => {
    const row = dat.subarray(index * size);
    const bitAt = (bit) => (row.readUInt16LE(size - 2 * words + 2 * (bit >> 4)) >> (bit % 16)) & 1;
    for (let bit = digital.length; bit < 16 * words; bit++) assert.equal(bitAt(bit), 0);
    const raw = analog.map((_channel, at) => row.readInt16LE(8 + 2 * at));
    return {
      head: [row.readUInt32LE(0), row.readUInt32LE(4)],
      raw: raw.map((value) => (value === -32768 ? null : value)),
      states: digital.map((_channel, bit) => bitAt(bit)),
    };
  });
}

/** The configuration, with each channel's `values` filled in; a missing one is null. */
function readComtrade({ cfg, dat }) {
  const record = readConfiguration(cfg);
  const rows = (record.format === 'ASCII' ? asciiRows : binaryRows)(dat, record);
  assert.equal(rows.length, record.count);
  rows.forEach(({ head: [number, stamp], raw, states }, index) => {
    assert.equal(number, index + 1);
    assert.ok(Math.abs(stamp * record.multiplier - (index * 1e6) / record.rate) <= 0.5);
    record.analog.forEach(({ a, b, min, max, values }, at) => {
      assert.ok(raw[at] === null || (raw[at] >= min && raw[at] <= max));
      values.push(raw[at] === null ? null : Number((a * raw[at] + b).toPrecision(12)));
    });
    record.digital.forEach(({ values }, at) => values.push(states[at]));
  });
  return record;
}

module.exports = { readComtrade };
