import { pointsOf } from '../../polling/points';
import { decode, fieldsOf } from '../../registers/description';
import type { Field } from '../../registers/field';
import { float, isWide } from '../../registers/numbers';
import { drift } from '../../simulator/drift';
import { serveMultipleWrite, serveRegisters } from '../../simulator/register-server';
import { presetSettings, storeSettings } from '../../simulator/settings-store';
import { SimulatedDevice, type SimulationContext } from '../../simulator/simulated-device';
import { roundTo } from '../../support/format';
import type { Properties } from '../../support/properties';
import { mapValues, numbered } from '../../support/tree';
import { factorFor, LimitSwitch, startExcursion, type Excursion } from '../recorder-family/simulation';
import { channelFloats, port } from './layout';
import { settings } from './settings';
import { state } from './state';

const SETTINGS_COUNT = 772;
const DATA_COUNT = 48;

/** Two thermocouples in millivolts, and two 4–20 mA transmitters. */
const PROCESS = [
  { key: 'ch1', unit: '°C', middle: 812, swing: 6, fullScale: 1300, signalAt: [0, 53.4] },
  { key: 'ch2', unit: '°C', middle: 640, swing: 5, fullScale: 1300, signalAt: [0, 53.4] },
  { key: 'ch3', unit: 'кПа', middle: 245, swing: 8, fullScale: 400, signalAt: [4, 20] },
  { key: 'ch4', unit: 'м3/ч', middle: 36, swing: 2, fullScale: 63, signalAt: [4, 20] },
] as const;

const THERMOCOUPLE = { enabled: true, sensor: 'K', coldJunctionCompensation: true, decimalPoint: 1 };
const TRANSMITTER = { enabled: true, sensor: '4-20mA', scaling: true, decimalPoint: 1 };
const LIMITS = [900, 720, 280, 42];

const PRESETS = {
  channels: {
    ch1: THERMOCOUPLE,
    ch2: THERMOCOUPLE,
    ch3: TRANSMITTER,
    ch4: TRANSMITTER,
    math1: { enabled: true, formula: 'difference', operands: { b: 'ch2' }, decimalPoint: 1, barHigh: 400 },
  },
  setpoints: numbered('sp', 4, (index, number) => ({
    enabled: true,
    channel: `ch${number}`,
    contact: 'normallyOpen',
    value: LIMITS[index],
    hysteresis: 2,
  })),
  recording: {
    enabled: true,
    revolutionTime: 24,
    archivePeriod: 10,
    archived: numbered('ch', 4, () => true),
  },
  display: { bar: true },
  network: {
    ipAddress: '192.168.001.010',
    subnetMask: '255.255.255.000',
    gateway: '192.168.001.001',
    port: 502,
  },
};

export class SimulatedRecorder4ch extends SimulatedDevice {
  readonly #limitSwitches = mapValues(state.setpoints, () => new LimitSwitch());
  #excursion: Excursion<(typeof PROCESS)[number]['key']> | undefined;

  constructor(context: SimulationContext) {
    super(context);
    this.image.store('holding', 0, new Array<number>(SETTINGS_COUNT).fill(0));
    this.put(port.address, this.unit);
    PROCESS.forEach(({ key, unit, fullScale }, index) => {
      this.put(state.channels[key].unit, unit);
      this.put(channelFloats(index).scaleHigh, fullScale);
      this.put(channelFloats(index).barHigh, fullScale);
    });
    const { math1, math2, math3, math4 } = state.channels;
    this.put(math1.unit, '°C');
    for (const channel of [math2, math3, math4]) this.put(channel.status, 'off');

    this.handlers.set(0x03, serveRegisters(this.lookup('holding', [[0, SETTINGS_COUNT - 1]])));
    this.handlers.set(0x04, serveRegisters(this.lookup('input', [[0, DATA_COUNT - 1]])));
    this.handlers.set(
      0x10,
      serveMultipleWrite((address, words) => storeSettings(this, address, words)),
    );
    presetSettings(this, PRESETS);
    this.onWritten(settings.network.address, (unit) => (this.unit = Number(unit)));
    for (const key of Object.keys(state.channels) as (keyof typeof state.channels)[]) {
      this.onWritten(settings.channels[key].enabled, (isOn) =>
        this.put(state.channels[key].status, isOn ? 'ok' : 'off'),
      );
    }
  }

  protected override move(now: number): void {
    const [first = 0, second = 0] = PROCESS.map(
      ({ key, middle, swing, fullScale, signalAt: [zero, full] }, index) => {
        const channel = state.channels[key];
        this.drive(
          channel.value,
          roundTo(drift(now, middle, swing, index) * factorFor(key, this.#excursion, now), 1),
        );
        const value = channel.value.decode(this.image) ?? 0;
        this.drive(channel.signal, roundTo(zero + ((full - zero) * value) / fullScale, 3));
        this.drive(channel.coldJunction, roundTo(drift(now, 23.4, 0.3, 9), 1));
        return value;
      },
    );
    this.drive(state.channels.math1.value, roundTo(first - second, 1));
    this.#compare();
  }

  protected override startFault(options: Properties, now: number): object {
    this.#excursion = startExcursion(options, ['ch1', 'ch2', 'ch3', 'ch4'], now);
    return { channel: this.#excursion.channel };
  }

  /** Only a change is written, so that a flag which a user has set stays. */
  #compare(): void {
    for (const [key, limitSwitch] of Object.entries(this.#limitSwitches) as [
      keyof typeof state.setpoints,
      LimitSwitch,
    ][]) {
      const { enabled, channel, type, value, hysteresis } = decode(settings.setpoints[key], this.image);
      const hasChanged = limitSwitch.update({
        value:
          enabled && typeof channel === 'string' ? state.channels[channel].value.decode(this.image) : null,
        side: type === 'below' ? 'below' : 'above',
        setpoint: value,
        hysteresis,
      });
      if (hasChanged) this.put(state.setpoints[key], limitSwitch.isOn);
    }
  }

  protected override wideFields(): Field<number>[] {
    const readings = pointsOf(this.model).flatMap(({ field }) =>
      field.point.role === 'analog' ? field.slots : [],
    );
    return [...readings.map((slot) => float(slot)), ...fieldsOf(settings).filter(isWide)];
  }
}
