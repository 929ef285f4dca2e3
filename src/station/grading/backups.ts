// Which bay backs up which. It follows from the layout alone: grading must hold however the switches stand.
import { sectionsAt, sectionsOf, type BayLayout, type Layout } from '../layout';

export interface Pair {
  readonly bay: BayLayout;
  readonly backup: BayLayout;
}

/** In the order of the layout. */
export function pairsOf(layout: Layout): Pair[] {
  const baysAt = new Map(sectionsOf(layout).map((section) => [section, [] as BayLayout[]]));
  for (const bay of layout) for (const section of sectionsAt(bay)) baysAt.get(section)?.push(bay);
  const at = (section: string, kind: BayLayout['kind']): BayLayout[] =>
    baysAt.get(section)?.filter((bay) => bay.kind === kind) ?? [];

  /** Whether an incomer lies on its other side, by a way that does not pass the section itself. */
  const canFeed = (coupler: BayLayout, section: string): boolean => {
    const reached = new Set(sectionsAt(coupler));
    for (const other of reached) {
      if (other === section) continue;
      if (at(other, 'incomer').length > 0) return true;
      for (const next of at(other, 'coupler').flatMap(sectionsAt)) reached.add(next);
    }
    return false;
  };
  const sources = new Map(
    [...baysAt.keys()].map((section) => [
      section,
      [...at(section, 'incomer'), ...at(section, 'coupler').filter((one) => canFeed(one, section))],
    ]),
  );

  /** Behind a coupler that has no relay, the next relay is on its other side. */
  const sourcesOf = (section: string, passed: Set<string>): BayLayout[] => {
    if (passed.has(section)) return [];
    passed.add(section);
    return (sources.get(section) ?? []).flatMap((source) => [
      source,
      ...(source.relay === undefined ? sectionsAt(source).flatMap((other) => sourcesOf(other, passed)) : []),
    ]);
  };

  const backupsOf = (bay: BayLayout): BayLayout[] => {
    if (bay.kind === 'feeder') return sourcesOf(bay.section, new Set());
    if (bay.kind !== 'coupler' || !hasBreaker(bay)) return [];
    // Of two couplers that can each feed the other, neither can be the slower one.
    return sectionsAt(bay).flatMap((section) =>
      sourcesOf(section, new Set(sectionsAt(bay).filter((other) => other !== section))).filter(
        ({ kind }) => kind === 'incomer' || !sources.get(section)?.includes(bay),
      ),
    );
  };
  return layout.flatMap((bay) =>
    [...new Set(backupsOf(bay))]
      .filter((backup) => backup.kind === 'incomer' || hasBreaker(backup))
      .map((backup) => ({ bay, backup })),
  );
}

const hasBreaker = ({ switches }: BayLayout): boolean => switches.includes('breaker');
