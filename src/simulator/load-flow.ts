// Which way the feeders' loads take to the incomers. It knows no impedances.
import { sectionsAt, type BayLayout } from '../station/layout';

/** Primary amperes, by phase. */
export type Currents = readonly number[];

const NONE: Currents = [0, 0, 0];

/**
 * The current of each bay that carries any. A load goes to the nearest incomers, in equal shares.
 * @param closed the bays whose breaker and disconnector let current pass
 * @param loadOf is asked only about a bay that is fed
 * @param fedElsewhere sections whose supply comes from outside these bays
 */
export function flowsOf<B extends BayLayout>(
  closed: readonly B[],
  loadOf: (bay: B) => Currents,
  fedElsewhere: readonly string[] = [],
): Map<B, Currents> {
  const ofKind = (kind: B['kind']): B[] => closed.filter((bay) => bay.kind === kind);
  const [incomers, couplers] = [ofKind('incomer'), ofKind('coupler')];
  /** The fed sections, nearest first, with the bays through which each is fed. */
  const fed = new Map<string, { distance: number; through: B[] }>();
  const reach = (section: string, distance: number, bay?: B): void => {
    const way = fed.get(section) ?? { distance, through: [] };
    fed.set(section, way);
    if (bay && way.distance === distance) way.through.push(bay);
  };
  for (const section of fedElsewhere) reach(section, 0);
  for (const bay of incomers) reach(bay.section, 0, bay);
  for (const [section, { distance }] of fed)
    for (const bay of couplers.filter((coupler) => sectionsAt(coupler).includes(section)))
      reach(otherSide(bay, section), distance + 1, bay);

  const flows = new Map<B, Currents>();
  const totals = new Map<string, Currents>();
  const carry = (bay: B, currents: Currents, from?: string): void => {
    flows.set(bay, currents);
    if (from === undefined) return;
    totals.set(
      from,
      (totals.get(from) ?? NONE).map((total, phase) => total + (currents[phase] ?? 0)),
    );
  };
  for (const bay of [...ofKind('feeder'), ...ofKind('busbar')])
    if (fed.has(bay.section)) carry(bay, loadOf(bay), bay.section);
  for (const [section, { through }] of [...fed].reverse()) {
    const share = (totals.get(section) ?? NONE).map((total) => total / through.length);
    for (const bay of through)
      carry(bay, share, bay.kind === 'coupler' ? otherSide(bay, section) : undefined);
  }
  return flows;
}

const otherSide = (bay: BayLayout, section: string): string =>
  sectionsAt(bay).find((side) => side !== section) ?? section;
