// The symbols of IEC 60617 and ГОСТ 2.755, as plain shapes that a page or an SVG file can show.
import type { SwitchName } from '../layout';
import type { Position, Supply } from '../state';

export interface Shape {
  readonly tag: 'path' | 'circle' | 'text';
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly words?: string;
}

/** `plain` is for a drawing without a state. */
export type Look = Supply | 'plain';

export const SWITCH_LENGTH = 22;
/** These read on a light and on a dark page. All else has the colour of the text. */
const [AMBER, GREEN] = ['#dd9200', '#2fa35f'];

const CONDUCTORS = {
  plain: { 'stroke-width': 1.6 },
  fed: { 'stroke-width': 3 },
  isolated: { 'stroke-width': 1, opacity: 0.75 },
  earthed: { 'stroke-width': 3, 'stroke-dasharray': '7 3', stroke: GREEN },
  unknown: { 'stroke-width': 2, 'stroke-dasharray': '0.1 4.5', 'stroke-linecap': 'round' },
};

export const stroke = (d: string, more: Shape['attributes'] = {}): Shape => ({
  tag: 'path',
  attributes: { d, fill: 'none', stroke: 'currentColor', 'stroke-width': 1.8, ...more },
});

export const solid = (d: string): Shape => ({ tag: 'path', attributes: { d, fill: 'currentColor' } });

export const words = (x: number, y: number, text: string, more: Shape['attributes'] = {}): Shape => ({
  tag: 'text',
  attributes: { x, y, fill: 'currentColor', 'font-size': 12, ...more },
  words: text,
});

export const junction = (x: number, y: number, r = 2.6): Shape => ({
  tag: 'circle',
  attributes: { cx: x, cy: y, r, fill: 'currentColor' },
});

export const conductor = (d: string, look: Look): Shape =>
  stroke(d, { ...CONDUCTORS[look ?? 'unknown'], 'data-supply': look ?? 'unknown' });

/** Solid if it is fed, hollow if isolated, dashed if earthed and dotted if unknown. */
export function busbar(x: number, y: number, width: number, look: Look): Shape {
  const { attributes } = conductor(`M${x} ${y}h${width}`, look);
  if (look === 'isolated') return conductor(`M${x} ${y - 2.5}h${width}v5h${-width}z`, look);
  const dashes = look === 'earthed' ? '14 5' : look === null ? '0.1 9' : 'none';
  return {
    tag: 'path',
    attributes: { ...attributes, 'stroke-width': look ? 6 : 5, 'stroke-dasharray': dashes },
  };
}

/** With its tip at the point, pointing down. */
export const arrow = (x: number, y: number): Shape => solid(`M${x} ${y}l-5 -10h10z`);

const earth = (x: number, y: number): string => `M${x} ${y}v5m-8 0h16m-13 3.5h10m-7 3.5h4`;

/**
 * Upright, from the point down. Its fixed contact has a cross for a breaker, and a bar for the others.
 * A blade that is between positions stands half open and broken. With faulty contacts it stands both ways.
 * @param look of the conductor that a closed blade is part of
 */
export function switchSymbol(
  name: SwitchName,
  x: number,
  y: number,
  position: Position,
  look: Look = 'plain',
): Shape[] {
  const foot = y + SWITCH_LENGTH;
  const contact = name === 'breaker' ? `M${x - 4.5} ${y - 4.5}l9 9m0 -9l-9 9` : `M${x - 6} ${y}h12`;
  const [closed, open] = [`M${x} ${foot + 0.5}V${y - 0.5}`, `M${x} ${foot}l-12 -19`];
  const blade = { 'stroke-width': 3, 'data-switch': name, 'data-position': position ?? 'unknown' };
  const sign = (text: string, at: number): Shape =>
    words(at, foot - 4, text, { fill: AMBER, 'font-size': 16, 'font-weight': 700, 'text-anchor': 'middle' });
  const blades = {
    closed: [
      stroke(closed, {
        ...blade,
        ...(look === 'earthed' ? { stroke: GREEN } : look !== 'fed' && { 'stroke-width': 1.6 }),
      }),
    ],
    open: [stroke(open, { ...blade, 'stroke-width': 2.2 })],
    moving: [stroke(`M${x} ${foot}l-7 -20`, { ...blade, stroke: AMBER, 'stroke-dasharray': '5 2.5' })],
    faulty: [stroke(closed + open, { ...blade, stroke: AMBER }), sign('!', x + 8)],
    unknown: [stroke(`M${x} ${foot}v-2`, blade), sign('?', x)],
  };
  return [...blades[position ?? 'unknown'], stroke(contact + (name === 'earthing' ? earth(x, foot) : ''))];
}

/** A card on a string, 14 wide and 22 high, from the point down. */
export const tagSymbol = (x: number, y: number): Shape[] => [
  stroke(`M${x} ${y}l7 6v16h-14v-16z`, { fill: AMBER, 'stroke-width': 1, class: 'ss-tag-sign' }),
  stroke(`M${x - 4} ${y + 11}h8m-8 3.5h8m-8 3.5h8M${x} ${y + 4}v2`, { stroke: '#000', 'stroke-width': 1.4 }),
];
