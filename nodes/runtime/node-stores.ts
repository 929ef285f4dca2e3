import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { FileStore } from '../../src/storage/file-store';
import { MemoryStore, type Format, type Loaded, type Store } from '../../src/storage/store';
import { label } from '../../src/support/label';
import { Mutex } from '../../src/support/mutex';
import type { OnClose } from './define-node';
import { DEPLOYS, onDeploy } from './deploys';
import { FormerStores, type Takeover } from './former-stores';
import type { Host } from './host';
import { idsRecalled, idsRestored } from './identities';
import { placementsIn, placeOf, type Placements } from './node-places';
import { StoreFolder } from './store-folder';

export interface Ownership<T> {
  /** Tells the instances of a subflow apart when the node was moved. Without it, the first takes the file. */
  readonly isOwn?: (data: T) => boolean;
  /** The node's own file holds nothing yet, so it still looks for another. */
  readonly isBlank?: (data: T) => boolean;
  /** Asked when the node has no file. Without a result, it starts afresh. */
  readonly takeover: () => Takeover<T> | undefined;
}

/** Call it before whatever uses the store registers its own `onClose`, which must wait for the last save. */
export type OpenStore<T> = (host: Host, onClose: OnClose, ownership: Ownership<T>) => Store<T>;

/** A node knows a former file by the nodes that feed it, so it waits until those before it here have theirs. */
const STAGES = ['sender', 'list', 'last'] as const;
const OPENING = STAGES.map(() => new Set<Promise<unknown>>());

/**
 * Gives each node of a type a file, `<userDir>/substation/<type>/<place>.json`. The file follows the node into and
 * out of subflows, and passes to a node that replaces it. Call this once, when the type is registered.
 * @param stage the files of a `list` tell the ids of devices, so the stores of all other types open after them
 */
export function nodeStores<T>(
  RED: NodeAPI,
  type: string,
  format: Format<T>,
  stage: (typeof STAGES)[number] = 'last',
): OpenStore<T> {
  const { userDir } = RED.settings;
  if (!userDir) return memoryStores();
  const folder = new StoreFolder(RED, join(userDir, 'substation', type));
  const former = new FormerStores(RED, type, folder, format);
  const rank = STAGES.indexOf(stage);
  folder.tidyDeleted();
  /** So that two instances do not both take one file. */
  const adopting = new Mutex();

  // A node in a subflow is never told that it was removed, and a disabled node is not running. So their files
  // are removed here.
  onDeploy(RED, type, 'flows:stopped', ({ diff }) => {
    if (!diff?.removed?.length) return;
    const placements = placementsIn(RED);
    folder.remove(diff.removed.filter((id) => !placements.has(id)));
    folder.tidyDeleted();
  });

  return (host, onClose, { isOwn = () => true, isBlank, takeover }) => {
    const { node } = host;
    onClose((removed) => {
      folder.noteStop();
      if (removed && !isOnlySetAside(node, placementsIn(RED))) folder.remove([node.id]);
    });
    const place = placeOf(node);
    const store = new FileStore(folder.fileOf(place), format);
    const adopt = async (): Promise<Loaded<T>> => {
      for (const path of folder.formerFilesOf(place)) {
        const { data } = await new FileStore(path, format).load();
        if (data === undefined || !isOwn(data)) continue;
        // If this fails, the next save fails too and reports it.
        await rename(path, store.path).catch(() => undefined);
        return { data };
      }
      return {};
    };
    const find = async (): Promise<Loaded<T>> => {
      await Promise.all([DEPLOYS.leftovers, idsRestored()]);
      let loaded = await store.load();
      if (loaded.data === undefined && !loaded.problem) loaded = await adopting.run(adopt);
      if (loaded.problem || (loaded.data !== undefined && !isBlank?.(loaded.data))) return loaded;
      await Promise.all(OPENING.slice(0, rank).flatMap((opening) => [...opening]));
      const wanted = takeover();
      const found = wanted ? await former.takeOver(host, store, wanted) : {};
      return found.data === undefined ? { ...loaded, ...found } : found;
    };
    const load = async (): Promise<Loaded<T>> => {
      const finding = find();
      OPENING[rank]?.add(finding);
      const loaded = await finding.finally(() => OPENING[rank]?.delete(finding));
      if (stage !== 'list') await idsRecalled();
      return loaded;
    };
    return { load, save: (data) => store.save(data), append: (part) => store.append(part) };
  };
}

/** For an embedded Node-RED that has no user folder. */
function memoryStores<T>(): OpenStore<T> {
  const stores = new Map<string, Store<T>>();
  return (host) => {
    const store = stores.get(host.node.id) ?? new MemoryStore<T>();
    stores.set(host.node.id, store);
    host.log(
      label(
        'Node-RED has no user folder, so this node’s saved data is lost when Node-RED stops.',
        'У Node-RED нет папки пользователя, поэтому всё, что помнит этот узел, пропадёт при остановке.',
      ),
    );
    return store;
  };
}

/** Node-RED also says "removed" when a node or its flow is disabled, or the node has left a deleted flow. */
function isOnlySetAside({ id, z }: Node, placements: Placements): boolean {
  const now = placements.get(id);
  return now !== undefined && (now.z !== z || Boolean(now.d) || Boolean(placements.get(z)?.disabled));
}
