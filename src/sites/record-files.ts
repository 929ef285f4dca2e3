import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../storage/disk';
import { Lanes, type Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { parseJson } from '../support/typed-values';
import type { Ledger } from './ledger';
import { isSiteRecord, type Item, type SiteRecord } from './protocol';

/** Files that are open at once. More would only wait for Node's four threads, and could use up the descriptors. */
const LANES = 8;
/** The most records that wait in memory for a disk that fails. */
const MAX_UNWRITTEN = 50_000;

export interface Filed extends Item<SiteRecord> {
  site: string;
  filename: string;
}

const safeName = (text: string): string => text.replace(/[.:*?"<>|/\\\p{Cc}]/gu, '_');

/**
 * A centre's records: `<directory>/<site>/<id>.json`, each written once. The ledger lists a record as due before its
 * file is written, so a crash cannot leave a file that nobody has heard of.
 */
export class RecordFiles {
  /** A record that was not there is on the disk now. */
  readonly added = new Notifier<Filed>();
  /** A STORAGE error, once for each spell of trouble. */
  readonly problems = new Notifier<unknown>();
  readonly #directory: string;
  readonly #ledger: Ledger;
  /** By site, the records that wait for their turn. */
  readonly #arrived = new Map<string, Filed[]>();
  readonly #unwritten = new Map<string, Filed>();
  readonly #lanes = new Lanes(LANES);
  readonly #laneOf = new Map<string, Mutex>();
  #isRetrying = false;

  constructor(directory: string, ledger: Ledger) {
    this.#directory = directory;
    this.#ledger = ledger;
  }

  get isFailing(): boolean {
    return this.#unwritten.size > 0;
  }

  /** Tells again of the records that were due when the last run ended. A site still has those without a file. */
  resume(): void {
    for (const { site, due } of this.#ledger.accounts.values()) {
      for (const { id, topic, device } of due.values()) {
        void this.#inTurn(site, async () => {
          const filename = this.#pathOf(site, id);
          const payload = await readRecord(filename);
          if (payload) this.added.notify({ topic, device, payload, site, filename });
          else this.#ledger.clearDue(site, id);
        });
      }
    }
  }

  keep(site: string, item: Item<SiteRecord>): void {
    const arrived = this.#arrived.get(site) ?? [];
    this.#arrived.set(site, arrived);
    if (arrived.push({ ...item, site, filename: this.#pathOf(site, item.payload.id) }) === 1)
      void this.#inTurn(site, () => this.#writeNew(site, arrived.splice(0)));
  }

  /** Once all that came before is dealt with. What waits in memory for the disk is in neither list. */
  sort(
    site: string,
    ids: readonly string[],
    limit: number,
  ): Promise<{ stored: string[]; lacking: string[] }> {
    return this.#inTurn(site, async () => {
      const [stored, lacking] = [[] as string[], [] as string[]];
      for (const id of ids) {
        const path = this.#pathOf(site, id);
        if (this.#unwritten.has(path)) continue;
        if (await readRecord(path)) stored.push(id);
        else if (lacking.length < limit && this.#unwritten.size < MAX_UNWRITTEN) lacking.push(id);
        else break;
      }
      return { stored, lacking };
    });
  }

  /** Writes what the disk has refused, up to the first that it refuses again. */
  async retry(): Promise<void> {
    if (this.#isRetrying) return;
    this.#isRetrying = true;
    for (const record of [...this.#unwritten.values()]) {
      if (!(await this.#inTurn(record.site, () => this.#write(record)))) break;
    }
    this.#isRetrying = false;
  }

  async close(): Promise<void> {
    await this.retry();
    await this.#lanes.drained();
  }

  async #writeNew(site: string, arrived: readonly Filed[]): Promise<void> {
    const records = new Map<string, Filed>();
    for (const record of arrived) {
      const { filename } = record;
      if (!records.has(filename) && !this.#unwritten.has(filename) && !(await readRecord(filename)))
        records.set(filename, record);
    }
    const due = [...records.values()].map(({ topic, device, payload }) => ({
      id: payload.id,
      topic,
      device,
    }));
    if (due.length > 0) await this.#ledger.markDue(site, due);
    for (const record of records.values()) await this.#write(record);
  }

  async #write(record: Filed): Promise<boolean> {
    const { filename, payload } = record;
    try {
      await writeAtomically(filename, JSON.stringify(payload));
    } catch (error) {
      if (!this.isFailing) this.problems.notify(error);
      // To the back, so that one bad file holds up no other.
      this.#unwritten.delete(filename);
      if (this.#unwritten.size < MAX_UNWRITTEN) this.#unwritten.set(filename, record);
      return false;
    }
    this.#unwritten.delete(filename);
    this.added.notify(record);
    return true;
  }

  /** A site's files are worked on one at a time, in the order asked. */
  #inTurn<T>(site: string, task: () => Promise<T>): Promise<T> {
    const folder = safeName(site);
    const lane = this.#laneOf.get(folder) ?? this.#lanes.next();
    this.#laneOf.set(folder, lane);
    return lane.run(task);
  }

  #pathOf(site: string, id: string): string {
    return join(this.#directory, safeName(site), `${safeName(id)}.json`);
  }
}

/** Undefined unless the file is there and whole. */
async function readRecord(path: string): Promise<SiteRecord | undefined> {
  const record = parseJson(await readFile(path, 'utf8').catch(() => ''));
  return isSiteRecord(record) ? record : undefined;
}
