import { lookup } from 'node:dns/promises';
import type { Endpoint } from '../../src/bus/line-config';
import type { CheckedBusConfig } from '../../src/bus/config';
import { realPortPath } from '../../src/link/serial-link';

/** Whether both lead to the same devices, under whatever names. Each simulated line is its own. */
export async function isSameLine(one: Endpoint, other: Endpoint): Promise<boolean> {
  if ('path' in one && 'path' in other)
    return (await realPortPath(one.path)) === (await realPortPath(other.path));
  if (!('host' in one && 'host' in other) || one.port !== other.port) return false;
  if (one.host.toLowerCase() === other.host.toLowerCase()) return true;
  const [ours, theirs] = await Promise.all([addressesOf(one.host), addressesOf(other.host)]);
  return ours.some((address) => theirs.includes(address));
}

async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true }).catch(() => []);
  return found.map(({ address }) => address);
}

/** The properties that decide what goes on the wire or how it is read, where two buses on one line differ. */
export function differencesBetween(one: CheckedBusConfig, other: CheckedBusConfig): string[] {
  const [ours, theirs] = [comparable(one), comparable(other)];
  return Object.keys(ours).filter((name) => ours[name] !== theirs[name]);
}

function comparable({ endpoint, baudRate, gap, timezone }: CheckedBusConfig): Record<string, unknown> {
  const framing = 'path' in endpoint ? { parity: endpoint.parity, stopBits: endpoint.stopBits } : {};
  return { transport: endpoint.transport, baudRate, ...framing, gap, timezone: timezone.name };
}
