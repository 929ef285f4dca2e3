import { LEDS, deviceClock, UNACKNOWLEDGED } from '../../devices/rs-family/signalling';
import { commands } from '../../devices/rs80/commands';
import { earthFaultLimits } from '../../devices/rs80/protections';
import { settings } from '../../devices/rs80/settings';
import { state } from '../../devices/rs80/state';
import { ILLEGAL_ADDRESS } from '../../modbus/exceptions';
import { Notifier } from '../../support/notifier';
import { Refusal } from '../register-server';
import type { SimulatedDevice } from '../simulated-device';
import { presetSettings, storeClock, storeSettings } from './settings-store';
import { refuseUnless, serveCoils, serveMultipleWrite, serveSingleWrite } from './write-server';

const stage = (enabled: boolean, pickup: number, delay: number): object => ({
  enabled,
  pickup,
  delay,
  resetRatio: 0.95,
});
const earthStage = (enabled: boolean, pickup: number, delay: number): object => ({
  ...stage(enabled, pickup, delay),
  startsOnCurrent: true,
  characteristicAngle: 90,
  sectorWidth: 170,
  voltagePickup: 15,
});
const TRIPS = [
  'overcurrent1',
  'overcurrent2',
  'instantaneous1',
  'instantaneous2',
  'earthFault1',
  'earthFault2',
].map((name) => `${name}Trip`);
const relay = (action: string, signals: string[]): object => ({
  pulseTime: 0.2,
  action,
  signals,
  remoteControl: true,
});

/** A 10 kV cable feeder. */
const PRESETS = {
  overcurrent1: stage(true, 7.5, 0.3),
  overcurrent2: stage(true, 5, 1.5),
  instantaneous1: stage(true, 30, 0.05),
  instantaneous2: stage(true, 45, 0),
  earthFault1: earthStage(true, 0.2, 0.3),
  earthFault2: earthStage(true, 0.1, 5),
  loadShedding: { enabled: true, input: 'di3' },
  external: { enabled: true, input: 'di4' },
  autoreclose: { readyTime: 30, firstDelay: 2, secondDelay: 20, breakerContact: 'di1' },
  inputs: { debounce: 0.02 },
  leds: { vd1: { mode: 'latched', signals: TRIPS } },
  relays: {
    kl1: relay('breakerOpen', TRIPS),
    kl2: relay('breakerClose', ['autoreclose']),
    kl3: relay('breakerOpen', []),
    kl4: { signals: TRIPS, resetBy: ['acknowledge'], remoteControl: true },
    deshunt: { remoteControl: true },
  },
  oscillograph: { signals: TRIPS },
  breaker: {
    wornBy: TRIPS,
    life: 98,
    wornOutAt: 10,
    ratedCurrent: 630,
    breakingCurrent: 20,
    operationsAtRatedCurrent: 50_000,
    operationsAtBreakingCurrent: 100,
  },
};

/** The settings, the clock and the coils of a simulated РС80. */
export class Rs80Remote {
  isBreakerOpen = false;
  readonly oscillographStarted = new Notifier();
  readonly #device: SimulatedDevice;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    const { image, handlers } = device;
    earthFaultLimits.min.encode(10, image);
    earthFaultLimits.max.encode(15_000, image);
    presetSettings(device, PRESETS);
    device.settingWritten.listen(({ address }) => {
      const { life } = settings.breaker;
      if (address === life.slots[0]?.address) state.breaker.life.encode(life.decode(image) ?? 0, image);
    });

    handlers.set(0x05, serveCoils(this.#coils()));
    handlers.set(
      0x06,
      serveSingleWrite((address, words) => {
        if (!storeClock(device, deviceClock, address, words)) storeSettings(device, address, words);
      }),
    );
    handlers.set(
      0x10,
      serveMultipleWrite((address, words) => {
        if (!storeClock(device, deviceClock, address, words)) throw new Refusal(ILLEGAL_ADDRESS);
      }),
    );
  }

  #coils(): Map<number, (isOn: boolean) => void> {
    const { targets, actions } = commands;
    const coils = new Map<number, (isOn: boolean) => void>();
    const onPulse = (address: number, act: () => void): void => {
      coils.set(address, (isOn) => {
        if (isOn) act();
      });
    };
    for (const name of ['kl1', 'kl2', 'kl3', 'kl4', 'deshunt'] as const) {
      coils.set(targets[name].address, (isOn) => this.#switchRelay(name, isOn));
    }
    for (const name of ['breakerOpen', 'breakerClose'] as const)
      onPulse(targets[name].address, () => this.#moveBreaker(name));
    onPulse(actions.acknowledge.address, () => {
      for (const address of [UNACKNOWLEDGED, LEDS]) this.#device.image.store('holding', address, [0]);
    });
    onPulse(actions.triggerOscillogram.address, () => this.oscillographStarted.notify());
    return coils;
  }

  #switchRelay(name: keyof typeof settings.relays, isOn: boolean): void {
    const { image, timeline, now } = this.#device;
    const own = settings.relays[name];
    refuseUnless(own.remoteControl.decode(image));
    state.relays[name].encode(isOn, image);
    if (!isOn || !('mode' in own) || own.mode.decode(image) !== 'pulse') return;
    timeline.schedule(now + 1000 * (own.pulseTime.decode(image) ?? 0), () =>
      state.relays[name].encode(false, image),
    );
  }

  #moveBreaker(action: 'breakerOpen' | 'breakerClose'): void {
    const { image } = this.#device;
    const { kl1, kl2, kl3 } = settings.relays;
    refuseUnless(
      [kl1, kl2, kl3].some((own) => own.action.decode(image) === action && own.remoteControl.decode(image)),
    );
    this.isBreakerOpen = action === 'breakerOpen';
    // DI1 is wired to the breaker's auxiliary contact.
    state.inputs.di1.encode(!this.isBreakerOpen, image);
  }
}
