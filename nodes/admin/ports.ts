import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { loadSerialPort, realPortPath } from '../../src/link/serial-link';
import type { PortView } from './views';

interface KnownPort {
  readonly path: string;
  readonly manufacturer?: string | undefined;
}

/** The server's serial ports. It opens none. */
export async function listPorts(): Promise<PortView[]> {
  // The list needs udev, which a container may lack; the stable names are still worth having then.
  const known = await loadSerialPort()
    .then((SerialPort) => SerialPort.list())
    .catch(() => []);
  return arrangePorts(known, '/dev/serial/by-id');
}

/** Stable links come first, because they name an adapter in any socket. Then adapters, then other ports. */
export async function arrangePorts(known: readonly KnownPort[], stableFolder: string): Promise<PortView[]> {
  const names = await readdir(stableFolder).catch(() => []);
  const stable = names.sort().map(async (name) => {
    const path = join(stableFolder, name);
    return { path, description: await realPortPath(path) };
  });
  const others = known
    .map(({ path, manufacturer = '' }) => ({ path, description: manufacturer }))
    .sort(
      (a, b) =>
        Number(!a.description) - Number(!b.description) ||
        a.path.localeCompare(b.path, 'en', { numeric: true }),
    );
  return [...(await Promise.all(stable)), ...others];
}
