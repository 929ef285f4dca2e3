// The registers here are written from the manuals, not from the descriptions.
const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { Bench } = require('./bench');

const read = (model, holding, config) => new Bench(model, { holding, ...config }).read();

describe('readSettings', () => {
  it('decodes a РС80’s protections', async () => {
    const settings = await read('rs80', {
      0x110: [1, 103, 435, 150, 4, 1, 20, 0, 1, 95],
      0x130: [1, 2, 15000, 3200, 0, 0, 0, 0, 1, 40],
      0x150: [1, 4, 20, 30, 1, 0, 0, 0, 1, 359, 170, 1, 15],
      0x19c: [1, 3, 0, 0, 2, 101, 1200, 25, 1, 104, 600, 2],
      0x1b0: [1, 30000, 1, 4],
    });
    assert.deepEqual(settings.backup, { format: 1, model: 'rs80', serialNumber: 0, unit: 2 });
    assert.deepEqual(settings.overcurrent2, {
      enabled: true,
      blockedBy: 'di3Inverted',
      pickup: 4.35,
      delay: 1.5,
      curve: 'rtv4',
      acceleration: true,
      acceleratedDelay: 0.2,
      startsAutoreclose: true,
      resetRatio: 0.95,
    });
    assert.deepEqual(settings.instantaneous2, {
      enabled: true,
      blockedBy: 'di2',
      pickup: 150,
      delay: 32,
      startsAutoreclose: true,
      resetRatio: 0.4,
    });
    assert.deepEqual(settings.earthFault2, {
      enabled: true,
      blockedBy: 'di4',
      pickup: 0.2,
      delay: 0.3,
      startsAutoreclose: true,
      startsOnCurrent: false,
      directional: true,
      characteristicAngle: 359,
      sectorWidth: 170,
      startsOnVoltage: true,
      voltagePickup: 15,
    });
    assert.deepEqual(settings.loadShedding, { enabled: true, input: 'di3' });
    assert.deepEqual(settings.autoreclose, {
      shots: 2,
      blockedBy: 'di1Inverted',
      readyTime: 120,
      firstDelay: 2.5,
      afterLoadShedding: true,
      breakerContact: 'di4Inverted',
      secondDelay: 60,
      startedBy: 'di2',
    });
    assert.deepEqual(settings.external, { enabled: true, delay: 300, startsAutoreclose: true, input: 'di4' });
  });

  it('names the bits of each of a РС80’s masks in its own order', async () => {
    const settings = await read('rs80', {
      0x98: [1, 0x0062, 0x0801],
      0xb0: [1, 20, 5, 1, 0x4042, 0],
      0xbc: [0x8080, 1, 2],
      0xdc: [0x0800, 0],
      0x502: [0x6028, 0x000a],
      0x510: words('190C 0106 1E00'),
      0x520: [0x0062, 0, 97, 10, 630, 20, 500, 100],
    });
    assert.deepEqual(settings.leds.vd7, {
      mode: 'latched',
      signals: ['overcurrent2Pickup', 'earthFault2Trip', 'autorecloseReady'],
      inputs: ['di1', 'di4Inverted'],
    });
    assert.deepEqual(settings.relays.kl3, {
      mode: 'pulse',
      pulseTime: 0.2,
      releaseDelay: 0.05,
      action: 'breakerClose',
      signals: ['overcurrent2Pickup', 'earthFault2Trip', 'autoreclose'],
      remoteControl: false,
    });
    assert.deepEqual(settings.relays.kl4, {
      signals: ['overcurrent2Trip', 'breakerWornOut'],
      remoteControl: true,
      resetBy: ['acknowledge'],
    });
    assert.deepEqual(settings.relays.deshunt, { signals: ['earthFault1Trip'], remoteControl: false });
    assert.deepEqual(settings.oscillograph, {
      signals: ['earthFault1Pickup', 'overcurrent2Pickup', 'earthFault2Trip', 'overcurrent2Trip'],
      inputs: ['di2', 'di4'],
    });
    assert.equal(settings.loadJournal.start, '2025-12-01T06:30:00.000+02:00');
    assert.deepEqual(settings.breaker, {
      wornBy: ['overcurrent2Trip', 'earthFault2Trip', 'externalTrip'],
      life: 97,
      wornOutAt: 10,
      ratedCurrent: 630,
      breakingCurrent: 20,
      operationsAtRatedCurrent: 50_000,
      operationsAtBreakingCurrent: 100,
    });
  });

  it('decodes a РС83-C', async () => {
    const settings = await read('rs83c', {
      0x2d: [1, 14],
      0x50: 1,
      0x61: 1,
      0x6e: 1,
      0x7e: 2,
      0x81: [5, 2],
      0x100: [50, 250, 150, 2000, 1, 999],
    });
    assert.deepEqual([settings.supply, settings.remoteSettings, settings.remoteControl], ['ac', true, true]);
    assert.deepEqual(settings.clock, { autoSummerTime: true, syncedBy: 'di14' });
    assert.deepEqual(
      [settings.inputs.di1, settings.inputs.di14],
      [{ inverted: true }, { inverted: true, algorithm: 'C' }],
    );
    assert.deepEqual(settings.currents, {
      i1: { pickup: 0.05, delay: 1.5 },
      i2: { pickup: 0.25, delay: 20 },
    });
    assert.deepEqual(settings.relays, {
      kl1: { releasedBy: ['timeout', 'di2'], holdTime: 0.1 },
      kl2: { releasedBy: ['silenceCommand'], holdTime: 99.9 },
    });
  });

  it('decodes a К-3201 from the low bytes', async () => {
    assert.deepEqual(await read('k3201', { 0: [0xff09, 0x000a, 0x0003] }), {
      backup: { format: 1, model: 'k3201', unit: 2 },
      address: 9,
      baudRate: 230400,
      filter: 2,
    });
  });

  it('passes on a code that the manual does not list', async () => {
    const { overcurrent1, autoreclose } = await read('rs80', { 0x104: 7, 0x1a0: 3 });
    assert.deepEqual([overcurrent1.curve, autoreclose.shots], [7, 'code 3']);
  });
});
