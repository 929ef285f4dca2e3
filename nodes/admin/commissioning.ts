// The test and the scan, which work from a dialog's fields and so need no deploy.
import type { NodeAPI } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import { readWiredContact } from '../../src/commands/breaker';
import { openDevice } from '../../src/connect';
import { readDeviceConfig } from '../../src/device/config';
import type { Device } from '../../src/device/device';
import type { Recognition } from '../../src/device/model';
import { MODEL_IDS, MODELS } from '../../src/index';
import { pointOf } from '../../src/polling/points';
import { Properties } from '../../src/support/properties';
import { withBorrowedBus } from './borrowed-bus';
import { usingDevice } from './bus-use';
import { blameTransport } from './other-transport';
import { lastRowsOf } from './overview';
import type { Call } from './route';
import { resolvedFields } from './variables';
import type { TestProgress, TestResult } from './views';

export function testDevice(
  RED: NodeAPI,
  { input, language, signal, progress }: Call<TestProgress>,
): Promise<TestResult> {
  const model = Properties.ofArguments(input).choice('model', MODEL_IDS);
  const config = readDeviceConfig(MODELS[model], resolvedFields(RED, input, 'device'));
  const fields = resolvedFields(RED, input, 'bus');
  const read = (bus: Bus, ended: AbortSignal): Promise<unknown> =>
    usingDevice(openDevice(bus, model, config), ended, (device) => recognise(device));
  let used: Bus | undefined;
  return withBorrowedBus(fields, signal, (borrowed) => {
    used = borrowed.bus;
    progress({ line: borrowed.use });
    return usingDevice(openDevice(borrowed.bus, model, config), borrowed.signal, async (device) => {
      const identity = await device.identify();
      const recognition = await recognise(device);
      await device.peekState();
      const points = lastRowsOf(device, language).filter(
        ({ path }) => pointOf(device.model, path)?.role !== 'pulse',
      );
      const breakerContact = await readWiredContact(device);
      return {
        isRecognised: recognition.is === 'yes',
        identity,
        points,
        ...(breakerContact && { breakerContact }),
      };
    });
  }).catch(async (error: unknown) => {
    throw used ? await blameTransport(error, { bus: used, fields, unit: config.unit, read }, signal) : error;
  });
}

async function recognise(device: Device): Promise<Recognition> {
  const access = device.access({ priority: 'command' });
  return (await device.model.recognise?.(access, device.newImage())) ?? { is: 'unsure' };
}
