const assert = require('node:assert/strict');
const { Commander } = require('#src/commands/commander');
const { readSettings } = require('#src/commands/settings/read');
const { hexOf } = require('../support/bytes');
const { connect } = require('./support');

const TABLE = [
  'name;address;registers;type;scale;offset;bit;values;access;min;max;invalid',
  'limit;0;;int16;0.1;-273.15;;;rw;-50;100',
  'a.b;1;;float32;;;;;rw',
  '__proto__;3;;;;;2;;rw',
  'mode;4;;;;;;0=Off,1=On;rw',
  'total;5;;uint64;;;;;rw',
  'fixed;9;;;;;;;r',
  'absent;10;;;;;0;;rw',
  'spare;11;;;;;;;rw;;;65535',
  'pump;7;coil;;;;;;rw',
  'lamp;8;coil;;;;;;r',
];

function setUp(config = { allowWrite: true, control: 'direct' }) {
  const tables = { holding: { 0: [2931, 0, 0, 0x8001, 0, 0, 0, 0, 0, 5], 11: 65535 }, coil: { 7: [0, 0] } };
  const { rig, meter, device } = connect(TABLE, tables, { byteOrder: 'CDAB' });
  const commander = new Commander(device, config);
  const audit = [];
  commander.audit.listen((event) => audit.push(event));
  const writes = () => rig.requests.filter(({ pdu }) => pdu[0] > 4).map(({ pdu }) => hexOf(pdu));
  const write = (payload) => rig.run(commander.writeSettings(payload));
  return { rig, meter, device, commander, audit, writes, write };
}

describe('writing to a table’s device', () => {
  it('sends each value in its own coding, leaves the other bits, and is audited', async () => {
    const { write, writes, audit } = setUp();
    const { changes } = await write(
      '{ "limit": 26.95, "a.b": 50.03, "__proto__": true, "mode": "on", "total": 65537 }',
    );
    assert.deepEqual(writes(), [
      '06 00 00 0B B9',
      '10 00 01 00 02 04 1E B8 42 48',
      '06 00 03 80 05',
      '06 00 04 00 01',
      '10 00 05 00 04 08 00 01 00 01 00 00 00 00',
    ]);
    assert.deepEqual(changes[0], { path: 'limit', from: 19.95, to: 26.95 });
    assert.equal(audit.length, 1);
  });

  it('writes nothing if any value is wrong, read-only or cannot be read back', async () => {
    const { write, writes } = setUp();
    for (const wrong of [
      { limit: 100.05 },
      { limit: 27 },
      { limit: 'warm' },
      { fixed: 1 },
      { pump: true },
      { mode: 'fast' },
      { total: '9007199254740993' },
      { total: -1 },
      { absent: true },
      { spare: 65535 },
      { 'a.b': 1e39 },
    ]) {
      await assert.rejects(write({ mode: 'On', ...wrong }), { code: 'BAD_INPUT' }, JSON.stringify(wrong));
    }
    assert.deepEqual(writes(), []);
  });

  it('fails if the device confirms a write and ignores it', async () => {
    const { write, meter } = setUp();
    meter.isDeaf = true;
    await assert.rejects(write({ mode: 'On' }), { code: 'VERIFY_FAILED' });
  });

  it('restores a backup, though a row is refused and another invalid', async () => {
    const { rig, device, meter, write, writes } = setUp();
    const backup = JSON.stringify(await rig.run(readSettings(device)));
    assert.match(
      backup,
      /"limit":19.95,"a.b":0,"__proto__":false,"mode":"Off","total":0,"absent":null,"spare":null}$/,
    );
    meter.set('holding', 4, 1);
    await write(backup);
    assert.deepEqual(writes(), ['06 00 04 00 00']);
  });

  it('switches a coil that may be written, and no other', async () => {
    const { rig, commander, writes } = setUp();
    await rig.run(commander.control({ target: 'pump', value: true }));
    for (const target of ['lamp', 'limit', 'constructor'])
      await assert.rejects(rig.run(commander.control({ target, value: true })), { code: 'BAD_INPUT' });
    assert.deepEqual(writes(), ['05 00 07 FF 00']);
  });

  it('is not allowed by default', async () => {
    const { rig, commander, write } = setUp({});
    await assert.rejects(write({ mode: 'On' }), { code: 'NOT_ALLOWED' });
    await assert.rejects(rig.run(commander.control({ target: 'pump', value: true })), {
      code: 'NOT_ALLOWED',
    });
    assert.deepEqual(rig.requests, []);
  });
});
