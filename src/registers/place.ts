import type { Table } from '../modbus/tables';

/** `local` holds what the master works out itself, such as pulses. It is never asked of a device. */
export type Space = Table | 'local';

export interface Span {
  readonly space: Space;
  readonly address: number;
  readonly count: number;
}

/** Where a value lives: a run of registers, or some bits of one. */
export interface Slot extends Span {
  readonly shift: number;
  readonly width: number;
}

/** A bare number is a holding register. */
export type Place = number | Slot;

const registerIn =
  (space: Space) =>
  (address: number): Slot => ({ space, address, count: 1, shift: 0, width: 16 });

export const holding = registerIn('holding');
export const input = registerIn('input');
export const coil = registerIn('coil');
export const discrete = registerIn('discrete');
export const local = registerIn('local');

export function slotOf(place: Place): Slot {
  return typeof place === 'number' ? holding(place) : place;
}

export function bits(place: Place, shift: number, width: number): Slot {
  return { ...slotOf(place), shift, width };
}

export const bit = (place: Place, number: number): Slot => bits(place, number, 1);
export const highByte = (place: Place): Slot => bits(place, 8, 8);
export const lowByte = (place: Place): Slot => bits(place, 0, 8);

export function registers(place: Place, count: number): Slot {
  return { ...slotOf(place), count };
}

export function maskOf({ shift, width }: Slot): number {
  return ((1 << width) - 1) << shift;
}
