const assert = require('node:assert/strict');
const fc = require('fast-check');
const { readJournal, rowOf, SubstationError, TimeZone } = require('#src/index');
const { rs80Faults } = require('#src/models/rs80/fault-journal');
const { rs80Loads } = require('#src/models/rs80/load-journal');
const { rs83cEvents } = require('#src/models/rs83c/event-journal');
const { rs83cFaults } = require('#src/models/rs83c/fault-journal');
const { bytes, hexOf } = require('../support/bytes');
const { Scene } = require('./support');

const TIME = '19 0B 1E 17 3B 3A 07';
const LONG = `28 00 01 ${TIME} 05 02 03 00 65 00 63 00 64 04 E2 01 C8 00 58 00 28 00 1E 00 3C 03 E8 00 C8 00 1E 00 21 00`;
const SHORT = '0C 00 02 19 0B 1E 17 3B 3B 32 10 02';
const zeros = (count) => '00'.repeat(count);

/** Reads a journal from a device that knows only these replies, by request. */
function read(kind, replies, bus) {
  const scene = new Scene(kind, { bus });
  scene.rig.answer = (_unit, pdu) => (pdu[0] === 3 ? scene.relay.answer(pdu) : bytes(replies[hexOf(pdu)]));
  return scene.rig.run(readJournal(scene.device, scene.journal));
}

const oneFault = async (record) =>
  (
    await read('rs80 faults', { '20 00 00 00 00': '20 00 64 00 01', '20 00 01 00 01': `20 00 28 ${record}` })
  )[0];

const oneEvent = async (fields, bus) =>
  (
    await read(
      'rs83c events',
      { '18 00 00 00 00': '18 00 C8 00 01', '18 00 01 00 01': `18 00 10 10 00 01 ${TIME} ${fields}` },
      bus,
    )
  )[0];

describe('records, from literal bytes', () => {
  const twoFaults = (reply) =>
    read('rs80 faults', { '20 00 00 00 00': '20 00 64 00 02', '20 00 01 00 02': reply });

  it('decodes a long and a short РС80 fault of 41 and 13 bytes', async () => {
    const [{ id, ...long }, short] = await twoFaults(`20 00 36 ${LONG} 00 ${SHORT} 04`);
    assert.match(id, /^rs80-77-1-faults-[0-9a-f]{16}$/);
    assert.deepEqual(long, {
      time: '2025-11-30T23:59:58.070+02:00',
      label: 'Earth fault 1',
      code: 5,
      type: 'earthFault1',
      phases: [],
      primary: { ia: 40.4, ib: 39.6, ic: 40, i0: 37.5, u0: 2736 },
      secondary: { ia: 1.01, ib: 0.99, ic: 1, i0: 1.25, u0: 45.6 },
      angle: 88,
      setting: { pickup: 0.2, delay: 0.3, curve: null },
      operateTime: 0.33,
      inputs: { di1: false, di2: true, di3: false, di4: false },
      relays: { kl1: true, kl2: true, kl3: false, kl4: false, kl5: false, deshunt: false },
      calculated: { ib: false, i0: false },
    });
    assert.deepEqual(
      [short.time, short.type, short.inputs.di2, short.relays.kl3],
      ['2025-11-30T23:59:59.500+02:00', 'autoreclose1Operated', true, true],
    );
    assert.deepEqual(
      [short.phases, short.primary.ia, short.setting.pickup, short.operateTime],
      [null, null, null, null],
    );
  });

  it('decodes the same of 40 and 12 bytes, where the short one lacks its relays', async () => {
    const [long, short] = await twoFaults(`20 00 34 ${LONG} ${SHORT}`);
    assert.deepEqual(long, (await twoFaults(`20 00 36 ${LONG} 00 ${SHORT} 04`))[0]);
    assert.deepEqual([short.inputs.di2, ...new Set(Object.values(short.relays))], [true, null]);
  });

  for (const [absent, relays] of [
    [12, null],
    [40, null],
    [1 + 13, false],
    [1 + 41, false],
  ]) {
    it(`tells by the byte count what ${absent} zeros after a short record are`, async () => {
      const records = await twoFaults(`20 00 ${hexOf([12 + absent])} ${SHORT} ${zeros(absent)}`);
      assert.deepEqual(
        records.map((record) => record.relays.kl1),
        [relays],
      );
    });
  }

  it('gives phases and curve, and the phase ratio to a calculated 3I0', async () => {
    const record = await oneFault(LONG.replace('05 02 03', '04 00 80').replace(/00$/, 'B2'));
    assert.deepEqual([record.type, record.phases, record.relays.deshunt], ['overcurrent2', ['A', 'C'], true]);
    assert.deepEqual(record.setting, { pickup: 2, delay: 0.3, curve: 'veryInverse' });
    assert.deepEqual([record.calculated, record.primary.i0], [{ ib: false, i0: true }, 50]);
  });

  it('keeps the rest when the date, a ratio, the divisor or the code makes no sense', async () => {
    const record = await oneFault(
      LONG.replace('19 0B 1E', '19 02 1E')
        .replace('05 02', '09 02')
        .replace('00 28 00 1E 00 3C 03 E8', '00 00 00 1E 00 3C 00 07'),
    );
    assert.deepEqual(
      [record.time, record.code, record.type, record.label],
      [null, 9, 'unknown', 'Unknown code 9'],
    );
    assert.deepEqual(record.primary, { ia: null, ib: null, ic: null, i0: null, u0: 2736 });
    assert.deepEqual([record.secondary.ia, record.secondary.i0], [1.01, null]);
  });

  it('refuses a reply that does not divide into records', async () => {
    await assert.rejects(twoFaults(`20 00 10 10 00 01 ${TIME} 02 00 B4 00 00 00`), { code: 'BAD_REPLY' });
  });

  it('decodes a load record, and makes a flat row of it', async () => {
    const [record] = await read('rs80 loads', {
      '24 00 00 00 00': '24 00 18 00 01',
      '24 00 01 00 01':
        '24 00 1E 00 01 19 0C 01 06 00 00 00 FA 00 FB 00 F9 00 03 00 0B 00 00 00 28 00 1E 00 3C 00 64 00 00',
    });
    assert.deepEqual(record.secondary, { ia: 2.5, ib: 2.51, ic: 2.49, i0: 0.03, u0: 1.1 });
    assert.deepEqual(rowOf('rs80', 'loads', record), {
      ...{ time: '2025-12-01T06:00:00.000+02:00', label: 'Load', id: record.id },
      ...{ ia: 100, ib: 100.4, ic: 99.6, i0: 0.9, u0: 66, angle: 0 },
    });
  });

  it('gives long and short faults the same columns', async () => {
    const [long, short] = (await twoFaults(`20 00 34 ${LONG} ${SHORT}`)).map((record) =>
      rowOf('rs80', 'faults', record),
    );
    assert.deepEqual(Object.keys(long), Object.keys(short));
    assert.deepEqual(
      [long.ia, long.inputs, long.relays, short.ia, short.relays],
      [40.4, 'di2', 'kl1 kl2', null, null],
    );
  });

  it('decodes a РС83-C fault', async () => {
    const [{ time, code, type, label, current }] = await read('rs83c faults', {
      '20 00 00 00 00': '20 00 64 00 01',
      '20 00 01 00 01': `20 00 10 10 00 01 ${TIME} 02 00 B4 00 00 00`,
    });
    assert.deepEqual(
      [time, code, type, label, current],
      ['2025-11-30T23:59:58.070+02:00', 2, 'i2', 'Signal on I2', 0.18],
    );
  });

  it('says which inputs changed', async () => {
    const { type, source, changes, label } = await oneEvent('00 08 00 0C 00 05');
    assert.deepEqual([type, source, label], ['inputsChanged', null, 'Inputs changed: DI1 off, DI4 on']);
    assert.deepEqual(changes, [
      { point: 'inputs.di1', value: false, previous: true },
      { point: 'inputs.di4', value: true, previous: false },
    ]);
  });

  it('says which setting got which value from whom, in the bus’s language', async () => {
    const { type, source, setting, label } = await oneEvent('01 02 00 96 00 FC', { language: 'ru' });
    assert.deepEqual([type, source], ['settingChanged', 'network']);
    assert.deepEqual(setting, { path: 'currents.i1.delay', value: 1.5, unit: 's' });
    assert.match(label, /^Изменена уставка по сети: .*I1.* = 1\.5 с$/);
  });

  for (const [fields, expected] of [
    ['00 01 00 00 00 00', { type: 'powerOn', source: null, label: 'Switched on' }],
    ['00 02 00 00 00 00', { type: 'powerOff' }],
    ['00 06 00 00 00 01', { type: 'acknowledged', source: 'di1', label: 'Signalling acknowledged by DI1' }],
    ['00 07 00 05 00 01', { source: null, changes: [{ point: 'relays.kl3', value: true, previous: false }] }],
    ['00 09 00 00 00 FA', { type: 'factoryReset', source: 'keypad' }],
    ['00 0A 00 03 00 FA', { type: 'calibrated', channel: 'I2 DC' }],
    ['00 59 00 FF 00 FA', { setting: { path: 'remoteControl', value: true, unit: null } }],
    [
      '01 F0 00 07 00 09',
      { type: 'settingChanged', source: 9, setting: { path: null, value: 7, unit: null } },
    ],
    ['00 04 00 07 00 00', { code: 4, type: 'unknown', rawValue: 7, label: 'Unknown code 4' }],
  ]) {
    it(`decodes the event ${fields}`, async () => {
      const event = await oneEvent(fields);
      assert.deepEqual(event, { ...event, ...expected });
    });
  }

  it('makes plain JSON of any bytes, or one of our errors', () => {
    const zone = new TimeZone('Europe/Kyiv');
    const check = (layout, length) =>
      fc.property(fc.uint8Array({ minLength: length, maxLength: length }), fc.boolean(), (data, isFramed) => {
        const reply = Buffer.of(layout.functionCode, 0, length, ...data);
        if (isFramed) reply[3] = length & ~1;
        try {
          for (const content of layout.split(reply, 1).filter((part) => part.length > 0)) {
            const record = layout.decode(content, zone, 'en-US');
            assert.deepEqual(JSON.parse(JSON.stringify(record)), record);
          }
        } catch (error) {
          if (!(error instanceof SubstationError)) throw error;
        }
      });
    const lengths = [...[12, 13, 40, 41, 100].map((length) => [rs80Faults, length]), [rs80Loads, 30]];
    for (const [layout, length] of [...lengths, [rs83cFaults, 16], [rs83cEvents, 16]]) {
      fc.assert(check(layout, length), { seed: 3, numRuns: 200 });
    }
  });
});
