import { channels } from '../state';
import { mapValues } from '../../../support/tree';
import type { SimulatedDevice } from '../../../simulator/simulated-device';

const THERMOMETER = {
  inputType: 'PT100',
  rangeLow: -50,
  rangeHigh: 150,
  scaleHigh: 100,
  alarm1: { type: 'high', setpoint: 95 },
};
const transmitter = (scaleHigh: number): object => ({
  inputType: '4-20mA',
  rangeLow: 4,
  rangeHigh: 20,
  scaleHigh,
});
const INPUTS = {
  ch1: THERMOMETER,
  ch2: THERMOMETER,
  ch3: THERMOMETER,
  ch4: transmitter(1),
  ch5: transmitter(300),
  ch6: transmitter(100),
};

/** The settings that go with what its channels show. */
export const presetsFor = ({ image, unit }: SimulatedDevice): object => ({
  channels: mapValues(channels, (shown, key) => ({
    name: shown.name.decode(image),
    unit: shown.unit.decode(image),
    decimalPoint: shown.point.decode(image),
    recorded: true,
    gain: 1,
    twoUnit: 3,
    ...INPUTS[key],
  })),
  communication: {
    rs485: {
      address: Math.min(unit, 127),
      enabled: true,
      baudRate: 9600,
      stopBits: 2,
      replyDelay: 0.02,
      remoteWrite: true,
    },
    ethernet: {
      ipAddress: '192.168.1.2',
      subnetMask: '255.255.255.0',
      gateway: '192.168.1.1',
      remoteWrite: true,
    },
    usb: { enabled: true, remoteWrite: true },
  },
  recording: {
    channelsPerLine: 2,
    standardSpeed: 20,
    optionSpeed: 20,
    alarmSpeed: 20,
    memoPeriod: 60,
    standardPeriod: 1200,
    optionPeriod: 1200,
    zoneDotSpacing: 4,
    channelMarkSpacing: 20,
    startLine: true,
  },
  system: {
    schedule: { start: '2026-01-01T08:00:00Z', end: '2026-01-01T17:00:00Z' },
    name: 'KRN100 Recorder',
    alarmSound: 'standard',
    samplingPeriod: 0.125,
    backlight: 'standard',
  },
  memory: { used: 12, whenFull: 'overwrite' },
});
