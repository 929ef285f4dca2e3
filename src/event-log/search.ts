import { systemCodeOf } from '../storage/disk';
import { SubstationError, errorText } from '../support/errors';
import { en, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { DayFile } from './day-files';
import { isRoutineEntry, readLine } from './entry';
import { linesOf } from './file-lines';
import { fold, isCrowded, Newest, newestFirst, type Hit } from './newest';
import { timesOf, type Filter } from './query';
import { compareOrder, Sequence, type Order } from './sequence';

/** The lines of an earlier release have no order. They come before all others, file by file. */
const [FIRST_ERA, ERAS_IN_FILE] = [-1e15, 1e6];
/** A screen asks for no more than this, and asks the same again and again. */
const SCREENFUL = 200;
const QUERIES_REMEMBERED = 3;
/** How many days with entries a crowded screen reaches back for what matters. */
const SCREEN_DAYS = 14;

/** What is known of a file of this size. Its name does not tell its times: an event can come days late. */
interface Summary {
  size: number;
  from: number;
  to: number;
  oldest?: Order;
  newest?: Order;
  /** By query, what matters most in it. A busy point makes a screen's query reach through many files. */
  readonly important: Map<string, Hit[]>;
}

/** Finds entries in the log's files, and remembers which files a query need not open. */
export class Search {
  /** A STORAGE error, once for each file that is damaged or cannot be read. */
  readonly problems = new Notifier<unknown>();
  readonly #summaries = new Map<string, Summary>();
  readonly #damaged = new Set<string>();

  /**
   * The newest first.
   * @param unwritten lines that come after those of the files
   * @param folds busy points make room for faults, alarms and commands
   */
  async run(
    filter: Filter,
    files: readonly DayFile[],
    unwritten: readonly string[],
    folds: boolean,
  ): Promise<readonly Hit[]> {
    const { limit } = filter;
    const paths = new Set(files.map(({ path }) => path));
    for (const path of this.#summaries.keys()) if (!paths.has(path)) this.#summaries.delete(path);
    let hits: readonly Hit[] = await this.#find(filter, files, unwritten, false);
    if (folds && isCrowded(hits, limit))
      hits = fold(hits, await this.#find(filter, files, unwritten, true), limit);
    return hits;
  }

  /** Reads every entry of these files, the oldest file first. */
  async walk(files: readonly DayFile[], take: (hit: Hit) => void): Promise<void> {
    for (const file of files) await this.#read(file, take);
  }

  async #find(
    filter: Filter,
    files: readonly DayFile[],
    unwritten: readonly string[],
    isForImportant: boolean,
  ): Promise<Hit[]> {
    const newNewest = (): Newest => new Newest(filter.limit, isForImportant);
    const fits = (hit: Hit): boolean =>
      (!filter.before || newestFirst(filter.before, hit) < 0) &&
      !(isForImportant && isRoutineEntry(hit.entry)) &&
      filter.fits(hit.entry);
    const best = newNewest();
    unwritten.forEach((text, line) => {
      const { entry, order } = readLine(text) ?? {};
      const hit = entry && order && { entry, order, file: Number.MAX_SAFE_INTEGER, line };
      if (hit && fits(hit)) best.add(hit);
    });
    const days = new Set<string>();
    const isForScreen = isForImportant && filter.limit <= SCREENFUL;
    for (const file of files.toReversed()) {
      const known = this.#summaryOf(file);
      if (file.size === 0 || (known && !isOfUse(known, filter, best.earliest))) continue;
      if (isForScreen && days.add(file.date).size > SCREEN_DAYS) break;
      let hits = isForImportant ? known?.important.get(filter.key) : undefined;
      if (!hits) {
        const found = newNewest();
        found.earliest = isForImportant ? undefined : best.earliest;
        await this.#read(file, (hit) => fits(hit) && found.add(hit));
        hits = found.trim();
        if (isForScreen) this.#remember(file, filter.key, hits);
      }
      for (const hit of hits) best.add(hit);
      best.trim();
    }
    return best.trim();
  }

  #summaryOf({ path, size }: DayFile): Summary | undefined {
    const summary = this.#summaries.get(path);
    return summary?.size === size ? summary : undefined;
  }

  #remember(file: DayFile, query: string, hits: Hit[]): void {
    const important = this.#summaryOf(file)?.important.set(query, hits);
    for (const old of [...(important?.keys() ?? [])].slice(0, -QUERIES_REMEMBERED)) important?.delete(old);
  }

  /** What is appended meanwhile was among the unwritten lines, or came after the query. */
  async #read(file: DayFile, take: (hit: Hit) => unknown): Promise<void> {
    const summary: Summary = this.#summaryOf(file) ?? {
      size: file.size,
      from: Infinity,
      to: -Infinity,
      important: new Map(),
    };
    const unordered = Sequence.inEra(FIRST_ERA + ERAS_IN_FILE * file.number);
    let number = 0;
    try {
      for await (const text of linesOf(file)) {
        const line = readLine(text);
        number++;
        if (line) {
          const { entry, order = unordered.next(entry, Infinity) } = line;
          take({ entry, order, file: file.number, line: number });
          summary.from = Math.min(summary.from, ...timesOf(entry));
          summary.to = Math.max(summary.to, ...timesOf(entry));
          if (!summary.newest || compareOrder(order, summary.newest) > 0) summary.newest = order;
          if (!summary.oldest || compareOrder(order, summary.oldest) < 0) summary.oldest = order;
        } else if (text !== '') {
          this.#tell(
            file,
            en`has a line that is torn, or of a newer release (line ${number})`
              .ru`содержит оборванную строку или строку более новой версии (строка ${number})`,
          );
        }
      }
      this.#summaries.set(file.path, summary);
    } catch (error) {
      if (systemCodeOf(error) !== 'ENOENT')
        this.#tell(file, en`cannot be read (${errorText(error)})`.ru`не читается (${errorText(error)})`);
    }
  }

  #tell({ path }: DayFile, finding: Label): void {
    if (this.#damaged.has(path)) return;
    this.#damaged.add(path);
    const message = en`${path} ${finding}. Queries skip it, and return all other entries.`
      .ru`Файл ${path} ${finding}. Запросы пропускают это и выдают всё остальное.`;
    this.problems.notify(new SubstationError('STORAGE', message, { cause: { path } }));
  }
}

function isOfUse(
  { from, to, oldest, newest }: Summary,
  filter: Filter,
  earliest: Order | undefined,
): boolean {
  if (!newest || to < filter.from || from > filter.to) return false;
  if (filter.before && oldest && compareOrder(oldest, filter.before.order) > 0) return false;
  return !earliest || compareOrder(newest, earliest) >= 0;
}
