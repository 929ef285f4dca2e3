import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { FileStore } from '../../src/storage/file-store';
import { MemoryStore, type Format, type Loaded, type Store } from '../../src/storage/store';
import { label } from '../../src/support/label';
import { Mutex } from '../../src/support/mutex';
import type { OnClose } from './define-node';
import { DEPLOYS, onDeploy } from './deploys';
import { FormerStores, type Takeover } from './former-stores';
import type { Host } from './host';
import { idsRecalled, idsRestored } from './identities';
import { placementsIn, placeOf } from './node-places';
import { StoreFolder } from './store-folder';

export interface Ownership<T> {
  /** Tells the instances of a subflow apart when the node was moved. Without it, the first takes the file. */
  readonly isOwn?: (data: T) => boolean;
  /** The node's own file holds nothing yet, so it still looks for another. */
  readonly isBlank?: (data: T) => boolean;
  /** What still holds of the node's own file. Default: all. */
  readonly valid?: (data: T) => T;
  /** Called after each deploy, with what the files that fit and that no running node has hold. */
  readonly inherit?: (left: T[]) => void;
  /** Asked when the node has no file. Without a result, it starts afresh. */
  readonly takeover: () => Takeover<T> | undefined;
}

/** Call it before whatever uses the store registers its own `onClose`, which must wait for the last save. */
export type OpenStore<T> = (host: Host, onClose: OnClose, ownership: Ownership<T>) => Store<T>;

/** A node knows a former file by the nodes that feed it, so it waits until those before it here have theirs. */
const STAGES = ['sender', 'list', 'last'] as const;
const OPENED = STAGES.map(() => Promise.resolve());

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

  // A node in a subflow is never told that it was removed, and a disabled node is not running. So the files of all
  // are removed here.
  onDeploy(RED, type, 'flows:stopped', ({ diff }) => {
    if (!diff?.removed?.length) return;
    const placements = placementsIn(RED);
    folder.remove(diff.removed.filter((id) => !placements.has(id)));
    folder.tidyDeleted();
  });

  return (host, onClose, { isOwn = () => true, isBlank, valid, inherit, takeover }) => {
    onClose(() => folder.noteStop());
    const lookAround = async (): Promise<void> => {
      await DEPLOYS.leftovers;
      const wanted = takeover();
      if (wanted) inherit?.(await former.contentsFor(wanted));
    };
    if (inherit) onClose(DEPLOYS.changed.listen(() => void (DEPLOYS.isUnderWay || lookAround())));
    const place = placeOf(host.node);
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
      if (valid && loaded.data !== undefined) loaded = { ...loaded, data: valid(loaded.data) };
      if (loaded.problem || (loaded.data !== undefined && !isBlank?.(loaded.data))) return loaded;
      await Promise.all(OPENED.slice(0, rank));
      const wanted = takeover();
      const found = wanted ? await former.takeOver(host, store, wanted) : {};
      return found.data === undefined ? { ...loaded, ...found } : found;
    };
    const load = async (): Promise<Loaded<T>> => {
      const finding = find();
      OPENED[rank] = Promise.allSettled([OPENED[rank], finding]).then(() => undefined);
      const loaded = await finding;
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
