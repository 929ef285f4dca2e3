import { deviceClock, RELAYS } from '../../devices/rs-family/signalling';
import { commands } from '../../devices/rs83c/commands';
import { settings } from '../../devices/rs83c/settings';
import { bit } from '../../registers/place';
import { Notifier } from '../../support/notifier';
import type { SimulatedDevice } from '../simulated-device';
import { presetSettings, storeClock, storeSettings } from './settings-store';
import { refuseUnless, serveCoils, serveSingleWrite } from './write-server';

const horn = { releasedBy: ['silenceCommand', 'di2'], holdTime: 30 };

const PRESETS = {
  remoteSettings: true,
  remoteControl: true,
  currents: { i1: { pickup: 0.1, delay: 0.1 }, i2: { pickup: 0.1, delay: 0.5 } },
  relays: { kl1: horn, kl2: horn },
};

export interface Annunciator extends SimulatedDevice {
  acknowledge(): void;
}

/** The settings, the clock and the coils of a simulated РС83-C. */
export class Rs83cRemote {
  /** With the register of the relays before and after. */
  readonly relayCommanded = new Notifier<{ before: number; after: number }>();
  readonly acknowledged = new Notifier();

  constructor(device: Annunciator) {
    const { image, handlers } = device;
    presetSettings(device, PRESETS);
    const relays = (): number => image.word('holding', RELAYS) ?? 0;
    const coils = new Map<number, (isOn: boolean) => void>();
    Object.values(commands.targets).forEach(({ address }, index) => {
      coils.set(address, (isOn) => {
        refuseUnless(settings.remoteControl.decode(image));
        const before = relays();
        image.set(bit(RELAYS, index), Number(isOn));
        this.relayCommanded.notify({ before, after: relays() });
      });
    });
    coils.set(commands.actions.acknowledge.address, (isOn) => {
      if (!isOn) return;
      device.acknowledge();
      this.acknowledged.notify();
    });
    coils.set(commands.actions.silence.address, (isOn) => {
      Object.values(settings.relays).forEach(({ releasedBy }, index) => {
        if (isOn && releasedBy.decode(image)?.includes('silenceCommand')) image.set(bit(RELAYS, index), 0);
      });
    });
    handlers.set(0x05, serveCoils(coils));
    handlers.set(
      0x06,
      serveSingleWrite((address, words) => {
        if (storeClock(device, deviceClock, address, words)) return;
        refuseUnless(settings.remoteSettings.decode(image));
        storeSettings(device, address, words);
      }),
    );
  }
}
