export const MEGABYTE = 1e6;

/** One row of the table. */
export interface Result {
  work: string;
  target: string;
  ours: string;
  peer?: string;
  isMet: boolean;
}

export function tableOf(results: readonly Result[]): string {
  const rows = results.map(({ work, target, ours, peer = '', isMet }) => [
    work,
    target,
    ours,
    peer,
    isMet ? target && 'yes' : 'NO',
  ]);
  return [['work', 'target', 'ours', 'peer', 'met'], new Array(5).fill('---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

export const percentile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;
