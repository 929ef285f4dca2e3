// Sends one coil write to the line.
import type { SendOptions } from '../bus/job';
import type { Coil } from '../device/command-set';
import type { Device } from '../device/device';
import type { UnitAccess } from '../device/unit-access';
import { amended, hasCode, SubstationError } from '../support/errors';
import { label } from '../support/label';
import { Mutex } from '../support/mutex';
import { valueAt } from '../support/tree';
import {
  explainRefusal,
  findOff,
  findOffAfterwards,
  forbiddenError,
  forbiddenTooLateError,
} from './permissions';
import { confirmWritable } from './write-guards';

/** A control is dropped unless it is sent within this many milliseconds of its arrival. */
const SEND_WITHIN = 2000;

/**
 * The last check before a control is sent. It throws to stop the control. A command to open the breaker does
 * not wait for it: the signal then aborts, and so do requests made through the access.
 */
export type Precheck = (access: UnitAccess, signal: AbortSignal) => Promise<void>;

/** Keeps a unit's controls in the order of their arrival, whatever each has to read first. */
class ControlTurns extends Mutex {
  readonly prechecks = new Set<AbortController>();
}

/** Adds "not sent" to an error's message and cause, unless the error already says whether it was sent. */
export function sayingIfSent(error: unknown): unknown {
  if (valueAt((error as Error | undefined)?.cause, ['sent']) !== undefined) return error;
  // These two say so themselves.
  if (hasCode(error, 'OUTCOME_UNKNOWN', 'NOT_CONFIRMED')) return amended(error, undefined, { sent: true });
  return amended(error, label('The command was not sent.', 'Команда не отправлена.'), { sent: false });
}

/**
 * Sends the coil at most once, ahead of all other traffic.
 * @param opens it is known to open the breaker, so it waits for no other control's precheck
 * @param options made when it arrived
 */
export async function operate(
  device: Device,
  coil: Coil,
  value: boolean,
  precheck?: Precheck,
  opens = value && coil.moves === 'open',
  options = controlGivenNow(device),
): Promise<void> {
  const access = device.access(options);
  const { needs } = coil;
  const turns = device.shared.part(ControlTurns);
  if (opens) for (const waiting of turns.prechecks) waiting.abort();
  const ending = new AbortController();
  const end = (): void => ending.abort();
  if (precheck) {
    if (!opens) turns.prechecks.add(ending);
    device.closed.addEventListener('abort', end);
  }

  const { sending, isPermissionFresh } = await turns
    .run(async () => {
      const mustAsk = await checkDevice(device, access, coil);
      const { signal } = ending;
      await precheck?.(device.access({ ...options, signal }), signal).catch((error: unknown) => {
        throw hasCode(error, 'CLOSED') && signal.aborted && !device.closed.aborted ? gaveWayError() : error;
      });
      return { sending: access.writeCoil(coil.address, value), isPermissionFresh: mustAsk };
    })
    .finally(() => {
      turns.prechecks.delete(ending);
      device.closed.removeEventListener('abort', end);
    });
  try {
    await sending;
  } catch (error) {
    if (!hasCode(error, 'DEVICE_EXCEPTION')) throw error;
    throw amended(
      await explainRefusal(device, coil, error),
      label('The command was sent once.', 'Команда отправлена один раз.'),
      { sent: true },
    );
  }
  // The permission may have been turned off since the last poll, and a device may confirm a command that it
  // ignores.
  if (needs && !isPermissionFresh && (await findOffAfterwards(device, [needs])).length > 0) {
    throw forbiddenTooLateError(device, needs);
  }
}

/** Makes the checks of `operate`, and sends nothing. It holds up no control. */
export async function checkOnly(device: Device, coil: Coil, precheck: Precheck | undefined): Promise<void> {
  const access = device.access(controlGivenNow(device));
  await checkDevice(device, access, coil);
  await precheck?.(access, device.closed);
}

export const controlGivenNow = ({ bus }: Device): SendOptions => ({
  priority: 'control',
  sendBy: bus.clock.now() + SEND_WITHIN,
  givenAt: bus.linkChanges,
});

/** Returns whether it had to read the device's permission. */
async function checkDevice(device: Device, access: UnitAccess, { needs }: Coil): Promise<boolean> {
  await confirmWritable(device, access);
  // Polls keep the permission up to date, so on a healthy line the control needs no read first.
  const mustAsk = needs !== undefined && !(device.isUpToDate && device.lastRead(needs) === true);
  if (mustAsk && (await findOff(device, access, [needs])).length > 0)
    throw forbiddenError(device, needs, label('it takes no such command', 'оно не принимает таких команд'));
  return mustAsk;
}

function gaveWayError(): SubstationError {
  return new SubstationError(
    'NOT_ALLOWED',
    label(
      'A command to open the breaker came while this one was being checked. Send it again if it is still wanted.',
      'Пока эта команда проверялась, пришла команда отключить выключатель. Если она ещё нужна, отправьте её снова.',
    ),
    { brief: label('a command to open came meanwhile', 'тем временем пришла команда отключить') },
  );
}
