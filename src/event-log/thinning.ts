// A log that is full gives up what matters least, before it gives up whole files.
import { writeAtomically } from '../storage/disk';
import type { DayFile } from './day-files';
import { busyKeyOf, isRoutineEntry, readLine, type LogEntry } from './entry';
import { linesOf } from './file-lines';

/** A point with more events than this in one file is busy. For an alarm's transitions it takes `BUSY_ALARM`. */
const [BUSY, BUSY_ALARM] = [20, 100];

/** What goes at each stage. `count` is how many entries of its kind the point has in the file. */
const STAGES: readonly ((entry: LogEntry, count: number) => boolean)[] = [
  (entry, count) => isRoutineEntry(entry) && count > BUSY,
  (entry, count) => isRoutineEntry(entry) || (entry.kind === 'event' && count > BUSY),
  (entry, count) => entry.kind === 'alarm' && count > BUSY_ALARM,
  // Many points may share the traffic, so that none of them is busy.
  (entry, count) => busyKeyOf(entry) !== undefined && entry.severity === 'warning' && count > 2,
];

/** Takes entries out of old files. It never takes a fault, a command or a record. */
export class Thinning {
  /** By path, the first stage that would still take something out. */
  readonly #stages = new Map<string, number>();

  /**
   * Thins the oldest file that has entries of the earliest stage, and gives it its new size. Tells whether there
   * may be more to take. Rejects with STORAGE.
   */
  async thinOne(files: readonly DayFile[]): Promise<boolean> {
    const stageOf = ({ path }: DayFile): number => this.#stages.get(path) ?? 0;
    const stage = Math.min(...files.map(stageOf));
    const file = files.find((one) => stageOf(one) === stage);
    if (!file || stage >= STAGES.length) return false;
    const lines = await stagesIn(file).catch(() => []);
    const kept = lines.filter((line) => line.stage > stage);
    if (kept.length < lines.length) {
      const text = kept.map((line) => `${line.text}\n`).join('');
      await writeAtomically(file.path, text);
      file.size = Buffer.byteLength(text);
    }
    this.#stages.set(
      file.path,
      kept.reduce((first, line) => Math.min(first, line.stage), STAGES.length),
    );
    return true;
  }
}

/** Each line, with the stage at which it goes. */
async function stagesIn(file: DayFile): Promise<{ text: string; stage: number }[]> {
  const lines: { text: string; entry?: LogEntry; key?: string }[] = [];
  const counts = new Map<string | undefined, number>();
  for await (const text of linesOf(file)) {
    const entry = readLine(text)?.entry;
    const key = entry && busyKeyOf(entry);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    lines.push({ text, key, entry: entry && { ...entry, detail: null } });
  }
  return lines.map(({ text, entry, key }) => {
    const stage = entry ? STAGES.findIndex((goes) => goes(entry, counts.get(key) ?? 0)) : -1;
    return { text, stage: stage === -1 ? STAGES.length : stage };
  });
}
