// What a station consists of, as its sheet says. It is plain JSON, and travels as `msg.device.bays`.

export const BAY_KINDS = ['feeder', 'incomer', 'coupler', 'busbar'] as const;
export type BayKind = (typeof BAY_KINDS)[number];

export const SWITCHES = ['breaker', 'disconnector', 'earthing'] as const;
export type SwitchName = (typeof SWITCHES)[number];

/** As much of a bay as supply, interlocks and the diagram need. */
export interface BayLayout {
  readonly name: string;
  readonly kind: BayKind;
  readonly section: string;
  /** A coupler's other section. */
  readonly toSection?: string;
  /** Those that it has. */
  readonly switches: readonly SwitchName[];
  /** The id of its relay: the topic, or `<topic>@<node id>`. */
  readonly relay?: string;
  /** Point ids. */
  readonly current?: string;
  readonly energy?: string;
}

/** The bays, in the order of the switchroom. */
export type Layout = readonly BayLayout[];

export const sectionsAt = ({ section, toSection }: BayLayout): string[] =>
  toSection === undefined ? [section] : [section, toSection];

/** In the order in which the sheet first names them. */
export const sectionsOf = (layout: Layout): string[] => [...new Set(layout.flatMap(sectionsAt))];
