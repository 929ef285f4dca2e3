// What the positions of a station's switches say about closing one bay's breaker.
import type { Obstacle } from '../commands/station-gate';
import { en, listOf, type Label } from '../support/label';
import { sectionsAt, type BayLayout, type Layout, type SwitchName } from './layout';
import { isSettled, Network, PATH_SWITCHES, type Island, type PositionsOf } from './network';
import { SWITCH_WORDS } from './words';

const MOST_NAMED = 3;

export interface BaySwitch<Bay extends BayLayout = BayLayout> {
  readonly bay: Bay;
  readonly name: SwitchName;
}

interface Joins {
  /** Whose earthing switches would be joined to a supply, or is the bay's own. */
  readonly earths: readonly BayLayout[];
  /** Those that would run in parallel. */
  readonly incomers: readonly BayLayout[];
}

/** `earthed`, `unknownPosition` and `parallel`, as far as they apply. */
export function obstaclesTo(bay: BayLayout, layout: Layout, positionsOf: PositionsOf): Obstacle[] {
  const others = layout.filter((other) => other !== bay);
  const [least, most] = [false, true].map(
    (isClosed) => new Network(others, positionsOf, { path: isClosed, earthing: isClosed }),
  ) as [Network, Network];
  // Sections that are surely joined already gain nothing from one more coupler.
  const isRing = bay.toSection !== undefined && least.islandOf(bay.section) === least.islandOf(bay.toSection);
  const [sure, possible] = [joinsIn(least, bay, isRing), joinsIn(most, bay, isRing)];
  const isInDoubt = (key: keyof Joins): boolean => sure[key].length === 0 && possible[key].length > 0;

  const obstacles: Obstacle[] = [];
  if (sure.earths.length > 0) {
    const finding = en`the earthing switch of ${namesOf(sure.earths)} is closed`
      .ru`включён заземлитель: ${namesOf(sure.earths)}`;
    obstacles.push({ interlock: 'earthed', finding, isFirm: true });
  }
  if (isInDoubt('earths') || isInDoubt('incomers')) {
    const unknown = switchesAround(bay, layout, positionsOf)
      .filter(({ bay: other, name }) => !isSettled(positionsOf(other)[name]))
      .map(
        ({ bay: other, name }) =>
          en`${SWITCH_WORDS[name]} of ${other.name}`.ru`${SWITCH_WORDS[name]} ${other.name}`,
      );
    const finding = en`a position is not known: ${few(unknown)}`.ru`неизвестно положение: ${few(unknown)}`;
    obstacles.push({ interlock: 'unknownPosition', finding });
  }
  if (sure.incomers.length > 0) {
    const finding = en`it would join the incomers ${namesOf(sure.incomers)}`
      .ru`вводы оказались бы включены параллельно: ${namesOf(sure.incomers)}`;
    obstacles.push({ interlock: 'parallel', finding });
  }
  return obstacles;
}

function joinsIn(network: Network, bay: BayLayout, isRing: boolean): Joins {
  const own = network.isClosed(bay, 'earthing') ? [bay] : [];
  const far: Island | undefined =
    bay.kind === 'incomer'
      ? { incomers: [bay], earths: [], nearEarths: [] }
      : bay.toSection === undefined
        ? undefined
        : network.islandOf(bay.toSection);
  if (!far || isRing || !network.isClosed(bay, 'disconnector')) return { earths: own, incomers: [] };
  const near = network.islandOf(bay.section);
  const reached = (from: Island, to: Island): BayLayout[] =>
    from.incomers.length > 0 ? [...to.earths, ...to.nearEarths] : [];
  const incomers = [...new Set([...near.incomers, ...far.incomers])];
  return {
    earths: [...new Set([...own, ...reached(near, far), ...reached(far, near)])],
    incomers: near.incomers.length > 0 && far.incomers.length > 0 && incomers.length > 1 ? incomers : [],
  };
}

/**
 * The switches that may decide a close, outwards from the bay.
 * @param isRead what lies beyond a switch is left out until that has been read, since it may be open
 */
export function switchesAround<Bay extends BayLayout>(
  bay: Bay,
  layout: readonly Bay[],
  positionsOf: (bay: Bay) => ReturnType<PositionsOf>,
  isRead: (one: BaySwitch<Bay>) => boolean = () => true,
): BaySwitch<Bay>[] {
  const found: BaySwitch<Bay>[] = [];
  const mayBeClosed = (owner: Bay, names: readonly SwitchName[]): boolean => {
    const own = names.filter((name) => owner.switches.includes(name)).map((name) => ({ bay: owner, name }));
    found.push(...own);
    return own.every((one) => isRead(one) && positionsOf(owner)[one.name] !== 'open');
  };
  mayBeClosed(bay, ['earthing']);
  if (bay.kind === 'feeder' || bay.kind === 'busbar' || !mayBeClosed(bay, ['disconnector'])) return found;

  const [sections, seen] = [new Set(sectionsAt(bay)), new Set([bay])];
  for (const section of sections) {
    for (const other of layout) {
      if (seen.has(other) || (other.section !== section && other.toSection !== section)) continue;
      seen.add(other);
      if (other.kind === 'busbar') {
        mayBeClosed(other, ['earthing']);
      } else if (other.kind === 'feeder') {
        // A feeder matters only for its earthing switch, and that is mostly open.
        if (other.switches.includes('earthing') && mayBeClosed(other, ['earthing']))
          mayBeClosed(other, PATH_SWITCHES);
      } else {
        const [isInPlace, isClosed] = PATH_SWITCHES.map((name) => mayBeClosed(other, [name]));
        if (isInPlace) mayBeClosed(other, ['earthing']);
        if (isInPlace && isClosed) for (const next of sectionsAt(other)) sections.add(next);
      }
    }
  }
  return found;
}

const namesOf = (bays: readonly BayLayout[]): Label => few(bays.map(({ name }) => name));

const few = (parts: readonly (Label | string)[]): Label =>
  listOf(parts.length > MOST_NAMED ? [...parts.slice(0, MOST_NAMED), '…'] : parts);
