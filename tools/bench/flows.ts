import { LOOPBACK } from '../../src/simulator/serve';

/** What a poll of a РС80 reads. */
export const POLL = { address: 0x14, count: 63 };
export const TIMEOUT = 500;

export const units = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

export const onTab = (node: object): object => ({ z: 'tab', x: 1, y: 1, ...node });

/** @param loopsTo a node that is to be asked again after each message */
export const sink = (name: string, loopsTo?: string): object =>
  onTab({ id: `sink-${name}`, type: 'bench-sink', name, wires: [loopsTo === undefined ? [] : [loopsTo]] });

export const ourBus = (id: string, config: object): object => ({
  id,
  type: 'substation-bus',
  host: LOOPBACK,
  timeout: TIMEOUT,
  ...config,
});

export const ourRelay = (bus: string, unit: number, sinkName: string, config: object): object =>
  onTab({
    id: `${bus}-${unit}`,
    type: 'rs80',
    bus,
    unit,
    topic: `${bus}/${unit}`,
    wires: [[`sink-${sinkName}`], [], []],
    ...config,
  });

/** The defaults of the peer's dialog, but for the timeout, and for parallel requests, which collide on a serial line. */
export const peerClient = (config: object): object => ({
  id: 'client',
  type: 'modbus-client',
  bufferCommands: true,
  failureLogEnabled: true,
  tcpHost: LOOPBACK,
  tcpType: 'DEFAULT',
  serialType: 'RTU-BUFFERD',
  serialDatabits: 8,
  serialStopbits: 1,
  serialParity: 'none',
  serialConnectionDelay: 100,
  unit_id: 1,
  commandDelay: 1,
  clientTimeout: TIMEOUT,
  reconnectOnTimeout: true,
  reconnectTimeout: 2000,
  parallelUnitIdsAllowed: false,
  ...config,
});

export const peerReader = (
  type: 'modbus-read' | 'modbus-getter',
  unit: number,
  config: object = {},
): object =>
  onTab({
    id: `client-${unit}`,
    type,
    server: 'client',
    unitid: String(unit),
    dataType: 'HoldingRegister',
    adr: POLL.address,
    quantity: POLL.count,
    wires: [[`sink-${unit}`], []],
    ...config,
  });
