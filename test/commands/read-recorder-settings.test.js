// The registers here are written from the manuals, not from the descriptions.
const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { ascii, Bench } = require('./bench');

const read = (model, holding, config) => new Bench(model, { holding, ...config }).read();

describe('readSettings of the two recorders', () => {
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
});
