// An imported or copied flow gets new node ids. Its nodes take over what the nodes before them had stored.
import { rm } from 'node:fs/promises';
import type { Node, NodeAPI } from 'node-red';
import { FileStore } from '../../src/storage/file-store';
import type { Format, Loaded } from '../../src/storage/store';
import { SubstationError } from '../../src/support/errors';
import { en } from '../../src/support/label';
import { onDeploy } from './deploys';
import type { Host } from './host';
import { passIdOn } from './identities';
import type { StoreFolder, UnusedFile } from './store-folder';
import { reachOf } from './wires';

/** How a node knows the file of a node that it replaces. */
export interface Takeover<T> {
  /** From 0, for another's file, to 1. The best is taken. */
  readonly fit: (data: T, file: UnusedFile) => number | boolean;
  /** Which is taken of files that fit equally well. Default: none, and the node says so. */
  readonly ofSeveral?: 'newest' | 'oldest';
  /** Whether anything is lost if this file is left. Default: yes. */
  readonly matters?: (data: T) => boolean;
  readonly skips?: (file: UnusedFile) => boolean;
  /** What may pass to another node. Default: all. */
  readonly usable?: (data: T) => T;
  /** It holds what is sent only once, so even a disabled node gives it up. */
  readonly isMoved?: boolean;
  /** It may be this device's on another line, which only the device can tell. */
  readonly mayFit?: (data: T) => boolean;
}

/** A node that has taken the place of another in this deploy. */
export interface Replacement {
  readonly node: Node;
  readonly formerId: string;
  /** False if the other read its device on another line. */
  readonly isSure: boolean;
  /** The ids of the nodes that its wires lead to. */
  reach?: Set<string>;
}

let replacements: Replacement[] = [];

/** Those whose wires lead to this node. */
export function replacementsFeeding(RED: NodeAPI, receiver: Node): Replacement[] {
  return replacements.filter((one) => (one.reach ??= reachOf(RED, one.node)).has(receiver.id));
}

/** 1 if both hold the same, 0 if they share nothing. */
export function overlap(one: readonly string[], other: readonly string[]): number {
  const all = new Set([...one, ...other]).size;
  return all && (new Set(one).size + new Set(other).size - all) / all;
}

type Candidate<T> = UnusedFile & { readonly data: T };

/** The files of one node type that no running node has. Several nodes of one deploy may take the same. */
export class FormerStores<T> {
  readonly #folder: StoreFolder;
  readonly #format: Format<T>;
  /** Newest first. They are read once for a deploy. */
  #candidates: Promise<Candidate<T>[]> | undefined;

  constructor(RED: NodeAPI, type: string, folder: StoreFolder, format: Format<T>) {
    this.#folder = folder;
    this.#format = format;
    replacements = [];
    onDeploy(RED, `former ${type}`, 'flows:stopped', () => {
      this.#candidates = undefined;
      replacements = [];
    });
  }

  /** Of all the files that fit at all. It takes none. */
  async contentsFor(takeover: Takeover<T>): Promise<T[]> {
    return (await this.#candidatesFor(takeover)).flatMap((file) =>
      takeover.fit(file.data, file) ? [file.data] : [],
    );
  }

  /** Saves what it finds in the node's own store. Never rejects. */
  async takeOver(host: Host, own: FileStore<T>, takeover: Takeover<T>): Promise<Loaded<T>> {
    const { fit, ofSeveral, isMoved = false, matters = () => true, mayFit = () => false } = takeover;
    const candidates = await this.#candidatesFor(takeover);
    const fits = candidates.map((file) => Number(fit(file.data, file)));
    const most = fits.reduce((a, b) => Math.max(a, b), 0);
    let best = most === 0 ? [] : candidates.filter((_, index) => fits[index] === most);
    // An original that is kept disabled gives way to the copy that ran after it.
    if (!ofSeveral && best[0]?.owner !== 'disabled') best = best.filter(({ owner }) => owner !== 'disabled');
    const chosen = best.at(ofSeveral === 'oldest' ? -1 : 0);
    if (!chosen)
      return this.#offer(
        host.node,
        candidates.filter(({ data }) => mayFit(data)),
      );
    if (best.length > 1 && !ofSeveral)
      return best.some(({ data }) => matters(data)) ? { problem: undecided(best, own.path) } : {};

    const data = withNewIds(chosen.data);
    // A disabled node keeps its file, since it may run again.
    const spent = best.filter(({ owner }) => isMoved || owner !== 'disabled');
    for (const { nodeId } of new Set([chosen, ...spent])) {
      replacements.push({ node: host.node, formerId: nodeId, isSure: true });
      passIdOn(nodeId, host.node.id);
    }
    host.log(en`It goes on from ${chosen.path}.`.ru`Работа продолжена с данными из ${chosen.path}.`);
    await own
      .save(data)
      .then(() => Promise.all(spent.map(({ path }) => rm(path, { force: true }))))
      // The node's next save fails too, and reports it.
      .catch(() => undefined);
    return { data };
  }

  async #candidatesFor({ skips, usable }: Takeover<T>): Promise<Candidate<T>[]> {
    const files = (await (this.#candidates ??= this.#read())).filter((file) => !skips?.(file));
    return usable ? files.map((file) => ({ ...file, data: usable(file.data) })) : files;
  }

  #offer(node: Node, candidates: Candidate<T>[]): Loaded<T> {
    // Files that came without their flows were brought here, as they are to a new box.
    const brought = candidates.filter(({ owner }) => owner === 'unknown');
    for (const { nodeId } of brought) {
      replacements.push({ node, formerId: nodeId, isSure: false });
      if (brought.length === 1) passIdOn(nodeId, node.id);
    }
    const discarded = candidates.filter(({ owner }) => owner === 'deleted').map(({ data }) => data);
    return { candidates: candidates.map(({ data }) => data), discarded };
  }

  async #read(): Promise<Candidate<T>[]> {
    const read = async (file: UnusedFile): Promise<Candidate<T>[]> => {
      const { data } = await new FileStore(file.path, this.#format).load();
      return data === undefined ? [] : [{ ...file, data }];
    };
    return (await Promise.all(this.#folder.unusedFiles().map(read))).flat();
  }
}

/** A copy. An alarm list stores the ids of its senders, and a notify node those of its lists. */
function withNewIds<T>(data: T): T {
  const renamed = (key: string, value: unknown): unknown =>
    (['sender', 'list'].includes(key) &&
      replacements.find(({ formerId, isSure }) => isSure && formerId === value)?.node.id) ||
    value;
  return JSON.parse(JSON.stringify(data), renamed) as T;
}

function undecided(files: readonly UnusedFile[], own: string): SubstationError {
  const paths = files.map(({ path }) => path).join(', ');
  return new SubstationError(
    'STORAGE',
    en`This node is new, and several files of earlier nodes fit it: ${paths}. It starts without them. To go on from one, stop Node-RED and move that file to ${own}.`
      .ru`Этот узел новый, и ему подходят несколько файлов прежних узлов: ${paths}. Он начинает без них. Чтобы продолжить с одним из них, остановите Node-RED и переместите этот файл в ${own}.`,
    { cause: { path: own } },
  );
}
