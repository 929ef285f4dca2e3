// The reads of a check. They are the library's own, so that a check tries just what a flow would do.
import { readSettings } from '../../commands/settings/read';
import type { Evidence, RecordFound } from '../../device/assumption';
import type { Device } from '../../device/device';
import { findModel } from '../../device/known-models';
import type { Model } from '../../device/model';
import { readJournal } from '../../records/journal';
import { downloadOf, listWith, slotsOf } from '../../records/oscillograms';
import { hasCode, SubstationError } from '../../support/errors';
import type { Recording } from '../../waveform/recording';
import { atOnce } from '../../support/steps';
import { valueAt } from '../../support/tree';
import { summarize } from '../../waveform/summary';
import type { Conclusions } from './capture';

export interface Examination extends Omit<Evidence, 'at' | 'image'> {
  readonly readings: Conclusions['readings'];
  /** The steps in which a reply was lost. */
  readonly interrupted: readonly string[];
}

/** The first step. It leaves no reading, and most of the others are made only after it has succeeded. */
export const RECOGNITION = 'recognition';

/** The model that the device turned out to be, if it is another that is known. */
export const otherModelIn = ({ failures }: Pick<Evidence, 'failures'>): Model | undefined =>
  findModel(valueAt(failures.identity?.cause, ['model']));

/** Seconds. A longer recording would hold the line for minutes. */
const LONGEST_RECORDING = 3;

/**
 * A step that fails is a result like any other. Only CLOSED and LINK_DOWN end the check.
 * @param lostReplies how many there have been so far
 */
export async function examine(device: Device, lostReplies: () => number = () => 0): Promise<Examination> {
  const readings: Examination['readings'] = {};
  const failures: Record<string, SubstationError> = {};
  const journals: Record<string, RecordFound[] | undefined> = {};
  const steps: string[] = [];
  const interrupted: string[] = [];

  async function attempt<T>(name: string, read: () => Promise<T>): Promise<T | SubstationError> {
    const lostBefore = lostReplies();
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof SubstationError) || ['CLOSED', 'LINK_DOWN'].includes(error.code)) throw error;
      return error;
    } finally {
      if (lostReplies() > lostBefore) interrupted.push(name);
    }
  }

  async function step<T>(name: string, read: () => Promise<T>): Promise<T | undefined> {
    steps.push(name);
    const outcome = await attempt(name, read);
    if (!(outcome instanceof SubstationError)) return (readings[name] = outcome);
    failures[name] = outcome;
    readings[name] = { error: outcome.code };
    return undefined;
  }

  const confirm = (): Promise<void> => device.confirmModel(device.access({ priority: 'bulk' }));
  const isRecognised = !((await attempt(RECOGNITION, confirm)) instanceof SubstationError);
  await step('identity', () => device.identify());
  // To another model these reads could do harm, and its names would not be where they are masked.
  if (!hasCode(failures.identity, 'WRONG_DEVICE')) await step('state', () => device.peekState());
  let recording: Recording | undefined;
  if (isRecognised) {
    await step('settings', () => readSettings(device));
    for (const name of Object.keys(device.model.journals ?? {}))
      journals[name] = await step(name, async () =>
        (await readJournal(device, name)).map((one) => ({ ...one })),
      );
    const slots = device.model.oscillograph && slotsOf(device);
    const listed = slots && (await step('oscillograms', () => listWith(slots)));
    const newest = listed?.find(
      ({ sampleCount, sampleRate }) => sampleCount / sampleRate <= LONGEST_RECORDING,
    );
    // The check is about what the device answers, so an earlier download will not do.
    if (slots && newest)
      recording = await step('recording', () => downloadOf(slots, newest.slot, true).run());
    if (recording) readings.recording = atOnce(summarize(recording, 'secondary'));
  }
  if (device.model.hasByteOrder) readings.byteOrders = device.byteOrders;
  return { isRecognised, steps, failures, interrupted, journals, recording, readings };
}
