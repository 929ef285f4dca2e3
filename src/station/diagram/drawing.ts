// A plan as shapes. Without a state, switches are drawn open, as on paper.
import type { Language } from '../../support/label';
import type { SwitchName } from '../layout';
import type { BayState, Position, Supply } from '../state';
import { LINK_DEPTH, type Busbar, type Link, type Place, type Plan } from './plan';
import {
  arrow,
  busbar,
  conductor,
  junction,
  solid,
  SWITCH_LENGTH,
  switchSymbol,
  tagSymbol,
  words,
  type Look,
  type Shape,
} from './symbols';
import { sectionTitle, shortened, supplyWord } from './words';

/** Distances from the busbar. */
const [DISCONNECTOR, BREAKER, TAP, END] = [11, 46, 74, 102];
/** From a bay's conductor to its earthing switch. */
const ASIDE = 25;

export type SupplyOf = (section: string) => Supply;

/** A bay's state, with the supply of the section that it stands on. */
export interface LiveBay extends BayState {
  readonly sectionSupply: Supply;
}

/** The busbars with their names, and the couplers' links. */
export function frameShapes(plan: Plan, language: Language, supplyOf?: SupplyOf): Shape[] {
  const lookOf = (section = ''): Look => (supplyOf ? supplyOf(section) : 'plain');
  return [
    ...plan.busbars.flatMap((bar) => busbarShapes(bar, lookOf(bar.section), language)),
    ...plan.links.flatMap((link) => linkShapes(link, lookOf(link.bay.toSection))),
  ];
}

function busbarShapes(
  { section, x, y, width, goesOn, title }: Busbar,
  look: Look,
  language: Language,
): Shape[] {
  const name = shortened(sectionTitle(section)[language], title.width);
  const supply = look === 'plain' ? [] : [supplyWord(look)[language]];
  const marks = { class: 'ss-section', 'data-section': section };
  return [
    busbar(x, y, width, look),
    ...(goesOn.left ? [solid(`M${x - 1} ${y - 6}v12l-8 -6z`)] : []),
    ...(goesOn.right ? [solid(`M${x + width + 1} ${y - 6}v12l8 -6z`)] : []),
    words(title.x, y - 9 - 13 * supply.length, name, { 'font-weight': 700 }),
    ...supply.map((word) => words(title.x, y - 9, word, { ...marks, 'font-size': 11 })),
  ];
}

/** A cut link names the coupler that it comes from. */
function linkShapes({ bay, points, isCut }: Link, look: Look): Shape[] {
  const [[x, y] = [0, 0], end = [0, 0]] = [points[0], points.at(-1)];
  const shapes = [conductor(`M${points.join('L')}`, look), junction(...end, 4.5)];
  if (!isCut) return shapes;
  const turned = { transform: `rotate(-90 ${x + 4} ${y + 12})`, 'text-anchor': 'end', 'font-size': 11 };
  return [...shapes, arrow(x, y + 8), words(x + 4, y + 12, shortened(bay.name, 94), turned)];
}

/** Between disconnector and breaker, which the state does not tell. */
function supplyBetween({ disconnector, breaker, supply, sectionSupply }: LiveBay): Supply {
  if (disconnector === 'closed') return sectionSupply;
  if (breaker === 'closed') return supply;
  return disconnector === 'open' && breaker === 'open' ? 'isolated' : null;
}

/** In the plan's coordinates. From the busbar: disconnector, breaker, and the cable with its earthing switch. */
export function bayShapes(place: Place, language: Language, live?: LiveBay): Shape[] {
  const { bay, axis: x } = place;
  const isAbove = bay.kind === 'incomer';
  const yOf = (distance: number): number =>
    isAbove ? place.y + place.height - distance : place.y + distance;
  const positionOf = (name: SwitchName): Position => (live ? live[name] : 'open');
  const inLine = (['disconnector', 'breaker'] as const).filter((name) => bay.switches.includes(name));
  const isCubicle = bay.kind === 'busbar';

  const shapes = [junction(x, yOf(0), 4.5)];
  let [reached, look]: [number, Look] = [0, live ? live.sectionSupply : 'plain'];
  const runTo = (distance: number): unknown =>
    shapes.push(conductor(`M${x} ${yOf(reached)}V${yOf(distance)}`, look));
  const earthingAt = (y: number): unknown =>
    shapes.push(
      conductor(`M${x} ${y}h${ASIDE}v6`, look),
      junction(x, y),
      ...switchSymbol('earthing', x + ASIDE, y + 6, positionOf('earthing')),
    );
  const hasEarthing = bay.switches.includes('earthing');
  if (live?.tag) shapes.push(...tagSymbol(x - 27, yOf(BREAKER + SWITCH_LENGTH / 2) - 11));

  if (isCubicle && inLine.length === 0) {
    runTo(BREAKER);
    return [
      ...shapes,
      ...(hasEarthing ? switchSymbol('earthing', x, yOf(BREAKER), positionOf('earthing')) : []),
    ];
  }
  // A cubicle's earthing switch is on the section, so its other switches move down to make room.
  const shift = isCubicle && hasEarthing ? 14 : 0;
  if (shift) earthingAt(yOf(shift));
  for (const name of inLine) {
    const from = shift + (name === 'breaker' ? BREAKER : DISCONNECTOR);
    runTo(from);
    reached = from + SWITCH_LENGTH;
    shapes.push(...switchSymbol(name, x, Math.min(yOf(from), yOf(reached)), positionOf(name)));
    if (!live) continue;
    if (isCubicle) look = live[name] === 'closed' ? look : live[name] === 'open' ? 'isolated' : null;
    else look = name === inLine.at(-1) ? live.supply : supplyBetween(live);
  }
  if (hasEarthing && !isCubicle) earthingAt(yOf(isAbove ? TAP + 8 : TAP));

  if (isAbove) {
    runTo(place.height - 12);
    return [...shapes, arrow(x, yOf(place.height - 14))];
  }
  const isLinked = bay.toSection !== undefined && !place.isCut;
  runTo(isLinked ? LINK_DEPTH : END - 8);
  if (!isLinked && !isCubicle) shapes.push(arrow(x, yOf(END)));
  if (place.isCut) {
    const other = shortened(sectionTitle(bay.toSection ?? '')[language], place.width);
    shapes.push(words(x, yOf(END + 21), other, { 'font-size': 11, 'text-anchor': 'middle' }));
  }
  return shapes;
}
