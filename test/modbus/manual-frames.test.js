const assert = require('node:assert/strict');
const { fixedReply } = require('#src/modbus/request');
const { bytes, hexOf, withCrc } = require('../support/bytes');
const { Rig } = require('../support/rig');

const TEN_BITS = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0];

// Source, call, request PDU, reply PDU, and the result.
const EXAMPLES = [
  ['Альфалог, coils', (unit) => unit.read('coil', 0, 10), '01 00 00 00 0A', '01 02 CD 01', TEN_BITS],
  [
    'Альфалог, discrete inputs',
    (unit) => unit.read('discrete', 0, 10),
    '02 00 00 00 0A',
    '02 02 CD 01',
    TEN_BITS,
  ],
  [
    'Альфалог, holding registers',
    (unit) => unit.read('holding', 0, 2),
    '03 00 00 00 02',
    '03 04 02 2B 00 64',
    [555, 100],
  ],
  [
    'Альфалог, input registers',
    (unit) => unit.read('input', 0, 2),
    '04 00 00 00 02',
    '04 04 00 0A 00 14',
    [10, 20],
  ],
  ['Альфалог, one register', (unit) => unit.writeRegister(0, 10), '06 00 00 00 0A', '06 00 00 00 0A'],
  [
    'Альфалог, two registers',
    (unit) => unit.writeRegisters(0, [10, 10]),
    '10 00 00 00 02 04 00 0A 00 0A',
    '10 00 00 00 02',
  ],
  [
    'Альфалог, exception',
    (unit) => unit.read('coil', 1000, 1).catch((error) => error.cause),
    '01 03 E8 00 01',
    '81 02',
    { function: 1, exception: 2 },
  ],
  [
    'recorder, data',
    (unit) => unit.read('input', 1, 3),
    '04 00 01 00 03',
    '04 06 00 0A 00 0B 00 0C',
    [10, 11, 12],
  ],
  [
    'recorder, settings',
    (unit) => unit.read('holding', 1, 3),
    '03 00 01 00 03',
    '03 06 00 0A 00 0B 00 0C',
    [10, 11, 12],
  ],
  [
    'recorder, write',
    (unit) => unit.writeRegisters(1, [10, 11, 12]),
    '10 00 01 00 03 06 00 0A 00 0B 00 0C',
    '10 00 01 00 03',
  ],
];

function unitOn(transport, unit) {
  const rig = new Rig({ transport });
  // Before its first write, the bus reads a register to learn whether the line echoes.
  rig.answer = () => bytes('03 02 00 00');
  return { rig, access: rig.open('alfalog', { unit }).access({ priority: 'command' }) };
}

describe('the manuals’ example frames', () => {
  for (const [source, call, request, reply, result] of EXAMPLES) {
    for (const [transport, unit] of [
      ['serial', 0x11],
      ['tcp', 0x01],
    ]) {
      it(`${source}, over ${transport}`, async () => {
        const { rig, access } = unitOn(transport, unit);
        const { answer } = rig;
        rig.answer = (_, pdu) => (hexOf(pdu) === request ? bytes(reply) : answer());
        assert.deepEqual(await rig.run(call(access)), result);
        const { frame } = rig.requests.at(-1);
        if (transport === 'serial') assert.deepEqual(frame, withCrc(`11 ${request}`));
        else
          assert.deepEqual(
            frame.subarray(2),
            Buffer.of(0, 0, 0, bytes(request).length + 1, 1, ...bytes(request)),
          );
      });
    }
  }

  it('Альфалог, the TCP reply that announces one byte too many', async () => {
    const { rig, access } = unitOn('tcp', 1);
    const { deliver } = rig;
    rig.deliver = (_, { frame }) =>
      rig.emit(Buffer.concat([frame.subarray(0, 2), bytes('00 00 00 07 01 06 00 00 00 0A')]));
    await rig.run(access.writeRegister(0, 10));
    rig.deliver = deliver;
    assert.deepEqual(await rig.run(access.read('holding', 0, 1)), [0]);
  });
});

const TEXT = { pdu: bytes('7A'), reply: { prefix: bytes('7A'), maxLength: 33, length: 'untilSilence' } };

describe('vendor functions', () => {
  const send = (request, reply) => {
    const { rig, access } = unitOn('serial', 9);
    rig.deliver = (_, { frame }) => reply(rig, frame);
    return rig.run(access.send(request));
  };

  it('without a length end at the silence, not at a CRC that happens to fit earlier', async () => {
    const frame = withCrc(Buffer.concat([withCrc('09 7A 41'), bytes('42 43')]));
    const pdu = await send(TEXT, (rig, echo) =>
      [echo, frame.subarray(0, 5), frame.subarray(5)].forEach((piece, index) => rig.emit(piece, 16 * index)),
    );
    assert.deepEqual(pdu, frame.subarray(1, -2));
  });

  it('may have an exception code of their own', async () => {
    const request = { pdu: bytes('6E'), reply: { ...fixedReply([0x6e], 3), otherExceptionCode: 0xfe } };
    await assert.rejects(
      send(request, (rig) => rig.emit(bytes('09 FE 05 21 A1'))),
      { code: 'DEVICE_EXCEPTION', exception: 5 },
    );
    assert.equal(hexOf(await send(request, (rig) => rig.emit(bytes('09 6E 05 80 60 95')))), '6E 05 80');
  });
});

describe('Modbus TCP', () => {
  /** The text "ABCD", in two pieces. */
  const askForText = (announced, trailer) => {
    const { rig, access } = unitOn('tcp', 9);
    rig.deliver = (_, { frame }) => {
      rig.emit(Buffer.of(...frame.subarray(0, 4), 0, announced, ...bytes('09 7A 41 42')));
      rig.emit(bytes(`43 44 ${trailer}`), 16);
    };
    return rig.run(access.send(TEXT));
  };

  it('takes a reply that has no length of its own only if the header’s is right', async () => {
    for (const trailer of ['', 'FF', '12 34 00 00 00 03 02 83 02'])
      assert.equal(hexOf(await askForText(6, trailer)), '7A 41 42 43 44');
    for (const announced of [2, 4, 5, 7])
      await assert.rejects(askForText(announced, ''), { code: 'BAD_REPLY' });
  });

  it('does not take a late reply whose id is off by one bit, or by one, for the next request’s', async () => {
    const { rig, access } = unitOn('tcp', 1);
    for (let request = 0; request < 200; request++) await rig.run(access.read('holding', 0, 1));
    const ids = rig.requests.map(({ frame }) => frame.readUInt16BE(0));
    for (const [index, id] of ids.slice(1).entries()) {
      const difference = id ^ ids[index];
      assert.ok(difference & (difference - 1) && Math.abs(id - ids[index]) > 1);
    }
  });
});
