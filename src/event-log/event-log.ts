import { DeviceIds, type Identify } from '../live/device-ids';
import { eventRowsOf } from '../live/event-row';
import { readMessage, type InputMessage } from '../live/message';
import { systemCodeOf } from '../storage/disk';
import { Saver } from '../storage/saver';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { SubstationError, errorText } from '../support/errors';
import { en, label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { hostTime } from '../support/time-zone';
import { readLogConfig, type CheckedLogConfig, type LogConfig } from './config';
import { DayFiles } from './day-files';
import { lineOf, type LogEntry } from './entry';
import { readQuery, type LogQuery } from './query';
import { Search } from './search';

/** Milliseconds between two writes. */
const WRITE_PERIOD = 250;
/** Milliseconds between two looks at the date. Every day of running gets a file, by which retention counts. */
const DATE_PERIOD = 600_000;
/** Characters that wait in memory for a disk that fails: about 50,000 entries. */
const MAX_UNWRITTEN = 32e6;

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
  readonly #unwritten: string[] = [];
  #unwrittenLength = 0;
  #lost = 0;
  #timer: Timer | undefined;

  /** Throws BAD_CONFIG. */
  constructor(config: LogConfig = {}, { clock = systemClock }: { clock?: Clock } = {}) {
    this.config = readLogConfig(config);
    this.#clock = clock;
    this.#files = new DayFiles(this.config);
    this.#saver = new Saver(clock, () => this.#disk.run(() => this.#write()), WRITE_PERIOD);
    for (const { problems } of [this.#files, this.#search, this.#saver]) {
      problems.listen((error) => this.problems.notify(error));
    }
    this.#watchDate();
  }

  /** Keeps an alarm transition, an event or records, and passes over our other messages. Throws BAD_INPUT. */
  append(message: InputMessage, identify: Identify = this.#identify): void {
    for (const { row, payload } of eventRowsOf(readMessage(message), identify, this.#now()))
      this.#add(lineOf(row, payload));
  }

  /** The newest first, with those that still wait for the disk. Rejects with BAD_INPUT or STORAGE. */
  async query(query?: LogQuery | string): Promise<LogEntry[]> {
    const filter = readQuery(query);
    return this.#queries.run(async () => {
      const [files, unwritten] = await this.#disk.run(
        async () => [await this.#list(), [...this.#unwritten]] as const,
      );
      return this.#search.run(filter, files, unwritten);
    });
  }

  /** Resolves once all is written, or has failed to be. */
  async close(): Promise<void> {
    this.#timer?.cancel();
    await this.#saver.close();
    if (this.#unwritten.length === 0) return;
    const text = en`${this.#unwritten.length + this.#lost} entries could not be written to ${this.config.directory}, and are lost.`
      .ru`Потеряно записей: ${this.#unwritten.length + this.#lost}. Их не удалось сохранить в ${this.config.directory}.`;
    this.problems.notify(new SubstationError('STORAGE', text));
  }

  #now(): string {
    return hostTime(this.#clock.epoch());
  }

  #add(line: string): void {
    if (this.#unwrittenLength < MAX_UNWRITTEN) this.#hold(line);
    else if (++this.#lost === 1) {
      const text = en`No more entries can wait in memory for ${this.config.directory}, so new ones are lost. Free some space.`
        .ru`В памяти нет места для записей, ожидающих ${this.config.directory}, поэтому новые теряются. Освободите место на диске.`;
      this.problems.notify(new SubstationError('STORAGE', text));
    }
    this.#saver.ask();
  }

  #hold(line: string): void {
    this.#unwritten.push(line);
    this.#unwrittenLength += line.length;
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
    for (const { row } of eventRowsOf(readMessage({ payload }), this.#identify, this.#now()))
      this.#hold(lineOf({ ...row, kind: 'log' }, payload));
    this.#lost = 0;
    this.#saver.ask();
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
