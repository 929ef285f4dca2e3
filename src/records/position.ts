import { randomUUID } from 'node:crypto';
import type { Bus } from '../bus/bus';
import type { Device } from '../device/device';
import type { Format } from '../storage/store';
import { isRecord } from '../support/typed-values';
import { ARRANGEMENTS } from './chronology';
import type { ListEntry, History } from './history';

/** How far a list has been delivered. */
export interface Position {
  /** Model, unit and list. */
  readonly list: string;
  readonly line: string;
  readonly serialNumber: number;
  /** The list's history, under the name that it has in files. */
  readonly view: History;
  readonly counter?: number | null;
  /** Seen but not delivered yet, oldest first. */
  readonly due: readonly ListEntry[];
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

const areEntries = (value: unknown): value is ListEntry[] =>
  Array.isArray(value) &&
  value.every(
    (entry) =>
      isRecord(entry) &&
      typeof entry.content === 'string' &&
      /^([0-9a-f]{2})*$/.test(entry.content) &&
      Number.isInteger(entry.twin),
  );

function isHistory(view: unknown): boolean {
  if (!isRecord(view) || !areEntries(view.entries) || !Array.isArray(view.order)) return false;
  const { entries, order, capacity, arrangement, isProven } = view;
  return (
    order.length === entries.length &&
    entries.every((_, index) => order.includes(index)) &&
    Number.isInteger(capacity) &&
    ARRANGEMENTS.some((known) => known === arrangement) &&
    typeof isProven === 'boolean'
  );
}

export const POSITION_FORMAT: Format<Position> = {
  version: 1,
  isValid: (data): data is Position =>
    isRecord(data) &&
    typeof data.list === 'string' &&
    typeof data.line === 'string' &&
    Number.isInteger(data.serialNumber) &&
    isHistory(data.view) &&
    areEntries(data.due),
};
