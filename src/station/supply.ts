import { sectionsAt, sectionsOf, type BayLayout, type Layout } from './layout';
import { Network, type Guess, type PositionsOf } from './network';
import type { Supply } from './state';

export interface Supplies {
  readonly sections: Map<string, Supply>;
  readonly bays: Map<string, Supply>;
}

/** The extremes. Where all four give one answer, so does every other mix of the unknown positions. */
const GUESSES: readonly Guess[] = [false, true].flatMap((path) =>
  [false, true].map((earthing) => ({ path, earthing })),
);

/** What is both fed and earthed counts as fed, since nobody may take it for safe. */
export function supplyOf(layout: Layout, positionsOf: PositionsOf): Supplies {
  const networks = GUESSES.map((guess) => new Network(layout, positionsOf, guess));
  const agreed = (supplyIn: (network: Network) => Supply): Supply => {
    const [first = null, ...others] = networks.map(supplyIn);
    return others.every((other) => other === first) ? first : null;
  };
  return {
    sections: new Map(sectionsOf(layout).map((name) => [name, agreed((one) => ofSection(one, name))])),
    bays: new Map(layout.map((bay) => [bay.name, agreed((one) => ofBay(one, bay))])),
  };
}

function ofSection(network: Network, section: string): Supply {
  const { incomers, earths } = network.islandOf(section);
  return incomers.length > 0 ? 'fed' : earths.length > 0 ? 'earthed' : 'isolated';
}

function ofBay(network: Network, bay: BayLayout): Supply {
  if (network.isJoined(bay)) return ofSection(network, bay.section);
  const isEarthed = network.isClosed(bay, 'earthing');
  // An open coupler has a section at each of its terminals. One that is earthed is taken to be racked out, unless it shows otherwise.
  const isInPlace = bay.switches.includes('disconnector') ? network.isRackedIn(bay) : !isEarthed;
  if (
    bay.kind === 'coupler' &&
    isInPlace &&
    sectionsAt(bay).some((section) => ofSection(network, section) === 'fed')
  )
    return 'fed';
  return isEarthed ? 'earthed' : bay.kind === 'incomer' ? 'fed' : 'isolated';
}
