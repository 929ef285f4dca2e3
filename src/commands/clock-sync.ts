import type { SettableClock } from '../device/command-set';
import type { Device } from '../device/device';
import type { UnitAccess } from '../device/unit-access';
import type { RegisterImage } from '../registers/image';
import { planOf } from '../registers/read-plan';
import type { ClockField } from '../registers/wall-clock';
import { sleep } from '../support/clock';
import { badInput, SubstationError } from '../support/errors';
import { roundTo } from '../support/format';
import { en, label } from '../support/label';
import { LEAST_CLOCK_DRIFT } from './config';
import { explainRefusal } from './permissions';
import { MAY_BE_CACHED, readBack } from './read-back';
import { addressesOf, inValidOrder, runWrite, send, singleWrite } from './register-writes';
import { confirmWritable, withSettingsLock } from './write-guards';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
/** The clock is not set this close to the end of a minute, when the hour, date or UTC offset may change. */
const MINUTES_END = 3 * SECOND;
/** A time that has waited longer for the line is stale. */
const SEND_WITHIN = SECOND;
/** On a slow line, a minute may end between two writes after all. */
const ATTEMPTS = 2;
/** An earlier year is before this package was written. The devices' clocks cannot hold a later one. */
const PLAUSIBLE_YEARS = { first: 2026, last: 2099 };

/** Seconds by which the device is ahead; null if its clock shows an impossible date. */
export interface ClockSync {
  driftBefore: number | null;
  driftAfter: number | null;
}

/** Compares local times without their offsets, so that a missed change to summer time counts as drift. */
export function driftBetween(deviceTime: unknown, hostTime: string): number | null {
  const digits = (time: string): number => Date.parse(time.replace(/[+-]\d\d:\d\d$/, 'Z'));
  return typeof deviceTime === 'string' ? roundTo((digits(deviceTime) - digits(hostTime)) / SECOND, 2) : null;
}

function clockOf({ model }: Device): SettableClock {
  if (model.commands.clock) return model.commands.clock;
  throw badInput(
    label(
      'This model has no clock that can be set remotely.',
      'У этой модели нет часов, которые можно установить дистанционно.',
    ),
  );
}

/** A host without a battery starts in 1970, or on the day that its system was built. */
function checkHostTime({ bus: { clock, config } }: Device): void {
  const { year } = config.timezone.wallTimeAt(clock.epoch());
  if (year >= PLAUSIBLE_YEARS.first && year <= PLAUSIBLE_YEARS.last) return;
  const hostTime = config.timezone.format(clock.epoch());
  throw new SubstationError(
    'NOT_ALLOWED',
    en`The host’s clock shows ${hostTime}, which cannot be right, so the device’s clock was not set. Set the host’s time, or wait for NTP to set it.`
      .ru`Часы компьютера показывают ${hostTime}, что не может быть верно, поэтому часы устройства не установлены. Установите время на компьютере или дождитесь синхронизации NTP.`,
    { cause: { hostTime }, brief: label('host’s clock is wrong', 'неверное время сервера') },
  );
}

export async function syncClock(device: Device): Promise<ClockSync> {
  const clock = clockOf(device);
  checkHostTime(device);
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
  await access.load(planOf(field), image);
  return { image, drift: driftBetween(field.decode(image), image.timezone.format(device.bus.clock.epoch())) };
}

async function setAndCheck(
  device: Device,
  access: UnitAccess,
  clock: SettableClock,
  held: RegisterImage,
): Promise<number | null> {
  const isRight = ({ drift }: Look): boolean => drift !== null && Math.abs(drift) <= LEAST_CLOCK_DRIFT;
  // The clock may be written and read at different registers. No manual says which show the new time.
  const lookAfter = async (): Promise<Look> => {
    const seen = await look(device, access, clock.shown);
    return isRight(seen) || clock.written === clock.shown ? seen : look(device, access, clock.written);
  };
  for (let attempt = 1; ; attempt++) {
    await awaitGoodMoment(device);
    const minute = Math.floor(device.bus.clock.epoch() / MINUTE);
    await confirmWritable(device, access);
    checkHostTime(device);
    await set(device, access, clock, held);
    const hasMinuteEnded = Math.floor(device.bus.clock.epoch() / MINUTE) !== minute;
    const after = await readBack(device, lookAfter, isRight);
    if (isRight(after)) return after.drift;
    held = after.image;
    if (attempt < ATTEMPTS && hasMinuteEnded) continue;
    const found =
      after.drift === null
        ? label('shows an impossible date', 'показывают невозможную дату')
        : en`is still ${after.drift} s off`.ru`по-прежнему расходятся на ${after.drift} с`;
    throw new SubstationError(
      'VERIFY_FAILED',
      en`The clock was set, but ${found}. Check it at the device. ${MAY_BE_CACHED}`
        .ru`Часы установлены, но ${found}. Проверьте их на устройстве. ${MAY_BE_CACHED}`,
      { cause: { uncertain: ['clock'] } },
    );
  }
}

/** Waits for the start of a second, because some clocks cannot be set to a fraction of one. */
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
  const { clock, config } = device.bus;
  const target = device.newImage();
  written.setWallTime(config.timezone.wallTimeAt(Math.round(clock.epoch() / SECOND) * SECOND), target);
  const addresses = addressesOf([written]);
  const atOnce = access.with({ sendBy: clock.now() + SEND_WITHIN });
  if (isAtomic) return send(atOnce, runWrite(addresses, target));
  // Write minutes and seconds first. Then the device's hour cannot roll over during the other writes.
  const [yearAndMonth = 0, dayAndHour = 0, minuteAndSecond = 0] = addresses;
  await send(atOnce, singleWrite(minuteAndSecond, target));
  for (const address of inValidOrder([yearAndMonth, dayAndHour], [written], held, target)) {
    await send(access, singleWrite(address, target));
  }
}
