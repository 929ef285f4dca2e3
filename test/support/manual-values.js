// Registers composed from the manuals' tables, and what they mean. No product code made them.
const { words } = require('./bytes');

const flags = (prefix, count, ...on) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${prefix}${index + 1}`, on.includes(index + 1)]),
  );

const STAGES = [
  'overcurrent1',
  'overcurrent2',
  'instantaneous1',
  'instantaneous2',
  'earthFault1',
  'earthFault2',
  'external',
  'loadShedding',
];
const stages = (...on) => Object.fromEntries(STAGES.map((stage) => [stage, on.includes(stage)]));

const rs80 = {
  registers: {
    holding: {
      0x0000: words('5043 3830 4D50'),
      0x0006: words('3132 3334 2D41 2020 2020 2020 2020 3039 0512 0207 0001 0005 0001'),
      0x0014: [0x0002, 1000, 4, 5000, 5, 1250, 7],
      0x001c: [42, 24],
      0x0020: [0x0080, 0b1010, 0b1001_0001, 0b1000_0010, 0x0020, 0x2110],
      0x0028: words('190B 1E17 3B3A 0700'),
      0x0030: [412, 409, 29, 1250],
      0x0035: [57, 3120, 1250],
      0x0039: [405, 975],
      0x0043: 456,
      0x004b: 88,
      0x004d: [0x000a, 0x1008],
      0x0050: [40, 30, 60],
      0x00f0: words('CFD1 20DE E6ED E0FF 0000 0000 0000 0000 D42D 3132 2020 2020 2020 2020 2020 2020'),
      0x0700: [
        ...new Array(8).fill(0xffff),
        ...words('C4E2 E5F0 FC00 0000 0000 0000 0000 0000'),
        ...new Array(16).fill(0),
      ],
      0x0780: new Array(40).fill(0x2020),
    },
  },
  state: {
    clock: '2025-11-30T23:59:58.070+02:00',
    primary: { ia: 164.8, ib: 163.6, ic: 11.6, i1: 162, i2: 22.8, i0: 37.5, u0: 2736 },
    secondary: { ia: 4.12, ib: 4.09, ic: 0.29, i1: 4.05, i2: 0.57, i0: 1.25, u0: 45.6 },
    angle: 88,
    calculated: { ib: true, i0: false },
    pickup: stages('instantaneous1', 'overcurrent2'),
    trip: stages('overcurrent2', 'external'),
    unacknowledged: { ...stages('earthFault1', 'loadShedding'), autoreclose1: true, autoreclose2: false },
    inputs: flags('di', 4, 2, 4),
    relays: { ...flags('kl', 5, 1, 5), deshunt: true },
    leds: flags('vd', 8, 2, 8),
    health: { ok: false, memoryFault: false, batteryLow: true, relayConfigFault: false },
    breaker: { position: null, life: 97.5, wornOut: true },
    lastFault: { code: 5, type: 'earthFault1', current: 1.25 },
    lastFaultCurrents: { phase: 31.2, earth: 1.25 },
    counters: { faults: 42, loads: 24, oscillograms: 7 },
  },
};

const rs83c = {
  registers: {
    holding: {
      0x0000: words(
        'D0D1 3833 2DD1 2020 2020 2020 3232 3000 0000 0000 0000 0000 0000 0001 86A1 0103 0002 000A',
      ),
      0x0021: [0x2005, 0x0082, 0x8001, 0x0010, 0xc142],
      0x0028: words('1A07 010C 0000 6300'),
      0x0031: [180, 4000],
    },
    coil: { 0x2030: [0, 0, 0, 1] },
  },
  state: {
    clock: '2026-07-01T12:00:00.990+03:00',
    currents: { i1: 0.18, i2: 4 },
    inputs: flags('di', 14, 1, 3, 14),
    relays: flags('kl', 8, 2, 8),
    leds: flags('vd', 16, 1, 16),
    unacknowledged: {
      alarm: false,
      warning: true,
      ...Object.fromEntries(Object.entries(flags('di', 14, 7, 8, 14)).slice(2)),
      unknown: true,
    },
    health: { ok: false, eepromFault: false, framFault: false, clockFault: true },
  },
};

const alfalog = {
  registers: {
    coil: { 0: 1 },
    discrete: { 0: [1, 0] },
    input: {
      0x0064: words('0001 0002 0064 00CB 4B52 4E31 3030 2D30 3630 312D 302D 3053 2020 2020'),
      0x00c8: [25, 11, 30, 23, 59, 58],
      0x00ce: words(`F831 FFFF 0000 0001  4D80 F119 0021 0002  869F 0001 0020 0004
                     A780 F37B 001F 0000  E400 F1B1 0010 0001  4900 0F7F 0049 0001`),
      0x00fe: words(
        'CCE0 F1EB EE00 4348 2D32 2020 FFFF FFFF FFFF 0000 0000 0000 4348 2D35 0000 4348 2D36 0000',
      ),
    },
  },
  state: {
    clock: '2025-11-30T23:59:58.000+02:00',
    recording: true,
    paperEnd: true,
    alarm: false,
    channels: {
      ch1: { name: 'Масло', value: -199.9, unit: '°C', status: 'ok' },
      ch2: { name: 'CH-2', value: null, unit: 'mV', status: 'burnoutHigh' },
      ch3: { name: '', value: 9.9999, unit: 'V', status: 'ok' },
      ch4: { name: '', value: null, unit: 'cp', status: 'overRange' },
      ch5: { name: 'CH-5', value: null, unit: '%', status: 'noModule' },
      ch6: { name: 'CH-6', value: null, unit: 'User9', status: 'burnoutLow' },
    },
  },
};

const OFF = { value: null, unit: '', status: 'off', errorCode: 0 };

const recorder4ch = {
  registers: {
    holding: {
      0: [...new Array(772).fill(0)],
      7: words('44A2 8000'),
      11: words('B043 0000 0000'),
      31: words('EACF E000 0000'),
      81: words('2500 0000 0000'),
      744: words('0400 0100'),
    },
    input: {
      0: words(`3A3B 171E 0B19 0000  0000 444B 2666 4207 25E3 41AA 6666  0003 42F6 CCCD 4140 0000 41AA 6666
                0100 3F80 0000 3F80 0000 3F80 0000  0000 7FC0 0000 0000 0000 41AA 6666
                0000 C2F6 CCCD  0100 0000 0000  0100 0000 0000  0100 0000 0000  0001 0000 0000 0100`),
    },
  },
  state: {
    clock: '2025-11-30T23:59:58.000+02:00',
    errorCode: 0,
    setpoints: flags('sp', 8, 2, 7),
    channels: {
      ch1: { value: 812.6, unit: '°C', status: 'ok', errorCode: 0, signal: 33.787, coldJunction: 21.3 },
      ch2: { value: null, unit: 'кПа', status: 'error', errorCode: 3, signal: null, coldJunction: 21.3 },
      ch3: { ...OFF, signal: null, coldJunction: null },
      ch4: { value: null, unit: '', status: 'error', errorCode: 0, signal: 0, coldJunction: 21.3 },
      math1: { value: -123.4, unit: '%', status: 'ok', errorCode: 0 },
      math2: OFF,
      math3: OFF,
      math4: OFF,
    },
  },
};

const K3201_WORDS = [0x8007, 0x8006, 0x8005, 0x8004, 0xff01, 0xff02, 0x0003, 0x0001];

const k3201 = {
  registers: {
    holding: { 0: [5, 2, 2], 4: [...K3201_WORDS, 0x8005, 0x8005, 0x8005, 0x8005, ...K3201_WORDS] },
  },
  state: {
    filter: 1,
    inputs: flags('di', 16, 1, 3, 16),
    pulses: flags('di', 16),
    words: {
      raw: 0x8007,
      filtered500ms: 0x8006,
      filtered1s: 0x8005,
      filtered2s: 0x8004,
      stretchedHigh2s: 0xff01,
      stretchedHigh5s: 0xff02,
      stretchedLow2s: 3,
      stretchedLow5s: 1,
    },
  },
};

/** A state without the parts that do not come from the device. */
function readingOf(state) {
  const reading = { ...state };
  delete reading.timestamp;
  if (reading.quality === 'good') delete reading.quality;
  return reading;
}

module.exports = { MANUAL_VALUES: { rs80, rs83c, alfalog, recorder4ch, k3201 }, readingOf };
