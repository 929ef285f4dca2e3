import { mkdir, open, readdir, rm, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCodeOf, writeError } from '../storage/disk';
import { asSubstationError, errorText, SubstationError } from '../support/errors';
import { en, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { CheckedLogConfig } from './config';
import { Thinning } from './thinning';

const NAME = /^(\d{6,})_(\d{4}-\d\d-\d\d)\.jsonl$/;
const MEGABYTE = 1e6;
/** A busy day gets several files, so that making room takes only this share of the history at a time. */
const LARGEST_SHARE = 0.1;
const DAY = 86_400_000;
/** An earlier date is that of a host whose clock has not been set. */
const FIRST_REAL_DATE = '2020-01-01';

/** With these, another file would do no better. */
const OF_THE_DISK = ['ENOSPC', 'EDQUOT', 'EROFS', 'EMFILE', 'ENFILE'];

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
  readonly #thinning = new Thinning();
  /** What has been reported, each once. */
  readonly #told = new Set<string>();
  #isLastLineTorn = false;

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
      const last = files.at(-1);
      const file = last?.date === date && last.size < this.fileSize ? last : this.#addFile(files, date);
      await this.#makeRoom(files, date, Buffer.byteLength(lines));
      await this.#appendToLast(files, file, lines);
    } catch (error) {
      this.#files = undefined;
      throw writeError(this.#config.directory, error);
    }
  }

  async #open(): Promise<DayFile[]> {
    await mkdir(this.#config.directory, { recursive: true });
    const files = await this.list();
    const last = files.at(-1);
    if (!last) return files;
    try {
      this.#isLastLineTorn = !(await endsWithLine(last));
    } catch (error) {
      // Queries would not find what is added to it.
      this.#tellOfUnusable(last, error);
      this.#addFile(files, last.date);
    }
    if (this.#isLastLineTorn) {
      this.#tellOnce(
        en`The last line of ${last.path} is torn, as a power cut can leave it. All other lines are kept.`
          .ru`Последняя строка ${last.path} оборвана, как бывает после пропадания питания. Остальные строки сохранены.`,
      );
    }
    return files;
  }

  async #appendToLast(files: DayFile[], file: DayFile, lines: string): Promise<void> {
    try {
      file.size = await appendOrNothing(file.path, Buffer.from(this.#isLastLineTorn ? `\n${lines}` : lines));
    } catch (error) {
      // A disk that takes new files but no data must not get an empty one at every try.
      const isOfFile = file.size > 0 || (error as NodeJS.ErrnoException).syscall === 'open';
      if (!isOfFile || OF_THE_DISK.includes(systemCodeOf(error))) throw error;
      const next = this.#addFile(files, file.date);
      next.size = await appendOrNothing(next.path, Buffer.from(lines));
      this.#tellOfUnusable(file, error);
    }
    this.#isLastLineTorn = false;
  }

  #addFile(files: DayFile[], date: string): DayFile {
    const number = (files.at(-1)?.number ?? 0) + 1;
    const path = join(this.#config.directory, `${String(number).padStart(6, '0')}_${date}.jsonl`);
    const file = { path, number, date, size: 0 };
    files.push(file);
    this.#isLastLineTorn = false;
    return file;
  }

  /** Trouble here must not stop the log. */
  async #makeRoom(files: DayFile[], today: string, needed: number): Promise<void> {
    const { days, megabytes } = this.#config;
    while (files.length > 1) {
      const [oldest, ...later] = files as [DayFile, ...DayFile[]];
      if (!hasExpired(oldest, later, today, days)) {
        if (files.reduce((sum, { size }) => sum + size, needed) <= megabytes * MEGABYTE) return;
        this.#tellOnce(
          en`The log has reached ${megabytes} MB, so entries are deleted before they are ${days} days old. Those of busy points go first, and trips, alarms and commands last. Raise "megabytes" to keep them all.`
            .ru`Журнал достиг ${megabytes} МБ, поэтому записи удаляются раньше, чем через ${days} сут. Первыми удаляются частые события, последними — аварии, сигналы и команды. Чтобы сохранить всё, увеличьте "megabytes".`,
        );
        try {
          if (await this.#thinning.thinOne(files.slice(0, -1))) continue;
        } catch (error) {
          this.#tellOnce(asSubstationError(error, 'STORAGE').text);
          return;
        }
      }
      files.shift();
      await rm(oldest.path, { force: true }).catch((error: unknown) =>
        this.#tellOnce(
          en`Cannot delete ${oldest.path} (${errorText(error)}). Delete it yourself.`
            .ru`Не удалось удалить ${oldest.path} (${errorText(error)}). Удалите его вручную.`,
        ),
      );
    }
  }

  #tellOfUnusable({ path }: DayFile, error: unknown): void {
    this.#tellOnce(
      en`${path} cannot be used (${errorText(error)}). It is kept, and the log goes on in a new file.`
        .ru`С файлом ${path} нельзя работать (${errorText(error)}). Он сохранён, а журнал продолжается в новом файле.`,
    );
  }

  #tellOnce(message: Label): void {
    if (this.#told.has(message.ru)) return;
    this.#told.add(message.ru);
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
