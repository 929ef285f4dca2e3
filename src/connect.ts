import { Bus } from './bus/bus';
import { readBusConfig, type BusConfig } from './bus/config';
import { Device, type DeviceConfig } from './device/device';
import { modelFor, type DescriptionOf } from './device/known-models';
import type { ModelId } from './device/model-id';
import type { Model } from './device/model';
import type { StateDescription } from './device/point';
import { ModemLink } from './link/modem-link';
import { SerialLink } from './link/serial-link';
import { TcpLink } from './link/tcp-link';
import { SimulatedBus } from './simulator/simulated-bus';
import { systemClock, type Clock } from './support/clock';

/** Throws BAD_CONFIG. The link opens for the first device, and closes after the last. */
export function createBus(config: BusConfig, clock: Clock = systemClock): Bus {
  const checked = readBusConfig(config);
  const { endpoint, baudRate } = checked;
  if (endpoint.transport === 'simulator') return new SimulatedBus(checked, clock);
  if (endpoint.transport !== 'serial') {
    const link = endpoint.listen ? new ModemLink(endpoint, clock) : new TcpLink(endpoint.host, endpoint.port);
    return new Bus(link, checked, clock);
  }
  const { path, parity, stopBits } = endpoint;
  return new Bus(new SerialLink({ path, baudRate, parity, stopBits }), checked, clock);
}

/** Throws BAD_CONFIG. On a simulated bus, the device appears by itself. */
export function openDevice<Id extends ModelId>(
  bus: Bus,
  model: Id,
  config?: DeviceConfig,
): Device<DescriptionOf<Id>>;
export function openDevice<D extends StateDescription>(
  bus: Bus,
  model: Model<D>,
  config?: DeviceConfig,
): Device<D>;
export function openDevice(bus: Bus, model: Model | ModelId, config: DeviceConfig = {}): Device {
  const device = new Device(bus, modelFor(model), config);
  if (bus instanceof SimulatedBus) bus.provide(model, device.unit, config);
  return device;
}
