import type { Device } from '../../src/device/device';
import type { Row } from '../../src/device/journal';
import type { Progress } from '../../src/records/download';
import { readJournal, rowOf, type JournalRecord } from '../../src/records/journal';
import { downloadOscillogram, listOscillograms } from '../../src/records/oscillograms';
import { faultReportSteps } from '../../src/reports/fault-report';
import { readFault } from '../../src/reports/read-fault';
import type { Language } from '../../src/support/label';
import { inTurns } from '../../src/support/steps';
import { svgSteps } from '../../src/waveform/svg';
import { recordMarkOf, type PollingDevice } from '../runtime/polls';
import type { FaultView, Loading, WaveformView } from './history-protocol';

type Tasks<View> = Map<string, { view: View | Loading; error?: Error }>;

/** What has been read from a device. It is valid until `mark` changes. */
interface Cached {
  readonly mark: string;
  journal?: Promise<JournalRecord[]>;
  readonly waveforms: Tasks<WaveformView>;
  readonly reports: Tasks<FaultView>;
}

/** Answers at once, with the progress or the result. A failure is thrown once, and the next call tries again. */
function inBackground<View>(
  tasks: Tasks<View>,
  key: string,
  read: (onProgress: (progress: Progress) => void) => Promise<View>,
): View | Loading {
  const task = tasks.get(key) ?? { view: { state: 'loading', percent: 0 } };
  if (!tasks.has(key)) {
    tasks.set(key, task);
    read(
      ({ received, total }) =>
        (task.view = { state: 'loading', percent: Math.floor((100 * received) / total) }),
    ).then(
      (view) => (task.view = view),
      (error: unknown) => (task.error = error as Error),
    );
  }
  if (!task.error) return task.view;
  tasks.delete(key);
  throw task.error;
}

/** Reads from the device itself, once for all browsers, where no history keeps its faults. */
export class RecordCache {
  readonly #language: Language;
  readonly #closing = new AbortController();
  readonly #byDevice = new WeakMap<Device, Cached>();

  constructor(language: Language) {
    this.#language = language;
  }

  /** The newest first. */
  journal(running: PollingDevice): Promise<JournalRecord[]> {
    const [{ device }, cached] = [running, this.#cachedOf(running)];
    return (cached.journal ??= readJournal(device, 'faults', this.#optionsFor(device)).then(
      (records) => records.toReversed(),
      (error: unknown) => {
        delete cached.journal;
        throw error;
      },
    ));
  }

  async rows(running: PollingDevice): Promise<Row[]> {
    return (await this.journal(running)).map((record) => rowOf(running.device.model.id, 'faults', record));
  }

  waveform(running: PollingDevice): WaveformView {
    const { device } = running;
    return inBackground(this.#cachedOf(running).waveforms, 'newest', async (onProgress) => {
      const options = this.#optionsFor(device);
      const [newest] = await listOscillograms(device, options);
      if (!newest) return { state: 'none' };
      const recording = await downloadOscillogram(device, newest.slot, { ...options, onProgress });
      return { state: 'ready', id: recording.header.id, svg: await inTurns(svgSteps(recording, options)) };
    });
  }

  /** A report is handed out once, so that a missing waveform is tried again. */
  report(running: PollingDevice, id: string): FaultView {
    const [{ device }, { reports }] = [running, this.#cachedOf(running)];
    const view = inBackground<FaultView>(reports, id, async (onProgress) => {
      const fault = await readFault(device, { ...this.#optionsFor(device), id, onProgress });
      return { state: 'ready', ...(await inTurns(faultReportSteps(fault, this.#language))) };
    });
    if (view.state === 'ready') reports.delete(id);
    return view;
  }

  close(): void {
    this.#closing.abort();
  }

  #cachedOf(running: PollingDevice): Cached {
    const [{ device }, mark] = [running, recordMarkOf(running)];
    const known = this.#byDevice.get(device);
    const cached = known?.mark === mark ? known : { mark, waveforms: new Map(), reports: new Map() };
    this.#byDevice.set(device, cached);
    return cached;
  }

  #optionsFor(device: Device): { signal: AbortSignal; language: Language } {
    return { signal: AbortSignal.any([device.closed, this.#closing.signal]), language: this.#language };
  }
}
