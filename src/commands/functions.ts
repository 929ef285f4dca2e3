import type { DeviceFunction } from '../device/command-set';
import type { Device } from '../device/device';
import type { Model } from '../device/model';
import { label } from '../support/label';
import type { AuditEntry } from './audit';
import { readArguments } from './json-input';
import { explainRefusal, findOff, forbiddenError } from './permissions';
import { isRawWrite, rawFunctions } from './raw';
import { noteWrite, Uncommitted } from './settings/pending-writes';
import {
  allowsDisconnect,
  confirmWritable,
  disconnectError,
  withSettingsLock,
  type WriteCheck,
  type WriteOptions,
} from './write-guards';

export function functionsOf(model: Model): Record<string, DeviceFunction> {
  return { ...model.commands.functions, ...rawFunctions(model) };
}

export async function callFunction(
  device: Device,
  definition: DeviceFunction,
  payload: unknown,
  options: WriteOptions,
  entry?: AuditEntry,
  check?: WriteCheck,
): Promise<unknown> {
  const call = definition.prepare(readArguments(payload));
  if (entry && call.detail) entry.detail = call.detail;
  const access = device.access({ priority: 'command' });
  if (!definition.writes) {
    if (call.needsModel) await device.confirmModel(access);
    // To another model, a maker's own function may mean anything.
    else if (Object.values(device.model.commands.functions ?? {}).includes(definition))
      await device.ruleOutOtherModels(access);
    return call.run(access);
  }
  if (call.mayDisconnect && !allowsDisconnect(options))
    throw disconnectError(label('This command', 'Эта команда'));
  return withSettingsLock(device, async () => {
    await confirmWritable(device, access);
    const { needs } = device.model.settings;
    if (needs && (await findOff(device, access, [needs])).length > 0)
      throw forbiddenError(device, needs, label('nothing was written', 'ничего не записано'));
    if (isRawWrite(call)) {
      await check?.(call.requests);
      for (const write of call.requests) noteWrite(device, write);
    }
    try {
      const reply = await call.run(access);
      if (call.commits) device.shared.part(Uncommitted).clear();
      return reply ?? { accepted: true };
    } catch (error) {
      throw await explainRefusal(device, device.model.settings, error);
    } finally {
      device.shared.writes++;
    }
  });
}
