// A chart's times, as the substation's clocks showed them. The browser may be in another zone.
import { DAY, HOUR, MINUTE, SECOND, startOf } from '../../../src/history/trends/bucket';
import type { Period } from '../../../src/history/types';
import type { Offset } from '../../screen/trend-protocol';
import { language, say, timeText } from '../common/texts';

const MONTH = 30 * DAY;
const TICK_DISTANCES = [
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12, 24, 48, 168].map((count) => count * HOUR),
  ...[1, 2, 3, 6, 12].map((count) => count * MONTH),
];

function offsetAt(offsets: readonly Offset[], time: number): number {
  return (offsets.filter(([from]) => from <= time).at(-1) ?? offsets[0])?.[1] ?? 0;
}

export const wallText = (offsets: readonly Offset[], time: number, length = 19): string =>
  timeText(new Date(time + offsetAt(offsets, time)).toISOString(), length);

/** Tells apart the two hours that have the same times when summer time ends. */
export function zoneText(offsets: readonly Offset[], time: number): string {
  const offset = offsetAt(offsets, time);
  return `UTC${offset < 0 ? '−' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

export function periodText(offsets: readonly Offset[], { from, to }: Period, hasSeconds: boolean): string {
  const [start = '', end = ''] = [from, to].map((time) => wallText(offsets, time, hasSeconds ? 19 : 16));
  const [zone, lastZone] = [zoneText(offsets, from), zoneText(offsets, to)];
  const shortEnd = end.startsWith(start.slice(0, 10)) ? end.slice(11) : end;
  return `${start}${zone === lastZone ? '' : ` ${zone}`} – ${shortEnd} ${lastZone}`;
}

export function stepText(step: number): string {
  if (step < MINUTE) return `${step / SECOND} ${say('s', 'с')}`;
  return step < HOUR ? `${step / MINUTE} ${say('min', 'мин')}` : `${step / HOUR} ${say('h', 'ч')}`;
}

/** Round times for an axis, at most about so many. */
export function ticksIn(offsets: readonly Offset[], { from, to }: Period, most: number): Map<number, string> {
  const distance = TICK_DISTANCES.find((one) => (to - from) / one <= most) ?? 24 * MONTH;
  const stride = Math.min(distance, DAY);
  const ticks = new Map<number, string>();
  offsets.forEach(([since, offset], index) => {
    const start = index === 0 ? from : Math.max(from, since);
    const end = Math.min(to + 1, offsets[index + 1]?.[0] ?? Infinity);
    for (let wall = startOf(start + offset - 1, stride) + stride; wall < end + offset; wall += stride)
      if (isRound(new Date(wall), distance)) ticks.set(wall - offset, tickText(new Date(wall), distance));
  });
  return ticks;
}

function isRound(wall: Date, distance: number): boolean {
  if (distance === 7 * DAY) return wall.getUTCDay() === 1;
  if (distance < MONTH) return wall.getTime() % distance === 0;
  return (
    wall.getUTCDate() === 1 && (12 * wall.getUTCFullYear() + wall.getUTCMonth()) % (distance / MONTH) === 0
  );
}

function tickText(wall: Date, distance: number): string {
  if (wall.getTime() % DAY !== 0) return wall.toISOString().slice(11, distance < MINUTE ? 19 : 16);
  if (distance >= MONTH && wall.getUTCMonth() === 0) return String(wall.getUTCFullYear());
  const day = distance < MONTH ? 'numeric' : undefined;
  return wall.toLocaleDateString(language.value, { timeZone: 'UTC', month: 'short', day });
}
