import { createHash } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { systemCodeOf } from '../../src/storage/disk';
import { messageOf } from '../../src/support/errors';
import { movesFrom, placementsIn, placesOf, type Place } from './node-places';

/** The files of one node type, each named for the place of its node. */
export class StoreFolder {
  readonly #RED: NodeAPI;
  readonly #path: string;
  /** The files by the id of their node. Thousands of new nodes look for one at a start, so they share a listing. */
  #byNode: Map<string, string[]> | undefined;

  constructor(RED: NodeAPI, path: string) {
    this.#RED = RED;
    this.#path = path;
  }

  fileOf(place: Place): string {
    return join(this.#path, `${place.map(safeName).join('.')}.json`);
  }

  /** The files that the node may have left behind when it was moved to this place, newest first. */
  formerFilesOf(place: Place): string[] {
    const own = safeName(place.at(-1) ?? '');
    const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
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

  /** A node has stopped, and may have left a file behind. */
  noteStop(): void {
    this.#byNode = undefined;
  }

  /** Removes the files of these nodes and instances, but not those of a node that was moved out of them. */
  remove(ids: readonly string[]): void {
    const names = new Set(ids.map(safeName));
    try {
      const files = this.#list().filter((file) => ownerOf(file).some((name) => names.has(name)));
      if (files.length === 0) return;
      const newPathsOf = this.#newPathFinder();
      for (const file of files)
        if (newPathsOf(file).length === 0) rmSync(join(this.#path, file), { force: true });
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

  #list(): string[] {
    try {
      return readdirSync(this.#path);
    } catch (error) {
      if (systemCodeOf(error) === 'ENOENT') return [];
      throw error;
    }
  }

  /** From the name of a file to the paths under which its node may now look for it. */
  #newPathFinder(): (file: string) => string[] {
    const placements = placementsIn(this.#RED);
    const idByName = new Map([...placements.keys()].map((id) => [safeName(id), id]));
    const places = new Map<string, Place[]>();
    return (file) => {
      const former = ownerOf(file).map((name) => idByName.get(name) ?? name);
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

/** Also works for a temporary file, and for a damaged file that was renamed. */
function ownerOf(file: string): Place {
  return file.replace(/\.json(?:\.\w+)?$/, '').split('.');
}
