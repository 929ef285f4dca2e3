// What a controlled station keeps from one run to the next.
import type { DeviceEvent } from '../polling/event-detector';
import type { Format } from '../storage/store';
import { arrayOf, integer, optional, shaped, text } from '../support/shape';
import type { NumberedChange } from './change-queue';
import type { ClientGroup } from './clients';
import type { Row } from './row';
import { IMPORTANCE, type Importance } from './table/offer';

export interface OwnEvent {
  readonly payload: DeviceEvent;
  readonly eventId: string;
}

/** A list, because a full queue is written often. */
type SavedChange = readonly [
  number: number,
  address: number,
  point: string,
  type: string,
  value: number,
  time: number,
  isTimeInvalid: boolean,
  importance: Importance,
  isSimulated?: true,
];

interface SavedGroup {
  readonly addresses: readonly string[];
  /** It is owed the changes with greater numbers. */
  readonly acknowledged: number;
}

/** An appended part has only the changes and keys that are new. */
export interface QueueFile {
  /** Files of earlier releases have none. */
  readonly port?: number;
  readonly changes: readonly SavedChange[];
  /** The keys of the last events that it has taken. */
  readonly known: readonly string[];
  readonly groups: readonly SavedGroup[];
  /** The points of its own alarms that are active. */
  readonly alarms: readonly string[];
  /** Its own events that the receivers may not have stored. */
  readonly unconfirmed: readonly OwnEvent[];
}

export const EMPTY_FILE: QueueFile = { changes: [], known: [], groups: [], alarms: [], unconfirmed: [] };

const isChange = (change: unknown): boolean =>
  Array.isArray(change) &&
  change
    .slice(0, 8)
    .map((part) => typeof part)
    .join() === 'number,number,string,string,number,number,boolean,number' &&
  [0, 1, 2, 3].includes(change[4] as number) &&
  Object.values<unknown>(IMPORTANCE).includes(change[7]);

export const QUEUE_FORMAT: Format<QueueFile> = {
  version: 1,
  isValid: shaped<QueueFile>({
    port: optional(integer),
    changes: arrayOf(isChange),
    known: arrayOf(text),
    groups: arrayOf(shaped({ addresses: arrayOf(text), acknowledged: integer })),
    alarms: arrayOf(text),
    unconfirmed: arrayOf(shaped({ payload: shaped({ point: text }), eventId: text })),
  }),
  join: (parts) => ({
    ...(parts.at(-1) ?? EMPTY_FILE),
    changes: parts.flatMap(({ changes }) => changes),
    known: parts.flatMap(({ known }) => known),
  }),
};

export function savedOf({
  number,
  row,
  value,
  time,
  isTimeInvalid,
  importance,
  isSimulated,
}: NumberedChange): SavedChange {
  const { address, point, type } = row.signal;
  const saved = [number, address, point, type, value, time, isTimeInvalid, importance] as const;
  return isSimulated ? [...saved, true] : saved;
}

export const isSimulatedChange = (change: SavedChange): boolean => change[8] === true;

/**
 * The changes that a group is still owed, in order. A change follows its point to another address, since its old
 * one may mean something else now. `strays` counts those whose point has left the table.
 */
export function changesIn(
  file: QueueFile,
  rows: readonly Row[],
): { changes: NumberedChange[]; strays: number } {
  const byPoint = new Map<string, Row[]>();
  for (const row of file.changes.length > 0 ? rows : []) {
    const key = `${row.signal.type} ${row.signal.point}`;
    if (!row.signal.isAmbiguous) byPoint.set(key, [...(byPoint.get(key) ?? []), row]);
  }
  const least = leastAcknowledged(file);
  const owed = file.changes.filter(([number]) => number > least).sort(([a], [b]) => a - b);
  const changes = owed.flatMap((saved) => {
    const [number, address, point, type, value, time, isTimeInvalid, importance, isSimulated] = saved;
    const same = byPoint.get(`${type} ${point}`) ?? [];
    const row = same.find(({ signal }) => signal.address === address) ?? same[0];
    return row ? { number, row, value, time, isTimeInvalid, importance, isSimulated } : [];
  });
  return { changes, strays: owed.length - changes.length };
}

/** A group is known by any of its addresses. One that is not known gets all that any group was owed. */
export function acknowledgedBy({ addresses }: ClientGroup, file: QueueFile): number {
  const isIt = (saved: SavedGroup): boolean => saved.addresses.some((one) => addresses.includes(one));
  const groups = file.groups.filter(isIt);
  return leastAcknowledged(groups.length > 0 ? { ...file, groups } : file);
}

export const lastNumberIn = ({ groups, changes }: QueueFile): number =>
  changes.reduce(
    (last, [number]) => Math.max(last, number),
    Math.max(0, ...groups.map((one) => one.acknowledged)),
  );

const leastAcknowledged = ({ groups }: QueueFile): number =>
  groups.length > 0 ? Math.min(...groups.map(({ acknowledged }) => acknowledged)) : 0;
