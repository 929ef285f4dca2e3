import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { systemCodeOf } from '../../src/storage/disk';
import { messageOf } from '../../src/support/errors';
import { movesFrom, placementsIn, placesOf, stateOf, type Place, type Placements } from './node-places';

/** Milliseconds for which the file of a deleted node is kept, for a node that replaces it. */
const KEPT_FOR = 7 * 24 * 3_600_000;

export interface UnusedFile {
  readonly path: string;
  readonly nodeId: string;
  /** `unknown`: no deploy has deleted its node, but the flows do not have it. */
  readonly owner: 'deleted' | 'disabled' | 'unknown';
  /** It has not changed for as long as that of a deleted node is kept. */
  readonly isOld: boolean;
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isOld = (path: string): boolean => Date.now() - changedAt(path) >= KEPT_FOR;

/** The files of one node type, each named for the place of its node. */
export class StoreFolder {
  readonly #RED: NodeAPI;
  readonly #path: string;
  readonly #deleted: string;
  /** The files by the id of their node. Thousands of new nodes look for one at a start, so they share a listing. */
  #byNode: Map<string, string[]> | undefined;

  constructor(RED: NodeAPI, path: string) {
    this.#RED = RED;
    this.#path = path;
    this.#deleted = join(dirname(path), 'deleted', basename(path));
  }

  fileOf(place: Place): string {
    return join(this.#path, `${place.map(safeName).join('.')}.json`);
  }

  /** The files that the node may have left behind when it was moved to this place, newest first. */
  formerFilesOf(place: Place): string[] {
    const own = safeName(place.at(-1) ?? '');
    try {
      const files = (this.#byNode ??= this.#listByNode()).get(own) ?? [];
      if (files.length === 0) return [];
      const newPathsOf = this.#newPathFinder();
      return files
        .filter((file) => newPathsOf(file).includes(this.fileOf(place)))
        .map((file) => join(this.#path, file))
        .sort((a, b) => changedAt(b) - changedAt(a));
    } catch {
      // If the folder cannot be used, the node's next save reports it.
      return [];
    }
  }

  /** The files that no enabled node has, newest first. */
  unusedFiles(): UnusedFile[] {
    const placements = placementsIn(this.#RED);
    const idOf = idFinder(placements);
    const unused = (folder: string, file: string, owner: UnusedFile['owner']): UnusedFile => ({
      ...{ path: join(folder, file), owner, isOld: isOld(join(folder, file)) },
      nodeId: ownerOf(file).map(idOf).join('-'),
    });
    try {
      const newPathsOf = this.#newPathFinder();
      const left = this.#list().flatMap((file) => {
        const state = stateOf(ownerOf(file).map(idOf), placements);
        const isUsed = state === 'enabled' || (state === 'unknown' && newPathsOf(file).length > 0);
        return isUsed ? [] : unused(this.#path, file, state);
      });
      return [...left, ...this.tidyDeleted().map((file) => unused(this.#deleted, file, 'deleted'))]
        .filter(({ path }) => path.endsWith('.json'))
        .map((file) => ({ file, at: changedAt(file.path) }))
        .sort((a, b) => b.at - a.at)
        .map(({ file }) => file);
    } catch {
      // If the folder cannot be used, the node's next save reports it.
      return [];
    }
  }

  /** Removes the files of nodes that were deleted long ago, and gives the names of the others. */
  tidyDeleted(): string[] {
    try {
      return this.#list(this.#deleted).filter((file) => {
        const isKept = !isOld(join(this.#deleted, file));
        if (!isKept) rmSync(join(this.#deleted, file), { force: true });
        return isKept;
      });
    } catch {
      return [];
    }
  }

  /** A node has stopped, and may have left a file behind. */
  noteStop(): void {
    this.#byNode = undefined;
  }

  /** Moves the files of these nodes and instances to `deleted`, but not those of a node that was moved out of them. */
  remove(ids: readonly string[]): void {
    const names = new Set(ids.map(safeName));
    try {
      const files = this.#list().filter((file) => ownerOf(file).some((name) => names.has(name)));
      if (files.length === 0) return;
      const newPathsOf = this.#newPathFinder();
      mkdirSync(this.#deleted, { recursive: true });
      for (const file of files.filter((name) => newPathsOf(name).length === 0)) {
        renameSync(join(this.#path, file), join(this.#deleted, file));
        utimesSync(join(this.#deleted, file), new Date(), new Date());
      }
    } catch (error) {
      this.#RED.log.warn(`Cannot tidy ${this.#path}: ${messageOf(error)}`);
    }
  }

  #listByNode(): Map<string, string[]> {
    const byNode = new Map<string, string[]>();
    for (const file of this.#list().filter((name) => name.endsWith('.json'))) {
      const id = ownerOf(file).at(-1) ?? '';
      byNode.set(id, [...(byNode.get(id) ?? []), file]);
    }
    return byNode;
  }

  #list(folder = this.#path): string[] {
    try {
      return readdirSync(folder);
    } catch (error) {
      if (systemCodeOf(error) === 'ENOENT') return [];
      throw error;
    }
  }

  /** From the name of a file to the paths under which its node may now look for it. */
  #newPathFinder(): (file: string) => string[] {
    const placements = placementsIn(this.#RED);
    const idOf = idFinder(placements);
    const places = new Map<string, Place[]>();
    return (file) => {
      const former = ownerOf(file).map(idOf);
      const id = former.at(-1) ?? '';
      const present = places.get(id) ?? placesOf(id, placements);
      places.set(id, present);
      return movesFrom(former, present, (one) => placements.has(one)).map((place) => this.fileOf(place));
    };
  }
}

/** An imported flow can bring any text as an id. */
function safeName(id: string): string {
  return /^[0-9a-z_-]{1,32}$/.test(id) ? id : createHash('sha256').update(id).digest('hex').slice(0, 32);
}

/** From a part of a file's name to the id in the flows, if they have it. */
function idFinder(placements: Placements): (name: string) => string {
  const idByName = new Map([...placements.keys()].map((id) => [safeName(id), id]));
  return (name) => idByName.get(name) ?? name;
}

/** Also works for a temporary file, and for a damaged file that was renamed. */
function ownerOf(file: string): Place {
  return file.replace(/\.json(?:\.\w+)?$/, '').split('.');
}
