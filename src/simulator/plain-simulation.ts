import type { Space } from '../registers/place';
import {
  serveBits,
  serveCoils,
  serveMultipleWrite,
  serveRegisters,
  serveSingleWrite,
  type WordWriter,
} from './register-server';
import { presetSettings, storeSettings } from './settings-store';
import { SimulatedDevice, type SimulationContext } from './simulated-device';

/** A model without a simulation of its own: its registers hold what is set or written, and nothing moves. */
export class PlainSimulation extends SimulatedDevice {
  constructor(context: SimulationContext) {
    super(context);
    const { image, model } = this;
    presetSettings(this, {});
    const whole = (space: Space): ReturnType<typeof this.lookup> => this.lookup(space, [[0, 0xffff]]);
    const store: WordWriter = (address, words) => storeSettings(this, address, words);
    const coils = Object.values({ ...model.commands.targets, ...model.commands.actions }).map(
      ({ address }) => [address, (isOn: boolean) => image.store('coil', address, [Number(isOn)])] as const,
    );
    this.handlers
      .set(0x01, serveBits(whole('coil')))
      .set(0x02, serveBits(whole('discrete')))
      .set(0x03, serveRegisters(whole('holding')))
      .set(0x04, serveRegisters(whole('input')))
      .set(0x05, serveCoils(new Map(coils)))
      .set(0x06, serveSingleWrite(store))
      .set(0x10, serveMultipleWrite(store));
  }
}
