// The test and the scan, which work from a dialog's fields and so need no deploy.
import type { NodeAPI } from 'node-red';
import { readLineSettings } from '../../src/bus/line-settings';
import { openDevice } from '../../src/connect';
import { readDeviceSettings } from '../../src/devices/device-settings';
import { MODEL_IDS } from '../../src/devices/model';
import { MODELS } from '../../src/devices/models';
import { scanBus } from '../../src/diagnostics/scan';
import { readScanRange } from '../../src/diagnostics/scan-range';
import { SimulatedBus } from '../../src/simulator/simulated-bus';
import { Properties } from '../../src/support/properties';
import { withBorrowedBus } from './borrowed-bus';
import { usingDevice } from './loan';
import { describePoints } from './points';
import type { Call } from './route';
import { resolvedFields } from './variables';
import type { ScanResult, ScanStep, TestProgress, TestResult } from './views';

/** A simulated device answers at once, so nobody should wait at the empty addresses. In milliseconds. */
const SIMULATED_SCAN_TIMEOUT = 5;

export function testDevice(
  RED: NodeAPI,
  { input, language, signal, progress }: Call<TestProgress>,
): Promise<TestResult> {
  const model = Properties.ofArguments(input).choice('model', MODEL_IDS);
  const settings = readDeviceSettings(MODELS[model], resolvedFields(RED, input, 'device'));
  return withBorrowedBus(resolvedFields(RED, input, 'bus'), signal, (loan) => {
    progress({ line: loan.use });
    return usingDevice(openDevice(loan.bus, model, settings), loan.signal, async (device) => {
      const identity = await device.identify();
      const recognition = await device.model.recognise(
        device.access({ priority: 'command' }),
        device.newImage(),
      );
      await device.peekState();
      const points = describePoints(device, language).filter(({ path }) => !path.startsWith('pulses.'));
      return { isRecognised: recognition.is === 'yes', identity, points };
    });
  });
}

export function scanLine(RED: NodeAPI, { input, signal, progress }: Call<ScanStep>): Promise<ScanResult> {
  const fields = resolvedFields(RED, input, 'bus');
  const range = readScanRange({ from: input.from, to: input.to }, readLineSettings(fields).timeout);
  return withBorrowedBus(fields, signal, ({ bus, use, signal: ended }) => {
    progress({ line: use });
    if (bus instanceof SimulatedBus && !use.isShared) {
      // A simulated line has only the devices that nodes bring, and there are no nodes yet.
      MODEL_IDS.forEach((model, index) => bus.provide(model, index + 1));
    }
    const timeout = bus.isSimulated ? SIMULATED_SCAN_TIMEOUT : range.timeout;
    return scanBus(bus, { ...range, timeout, signal: ended, onProgress: progress });
  });
}
