import { commands } from '../../devices/alfalog/commands';
import { alfalog, modules, plate } from '../../devices/alfalog/model';
import { witnesses } from '../../devices/alfalog/settings';
import { channels, state } from '../../devices/alfalog/state';
import type { Field } from '../../registers/field';
import type { Properties } from '../../support/properties';
import { drift } from '../drift';
import { serveBits, serveRegisters } from '../register-server';
import { AlfalogRemote } from '../remote/alfalog';
import { SimulatedDevice, type Surroundings } from '../simulated-device';
import { factorFor, startExcursion, type Excursion } from './excursion';

const PROCESS = [
  { key: 'ch1', name: 'Масло', unit: '°C', point: 1, middle: 62, swing: 3 },
  { key: 'ch2', name: 'Обмот.', unit: '°C', point: 1, middle: 74, swing: 4 },
  { key: 'ch3', name: 'Воздух', unit: '°C', point: 1, middle: -4, swing: 1.5 },
  { key: 'ch4', name: 'Элегаз', unit: 'MPa', point: 3, middle: 0.52, swing: 0.005 },
  { key: 'ch5', name: 'АКБ', unit: 'V', point: 1, middle: 231, swing: 1 },
  { key: 'ch6', name: 'Влажн.', unit: '%', point: 0, middle: 48, swing: 5 },
] as const;

export class SimulatedAlfalog extends SimulatedDevice {
  #excursion: Excursion<keyof typeof channels> | undefined;

  constructor(surroundings: Surroundings) {
    super(alfalog, surroundings, state.clock);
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

    this.handlers.set(0x01, serveBits(this.lookup('coil', [[0, 49]])));
    this.handlers.set(0x02, serveBits(this.lookup('discrete', [[0, 99]])));
    this.handlers.set(
      0x03,
      serveRegisters(
        this.lookup('holding', [
          [0, 299],
          [600, 899],
          [1200, 1219],
          [1500, 1749],
        ]),
      ),
    );
    this.handlers.set(0x04, serveRegisters(this.lookup('input', [[0, 299]])));
    new AlfalogRemote(this);
  }

  protected move(now: number): void {
    commands.clock.written.setWallTime(this.wallTimeAt(now), this.image);
    PROCESS.forEach(({ key, middle, swing }, index) => {
      const { value, status } = state.channels[key];
      // An error that was set stands in place of the value.
      if (status.decode(this.image) !== 'ok') return;
      this.drive(value, drift(now, middle, swing, index) * factorFor(key, this.#excursion, now));
    });
  }

  protected startFault(options: Properties, now: number): object {
    const excursion = startExcursion(options, ['ch1', 'ch2', 'ch3', 'ch4', 'ch5', 'ch6'], now);
    this.#excursion = excursion;
    this.put(state.alarm, true);
    this.timeline.schedule(excursion.until, () => this.put(state.alarm, this.#excursion !== excursion));
    return { channel: excursion.channel };
  }

  protected override wideFields(): Field<number>[] {
    return [
      ...Object.values(channels).map((channel) => channel.counts),
      ...witnesses.map(({ field }) => field),
    ];
  }
}
