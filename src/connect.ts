import { Bus } from './bus/bus';
import { readBusSettings, type BusConfig } from './bus/settings';
import { Device, type DeviceConfig } from './devices/device';
import type { ModelId } from './devices/model';
import { MODELS, type DescriptionOf } from './devices/models';
import { SerialLink } from './link/serial-link';
import { TcpLink } from './link/tcp-link';
import { SimulatedBus } from './simulator/simulated-bus';
import { systemClock, type Clock } from './support/clock';

/** Throws BAD_CONFIG. The link opens for the first device, and closes after the last. */
export function createBus(config: BusConfig, clock: Clock = systemClock): Bus {
  const settings = readBusSettings(config);
  const { endpoint, baudRate } = settings;
  if (endpoint.transport === 'simulator') return new SimulatedBus(settings, clock);
  if (endpoint.transport !== 'serial')
    return new Bus(new TcpLink(endpoint.host, endpoint.port), settings, clock);
  const { path, parity, stopBits } = endpoint;
  return new Bus(new SerialLink({ path, baudRate, parity, stopBits }), settings, clock);
}

/** Throws BAD_CONFIG. On a simulated bus, the device appears by itself. */
export function openDevice<Id extends ModelId>(
  bus: Bus,
  model: Id,
  config: DeviceConfig = {},
): Device<DescriptionOf<Id>> {
  const device = new Device<DescriptionOf<Id>>(bus, MODELS[model], config);
  if (bus instanceof SimulatedBus) bus.provide(model, device.unit);
  return device;
}
