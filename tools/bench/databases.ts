// It reads /proc, and so needs Linux.
import { readFileSync } from 'node:fs';

/** Of the child processes that serve the history’s databases. */
export function workOf(parent: number): { cpuSeconds: number; written: number; rss: number } {
  const read = (pid: number | string, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const figure = (text: string, name: string): number =>
    Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(text)?.[1]);
  const work = { cpuSeconds: 0, written: 0, rss: 0 };
  for (const pid of read(parent, `task/${parent}/children`).split(' ').filter(Boolean)) {
    const [user = NaN, system = NaN] = read(pid, 'stat').split(' ').slice(13, 15).map(Number);
    work.cpuSeconds += (user + system) / 100;
    // The first counts whole pages of the disk, but nothing on some file systems.
    work.written += Math.max(figure(read(pid, 'io'), 'write_bytes'), figure(read(pid, 'io'), 'wchar'));
    work.rss += 1024 * figure(read(pid, 'status'), 'VmRSS');
  }
  return work;
}
