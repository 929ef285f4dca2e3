const assert = require('node:assert/strict');
const { MODEL_IDS } = require('#src/index');
const { flatten } = require('#src/support/tree');
const { bytes, hexOf, words } = require('../support/bytes');
const { literalRig } = require('../support/literal-rig');
const { MANUAL_VALUES, readingOf } = require('../support/manual-values');

const STEADY_REQUESTS = { rs80: 1, rs83c: 1, alfalog: 3, recorder4ch: 1, k3201: 1 };

for (const model of MODEL_IDS) {
  describe(`the state of a ${model}`, () => {
    const { state } = MANUAL_VALUES[model];

    it('is decoded whole from the manual’s registers', async () => {
      const found = await literalRig(model).read();
      assert.deepEqual(readingOf(found), state);
      assert.match(found.timestamp, /^2026-03-05T14:07:09\.\d{3}\+02:00$/);
    });

    it('is the same where reserved registers refuse, and the refusal is remembered', async () => {
      const { rig, read } = literalRig(model, { strict: true });
      assert.deepEqual(readingOf(await read()), state);
      const { exceptions } = rig.bus.units.get(1);
      assert.deepEqual(readingOf(await read()), state);
      assert.equal(rig.bus.units.get(1).exceptions, exceptions);
    });

    it(`takes ${STEADY_REQUESTS[model]} request(s), and more only every five minutes`, async () => {
      const { rig, read } = literalRig(model);
      const requestsOfPoll = async () => {
        const before = rig.requests.length;
        await read();
        return rig.requests.length - before;
      };
      const first = await requestsOfPoll();
      await rig.clock.advance(290_000);
      assert.equal(await requestsOfPoll(), STEADY_REQUESTS[model]);
      await rig.clock.advance(20_000);
      assert.equal(await requestsOfPoll(), first);
      assert.ok(rig.requests.every(({ pdu }) => pdu[0] <= 4));
    });

    it('has the same shape when offline, with every value null', () => {
      const offline = readingOf(literalRig(model).device.offlineState());
      assert.deepEqual(flatten(offline), [
        ['quality', 'offline'],
        ...flatten(state).map(([path]) => [path, null]),
      ]);
    });
  });
}

describe('identify', () => {
  const IDENTITIES = {
    rs80: {
      name: 'PC80MP',
      specification: '1234-A',
      serialNumber: 12345,
      manufactured: '2018-05',
      firmware: '2.7',
      address: 1,
      baudRate: 19200,
      station: 'ПС Южная',
      feeder: 'Ф-12',
    },
    rs83c: {
      name: 'РС83-С',
      specification: '220',
      serialNumber: 100001,
      firmware: '1.3',
      address: 2,
      baudRate: 115200,
    },
    alfalog: {
      name: 'KRN100-0601-0-0S',
      serialNumber: 65538,
      firmware: '203',
      hardware: '100',
      byteOrder: 'CDAB',
    },
    recorder4ch: {
      serialNumber: null,
      firmware: null,
      address: 4,
      interface: 'rs485',
      baudRate: 19200,
      byteOrder: 'ABCD',
    },
    k3201: { serialNumber: null, firmware: null, manufacturer: null, address: 5, baudRate: 9600, filter: 1 },
  };
  for (const [model, expected] of Object.entries(IDENTITIES)) {
    it(`reads the nameplate of a ${model}`, async () => {
      const { rig, device } = literalRig(model);
      const identity = await rig.run(device.identify());
      for (const [key, value] of Object.entries({ model, ...expected }))
        assert.equal(identity[key], value, key);
    });
  }

  for (const model of MODEL_IDS) {
    it(`takes no other model for a ${model}`, async () => {
      for (const other of MODEL_IDS) {
        const { rig } = literalRig(other);
        const device = rig.open(model);
        const confirmed = rig.run(device.confirmModel(device.access({ priority: 'command' })));
        if (other === model) await confirmed;
        else await assert.rejects(confirmed, { code: 'WRONG_DEVICE' }, other);
      }
    });
  }
});

describe('a РС80', () => {
  async function stateWith(changes) {
    const { registers, read } = literalRig('rs80');
    for (const [address, values] of Object.entries(changes))
      registers.set('holding', Number(address), values);
    return read();
  }

  it('scales 3I0 by its divisor, and the last fault by its code', async () => {
    const state = await stateWith({ 0x15: 100 });
    assert.deepEqual([state.secondary.i0, state.primary.i0, state.lastFault.current], [12.5, 375, 12.5]);
    assert.deepEqual((await stateWith({ 0x18: 4 })).lastFault, {
      code: 4,
      type: 'overcurrent2',
      current: 12.5,
    });
    assert.deepEqual((await stateWith({ 0x18: 140 })).lastFault, {
      code: 140,
      type: 'external',
      current: null,
    });
    assert.deepEqual((await stateWith({ 0x18: 99 })).lastFault, { code: 99, type: 'unknown', current: null });
    assert.deepEqual((await stateWith({ 0x18: 0 })).lastFault, { code: 0, type: null, current: null });
  });

  it('gives a calculated 3I0 the phase transformers’ ratio', async () => {
    assert.equal((await stateWith({ 0x14: 0b1000 })).primary.i0, 50);
    assert.equal((await stateWith({ 0x14: 0b0010 })).primary.i0, 37.5);
  });

  it('gives null for what cannot be, and still decodes the rest', async () => {
    const state = await stateWith({ 0x15: 0, 0x50: 0, 0x4b: 360, 0x3a: 1001, 0x28: words('1902 1E00') });
    assert.deepEqual(
      [state.secondary.i0, state.primary.ia, state.angle, state.breaker.life, state.clock],
      [null, null, null, null, null],
    );
    assert.deepEqual([state.secondary.ia, state.primary.u0], [4.12, 2736]);
  });
});

describe('a РС83-C', () => {
  it('asks which fault it has only when its health register changes', async () => {
    const { rig, registers, read } = literalRig('rs83c');
    await read();
    registers.set('holding', 0x24, 0);
    assert.deepEqual((await read()).health, {
      ok: true,
      eepromFault: false,
      framFault: false,
      clockFault: false,
    });
    registers.set('holding', 0x24, 0b10);
    registers.set('coil', 0x2030, [1, 0, 0, 0]);
    assert.deepEqual((await read()).health, {
      ok: false,
      eepromFault: true,
      framFault: false,
      clockFault: false,
    });
    assert.equal(rig.requests.filter(({ pdu }) => pdu[0] === 1).length, 2);
  });
});

describe('worked frames', () => {
  /** The frame's data become registers, and the request and reply must then be these very bytes. */
  async function replay(model, table, request, reply, prepare) {
    const [sent, received] = [bytes(request), bytes(reply)];
    const parts = literalRig(model, { config: { unit: sent[0] } });
    prepare?.(parts.registers);
    parts.rig.deliver = (frame, asked) => parts.rig.emit(asked.frame.equals(sent) ? received : frame, 5);
    const [address, count] = [sent.readUInt16BE(2), sent.readUInt16BE(4)];
    parts.registers.set(
      table,
      address,
      await parts.rig.run(parts.device.access({ priority: 'poll' }).read(table, address, count)),
    );
    assert.equal(hexOf(parts.rig.requests[0].frame), request);
    return parts.read();
  }

  const ALFALOG_REPLIES = {
    CDAB: '11 04 10 F8 31 FF FF 00 00 00 01 4D 80 F1 19 00 21 00 02 18 A1',
    ABCD: '11 04 10 FF FF F8 31 00 00 00 01 F1 19 4D 80 00 21 00 02 01 47',
  };
  for (const [order, reply] of Object.entries(ALFALOG_REPLIES)) {
    it(`Альфалог, ${order}: −199.9 °C and a burnout`, async () => {
      const blankTheRest = (registers) => registers.set('input', 0xd6, new Array(16).fill(0));
      const { ch1, ch2 } = (await replay('alfalog', 'input', '11 04 00 CE 00 08 92 A3', reply, blankTheRest))
        .channels;
      assert.deepEqual(
        [ch1.value, ch1.unit, ch2.value, ch2.status, ch2.unit],
        [-199.9, '°C', null, 'burnoutHigh', 'mV'],
      );
    });
  }

  it('recorder: the clock and channel 1', async () => {
    const reply = '11 04 16 3A 3B 17 1E 0B 19 00 00 00 00 44 4B 26 66 42 07 25 E3 41 AA 66 66 C8 1D';
    const blank = (registers) => registers.set('input', 0, new Array(11).fill(0));
    const { clock, channels } = await replay('recorder4ch', 'input', '11 04 00 00 00 0B B3 5D', reply, blank);
    assert.equal(clock, '2025-11-30T23:59:58.000+02:00');
    assert.deepEqual(channels.ch1, MANUAL_VALUES.recorder4ch.state.channels.ch1);
  });

  it('К-3201: a dip on di2 and a pulse on di3', async () => {
    const { rig, registers, read } = literalRig('k3201', { config: { unit: 9 } });
    registers.set('holding', 2, 0);
    registers.set('holding', 0x0c, new Array(12).fill(3));
    await read();
    rig.deliver = () =>
      rig.emit(bytes('09 03 14 00 07 00 01 00 03 00 03 00 03 00 03 00 03 00 03 00 03 00 03 BA 52'), 5);
    const { pulses } = await read();
    assert.equal(hexOf(rig.requests.at(-1).frame), '09 03 00 0E 00 0A A5 46');
    assert.deepEqual(
      Object.keys(pulses).filter((input) => pulses[input]),
      ['di2', 'di3'],
    );
  });
});
