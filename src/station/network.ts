// Which sections are joined, and to what. A bay is its section, disconnector, breaker, and then its earthing switch.
import { sectionsAt, type BayLayout, type Layout, type SwitchName } from './layout';
import type { Positions } from './state';

export type PositionsOf = (bay: BayLayout) => Positions;

/** How a position that is neither open nor closed is taken: true for closed. */
export interface Guess {
  readonly path: boolean;
  readonly earthing: boolean;
}

/** Sections that closed couplers join. */
export interface Island {
  /** Those whose switches are closed. */
  readonly incomers: BayLayout[];
  /** The bays whose closed earthing switch it reaches. */
  readonly earths: BayLayout[];
  /** Open couplers that are earthed and not racked out. The sheet does not say on which side their earth is. */
  readonly nearEarths: BayLayout[];
}

export const PATH_SWITCHES = ['disconnector', 'breaker'] as const;

export const isSettled = (position: Positions[SwitchName]): boolean =>
  position === 'closed' || position === 'open';

/** The station with every switch either open or closed. */
export class Network {
  readonly #positionsOf: PositionsOf;
  readonly #guess: Guess;
  readonly #islands = new Map<string, Island>();

  constructor(layout: Layout, positionsOf: PositionsOf, guess: Guess) {
    this.#positionsOf = positionsOf;
    this.#guess = guess;
    const joined = layout.filter((bay) => this.isJoined(bay));
    const neighbours = new Map<string, string[]>();
    for (const bay of joined.filter(({ toSection }) => toSection !== undefined))
      for (const section of sectionsAt(bay))
        neighbours.set(section, [...(neighbours.get(section) ?? []), ...sectionsAt(bay)]);
    for (const first of neighbours.keys()) {
      if (this.#islands.has(first)) continue;
      const [island, reached] = [this.islandOf(first), new Set([first])];
      for (const section of reached) {
        this.#islands.set(section, island);
        for (const next of neighbours.get(section) ?? []) reached.add(next);
      }
    }
    for (const bay of joined) {
      const { incomers, earths } = this.islandOf(bay.section);
      if (bay.kind === 'incomer') incomers.push(bay);
      if (this.isClosed(bay, 'earthing')) earths.push(bay);
    }
    for (const bay of layout.filter((one) => this.isRackedIn(one) && !this.isJoined(one)))
      if (this.isClosed(bay, 'earthing'))
        for (const section of sectionsAt(bay)) this.islandOf(section).nearEarths.push(bay);
  }

  islandOf(section: string): Island {
    const island = this.#islands.get(section) ?? { incomers: [], earths: [], nearEarths: [] };
    this.#islands.set(section, island);
    return island;
  }

  /** Whether what lies behind its switches is joined to its section. */
  isJoined(bay: BayLayout): boolean {
    return bay.kind === 'busbar' || PATH_SWITCHES.every((name) => this.isClosed(bay, name));
  }

  /** Whether it is a coupler whose disconnector is watched, and closed. */
  isRackedIn(bay: BayLayout): boolean {
    return (
      bay.kind === 'coupler' && bay.switches.includes('disconnector') && this.isClosed(bay, 'disconnector')
    );
  }

  /** Where a bay has no such switch, its path is unbroken, and nothing earths it. */
  isClosed(bay: BayLayout, name: SwitchName): boolean {
    if (!bay.switches.includes(name)) return name !== 'earthing';
    const position = this.#positionsOf(bay)[name];
    return isSettled(position) ? position === 'closed' : this.#guess[name === 'earthing' ? name : 'path'];
  }
}
