import type { Layout } from '../layout';

/** The sections that an incomer can feed, by itself or through couplers. Of the others, the sheet knows no source. */
export function suppliedSections(layout: Layout): ReadonlySet<string> {
  const reached = new Set(layout.filter(({ kind }) => kind === 'incomer').map(({ section }) => section));
  const couplers = layout.flatMap(({ section, toSection }) => (toSection ? [[section, toSection]] : []));
  for (const section of reached)
    for (const ends of couplers) if (ends.includes(section)) ends.forEach((end) => reached.add(end));
  return reached;
}
