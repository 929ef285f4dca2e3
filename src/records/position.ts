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
