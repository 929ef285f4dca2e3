import { mkdir, open, readdir, rm, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { writeError } from '../storage/disk';
import { SubstationError } from '../support/errors';
import { en, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { CheckedLogConfig } from './config';

const NAME = /^(\d{6,})_(\d{4}-\d\d-\d\d)\.jsonl$/;
const MEGABYTE = 1e6;
/** A busy day gets several files, so that making room takes only this share of the history at a time. */
const LARGEST_SHARE = 0.1;
const DAY = 86_400_000;
/** An earlier date is that of a host whose clock has not been set. */
const FIRST_REAL_DATE = '2020-01-01';

export interface DayFile {
  readonly path: string;
  readonly number: number;
  readonly date: string;
  size: number;
}

/** The log's files, `000042_2026-03-05.jsonl`. The number gives their order, since a host's clock cannot. */
export class DayFiles {
  /** STORAGE errors that stop nothing. */
  readonly problems = new Notifier<unknown>();
  readonly #config: CheckedLogConfig;
  /** Unknown at the start and after a failure. */
  #files: DayFile[] | undefined;
  #isLastLineTorn = false;
  #hasToldOfSize = false;

  constructor(config: CheckedLogConfig) {
    this.#config = config;
  }

  /** Bytes after which a file is full. */
  get fileSize(): number {
    return LARGEST_SHARE * this.#config.megabytes * MEGABYTE;
  }

  /** As they are on the disk now, the oldest first. */
  async list(): Promise<DayFile[]> {
    const { directory } = this.#config;
    const files: DayFile[] = [];
    for (const name of await readdir(directory)) {
      const [, number, date] = NAME.exec(name) ?? [];
      if (date === undefined) continue;
      const path = join(directory, name);
      const found = await stat(path).catch(() => undefined);
      if (found) files.push({ path, number: Number(number), date, size: found.size });
    }
    return files.sort((first, second) => first.number - second.number);
  }

  /** Whether appending nothing would still make a file. */
  lacksFileFor(date: string): boolean {
    return this.#files?.at(-1)?.date !== date;
  }

  /** Resolves once the lines would survive a power cut. Rejects with STORAGE, and has then written none. */
  async append(lines: string, date: string): Promise<void> {
    try {
      const files = (this.#files ??= await this.#open());
      const file = this.#fileFor(files, date);
      const text = Buffer.from(this.#isLastLineTorn ? `\n${lines}` : lines);
      await this.#makeRoom(files, date, text.length);
      file.size = await appendOrNothing(file.path, text);
      this.#isLastLineTorn = false;
    } catch (error) {
      this.#files = undefined;
      throw writeError(this.#config.directory, error);
    }
  }

  async #open(): Promise<DayFile[]> {
    await mkdir(this.#config.directory, { recursive: true });
    const files = await this.list();
    const last = files.at(-1);
    const wasKnown = this.#isLastLineTorn;
    this.#isLastLineTorn = last !== undefined && !(await endsWithLine(last));
    if (last && this.#isLastLineTorn && !wasKnown) {
      this.#tell(
        en`The last line of ${last.path} is torn, as a power cut can leave it. All other lines are kept.`
          .ru`Последняя строка ${last.path} оборвана, как бывает после пропадания питания. Остальные строки сохранены.`,
      );
    }
    return files;
  }

  #fileFor(files: DayFile[], date: string): DayFile {
    const last = files.at(-1);
    if (last?.date === date && last.size < this.fileSize) return last;
    const number = (last?.number ?? 0) + 1;
    const path = join(this.#config.directory, `${String(number).padStart(6, '0')}_${date}.jsonl`);
    const file = { path, number, date, size: 0 };
    files.push(file);
    this.#isLastLineTorn = false;
    return file;
  }

  async #makeRoom(files: DayFile[], today: string, needed: number): Promise<void> {
    const { days, megabytes } = this.#config;
    while (files.length > 1) {
      const [oldest, ...later] = files as [DayFile, ...DayFile[]];
      const isExpired = hasExpired(oldest, later, today, days);
      if (!isExpired && files.reduce((sum, { size }) => sum + size, needed) <= megabytes * MEGABYTE) return;
      await rm(oldest.path, { force: true });
      files.shift();
      if (isExpired || this.#hasToldOfSize) continue;
      this.#hasToldOfSize = true;
      this.#tell(
        en`The log has reached ${megabytes} MB, so its oldest files are deleted before they are ${days} days old. Raise "megabytes" to keep them.`
          .ru`Журнал достиг ${megabytes} МБ, поэтому старые файлы удаляются раньше, чем через ${days} сут. Чтобы сохранить их, увеличьте "megabytes".`,
      );
    }
  }

  #tell(message: Label): void {
    this.problems.notify(
      new SubstationError('STORAGE', message, { cause: { path: this.#config.directory } }),
    );
  }
}

/** The clock may be wrong, so a file expires only if the log has also run on `days` other days since. */
function hasExpired({ date }: DayFile, later: readonly DayFile[], today: string, days: number): boolean {
  const isOld = Math.abs(Date.parse(today) - Date.parse(date)) > days * DAY;
  if (!isOld || today < FIRST_REAL_DATE) return false;
  const dates = later.map((file) => file.date);
  return (
    new Set(dates.filter((other) => other >= FIRST_REAL_DATE && other !== date && other !== today)).size >=
    days
  );
}

async function endsWithLine({ path, size }: DayFile): Promise<boolean> {
  if (size === 0) return true;
  const file = await open(path, 'r');
  const { buffer } = await file.read(Buffer.alloc(1), 0, 1, size - 1).finally(() => file.close());
  return buffer.toString() === '\n';
}

/** Gives the file's new size. */
async function appendOrNothing(path: string, text: Buffer): Promise<number> {
  const file = await open(path, 'a');
  try {
    const { size } = await file.stat();
    try {
      await file.appendFile(text);
      await file.datasync();
    } catch (error) {
      // By its path, because Windows does not shorten a file that is open for appending.
      await truncate(path, size).catch(() => undefined);
      throw error;
    }
    return size + text.length;
  } finally {
    await file.close();
  }
}
