import type { Device } from '../../src/device/device';
import type { Row } from '../../src/device/journal';
import type { Progress } from '../../src/records/download';
import { readJournal, rowOf } from '../../src/records/journal';
import { downloadOscillogram, listOscillograms } from '../../src/records/oscillograms';
import { faultReport } from '../../src/reports/fault-report';
import { readFault } from '../../src/reports/read-fault';
import type { Language } from '../../src/support/label';
import { toSvg } from '../../src/waveform/svg';
import { recordMarkOf, type PollingDevice } from '../runtime/polls';
import type { ReportView, WaveformView } from './protocol';

/** What has been read from a device. It is valid until `mark` changes. */
interface Cached {
  readonly mark: string;
  faults?: Promise<Row[]>;
  waveform?: { view: WaveformView; error?: Error };
  readonly reports: Map<string, { view: ReportView; error?: Error }>;
}

/** Reads a relay's faults and its newest waveform when a page asks for them, once for all browsers. */
export class RecordCache {
  readonly #language: Language;
  readonly #closing = new AbortController();
  readonly #byDevice = new WeakMap<Device, Cached>();
  /** A download can hold a slow line for minutes, so none is made twice. */
  readonly #downloads = new WeakMap<Device, { id: string; percent: number; done: Promise<WaveformView> }>();

  constructor(language: Language) {
    this.#language = language;
  }

  /** The newest first. */
  faults(running: PollingDevice): Promise<Row[]> {
    const [{ device }, cached] = [running, this.#cachedOf(running)];
    return (cached.faults ??= readJournal(device, 'faults', this.#optionsFor(device)).then(
      (records) => records.map((record) => rowOf(device.model.id, 'faults', record)).reverse(),
      (error: unknown) => {
        delete cached.faults;
        throw error;
      },
    ));
  }

  /** Answers at once. A failure is thrown once, and the next call tries again. */
  waveform(running: PollingDevice): WaveformView {
    const [{ device }, cached] = [running, this.#cachedOf(running)];
    if (!cached.waveform) {
      cached.waveform = { view: { state: 'loading', percent: 0 } };
      const waveform = cached.waveform;
      this.#newest(device).then(
        (view) => (waveform.view = view),
        (error: unknown) => (waveform.error = error as Error),
      );
    }
    const { view, error } = cached.waveform;
    if (error) {
      delete cached.waveform;
      throw error;
    }
    return view.state === 'loading' ? { ...view, percent: this.#downloads.get(device)?.percent ?? 0 } : view;
  }

  /** Answers at once, like `waveform`. A report is handed out once, so that a missing waveform is tried again. */
  report(running: PollingDevice, id: string): ReportView {
    const [{ device }, { reports }] = [running, this.#cachedOf(running)];
    const report = reports.get(id) ?? { view: { state: 'loading', percent: 0 } };
    if (!reports.has(id)) {
      reports.set(id, report);
      const onProgress = ({ received, total }: Progress): void => {
        report.view = { state: 'loading', percent: Math.floor((100 * received) / total) };
      };
      readFault(device, { ...this.#optionsFor(device), id, onProgress })
        .then((fault) => (report.view = { state: 'ready', ...faultReport(fault, this.#language) }))
        .catch((error: unknown) => (report.error = error as Error));
    }
    if (report.error || report.view.state === 'ready') reports.delete(id);
    if (report.error) throw report.error;
    return report.view;
  }

  close(): void {
    this.#closing.abort();
  }

  async #newest(device: Device): Promise<WaveformView> {
    const options = this.#optionsFor(device);
    const [newest] = await listOscillograms(device, options);
    if (!newest) return { state: 'none' };
    const known = this.#downloads.get(device);
    if (known?.id === newest.id) return known.done;

    const onProgress = ({ received, total }: Progress): void => {
      download.percent = Math.floor((100 * received) / total);
    };
    const done = downloadOscillogram(device, newest.slot, { ...options, onProgress }).then(
      (recording): WaveformView => ({
        state: 'ready',
        id: recording.header.id,
        svg: toSvg(recording, options),
      }),
    );
    const download = { id: newest.id, percent: 0, done };
    this.#downloads.set(device, download);
    done.catch(() => this.#downloads.get(device) === download && this.#downloads.delete(device));
    return done;
  }

  #cachedOf(running: PollingDevice): Cached {
    const [{ device }, mark] = [running, recordMarkOf(running)];
    const known = this.#byDevice.get(device);
    const cached = known?.mark === mark ? known : { mark, reports: new Map() };
    this.#byDevice.set(device, cached);
    return cached;
  }

  #optionsFor(device: Device): { signal: AbortSignal; language: Language } {
    return { signal: AbortSignal.any([device.closed, this.#closing.signal]), language: this.#language };
  }
}
