import { IANAZone, SystemZone, type Zone } from 'luxon';
import { checkedZoneName } from './zone-name';

/** What a clock on the wall shows: no zone. */
export interface WallTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
}

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
/** Zones change their offset only on a quarter of an hour. */
const OFFSET_PERIOD = 15 * MINUTE;
const MAX_REMEMBERED_OFFSETS = 512;

/** Converts between instants and the wall clocks of one zone. */
export class TimeZone {
  readonly name: string;
  readonly #zone: Zone;
  // Asking the platform for an offset costs more than all the rest of a poll.
  readonly #offsets = new Map<number, number>();

  /** @param name an IANA zone. Default: the host's. */
  constructor(name?: string) {
    checkedZoneName(name);
    this.#zone = name === undefined ? SystemZone.instance : IANAZone.create(name);
    // Without ICU the host's zone still has its offsets, but no name.
    this.name = typeof Intl === 'undefined' ? 'local' : this.#zone.name;
  }

  /** An instant as ISO 8601 with milliseconds and this zone's offset. */
  format(epoch: number): string {
    const offset = this.#offsetAt(epoch);
    return formatIso(epoch + offset, offset);
  }

  wallTimeAt(epoch: number): WallTime {
    return wallTimeOf(epoch + this.#offsetAt(epoch));
  }

  /**
   * A wall time as ISO 8601, or null if the date does not exist. When summer time ends, one hour occurs
   * twice: the occurrence nearest to `near` is used, by default the first. A time in the hour that is skipped
   * in spring keeps its digits, with the winter offset.
   */
  formatWallTime(wall: WallTime, near = -Infinity): string | null {
    const digits = digitsOf(wall);
    if (digits === null) return null;
    const before = this.#offsetAt(digits - DAY);
    const after = this.#offsetAt(digits + DAY);
    const fits = (offset: number): boolean => this.#offsetAt(digits - offset) === offset;
    const distance = (offset: number): number => Math.abs(digits - offset - near);
    const isAfter = before !== after && fits(after) && (!fits(before) || distance(after) < distance(before));
    return formatIso(digits, isAfter ? after : before);
  }

  #offsetAt(epoch: number): number {
    const period = Math.floor(epoch / OFFSET_PERIOD);
    let offset = this.#offsets.get(period);
    if (offset === undefined) {
      if (this.#offsets.size >= MAX_REMEMBERED_OFFSETS) this.#offsets.clear();
      offset = Math.round(this.#zone.offset(period * OFFSET_PERIOD)) * MINUTE;
      this.#offsets.set(period, offset);
    }
    return offset;
  }
}

/** A wall time counted in milliseconds as if it were UTC, or null if it is impossible. */
export function digitsOf(wall: WallTime): number | null {
  const { year, month, day, hour, minute, second, millisecond } = wall;
  if (hour > 23 || minute > 59 || second > 59 || millisecond > 999) return null;
  // `Date.UTC` takes a year below 100 for one after 1900, and carries a day too many into the next month.
  if (year < 100 || month < 1 || month > 12 || day < 1) return null;
  const digits = Date.UTC(year, month - 1, day, hour, minute, second, millisecond);
  return digits < Date.UTC(year, month) ? digits : null;
}

/** The inverse of `digitsOf`. */
export function wallTimeOf(digits: number): WallTime {
  const date = new Date(digits);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    millisecond: date.getUTCMilliseconds(),
  };
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));
const two = (value: number): string => TWO_DIGITS[Math.floor(value)] ?? '';
let lastDay = { start: NaN, text: '' };

/** Every state has two times, nearly always of one day, so only the time of day is written anew. */
function formatIso(digits: number, offset: number): string {
  const start = Math.floor(digits / DAY) * DAY;
  if (start !== lastDay.start) lastDay = { start, text: new Date(start).toISOString().slice(0, -13) };
  const sinceMidnight = Math.floor(digits - start);
  const clock = (span: number): string => `${two(span / MINUTE / 60)}:${two((span / MINUTE) % 60)}`;
  const seconds = `${two((sinceMidnight / 1000) % 60)}.${String(sinceMidnight % 1000).padStart(3, '0')}`;
  return `${lastDay.text}${clock(sinceMidnight)}:${seconds}${offset < 0 ? '-' : '+'}${clock(Math.abs(offset))}`;
}
