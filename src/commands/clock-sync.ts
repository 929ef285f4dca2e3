import type { SettableClock } from '../devices/command-set';
import type { Device } from '../devices/device';
import type { UnitAccess } from '../devices/unit-access';
import type { RegisterImage } from '../registers/image';
import { planReads } from '../registers/read-plan';
import type { ClockField } from '../registers/wall-clock';
import { sleep } from '../support/clock';
import { SubstationError } from '../support/errors';
import { roundTo } from '../support/format';
import { LEAST_CLOCK_DRIFT } from './command-settings';
import { explainRefusal } from './permissions';
import { readBack } from './read-back';
import { addressesOf, inValidOrder, runWrite, send, singleWrite } from './register-writes';
import { confirmWritable, withSettingsLock } from './write-guards';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
/** No setting of a clock begins this near the end of a minute, where the hour, the date or the offset may change. */
const MINUTES_END = 3 * SECOND;
/** A time that has waited longer for the line is stale. */
const SEND_WITHIN = SECOND;
/** On a slow line, a minute may end between two writes after all. */
const ATTEMPTS = 2;

/** Seconds by which the device is ahead; null if its clock shows an impossible date. */
export interface ClockSync {
  driftBefore: number | null;
  driftAfter: number | null;
}

/** Compares the digits on the two clocks' faces, so that a missed change of summer time counts. */
export function driftBetween(deviceTime: unknown, hostTime: string): number | null {
  const digits = (time: string): number => Date.parse(time.replace(/[+-]\d\d:\d\d$/, 'Z'));
  return typeof deviceTime === 'string' ? roundTo((digits(deviceTime) - digits(hostTime)) / SECOND, 2) : null;
}

function clockOf({ model }: Device): SettableClock {
  if (model.commands.clock) return model.commands.clock;
  throw new SubstationError('BAD_INPUT', 'This model has no clock that can be set remotely.');
}

export async function syncClock(device: Device): Promise<ClockSync> {
  const clock = clockOf(device);
  const access = device.access({ priority: 'command' });
  return withSettingsLock(device, async () => {
    await confirmWritable(device, access);
    const before = await look(device, access, clock.shown);
    try {
      return {
        driftBefore: before.drift,
        driftAfter: await setAndCheck(device, access, clock, before.image),
      };
    } catch (error) {
      throw await explainRefusal(device, clock, error);
    } finally {
      device.shared.writes++;
    }
  });
}

interface Look {
  image: RegisterImage;
  drift: number | null;
}

async function look(device: Device, access: UnitAccess, field: ClockField): Promise<Look> {
  const image = device.newImage();
  await access.load(planReads([field]), image);
  return { image, drift: driftBetween(field.decode(image), image.timezone.format(device.bus.clock.epoch())) };
}

async function setAndCheck(
  device: Device,
  access: UnitAccess,
  clock: SettableClock,
  held: RegisterImage,
): Promise<number | null> {
  const isRight = ({ drift }: Look): boolean => drift !== null && Math.abs(drift) <= LEAST_CLOCK_DRIFT;
  // An Альфалог is set in one place and shows its time in another; which of them follows is not stated.
  const lookAfter = async (): Promise<Look> => {
    const seen = await look(device, access, clock.shown);
    return isRight(seen) || clock.written === clock.shown ? seen : look(device, access, clock.written);
  };
  for (let attempt = 1; ; attempt++) {
    await awaitGoodMoment(device);
    const minute = Math.floor(device.bus.clock.epoch() / MINUTE);
    await confirmWritable(device, access);
    await set(device, access, clock, held);
    const after = await readBack(device, lookAfter, isRight);
    if (isRight(after)) return after.drift;
    held = after.image;
    if (attempt < ATTEMPTS && Math.floor(device.bus.clock.epoch() / MINUTE) !== minute) continue;
    const found = after.drift === null ? 'shows an impossible date' : `is still ${after.drift} s off`;
    throw new SubstationError('VERIFY_FAILED', `The clock was set, but ${found}. Check it at the device.`);
  }
}

/** The start of a second, since not every clock takes fractions. */
async function awaitGoodMoment({ bus: { clock }, closed }: Device): Promise<void> {
  const restOfMinute = MINUTE - (clock.epoch() % MINUTE);
  await sleep(clock, restOfMinute <= MINUTES_END + SECOND ? restOfMinute : restOfMinute % SECOND, closed);
}

async function set(
  device: Device,
  access: UnitAccess,
  { written, isAtomic }: SettableClock,
  held: RegisterImage,
): Promise<void> {
  const { clock, settings } = device.bus;
  const target = device.newImage();
  written.setWallTime(settings.timezone.wallTimeAt(Math.round(clock.epoch() / SECOND) * SECOND), target);
  const addresses = addressesOf([written]);
  const atOnce = device.access({ priority: 'command', sendBy: clock.now() + SEND_WITHIN });
  if (isAtomic) return send(atOnce, runWrite(addresses, target));
  // Minutes and seconds go first. From then on the device's clock, like ours, is far from carrying into the hour.
  const [yearAndMonth = 0, dayAndHour = 0, minuteAndSecond = 0] = addresses;
  await send(atOnce, singleWrite(minuteAndSecond, target));
  for (const address of inValidOrder([yearAndMonth, dayAndHour], [written], held, target)) {
    await send(access, singleWrite(address, target));
  }
}
