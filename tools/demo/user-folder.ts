import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const FLOW_FILE = 'flows.json';
/** The demo as it was last copied, by which an edited flow is told from an old one. */
const PRISTINE_FILE = 'flows.pristine.json';

/** Puts the present demo into the folder, unless the user has deployed changes there. */
export function prepareUserFolder(folder: string, demo: string): { isEdited: boolean } {
  const read = (name: string): string | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined;
  const flows = read(FLOW_FILE);
  if (flows !== undefined && flows !== read(PRISTINE_FILE)) return { isEdited: true };
  mkdirSync(folder, { recursive: true });
  for (const name of [FLOW_FILE, PRISTINE_FILE]) writeFileSync(join(folder, name), demo);
  return { isEdited: false };
}
