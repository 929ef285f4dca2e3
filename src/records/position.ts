import { randomUUID } from 'node:crypto';
import type { Bus } from '../bus/bus';
import type { Device } from '../device/device';
import type { Format } from '../storage/store';
import { anything, arrayOf, flag, integer, oneOf, optional, shaped, text } from '../support/shape';
import { ARRANGEMENTS } from './chronology';
import type { ListEntry, Listing, Loss } from './listing';

/** How far a list has been delivered. */
export interface Position {
  /** Model, unit and list. */
  readonly list: string;
  readonly line: string;
  readonly serialNumber: number;
  /** The listing, under the name that it has in files. */
  readonly view: Listing;
  readonly counter?: number | null;
  /** Seen, but not known to be stored by the receivers. Oldest first. */
  readonly due: readonly ListEntry[];
  /** A gap that is still to be told of. */
  readonly loss?: Loss;
}

const SIMULATED_LINES = new WeakMap<Bus, string>();

/** Each simulated bus has new devices on it, so a position from an earlier one does not hold. */
export function placeOf({
  device: { bus, model, unit },
  name,
}: {
  device: Device;
  name: string;
}): Pick<Position, 'list' | 'line'> {
  if (bus.isSimulated && !SIMULATED_LINES.has(bus)) SIMULATED_LINES.set(bus, `simulator ${randomUUID()}`);
  return { list: `${model.id}/${unit}/${name}`, line: SIMULATED_LINES.get(bus) ?? bus.linkName };
}

export const isRealLine = (line: string): boolean => !line.startsWith('simulator ');

/**
 * The position from which a device goes on. A new port or gateway is not a new device, so on another line the serial
 * number decides.
 * @param stored newest first
 * @returns `unknown` if one of them may be this device's, and nothing tells
 */
export function positionFor(
  place: Pick<Position, 'list' | 'line'>,
  serialNumber: number,
  stored: readonly Position[],
): Position | 'unknown' | undefined {
  const alike = stored.filter(({ list }) => list === place.list);
  const own = alike.find(({ line }) => line === place.line);
  if (own || !isRealLine(place.line)) return own;
  const same = alike.filter((other) => serialNumber !== 0 && other.serialNumber === serialNumber);
  // Two relays can have one serial number.
  if (same[0]) return same.every(({ line }) => line === same[0]?.line) ? same[0] : 'unknown';
  const mayBeIt = (other: Position): boolean =>
    isRealLine(other.line) && [serialNumber, other.serialNumber].includes(0);
  return alike.some(mayBeIt) ? 'unknown' : undefined;
}

const isHex = (value: unknown): boolean => typeof value === 'string' && /^([0-9a-f]{2})*$/.test(value);
const entries = arrayOf(shaped({ content: isHex, twin: integer }));
const listing = shaped<Listing>({
  entries,
  order: arrayOf(integer),
  capacity: integer,
  arrangement: oneOf(ARRANGEMENTS),
  isProven: flag,
});
const view = (value: unknown): boolean =>
  listing(value) &&
  value.order.length === value.entries.length &&
  value.entries.every((_, index) => value.order.includes(index));

export const POSITION_FORMAT: Format<Position> = {
  version: 1,
  isValid: shaped<Position>({
    list: text,
    line: text,
    serialNumber: integer,
    view,
    counter: anything,
    due: entries,
    loss: optional(oneOf(['overwritten', 'cleared', 'missing'])),
  }),
};
