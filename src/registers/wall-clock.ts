import { label } from '../support/label';
import type { WallTime } from '../support/time-zone';
import type { WritableField } from './field';
import { misfitError, type RegisterImage } from './image';
import type { Slot } from './place';

export type ClockSlots = Readonly<Record<Exclude<keyof WallTime, 'millisecond'>, Slot>> & {
  /** Tens of milliseconds. */
  readonly centisecond?: Slot;
};

export interface ClockField extends WritableField<string> {
  wallTime(image: RegisterImage): WallTime | null;
  setWallTime(wall: WallTime, image: RegisterImage): void;
}

const CENTURY = 2000;
const PARTS = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;

const isInCentury = ({ year }: WallTime): boolean => year >= CENTURY && year < CENTURY + 100;

/** A date and time on the device's wall clock, as ISO 8601 in the bus's zone. */
export function wallClock(slots: ClockSlots, { yearDigits = 2 }: { yearDigits?: 2 | 4 } = {}): ClockField {
  const yearBase = yearDigits === 2 ? CENTURY : 0;

  function wallTime(image: RegisterImage): WallTime | null {
    const wall = {
      year: (image.get(slots.year) ?? NaN) + yearBase,
      month: image.get(slots.month) ?? NaN,
      day: image.get(slots.day) ?? NaN,
      hour: image.get(slots.hour) ?? NaN,
      minute: image.get(slots.minute) ?? NaN,
      second: image.get(slots.second) ?? NaN,
      millisecond: slots.centisecond ? 10 * (image.get(slots.centisecond) ?? NaN) : 0,
    };
    // An unknown part is NaN, and so is any sum with it. An unknown year fails `isInCentury`.
    if (Number.isNaN(wall.month + wall.day + wall.hour + wall.minute + wall.second + wall.millisecond))
      return null;
    return isInCentury(wall) ? wall : null;
  }

  function setWallTime(wall: WallTime, image: RegisterImage): void {
    if (!isInCentury(wall))
      throw misfitError(
        wall.year,
        label('a clock that counts the years 2000 to 2099', 'часы, которые считают годы с 2000 по 2099'),
      );
    for (const part of PARTS) image.set(slots[part], wall[part] - (part === 'year' ? yearBase : 0));
    if (slots.centisecond) image.set(slots.centisecond, Math.floor(wall.millisecond / 10));
  }

  return {
    shape: { kind: 'time' },
    slots: Object.values(slots),
    uses: [],
    wallTime,
    setWallTime,
    decode(image) {
      const wall = wallTime(image);
      return wall && image.timezone.formatWallTime(wall, image.readAt);
    },
    encode: (time, image) => setWallTime(image.timezone.wallTimeAt(Date.parse(time)), image),
  };
}
