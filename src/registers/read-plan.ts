import { MAX_READ_REGISTERS, TABLES, type Table } from '../modbus/standard-functions';
import { slotsNeededBy, type Field } from './field';
import type { Span } from './place';

/** Another request costs about as much time on the line as this many more registers in a reply. */
const LONGEST_BRIDGE = 16;

export interface Read extends Span {
  readonly space: Table;
}

/** One request, and the requests that replace it if the device refuses the holes in it. */
export interface PlannedRead extends Read {
  readonly withoutHoles: readonly Read[];
}

export type ReadPlan = readonly PlannedRead[];

export interface PlanOptions {
  /** Fields that are read some other time, though these ones use them. */
  except?: readonly Field[];
  /** Registers that no request may touch, even in passing. */
  avoid?: readonly Span[];
}

/** The fewest requests that bring these fields. No field is split between two requests. */
export function planReads(fields: readonly Field[], { except = [], avoid = [] }: PlanOptions = {}): ReadPlan {
  const excepted = new Set(except.flatMap((field) => field.slots));
  const slots = slotsNeededBy(fields).filter((slot) => !excepted.has(slot));
  return TABLES.flatMap((space) => {
    const wanted = slots
      .filter((slot) => slot.space === space)
      .map(({ address, count }) => ({ space, address, count }))
      .sort((a, b) => a.address - b.address);
    const mayBridge = (hole: Span): boolean =>
      hole.count <= LONGEST_BRIDGE && !avoid.some((span) => overlaps(span, hole));
    return group(wanted, mayBridge).map((members) => ({
      ...hull(members),
      withoutHoles: group(members, () => false).map(hull),
    }));
  });
}

export function overlaps(a: Span, b: Span): boolean {
  return a.space === b.space && a.address < endOf(b) && b.address < endOf(a);
}

type Members = [Read, ...Read[]];

const endOf = (span: Span): number => span.address + span.count;

function hull(members: Members): Read {
  const { space, address } = members[0];
  return { space, address, count: Math.max(...members.map(endOf)) - address };
}

function group(sorted: readonly Read[], mayBridge: (hole: Span) => boolean): Members[] {
  const groups: Members[] = [];
  let start = 0;
  let end = 0;
  for (const read of sorted) {
    const hole = { space: read.space, address: end, count: read.address - end };
    const last = groups.at(-1);
    if (last && endOf(read) - start <= MAX_READ_REGISTERS && (hole.count <= 0 || mayBridge(hole))) {
      last.push(read);
      end = Math.max(end, endOf(read));
    } else {
      groups.push([read]);
      [start, end] = [read.address, endOf(read)];
    }
  }
  return groups;
}
