import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { systemCodeOf } from '../storage/disk';
import { SubstationError, errorText } from '../support/errors';
import { en, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { DayFile } from './day-files';
import { readLine, type LogEntry } from './entry';
import type { Filter } from './query';

/** The times in a file of this size. Its name does not tell them: an event can come days late. */
interface Span {
  size: number;
  from: number;
  to: number;
}

interface Hit {
  entry: LogEntry;
  time: number;
  /** Among entries of the same time, the one written later is the newer. */
  file: number;
  line: number;
}

/** Finds entries in the log's files, and remembers which files a query need not open. */
export class Search {
  /** A STORAGE error, once for each file that is damaged or cannot be read. */
  readonly problems = new Notifier<unknown>();
  readonly #spans = new Map<string, Span>();
  readonly #damaged = new Set<string>();

  /** The newest first. @param unwritten lines that come after those of the files */
  async run(filter: Filter, files: readonly DayFile[], unwritten: readonly string[]): Promise<LogEntry[]> {
    const best = new Newest(filter);
    unwritten.forEach((line, index) => best.consider(readLine(line), Number.MAX_SAFE_INTEGER, index));
    for (const file of files.toReversed()) {
      const span = this.#spans.get(file.path);
      const isOfNoUse = span?.size === file.size && (span.to < best.earliest || span.from > filter.to);
      if (isOfNoUse || file.size === 0) continue;
      await this.#read(file, best).catch((error: unknown) => {
        if (systemCodeOf(error) !== 'ENOENT')
          this.#tell(file, en`cannot be read (${errorText(error)})`.ru`не читается (${errorText(error)})`);
      });
    }
    return best.trim().map(({ entry }) => entry);
  }

  async #read(file: DayFile, best: Newest): Promise<void> {
    const span = { size: file.size, from: Infinity, to: -Infinity };
    // What is appended meanwhile was among the unwritten lines, or came after the query.
    const input = createReadStream(file.path, { end: file.size - 1 });
    let number = 0;
    for await (const line of createInterface({ input })) {
      const entry = readLine(line);
      best.consider(entry, file.number, ++number);
      if (entry) {
        span.from = Math.min(span.from, Date.parse(entry.time));
        span.to = Math.max(span.to, Date.parse(entry.time));
      } else if (line !== '') {
        this.#tell(
          file,
          en`has a line that is torn, or of a newer release (line ${number})`
            .ru`содержит оборванную строку или строку более новой версии (строка ${number})`,
        );
      }
    }
    this.#spans.set(file.path, span);
    best.trim();
  }

  #tell({ path }: DayFile, finding: Label): void {
    if (this.#damaged.has(path)) return;
    this.#damaged.add(path);
    const message = en`${path} ${finding}. Queries skip it, and return all other entries.`
      .ru`Файл ${path} ${finding}. Запросы пропускают это и выдают всё остальное.`;
    this.problems.notify(new SubstationError('STORAGE', message, { cause: { path } }));
  }
}

/** The newest entries that fit, in little more memory than they take. */
class Newest {
  /** Nothing earlier can be among them. */
  earliest: number;
  readonly #filter: Filter;
  #hits: Hit[] = [];

  constructor(filter: Filter) {
    this.#filter = filter;
    this.earliest = filter.from;
  }

  consider(entry: LogEntry | undefined, file: number, line: number): void {
    if (!entry) return;
    const time = Date.parse(entry.time);
    if (time < this.earliest || time > this.#filter.to || !this.#filter.fits(entry)) return;
    if (this.#hits.push({ entry, time, file, line }) >= 2 * this.#filter.limit) this.trim();
  }

  trim(): Hit[] {
    const { limit } = this.#filter;
    this.#hits = this.#hits
      .sort((a, b) => b.time - a.time || b.file - a.file || b.line - a.line)
      .slice(0, limit);
    this.earliest = this.#hits[limit - 1]?.time ?? this.earliest;
    return this.#hits;
  }
}
