const assert = require('node:assert/strict');
const { MODEL_IDS, readSettings } = require('#src/index');
const { float } = require('#src/registers/numbers');
const { planReads } = require('#src/registers/read-plan');
const { literalRig } = require('../support/literal-rig');

const timeless = (value) => ({ ...value, timestamp: null });
const spanOf = ({ pdu }) => [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];

/** Longer reads get this exception, or with none no reply. The object returned changes the limit. */
function limitReads({ rig, registers }, limit, exception) {
  const gateway = { limit };
  rig.answer = (_, pdu) => {
    if (pdu.readUInt16BE(3) <= gateway.limit) return registers.answer(pdu);
    return exception && Buffer.of(pdu[0] | 0x80, exception);
  };
  return gateway;
}

async function spansOfPoll({ rig, read }) {
  rig.requests.length = 0;
  await read();
  return rig.requests.map(spanOf);
}

async function staysOnlineInPoll({ rig, device, read }) {
  const states = new Set();
  const { answer } = rig;
  rig.answer = (unit, pdu) => {
    states.add(rig.bus.units.get(device.unit).state);
    return answer(unit, pdu);
  };
  await read();
  return !states.has('offline');
}

describe('a gateway that limits the length of a read', () => {
  for (const model of MODEL_IDS) {
    it(`gives the same state and settings of a ${model}, and is not asked too much again`, async () => {
      const free = literalRig(model, { bus: { transport: 'tcp' } });
      const state = timeless(await free.read());
      // A К-3201 has one setting, which the literal device does not hold.
      const settings = model !== 'k3201' && (await free.rig.run(readSettings(free.device)));
      for (const [limit, exception] of [
        [32, 3],
        [32, 2],
        [61, 4],
        [13, 3],
        [8, 2],
      ]) {
        const limited = literalRig(model, { bus: { transport: 'tcp' } });
        limitReads(limited, limit, exception);
        assert.deepEqual(timeless(await limited.read()), state, `${limit}, ${exception}`);
        await limited.read();
        assert.ok((await spansOfPoll(limited)).every(([, count]) => count <= limit));
        if (limit < 13 || !settings) continue;
        assert.deepEqual(await limited.rig.run(readSettings(limited.device)), settings);
      }
    });
  }

  for (const [name, transport, exception] of [
    ['silence on RTU', 'rtu-tcp'],
    ['silence on Modbus TCP', 'tcp'],
    ['exception 0B', 'tcp', 0x0b],
  ]) {
    it(`is found behind ${name} too, and no later poll fails`, async () => {
      const limited = literalRig('rs80', { bus: { transport } });
      limitReads(limited, 32, exception);
      for (let poll = 0; poll < 8; poll++) await limited.read().catch(() => {});
      for (let hour = 0; hour < 3; hour++) {
        assert.equal((await limited.read()).secondary.ia, 4.12);
        await limited.rig.clock.advance(3_600_000);
      }
    });

    it(`is searched for behind ${name} without taking the unit offline`, async () => {
      const limited = literalRig('rs80', { bus: { transport } });
      limitReads(limited, 32, 3);
      await limited.read();
      limitReads(limited, 32, exception);
      await limited.rig.clock.advance(3_600_000);
      assert.ok(await staysOnlineInPoll(limited));
      assert.equal((await spansOfPoll(limited)).length, 2);
    });
  }

  for (const transport of ['rtu-tcp', 'tcp']) {
    it(`is not blamed for replies that get lost during the search, on ${transport}`, async () => {
      const made = literalRig('rs80', { bus: { transport } });
      const { rig, registers, read } = made;
      limitReads(made, 32, 3);
      await read();
      await rig.clock.advance(3_600_000);
      // Two reads, each with its retry.
      let toLose = 4;
      rig.answer = (_, pdu) => (pdu.readUInt16BE(3) > 32 && toLose-- > 0 ? undefined : registers.answer(pdu));
      assert.ok(await staysOnlineInPoll(made));
      assert.deepEqual(await spansOfPoll(made), [[0x14, 63]]);
    });
  }

  it('splits no float and no clock, and leaves a raw read as it was asked for', async () => {
    const limited = literalRig('rs80', { bus: { transport: 'tcp' } });
    const { rig, device } = limited;
    const gateway = limitReads(limited, 9, 3);
    const access = device.access({ priority: 'command' });
    const floats = Array.from({ length: 20 }, (_, index) => float(1001 + 2 * index));
    await rig.run(access.load(planReads(floats), device.newImage()));
    assert.ok(rig.requests.map(spanOf).every(([address, count]) => address % 2 === 1 && count % 2 === 0));
    await assert.rejects(rig.run(access.read('holding', 0, 10)), { code: 'DEVICE_EXCEPTION' });
    const { address, count } = planReads([device.model.state.clock.field ?? device.model.state.clock])[0];
    gateway.limit = 4;
    await limited.read().catch(() => {});
    for (const [start] of rig.requests.map(spanOf)) assert.ok(start <= address || start >= address + count);
  });

  it('may be replaced by a stricter one, and later by one without a limit', async () => {
    const limited = literalRig('rs80', { bus: { transport: 'tcp' } });
    const gateway = limitReads(limited, 32, 3);
    await limited.read();
    assert.equal((await spansOfPoll(limited)).length, 2);
    gateway.limit = 16;
    assert.equal((await limited.read()).secondary.ia, 4.12);
    gateway.limit = 125;
    await limited.rig.clock.advance(3_600_000);
    await limited.read();
    assert.deepEqual(await spansOfPoll(limited), [[0x14, 63]]);
  });

  it('is not blamed for one refusal, nor searched for at every poll of a device that refuses all', async () => {
    const made = literalRig('rs80', { bus: { transport: 'tcp' } });
    const { rig, registers, read } = made;
    await read();
    const refusedAt = rig.requests.length + 1;
    rig.answer = (_, pdu) => (rig.requests.length === refusedAt ? Buffer.of(0x83, 4) : registers.answer(pdu));
    await read();
    rig.answer = (_, pdu) => registers.answer(pdu);
    assert.deepEqual(await spansOfPoll(made), [[0x14, 63]]);
    rig.answer = (_, pdu) => (pdu.readUInt16BE(1) === 0x14 ? Buffer.of(0x83, 4) : registers.answer(pdu));
    await assert.rejects(read(), { code: 'DEVICE_EXCEPTION' });
    rig.requests.length = 0;
    await assert.rejects(read(), { code: 'DEVICE_EXCEPTION' });
    assert.equal(rig.requests.map(spanOf).filter(([address]) => address === 0x14).length, 1);
  });
});
