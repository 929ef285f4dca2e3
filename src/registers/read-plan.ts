import { MAX_READ_REGISTERS, TABLES, type Table } from '../modbus/tables';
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
  /** What it brings, by ascending address. If it has to be split, each of these stays in one request. */
  readonly values: readonly Read[];
}

export type ReadPlan = readonly PlannedRead[];

export interface PlanOptions {
  /** Fields that are read some other time, though these ones use them. */
  except?: readonly Field[];
  /** Registers that no request may touch, even in passing. */
  avoid?: readonly Span[];
  /** The longest request. A longer value still gets one of its own. Default: 125. */
  maxRegisters?: number;
  /** The longest run of other registers that a request may cross. Default: 16. */
  maxGap?: number;
  /** Where a run is too long for one request, it is cut outside these if it can be. */
  together?: readonly Span[];
}

/** The fewest requests that bring these fields. No field is split between two requests. */
export function planReads(fields: readonly Field[], options: PlanOptions = {}): ReadPlan {
  const excepted = new Set(options.except?.flatMap((field) => field.slots));
  const needs = fields.map((field) => slotsNeededBy([field]).filter((slot) => !excepted.has(slot)));
  // Registers side by side that make one value, such as a clock, must be read at one moment.
  const values = TABLES.flatMap((space) =>
    needs.flatMap((slots) => group(sortedIn(space, slots), MAX_READ_REGISTERS, isNoHole).map(hull)),
  );
  return planValues(values, options);
}

const PLANS = new WeakMap<Field, ReadPlan>();

/** For a field that is often read alone. Its plan is made once. */
export function planOf(field: Field): ReadPlan {
  let plan = PLANS.get(field);
  if (!plan) PLANS.set(field, (plan = planReads([field])));
  return plan;
}

/** The fewest requests for plain runs of registers, each of which is read whole. */
export function planValues(values: readonly Read[], options: PlanOptions = {}): ReadPlan {
  const { avoid = [], together = [], maxRegisters = MAX_READ_REGISTERS, maxGap = LONGEST_BRIDGE } = options;
  const mayBridge = (hole: Span): boolean =>
    isNoHole(hole) || (hole.count <= maxGap && !avoid.some((span) => overlaps(span, hole)));
  return TABLES.flatMap((space) => {
    const merged = group(sortedIn(space, values), MAX_READ_REGISTERS, ({ count }) => count < 0).map(hull);
    return group(merged, maxRegisters, mayBridge, together).map((members) => ({
      ...hull(members),
      withoutHoles: group(members, maxRegisters, isNoHole).map(hull),
      values: members,
    }));
  });
}

export function overlaps(a: Span, b: Span): boolean {
  return a.space === b.space && a.address < endOf(b) && b.address < endOf(a);
}

type Members = [Read, ...Read[]];

const endOf = (span: Span): number => span.address + span.count;
const isNoHole = (between: Span): boolean => between.count <= 0;

function sortedIn(space: Table, spans: readonly Span[]): Read[] {
  return spans
    .filter((span) => span.space === space)
    .map(({ address, count }) => ({ space, address, count }))
    .sort((a, b) => a.address - b.address);
}

function hull(members: Members): Read {
  const { space, address } = members[0];
  return { space, address, count: Math.max(...members.map(endOf)) - address };
}

function group(
  sorted: readonly Read[],
  maxCount: number,
  mayJoin: (between: Span) => boolean,
  together: readonly Span[] = [],
): Members[] {
  const mayBegin = (read: Read): boolean =>
    !together.some((span) => span.address < read.address && overlaps(span, read));
  const groups: Members[] = [];
  let start = 0;
  let end = 0;
  for (const read of sorted) {
    const between = { space: read.space, address: end, count: read.address - end };
    const last = groups.at(-1);
    if (last && endOf(read) - start <= maxCount && mayJoin(between)) {
      last.push(read);
      end = Math.max(end, endOf(read));
    } else {
      const fitsWith = (first: Read): boolean => endOf(read) - first.address <= maxCount && mayBegin(first);
      const cut = last && !mayBegin(read) && mayJoin(between) ? last.findLastIndex(fitsWith) : -1;
      const [first, ...others] = [...(last && cut > 0 ? last.splice(cut) : []), read];
      groups.push([first, ...others]);
      [start, end] = [first.address, endOf(read)];
    }
  }
  return groups;
}
