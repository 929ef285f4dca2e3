import { roundTo } from '../support/format';

type Attributes = Readonly<Record<string, string | number>>;

/** Also drops what XML cannot hold at all. */
function escaped(text: string): string {
  return text
    .replace(/[^ -~\u00A0-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, ' ')
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, markup = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? roundTo(value, 1) : escaped(value)}"`,
  );
  return `<${name}${written.join('')}${markup ? `>${markup}</${name}>` : '/>'}`;
}

export function text(x: number, y: number, words: string, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escaped(words));
}

/** The least of 1, 2 or 5 times a power of ten that is not below the value. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const factor = [1, 2, 5].find((candidate) => candidate * power >= value) ?? 10;
  return Number((factor * power).toPrecision(1));
}

/** The multiples of the step within a range. */
export function ticksOf(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) =>
    roundTo((first + index) * step, 6),
  );
}

/** The indexes to draw: of each column's samples, the lowest and the highest, in their order. */
export function extremesOf(samples: ArrayLike<number>, columns: number): number[] {
  const perColumn = Math.ceil(samples.length / columns);
  const indexes: number[] = [];
  for (let from = 0; from < samples.length; from += perColumn) {
    let [lowest, highest] = [from, from];
    for (let at = from + 1; at < Math.min(from + perColumn, samples.length); at++) {
      const value = samples[at] ?? 0;
      if (value < (samples[lowest] ?? 0)) lowest = at;
      if (value > (samples[highest] ?? 0)) highest = at;
    }
    indexes.push(...new Set([Math.min(lowest, highest), Math.max(lowest, highest)]));
  }
  return indexes;
}

/** The stretches of whole pixels in which a signal is on at all, so that no pulse is too short to show. */
export function barsOf(states: Uint8Array, xOf: (sample: number) => number): [from: number, to: number][] {
  const bars: [number, number][] = [];
  for (let on = states.indexOf(1); on !== -1;) {
    const off = states.indexOf(0, on);
    const from = Math.floor(xOf(on));
    const to = Math.max(from + 1, Math.round(xOf(off === -1 ? states.length - 1 : off)));
    const last = bars.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else bars.push([from, to]);
    on = off === -1 ? -1 : states.indexOf(1, off);
  }
  return bars;
}
