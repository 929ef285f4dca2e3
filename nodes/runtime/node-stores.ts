import { createHash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { systemCodeOf } from '../../src/storage/disk';
import { FileStore } from '../../src/storage/file-store';
import { MemoryStore, type Format, type Store } from '../../src/storage/store';
import { messageOf } from '../../src/support/errors';
import type { OnClose } from './define-node';
import { onDeploy } from './deploys';
import type { Host } from './host';

/** Call it before whatever uses the store registers its own `onClose`, which must wait for the last save. */
export type OpenStore<T> = (host: Host, onClose: OnClose) => Store<T>;

interface Placement {
  id: string;
  z?: string;
  d?: boolean;
  disabled?: boolean;
}

/**
 * Gives each node of a type a file, `<userDir>/substation/<type>/<id>.json`, for as long as the node is in the
 * flows. Call it once, when the type is registered.
 */
export function nodeStores<T>(RED: NodeAPI, type: string, format: Format<T>): OpenStore<T> {
  const { userDir } = RED.settings;
  if (!userDir) return memoryStores();
  const folder = join(userDir, 'substation', type);

  // A node in a subflow is never told that it is removed, and a disabled one is not there to be told.
  onDeploy(RED, type, 'flows:stopped', ({ diff }) => {
    if (!diff?.removed?.length) return;
    const placements = placementsIn(RED);
    const deleted = diff.removed.filter((id) => !placements.has(id));
    removeFiles(RED, folder, deleted);
  });

  return ({ node }, onClose) => {
    onClose((removed) => {
      if (removed && !isOnlySetAside(node, placementsIn(RED))) removeFiles(RED, folder, [node.id]);
    });
    return new FileStore(join(folder, `${idsOf(node).map(safeName).join('.')}.json`), format);
  };
}

/** For an embedded Node-RED that has no user folder. */
function memoryStores<T>(): OpenStore<T> {
  const stores = new Map<string, Store<T>>();
  return (host) => {
    const store = stores.get(host.node.id) ?? new MemoryStore<T>();
    stores.set(host.node.id, store);
    host.log('Node-RED has no user folder, so what this node remembers ends with the process.');
    return store;
  };
}

/** The ids of the subflow instances around a node, then its own. Its flow is left out, so that it can be moved. */
function idsOf(node: Node & { _path?: string; _alias?: string }): string[] {
  return node._alias && node._path ? node._path.split('/').slice(1) : [node.id];
}

/** An imported flow can bring any text as an id. */
function safeName(id: string): string {
  return /^[0-9a-z_-]{1,32}$/.test(id) ? id : createHash('sha256').update(id).digest('hex').slice(0, 32);
}

/** The flows as they are being deployed. */
function placementsIn(RED: NodeAPI): Map<string, Placement> {
  const placements = new Map<string, Placement>();
  RED.nodes.eachNode((config) => placements.set(config.id, config));
  return placements;
}

/** Node-RED also says "removed" when a node or its flow is disabled, or the node has left a deleted flow. */
function isOnlySetAside({ id, z }: Node, placements: Map<string, Placement>): boolean {
  const now = placements.get(id);
  return now !== undefined && (now.z !== z || Boolean(now.d) || Boolean(placements.get(z)?.disabled));
}

function removeFiles(RED: NodeAPI, folder: string, ids: readonly string[]): void {
  const names = new Set(ids.map(safeName));
  try {
    for (const file of readdirSync(folder)) {
      const [owners = ''] = file.split(/\.json(?:\.\w+)?$/);
      if (owners.split('.').some((name) => names.has(name))) rmSync(join(folder, file), { force: true });
    }
  } catch (error) {
    if (systemCodeOf(error) !== 'ENOENT') RED.log.warn(`Cannot tidy ${folder}: ${messageOf(error)}`);
  }
}
