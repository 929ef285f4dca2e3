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
const SHORTEST_MONTH = 28;
/** Zones change their offset only on a quarter of an hour. */
const OFFSET_PERIOD = 15 * MINUTE;
const MAX_REMEMBERED_OFFSETS = 1024;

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

  /** Whether the clocks are ahead of their other offset in that year. */
  isSummerAt(epoch: number): boolean {
    const year = new Date(epoch).getUTCFullYear();
    return this.#offsetAt(epoch) > Math.min(...[0, 6].map((month) => this.#offsetAt(Date.UTC(year, month))));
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
    if (before === after) return formatIso(digits, before);
    const fits = (offset: number): boolean => this.#offsetAt(digits - offset) === offset;
    const distance = (offset: number): number => Math.abs(digits - offset - near);
    const isAfter = fits(after) && (!fits(before) || distance(after) < distance(before));
    return formatIso(digits, isAfter ? after : before);
  }

  /** No zone changes twice in a day, so a long trend asks the platform only once for each day. */
  #offsetAt(epoch: number): number {
    const day = Math.floor(epoch / DAY) * DAY;
    const offset = this.#askedOffsetAt(day);
    return offset === this.#askedOffsetAt(day + DAY) ? offset : this.#askedOffsetAt(epoch);
  }

  #askedOffsetAt(epoch: number): number {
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

let ownZone: TimeZone | undefined;

export const hostZone = (): TimeZone => (ownZone ??= new TimeZone());

/** An instant in the host's zone, for what belongs to no bus. */
export const hostTime = (epoch: number): string => hostZone().format(epoch);

/** An instant as ISO 8601 with this offset, such as `+05:00` or `Z`. */
export function timeAtOffset(epoch: number, offset: string): string {
  const shift = Date.parse(`1970-01-01T00:00${offset}`);
  return new Date(epoch - shift).toISOString().replace('Z', shift === 0 ? '+00:00' : offset);
}

/** A wall time counted in milliseconds as if it were UTC, or null if it is impossible. */
export function digitsOf(wall: WallTime): number | null {
  const { year, month, day, hour, minute, second, millisecond } = wall;
  if (hour > 23 || minute > 59 || second > 59 || millisecond > 999) return null;
  // `Date.UTC` takes a year below 100 for one after 1900, and carries a day too many into the next month.
  if (year < 100 || month < 1 || month > 12 || day < 1) return null;
  const digits = Date.UTC(year, month - 1, day, hour, minute, second, millisecond);
  return day <= SHORTEST_MONTH || digits < Date.UTC(year, month) ? digits : null;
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

const twoDigits = (value: number): string => String(Math.floor(value)).padStart(2, '0');

function formatIso(digits: number, offset: number): string {
  const ahead = Math.abs(offset) / MINUTE;
  const zone = `${offset < 0 ? '-' : '+'}${twoDigits(ahead / 60)}:${twoDigits(ahead % 60)}`;
  return [new Date(digits).toISOString().slice(0, -1), zone].join('');
}
