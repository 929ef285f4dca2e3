// The registers here are written from the manuals, not from the descriptions.
const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { ascii, Bench } = require('./bench');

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
    assert.deepEqual(settings.backup, { format: 1, model: 'rs80' });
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

  it('decodes an Альфалог, with channel 3 at 0064', async () => {
    const settings = await read('alfalog', {
      0x65: [
        1,
        3,
        2,
        ...ascii('CH-3\0\0'),
        19,
        1,
        33,
        0xf416,
        3050,
        0xffff,
        0xf831,
        0,
        9999,
        1,
        3,
        6,
        0xfffb,
        1250,
        2,
        1,
        128,
        2,
      ],
      0x102: 2,
      0x36e: [4, 1, 3, 0x0001, 0x869f, 999, 3600, 5, 6],
      0x4c3: 1,
      0x5dc: [17, 1, 4, 2, 2, 0, 20, 0, 1, 1, ...ascii('192.168.1.2\0')],
      0x612: [11, 12, 610],
      0x61b: [5, 2, 0, 24],
      0x656: [2, 2026, 7, 1, 8, 30, 15],
      0x664: [1, 3600],
      0x6a9: 3,
    });
    const { ch3, ch6 } = settings.channels;
    assert.deepEqual(Object.fromEntries(Object.entries(ch3).filter(([key]) => !key.startsWith('alarm'))), {
      recorded: true,
      penColor: 'green',
      zone: 2,
      name: 'CH-3',
      inputType: '±60mV',
      decimalPoint: 1,
      unit: 'mV',
      rangeLow: -30.5,
      rangeHigh: 30.5,
      scaleLow: -199.9,
      scaleHigh: 999.9,
      specialFunction: 'squareRoot',
      twoUnit: 3,
      referenceChannel: 'ch6',
      offset: -0.5,
      gain: 1.25,
      recordedValue: 'minimum',
      filter: 'movingAverage',
      filterLength: 128,
      burnout: 'downScale',
    });
    assert.deepEqual(ch6.alarm4, {
      type: 'deviationLow',
      referenceChannel: 'ch1',
      option: 'latchAndStandby',
      setpoint: 999.99,
      hysteresis: 9.99,
      onDelay: 3600,
      offDelay: 5,
      output: 6,
    });
    assert.deepEqual(settings.outputs.slot10, { al1: 'normallyOpen', al2: 'normallyClosed' });
    assert.deepEqual(settings.communication.rs485, {
      address: 17,
      enabled: true,
      baudRate: 38400,
      parity: 'even',
      stopBits: 2,
      terminator: false,
      replyDelay: 0.02,
      protocol: 'modbusRtu',
      remoteWrite: true,
    });
    assert.equal(settings.communication.ethernet.ipAddress, '192.168.1.2');
    const { memoPeriod, zones, standardPeriod, zoneDotSpacing, channelMarkSpacing, rangePrintPeriod } =
      settings.recording;
    assert.deepEqual(
      [memoPeriod, zones, standardPeriod, zoneDotSpacing, channelMarkSpacing, rangePrintPeriod],
      [1440, 12, 610, 4, 20, 24],
    );
    assert.deepEqual(settings.system.schedule, {
      mode: 'repeat',
      start: '2026-07-01T08:30:15.000+03:00',
      end: null,
    });
    assert.deepEqual(
      [settings.system.samplingPeriod, settings.system.logPeriod, settings.user.lock],
      [0.125, 3600, 'lock3'],
    );
  });

  it('decodes the recorder, and splits no float between requests', async () => {
    const bench = new Bench('recorder4ch', {
      holding: {
        60: words(
          '0115 0101 0001 3FC0 0000 C248 0000 444B 2666 3DCC CCCD EACF E000 0000 0509 0212 0000 0000 42C8 0000',
        ),
        527: words('0104 2500 0000 0000 0003 0121 0000 0000 4120 0000 0302 0100 2000'),
        602: words('4000 0000'),
        666: words('4040 0000'),
        674: words('BF80 0000 0000 0000 0000 0104'),
        722: words(
          '0107 0101 42C8 0000 3F00 0000 0105 070A 3F80 0000 0001 0000 0000 0001 0103 0101 0203 0401',
        ),
      },
    });
    const settings = await bench.read();
    assert.deepEqual(settings.channels.ch4, {
      enabled: true,
      sensor: 'RS-20',
      coldJunctionCompensation: true,
      wiring: 'threeWire',
      squareRoot: false,
      scaling: true,
      coldJunctionCorrection: 1.5,
      scaleLow: -50,
      scaleHigh: 812.6,
      offset: 0.1,
      unit: 'кПа',
      decimalPoint: 5,
      filter: 10,
      barColor: 'blue',
      aboveColor: 'blue',
      belowColor: 'green',
      barLow: 0,
      barHigh: 100,
    });
    const { points, ...math4 } = settings.channels.math4;
    assert.deepEqual(math4, {
      enabled: true,
      formula: 'weightedSum',
      unit: '%',
      decimalPoint: 3,
      barColor: 'green',
      aboveColor: 'green',
      belowColor: 'blue',
      barLow: 0,
      barHigh: 10,
      operands: { a: 'ch4', b: 'ch3', c: 'ch2', d: 'ch1' },
      pointCount: 32,
      weights: { k1: 0, k2: 0, k3: 0, k4: -1 },
    });
    assert.deepEqual(points.p32, { x: 2, y: 3 });
    assert.deepEqual(settings.outputs.out4, { enabled: true, source: 'math4' });
    assert.deepEqual(settings.setpoints.sp8, {
      enabled: true,
      channel: 'math4',
      type: 'below',
      contact: 'normallyOpen',
      value: 100,
      hysteresis: 0.5,
    });
    assert.deepEqual(settings.recording, {
      enabled: true,
      channel: 'math2',
      revolutionTime: 72,
      archivePeriod: 10,
      paperCorrection: 1,
      archived: {
        ch1: false,
        ch2: true,
        ch3: false,
        ch4: false,
        math1: false,
        math2: false,
        math3: false,
        math4: true,
      },
    });
    assert.deepEqual(settings.display, {
      mode: 'cycling',
      cyclePeriod: 5,
      bar: true,
      brightness: { red: 80, green: 60, blue: 40 },
      barChannel: 'math1',
      keySound: true,
    });

    const secondWords = [80, 229, 378, 527].flatMap((base) =>
      Array.from({ length: 68 }, (_, index) => base + 14 + 2 * index),
    );
    assert.deepEqual(
      bench.rig.requests.filter(({ pdu }) => secondWords.includes(pdu.readUInt16BE(1))),
      [],
    );
  });

  it('decodes a К-3201 from the low bytes', async () => {
    assert.deepEqual(await read('k3201', { 0: [0xff09, 0x000a, 0x0003] }), {
      backup: { format: 1, model: 'k3201' },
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
