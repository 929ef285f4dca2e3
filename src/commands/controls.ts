import type { Coil } from '../devices/command-set';
import type { Device } from '../devices/device';
import { SubstationError } from '../support/errors';
import { joinLabels, label, type Label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Properties } from '../support/properties';
import { readArguments } from './json-input';
import {
  explainRefusal,
  findOff,
  findOffAfterwards,
  forbiddenError,
  forbiddenTooLateError,
} from './permissions';
import { confirmWritable } from './write-guards';

/** Milliseconds from its arrival within which a control goes out, or never does. */
const SEND_WITHIN = 2000;

export interface Control {
  readonly target: string;
  readonly value: boolean;
}

export interface Order extends Control {
  readonly coil: Coil;
}

/** Throws BAD_INPUT. */
export function readOrder({ model }: Device, payload: unknown): Order {
  const targets = model.commands.targets ?? {};
  if (Object.keys(targets).length === 0)
    throw new SubstationError('BAD_INPUT', 'This model has nothing to control.');
  const given = Properties.ofArguments(readArguments(payload));
  const target = given.choice('target', Object.keys(targets));
  const value = given.boolean('value');
  return { target, value, coil: targets[target] as Coil };
}

export function labelOfOrder({ coil, value }: Order): Label {
  if (!coil.isPulse) return joinLabels(coil.label, value ? label('on', 'вкл.') : label('off', 'откл.'));
  return value ? coil.label : joinLabels(label('Release of the command:', 'Снятие команды:'), coil.label);
}

/** Keeps a unit's controls in the order of their arrival, whatever each has to read first. */
class ControlTurns extends Mutex {}

/** Sends the coil at most once, ahead of all other traffic. */
export async function operate(device: Device, coil: Coil, value: boolean): Promise<void> {
  const access = device.access({ priority: 'control', sendBy: device.bus.clock.now() + SEND_WITHIN });
  const { needs } = coil;
  const { sending, isPermissionFresh } = await device.shared.part(ControlTurns).run(async () => {
    await confirmWritable(device, access);
    // Polls keep the permission at hand, so that on a healthy line the control is the very next frame.
    const mustAsk = needs !== undefined && !(device.isUpToDate && device.lastRead(needs) === true);
    if (mustAsk && (await findOff(device, access, [needs])).length > 0) {
      throw forbiddenError(device, needs, 'the command was not sent');
    }
    return { sending: access.writeCoil(coil.address, value), isPermissionFresh: mustAsk };
  });
  try {
    await sending;
  } catch (error) {
    throw await explainRefusal(device, coil, error);
  }
  // It may have been turned off at the panel since, and a device may confirm a command that it ignores.
  if (needs && !isPermissionFresh && (await findOffAfterwards(device, [needs])).length > 0) {
    throw forbiddenTooLateError(device, needs);
  }
}
