import { DeviceIds, type Identify } from '../live/device-ids';
import { eventRowsOf, type EventRow } from '../live/event-row';
import { KnownIds } from '../live/known-ids';
import { readMessage, readTime, type InputMessage } from '../live/message';
import type { Surroundings } from '../live/picture';
import { Zones } from '../live/zones';
import { systemCodeOf } from '../storage/disk';
import { Saver } from '../storage/saver';
import { sleep, systemClock, type Clock, type Timer } from '../support/clock';
import { SubstationError, errorText } from '../support/errors';
import { en, label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { hostTime } from '../support/time-zone';
import { readLogConfig, type CheckedLogConfig, type LogConfig } from './config';
import { DayFiles } from './day-files';
import { entryOf, isRoutineEntry, keyOfLine, readLine, textOf, type Line, type LogEntry } from './entry';
import { readTail } from './file-lines';
import { deviceKeyOf, LoggedDevices, type LoggedDevice } from './logged-devices';
import { placeText, readPlace } from './newest';
import { readQuery, type Filter, type LogQuery } from './query';
import { Search } from './search';
import { Sequence } from './sequence';

/** Milliseconds between two writes. */
const WRITE_PERIOD = 250;
/** Milliseconds between two looks at the date. Every day of running gets a file, by which retention counts. */
const DATE_PERIOD = 600_000;
/** Milliseconds. */
const WAIT_FOR_DEVICES = 1000;
/** Characters that wait in memory for a disk that fails: about 50,000 entries. */
const MAX_UNWRITTEN = 32e6;
/** The same, kept for all but events, so that a busy point cannot take it. */
const RESERVE = 16e6;

export interface LogParts extends Pick<Surroundings, 'clock' | 'zone'> {
  /** What an earlier log could not write, as its `suspend` gave it. */
  readonly unwritten?: readonly string[];
}

export interface PageOptions {
  readonly folds?: boolean;
  readonly before?: string;
  /** The `key` of one of the log's `devices`. */
  readonly device?: string;
}

/** Alarm transitions, events and records in a file a day. */
export class EventLog {
  /** STORAGE errors. The log works on. */
  readonly problems = new Notifier<unknown>();
  /** A write has ended, well or not. */
  readonly attempted = new Notifier<{ isWritten: boolean }>();
  readonly config: CheckedLogConfig;
  readonly #clock: Clock;
  readonly #identify = new DeviceIds().at('');
  readonly #files: DayFiles;
  readonly #search = new Search();
  readonly #saver: Saver;
  readonly #disk = new Mutex();
  readonly #queries = new Mutex();
  readonly #zones: Zones;
  readonly #known = new KnownIds(20_000);
  readonly #unwritten: string[] = [];
  /** Known once the end of the log has been read. Until then, lines wait in `#early`. */
  #sequence: Sequence | undefined;
  readonly #early: { line: Line; loggedAt: number }[] = [];
  readonly #devices = new LoggedDevices();
  #walk: Promise<unknown> | undefined;
  #unwrittenLength = 0;
  #lost = 0;
  #timer: Timer | undefined;

  /** Throws BAD_CONFIG. */
  constructor(config: LogConfig = {}, { clock = systemClock, zone, unwritten = [] }: LogParts = {}) {
    this.config = readLogConfig(config);
    this.#clock = clock;
    this.#zones = new Zones(zone);
    this.#files = new DayFiles(this.config);
    this.#saver = new Saver(clock, () => this.#disk.run(() => this.#write()), WRITE_PERIOD);
    for (const { problems } of [this.#files, this.#search, this.#saver]) {
      problems.listen((error) => this.problems.notify(error));
    }
    void this.#disk.run(() => this.#resume());
    for (const line of unwritten.flatMap((text) => readLine(text) ?? [])) this.#add(line);
    this.#watchDate();
  }

  /** Keeps an alarm transition, an event or records, and passes over our other messages. Throws BAD_INPUT. */
  append(input: InputMessage, identify: Identify = this.#identify): void {
    const message = readMessage(input);
    this.#zones.learn(message);
    for (const { row, payload, id } of eventRowsOf(message, identify, this.#now()))
      this.#add({ entry: entryOf(row, payload), id });
  }

  /** Resolves once all that it has taken is on the disk. False if it is closed before that. */
  untilStored(): Promise<boolean> {
    return this.#saver.untilSaved();
  }

  /**
   * The newest first, with those that still wait for the disk. Rejects with BAD_INPUT or STORAGE.
   * @param folds if more entries fit than the limit, busy points make room for faults, alarms and commands
   */
  async query(query?: LogQuery | string, { folds = false } = {}): Promise<LogEntry[]> {
    return (await this.page(query, { folds })).map(({ entry }) => entry);
  }

  /** The same for a screen, which gives the `place` of the last entry to get the next page. */
  async page(
    query: LogQuery | string | undefined,
    { folds = false, before, device }: PageOptions,
  ): Promise<{ entry: LogEntry; place: string }[]> {
    const asked = readQuery(query, this.#zones);
    const filter: Filter = {
      ...asked,
      key: JSON.stringify([asked.key, before, device]),
      before: before ? readPlace(before) : undefined,
      fits: (entry) => (!device || deviceKeyOf(entry) === device) && asked.fits(entry),
    };
    return this.#queries.run(async () => {
      const [files, unwritten] = await this.#disk.run(
        async () => [await this.#list(), [...this.#unwritten]] as const,
      );
      return (await this.#search.run(filter, files, unwritten, folds)).map((hit) => {
        // An earlier release wrote no order, and some times in the host's zone.
        const isInHostZone = hit.order[0] < 0 && hit.entry.site === null && this.#zones.hasLocal;
        return { entry: isInHostZone ? this.#inZone(hit.entry) : hit.entry, place: placeText(hit) };
      });
    });
  }

  /** The devices that have entries. The first call begins to read the files. In a large log, the list grows later. */
  async devices(): Promise<LoggedDevice[]> {
    const isFirst = !this.#walk;
    this.#walk ??= this.#list()
      .then((files) => this.#search.walk(files, ({ entry }) => this.#devices.note(entry)))
      .catch(() => (this.#walk = undefined));
    if (isFirst) await Promise.race([this.#walk, sleep(this.#clock, WAIT_FOR_DEVICES)]);
    return this.#devices.all;
  }

  /** Resolves once all is written, or has failed to be. */
  async close(): Promise<void> {
    const { length } = await this.suspend();
    if (length === 0) return;
    const text = en`${length} entries could not be written to ${this.config.directory}, and are lost.`
      .ru`Потеряно записей: ${length}. Их не удалось сохранить в ${this.config.directory}.`;
    this.problems.notify(new SubstationError('STORAGE', text));
  }

  /** Closes it, and gives the lines that it could not write, for the next log to take. */
  async suspend(): Promise<string[]> {
    this.#timer?.cancel();
    await this.#saver.close();
    if (this.#lost > 0) this.#noteLoss();
    return this.#unwritten.splice(0);
  }

  #now(): string {
    return hostTime(this.#clock.epoch());
  }

  /** With its times in the substation's zone. A device's own time has that already, with the right summer time. */
  #inZone<Row extends EventRow>(row: Row): Row {
    const restate = (time: string): string => (readTime(time) ? this.#zones.restate(row.site, time) : time);
    const isDevices = row.kind === 'record' || row.seenAt !== undefined;
    const time = isDevices && (row.site !== null || !this.#zones.hasLocal) ? row.time : restate(row.time);
    return { ...row, time, ...(row.seenAt !== undefined && { seenAt: restate(row.seenAt) }) };
  }

  /** Goes on where the last run ended. */
  async #resume(): Promise<void> {
    const files = await this.#list().catch(() => undefined);
    const { lines, isWhole } = await readTail(files ?? []);
    for (const key of lines.flatMap((line) => keyOfLine(line) ?? [])) this.#known.add(key);
    for (const { entry } of lines.toReversed())
      if (entry.kind === 'event' && entry.device !== null)
        this.#zones.recall(entry.site, entry.seenAt ?? entry.time);
    const [era, time, loggedAt] = lines.findLast(({ order }) => order)?.order ?? [0, 0, 0];
    // The era in a file that cannot be read is a small count, or an earlier reading of the clock.
    this.#sequence = new Sequence([
      files && isWhole ? era : Math.max(era, this.#clock.epoch()),
      time,
      loggedAt,
    ]);
    for (const early of this.#early.splice(0)) this.#add(early.line, early.loggedAt);
  }

  #add(line: Line, loggedAt = this.#clock.epoch()): void {
    const { entry } = line;
    const key = keyOfLine(line);
    if (key !== undefined && this.#known.has(key)) return;
    if (!this.#sequence) {
      this.#early.push({ line, loggedAt });
    } else if (
      this.#unwrittenLength < MAX_UNWRITTEN + (entry.kind === 'event' ? 0 : RESERVE) ||
      entry.kind === 'log'
    ) {
      const text = textOf({
        ...line,
        entry: this.#inZone(entry),
        order: this.#sequence.next(entry, loggedAt),
      });
      this.#unwritten.push(text);
      this.#devices.note(entry);
      this.#unwrittenLength += text.length;
      if (key !== undefined) this.#known.add(key);
    } else if (++this.#lost === 1) {
      const text = en`No more entries can wait in memory for ${this.config.directory}, so new ones are lost. Free some space.`
        .ru`В памяти нет места для записей, ожидающих ${this.config.directory}, поэтому новые теряются. Освободите место на диске.`;
      this.problems.notify(new SubstationError('STORAGE', text));
    }
    this.#saver.ask(!isRoutineEntry(entry));
  }

  async #write(): Promise<void> {
    const date = this.#now().slice(0, 10);
    let isWritten = false;
    try {
      if (this.#files.lacksFileFor(date)) await this.#files.append('', date);
      for (let due = this.#unwritten.length; due > 0;) due -= await this.#writeSome(date);
      isWritten = true;
    } finally {
      this.attempted.notify({ isWritten });
    }
  }

  /** Not much more than one file takes. Gives the number of lines. */
  async #writeSome(date: string): Promise<number> {
    let [text, count] = ['', 0];
    for (const line of this.#unwritten) {
      if (text.length >= this.#files.fileSize) break;
      text += line;
      count++;
    }
    await this.#files.append(text, date);
    this.#unwritten.splice(0, count);
    this.#unwrittenLength -= text.length;
    if (this.#lost > 0) this.#noteLoss();
    return count;
  }

  #noteLoss(): void {
    const count = this.#lost;
    const text = label(
      `${count} entries were lost while the disk could not be written`,
      `Потеряно записей, пока диск был недоступен: ${count}`,
    );
    const payload = { point: 'lost', value: count, label: text[this.config.language], severity: 'alarm' };
    this.#lost = 0;
    for (const { row } of eventRowsOf(readMessage({ payload }), this.#identify, this.#now()))
      this.#add({ entry: entryOf({ ...row, kind: 'log' }, payload), id: null });
  }

  #list(): ReturnType<DayFiles['list']> {
    return this.#files.list().catch((error: unknown) => {
      if (['ENOENT', 'ENOTDIR'].includes(systemCodeOf(error))) return [];
      const text = en`Cannot read ${this.config.directory} (${errorText(error)}). Check that Node-RED may read it.`
        .ru`Не удалось прочитать ${this.config.directory} (${errorText(error)}). Проверьте, есть ли у Node-RED право на чтение.`;
      throw new SubstationError('STORAGE', text);
    });
  }

  #watchDate(): void {
    this.#saver.ask();
    this.#timer = this.#clock.after(DATE_PERIOD, () => this.#watchDate());
  }
}
