import type { Device } from '../device/device';
import { SubstationError } from '../support/errors';
import { label } from '../support/label';
import { Download, LostRecording } from './download';
import { Follower, type CheckRequest, type FollowConfig, type FollowParts } from './follower';
import { findWith, listWith, slotsOf, type ListedOscillogram } from './oscillograms';
import type { Recording } from '../waveform/recording';
import type { ListEntry } from './listing';

/** A recording that the relay refuses to send delays newer ones for at most this many checks. */
const MAX_REFUSED_CHECKS = 3;
const PROGRESS_STEP = 5;

export class OscillogramFollower extends Follower<Recording> {
  /** That of the oldest due recording. It outlasts a failure, of the line or of the delivery. */
  #current: { download: Download; refusals: number } | undefined;
  #cancelling = new AbortController();
  /** How many were due when the user cancelled. They wait until somebody asks, or one more arrives. */
  #dueWhenCancelled: number | undefined;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: FollowConfig, parts: FollowParts<Recording>) {
    super(slotsOf(device), config, parts);
  }

  async listSlots(): Promise<ListedOscillogram[]> {
    return listWith(await this.copyOfList(this.closed), this.closed);
  }

  /** The position stays where it is. */
  download(slot: number): Promise<Recording> {
    const signal = this.wanted;
    return this.#cancellable(signal, async () =>
      this.#run(await findWith(await this.copyOfList(signal), slot, signal), signal),
    );
  }

  /** Ends every download that is under way or waits for its turn, with CLOSED. */
  cancel(): void {
    this.#cancelling.abort();
    if (!this.closed.aborted) this.#cancelling = new AbortController();
  }

  override close(): Promise<void> {
    const closing = super.close();
    this.cancel();
    return closing;
  }

  protected override get wanted(): AbortSignal {
    return this.#cancelling.signal;
  }

  protected async deliverDue({ deliver, wasAsked, signal }: CheckRequest<Recording>): Promise<void> {
    if (!wasAsked && this.#dueWhenCancelled === this.due.length) return;
    this.#dueWhenCancelled = undefined;
    await this.#cancellable(signal, async () => {
      try {
        for (const entry of [...this.due]) {
          const recording = await this.#fetch(entry, signal);
          await this.untilReady();
          if (recording) await deliver(recording);
          this.#current = undefined;
          this.moveOn();
          // The last is saved by the check, which also tells of a failure.
          if (this.due.length > 0) await this.save().catch(() => undefined);
        }
      } finally {
        if (signal.aborted) this.#dueWhenCancelled = this.due.length;
      }
    });
  }

  /** Undefined for one that is lost, and has been told of. */
  async #fetch(entry: ListEntry, signal: AbortSignal): Promise<Recording | undefined> {
    const current = (this.#current ??= {
      download: new Download(this.list.copy(), entry),
      refusals: 0,
    });
    try {
      return await this.#run(current.download, signal);
    } catch (error) {
      if (!(error instanceof LostRecording)) throw error;
      if (error.reason === 'unreadable' && ++current.refusals < MAX_REFUSED_CHECKS) throw error;
      await this.tellOfGap(error.reason, entry);
      return undefined;
    }
  }

  async #run(download: Download, signal: AbortSignal): Promise<Recording> {
    let told = -Infinity;
    try {
      return await download.run({
        signal,
        onProgress: (progress) => {
          const percent = Math.floor((100 * progress.received) / progress.total);
          if (percent < told + PROGRESS_STEP && (percent < 100 || told === 100)) return;
          told = percent;
          this.notices.notify({ type: 'progress', ...progress, percent });
        },
      });
    } catch (error) {
      if (signal.aborted && !this.closed.aborted)
        this.notices.notify({ type: 'cancelled', id: download.header.id });
      throw error;
    }
  }

  async #cancellable<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!signal.aborted || this.closed.aborted) throw error;
      throw new SubstationError(
        'CLOSED',
        label(
          'The download was cancelled. Request it again if you need it.',
          'Загрузка отменена. Чтобы получить осциллограмму, запросите её снова.',
        ),
        { brief: label('cancelled', 'отменено') },
      );
    }
  }
}
