import { addressesOf } from '../../commands/register-writes';
import { settings } from '../../devices/recorder4ch/settings';
import { state } from '../../devices/recorder4ch/state';
import { numbered } from '../../support/tree';
import type { SimulatedDevice } from '../simulated-device';
import { presetSettings, storeSettings } from './settings-store';
import { serveMultipleWrite } from './write-server';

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

/** The settings of a simulated recorder. */
export function serveRecorderSettings(device: SimulatedDevice): void {
  const { image } = device;
  presetSettings(device, PRESETS);
  device.handlers.set(
    0x10,
    serveMultipleWrite((address, words) => storeSettings(device, address, words)),
  );
  device.settingWritten.listen(({ address }) => {
    const ownAddress = settings.network.address;
    if (addressesOf([ownAddress]).includes(address)) device.unit = ownAddress.decode(image) ?? device.unit;
    for (const key of Object.keys(state.channels) as (keyof typeof state.channels)[]) {
      const { enabled } = settings.channels[key];
      if (addressesOf([enabled]).includes(address))
        state.channels[key].status.encode?.(enabled.decode(image) ? 'ok' : 'off', image);
    }
  });
}
