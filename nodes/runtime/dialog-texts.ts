// The editor's catalogues, read from their files: `RED._` knows only the language of the server.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Language } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import type { DialogTexts } from './field-labels';

const catalogues = new Map<string, unknown>();

function catalogueOf(type: string, language: Language): unknown {
  const file = join(__dirname, '../locales', language, `${type}.json`);
  if (!catalogues.has(file)) catalogues.set(file, read(file));
  return catalogues.get(file);
}

/** An error must get through, with its labels or without. */
function read(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return {};
  }
}

/** @param types of nodes. The first whose dialog has a text gives it. */
export function dialogTextsOf(types: readonly string[], language: Language): DialogTexts {
  return (key) =>
    types
      .map((type) => valueAt(catalogueOf(type, language), key.split('.')))
      .find((text) => typeof text === 'string');
}
