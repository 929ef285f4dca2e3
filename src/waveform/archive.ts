import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Recording, FeederNames } from './recording';
import { systemCodeOf, writeAtomically, writeError } from '../storage/disk';
import { Mutex } from '../support/mutex';
import type { Comtrade } from './comtrade';
import { transliterate } from './transliterate';

/** Two nodes may share a folder, and a name must stay free between the look and the write. */
const ARCHIVING = new Mutex();

/** Without an extension: `2025-11-30_23-59-58-070_PS-Severnaya_Fider-2_5c1e09ab`. Safe on any file system. */
export const fileNameOf = ({ header, site }: Recording): string => fileNameFrom(header, site);

/** The same for anything else that has an id and a time. */
export function fileNameFrom(header: { id: string; time: string | null }, site: FeederNames): string {
  const time = header.time?.slice(0, 23).replace('T', '_').replace(/[:.]/g, '-') ?? 'undated';
  const names = [site.station, site.feeder].map((name) =>
    transliterate(name ?? '')
      .match(/[a-z0-9]+/gi)
      ?.join('-'),
  );
  const digest = createHash('sha256').update(header.id).digest('hex').slice(0, 8);
  return [time, ...names, digest].filter(Boolean).join('_');
}

/**
 * Resolves with the paths of the .cfg and the .dat once both are on disk. The same files again change nothing;
 * other files of that name stay, and these get a number. Throws STORAGE.
 */
export function archive(directory: string, name: string, { cfg, dat }: Comtrade): Promise<[string, string]> {
  return ARCHIVING.run(async () => {
    for (let copy = 1; ; copy++) {
      const base = resolve(directory, copy === 1 ? name : `${name}_${copy}`);
      const paths: [string, string] = [`${base}.cfg`, `${base}.dat`];
      if (!(await isFreeFor(paths[0], cfg)) || !(await isFreeFor(paths[1], dat))) continue;
      // Readers look for the .cfg, so it comes last.
      await writeAtomically(paths[1], dat);
      await writeAtomically(paths[0], cfg);
      return paths;
    }
  });
}

async function isFreeFor(path: string, content: Buffer): Promise<boolean> {
  try {
    return content.equals(await readFile(path));
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return true;
    throw writeError(path, error);
  }
}
