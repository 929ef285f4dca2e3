// What a model's `recognise` and `oddity` are made of.
import { DeviceException, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../modbus/exceptions';
import type { RegisterImage } from '../registers/image';
import type { ReadPlan } from '../registers/read-plan';
import { label } from '../support/label';
import { digitsOf, type WallTime } from '../support/time-zone';
import type { Recognition } from './model';
import type { UnitAccess } from './unit-access';

export const UNKNOWN_KIND: Recognition = {
  is: 'no',
  found: label('some other kind of device', 'устройство другого типа'),
};

/** For a unit that lacks a model's own mark: whether the rest of its registers are as that model's. */
export const unsureIf = (fits: boolean): Recognition => (fits ? { is: 'unsure' } : UNKNOWN_KIND);

const NOT_IN_MAP = [ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE];

/** For `catch`. A fault or a "busy" is let through, as it says nothing of the model. */
export function ignoreNotInMap(error: unknown): undefined {
  if (error instanceof DeviceException && NOT_IN_MAP.includes(error.exception)) return undefined;
  throw error;
}

/** Loads the plan. False if the unit has no such registers. */
export async function serves(access: UnitAccess, plan: ReadPlan, image: RegisterImage): Promise<boolean> {
  return (await access.load(plan, image).then(() => true, ignoreNotInMap)) ?? false;
}

/** Cheaper than decoding the clock, because it is asked at every poll. */
export function showsDate(
  clock: { wallTime(image: RegisterImage): WallTime | null },
  image: RegisterImage,
): boolean {
  const time = clock.wallTime(image);
  return time !== null && digitsOf(time) !== null;
}
