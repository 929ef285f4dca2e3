import { changeAtPanel } from './settings-store';
import type { SimulatedDevice } from './simulated-device';

/** What can be done to a simulated device, by name. Each returns what to answer. */
export const SIMULATOR_COMMANDS = {
  set(device, values) {
    device.set(values);
    return { accepted: true };
  },
  setSettings(device, settings) {
    changeAtPanel(device, settings);
    return { accepted: true };
  },
  fault: (device, options) => ({ accepted: true, ...device.fault(options) }),
  offline(device) {
    device.isOnline = false;
    return { accepted: true };
  },
  online(device) {
    device.isOnline = true;
    return { accepted: true };
  },
  configure(device, switches) {
    device.configure(switches);
    return { accepted: true };
  },
} as const satisfies Record<string, (device: SimulatedDevice, payload: unknown) => object>;
