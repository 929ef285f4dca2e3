import { addressesOf } from '../../../commands/register-writes';
import { decode, fieldsOf } from '../../../registers/description';
import type { Field } from '../../../registers/field';
import { drift } from '../../../simulator/drift';
import {
  serveBits,
  serveCoils,
  serveMultipleWrite,
  serveRegisters,
  serveSingleWrite,
  type WordWriter,
} from '../../../simulator/register-server';
import { presetSettings, storeClock, storeSettings } from '../../../simulator/settings-store';
import { SimulatedDevice, type SimulationContext, type Extent } from '../../../simulator/simulated-device';
import type { Properties } from '../../../support/properties';
import { factorFor, LimitSwitch, startExcursion, type Excursion } from '../../recorder-family/simulation';
import { CHANNELS } from '../channel-settings';
import { commands } from '../commands';
import { modules, plate } from '../model';
import { byteOrderSamples, settings } from '../settings';
import { channels, state } from '../state';
import { Actions, BLOCK_LENGTH } from './actions';
import { presetsFor } from './presets';

const PROCESS = [
  { key: 'ch1', name: 'Масло', unit: '°C', point: 1, middle: 62, swing: 3 },
  { key: 'ch2', name: 'Обмот.', unit: '°C', point: 1, middle: 74, swing: 4 },
  { key: 'ch3', name: 'Воздух', unit: '°C', point: 1, middle: -4, swing: 1.5 },
  { key: 'ch4', name: 'Элегаз', unit: 'MPa', point: 3, middle: 0.52, swing: 0.005 },
  { key: 'ch5', name: 'АКБ', unit: 'V', point: 1, middle: 231, swing: 1 },
  { key: 'ch6', name: 'Влажн.', unit: '%', point: 0, middle: 48, swing: 5 },
] as const;

// prettier-ignore
const SETTINGS_MAP: Extent = [[0, 299], [600, 899], [1200, 1219], [1500, 1749]];

export class SimulatedAlfalog extends SimulatedDevice {
  readonly #alarms = PROCESS.flatMap(({ key }) => {
    const { alarm1, alarm2, alarm3, alarm4 } = settings.channels[key];
    const { value } = channels[key];
    return [alarm1, alarm2, alarm3, alarm4].map((alarm) => ({
      alarm,
      value,
      limitSwitch: new LimitSwitch(),
    }));
  });
  #isAlarm = false;
  #excursion: Excursion<keyof typeof channels> | undefined;

  constructor(context: SimulationContext) {
    super(context);
    this.put(plate.serialHigh, 1);
    this.put(plate.serialLow, 34_464 + this.unit);
    this.put(plate.hardware, 100);
    this.put(plate.software, 203);
    this.put(plate.name, 'KRN100-06001-0-0S');
    for (const slot of [modules.slot1, modules.slot2, modules.slot3]) this.put(slot, true);
    this.put(modules.slot7, 'KRN-AR4');
    for (const slot of [modules.slot8, modules.slot9, modules.slot10]) this.put(slot, 'none');
    this.put(state.recording, true);
    for (const { key, name, unit, point } of PROCESS) {
      this.put(channels[key].name, name);
      this.put(channels[key].unit, unit);
      this.put(channels[key].point, point);
    }

    presetSettings(this, presetsFor(this));
    this.settingWritten.listen(({ address }) => this.#show(address));

    // It has no paper to feed or to print on.
    const coils = new Map<number, (isOn: boolean) => void>(
      Object.values(commands.targets).map(({ address }) => [address, () => undefined]),
    );
    coils.set(commands.targets.recording.address, (isOn) => this.put(state.recording, isOn));
    const actions = new Actions(this);
    const store: WordWriter = (address, words) => {
      if (actions.act(address, words) || storeClock(this, commands.clock.written, address, words)) return;
      if (addressesOf(fieldsOf(settings.user)).includes(address)) actions.requireAdministrator();
      storeSettings(this, address, words);
    };
    this.handlers
      .set(0x05, serveCoils(coils))
      .set(0x06, serveSingleWrite(store))
      .set(0x10, serveMultipleWrite(store));
    this.handlers.set(0x01, serveBits(this.lookup('coil', [[0, 49]])));
    this.handlers.set(0x02, serveBits(this.lookup('discrete', [[0, 99]])));
    this.handlers.set(0x03, serveRegisters(this.lookup('holding', SETTINGS_MAP)));
    this.handlers.set(0x04, serveRegisters(this.lookup('input', [[0, 299]])));
  }

  protected override move(now: number): void {
    commands.clock.written.setWallTime(this.wallTimeAt(now), this.image);
    PROCESS.forEach(({ key, middle, swing }, index) => {
      const { value, status } = state.channels[key];
      // An error that was set stands in place of the value.
      if (status.decode(this.image) !== 'ok') return;
      this.drive(value, drift(now, middle, swing, index) * factorFor(key, this.#excursion, now));
    });
    this.#compare(now);
  }

  protected override startFault(options: Properties, now: number): object {
    this.#excursion = startExcursion(options, ['ch1', 'ch2', 'ch3', 'ch4', 'ch5', 'ch6'], now);
    return { channel: this.#excursion.channel };
  }

  /** The high and low alarms, without their delays. Only a change is written, so that a flag which a user has set stays. */
  #compare(now: number): void {
    for (const { alarm, value, limitSwitch } of this.#alarms) {
      const { type, setpoint, hysteresis } = decode(alarm, this.image);
      const watched = type === 'high' || type === 'low' ? value.decode(this.image) : null;
      limitSwitch.update({ value: watched, side: type === 'low' ? 'below' : 'above', setpoint, hysteresis });
    }
    const isAlarm =
      now < (this.#excursion?.until ?? 0) || this.#alarms.some(({ limitSwitch }) => limitSwitch.isOn);
    if (isAlarm !== this.#isAlarm) this.put(state.alarm, isAlarm);
    this.#isAlarm = isAlarm;
  }

  protected override wideFields(): Field<number>[] {
    return [
      ...Object.values(channels).map((channel) => channel.counts),
      ...byteOrderSamples.map(({ field }) => field),
    ];
  }

  /** The input registers repeat a channel's name, unit and point. */
  #show(address: number): void {
    const { image } = this;
    const key = CHANNELS[Math.floor(address / BLOCK_LENGTH)];
    if (!key) return;
    const [own, shown] = [settings.channels[key], channels[key]];
    const value = shown.value.decode(image) ?? 0;
    const hasValue = ['ok', 'invalid'].includes(shown.status.decode(image) ?? '');
    shown.name.encode(own.name.decode(image) ?? '', image);
    shown.unit.encode(own.unit.decode(image) ?? '', image);
    shown.point.encode(own.decimalPoint.decode(image) ?? 0, image);
    if (hasValue) shown.value.encode(value, image);
  }
}
