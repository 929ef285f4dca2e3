import { changeAtPanel } from './settings-store';
import type { SimulatedDevice } from './simulated-device';

type Command = (device: SimulatedDevice, payload: unknown) => object;

const accepting =
  (act: (device: SimulatedDevice, payload: unknown) => void): Command =>
  (device, payload) => {
    act(device, payload);
    return { accepted: true };
  };

/** What can be done to a simulated device, by name. Each returns what to answer. */
export const SIMULATOR_COMMANDS = {
  set: accepting((device, values) => device.set(values)),
  setSettings: accepting(changeAtPanel),
  fault: (device, options) => ({ accepted: true, ...device.fault(options) }),
  offline: accepting((device) => (device.isOnline = false)),
  online: accepting((device) => (device.isOnline = true)),
  configure: accepting((device, switches) => device.configure(switches)),
} as const satisfies Record<string, Command>;
