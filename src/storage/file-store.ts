import { readFile, rename } from 'node:fs/promises';
import { SubstationError, errorText } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { Lanes } from '../support/mutex';
import { readJsonObject } from '../support/typed-values';
import { systemCodeOf, writeAtomically, writeDurably, writeError } from './disk';
import type { Format, Loaded, Store } from './store';

const NO_SUCH_FILE = ['ENOENT', 'ENOTDIR'];
/** All stores share a few lanes, so that thousands of nodes do not open their files at once. */
const LANES = new Lanes(16);

/** Characters. A file is written anew when its appended parts exceed both this and the rest of it. */
const LEAST_APPENDED = 256_000;

const DAMAGED = label(
  'is empty or damaged, as a power cut can leave it',
  'пуст или повреждён, как бывает после пропадания питания',
);

/** Why a file cannot be used: it is damaged, it has a newer version, or it cannot be read. */
export type Flaw = 'damaged' | { readonly version: number } | { readonly error: unknown };

function findingOf(flaw: Flaw): [finding: Label, suffix: string] {
  if (flaw === 'damaged') return [DAMAGED, flaw];
  if ('error' in flaw)
    return [
      en`cannot be read (${errorText(flaw.error)})`.ru`не читается (${errorText(flaw.error)})`,
      'unread',
    ];
  return [
    en`was written by a newer release, in format ${flaw.version}`
      .ru`записан более новой версией, в формате ${flaw.version}`,
    `v${flaw.version}`,
  ];
}

/** The ending under which such a file is kept, and the error that says so. */
export function unusableFile(
  path: string,
  flaw: Flaw,
  number?: number,
): { suffix: string; problem: SubstationError } {
  const [finding, ending] = findingOf(flaw);
  const suffix = number === undefined ? ending : `${ending}-${number}`;
  const message = en`${path} ${finding}. A new one is started, and this one is kept as *.${suffix}.`
    .ru`Файл ${path} ${finding}. Начат новый, а этот сохранён как *.${suffix}.`;
  return { suffix, problem: new SubstationError('STORAGE', message, { cause: { path } }) };
}

/**
 * A JSON file, `{ version, data }`, with a further such line for each appended part. One that cannot be used is
 * never overwritten: the next save renames it.
 */
export class FileStore<T> implements Store<T> {
  readonly path: string;
  readonly #format: Format<T>;
  readonly #turns = LANES.next();
  #setAsideAs: string | undefined;
  /** Characters that may still be appended. None unless the last write is known to be whole. */
  #room = 0;

  constructor(path: string, format: Format<T>) {
    this.path = path;
    this.#format = format;
  }

  load(): Promise<Loaded<T>> {
    return this.#turns.run(async () => {
      this.#setAsideAs = undefined;
      try {
        const text = await readFile(this.path, 'utf8');
        return this.#format.join ? this.#parseParts(text, this.#format.join) : this.#parse(text);
      } catch (error) {
        if (NO_SUCH_FILE.includes(systemCodeOf(error))) return {};
        return this.#unusable({ error });
      }
    });
  }

  save(data: T): Promise<void> {
    const text = this.#lineOf(data);
    this.#room = 0;
    return this.#turns.run(async () => {
      await this.#setAside();
      await writeAtomically(this.path, text);
      this.#room = Math.max(LEAST_APPENDED, text.length);
    });
  }

  append(part: T): Promise<void> | undefined {
    const text = this.#lineOf(part);
    const room = this.#room - text.length;
    if (room < 0) return undefined;
    this.#room = 0;
    return this.#turns.run(async () => {
      await writeDurably(this.path, 'a', text).catch((error: unknown) => {
        throw writeError(this.path, error);
      });
      this.#room = room;
    });
  }

  #lineOf(data: T): string {
    return `${JSON.stringify({ version: this.#format.version, data })}\n`;
  }

  /** A last line without its end was cut off by a crash, so nobody was told that it is stored. */
  #parseParts(text: string, join: (parts: readonly T[]) => T): Loaded<T> {
    const lines = text.split('\n');
    const loaded = lines.slice(0, Math.max(1, lines.length - 1)).map((line) => this.#parse(line));
    const parts = loaded.flatMap(({ data }) => (data === undefined ? [] : [data]));
    const { problem } = loaded.findLast((one) => one.problem) ?? {};
    return { ...(parts.length > 0 && { data: join(parts) }), ...(problem && { problem }) };
  }

  #parse(text: string): Loaded<T> {
    const { version, data } = readJsonObject(text) ?? {};
    if (version === this.#format.version && this.#format.isValid(data)) return { data };
    const isEarlier = typeof version === 'number' && version < this.#format.version;
    const migrated = isEarlier ? this.#format.migrate?.(data) : undefined;
    if (migrated !== undefined) return { data: migrated };
    const isNewer = typeof version === 'number' && version > this.#format.version;
    return this.#unusable(isNewer ? { version } : 'damaged');
  }

  #unusable(flaw: Flaw): Loaded<T> {
    const { suffix, problem } = unusableFile(this.path, flaw);
    this.#setAsideAs = `${this.path}.${suffix}`;
    return { problem };
  }

  async #setAside(): Promise<void> {
    if (this.#setAsideAs === undefined) return;
    await rename(this.path, this.#setAsideAs).catch((error: unknown) => {
      if (!NO_SUCH_FILE.includes(systemCodeOf(error))) throw writeError(this.path, error);
    });
    this.#setAsideAs = undefined;
  }
}
