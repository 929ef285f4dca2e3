import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Device } from '../../device/device';
import type { Identity } from '../../device/model';
import { entriesAt } from '../../records/listing';
import { journalOf, listOf, recordOf } from '../../records/journal';
import { journalViewOf, type JournalView } from '../../records/journal-views';
import type { Position } from '../../records/position';
import { waitAWhile } from '../../storage/handover';
import { Mutex } from '../../support/mutex';
import type { NewRecord } from './entries';
import type { FaultFile } from './fault-file';
import { JOURNAL, keyOf, newRecordOf } from './records';
import { WaveformFetcher } from './waveform-fetcher';

const RECORDS_AT_A_TIME = 20;

/** One relay of this process. Its records come from what its node has read, so they cost no request. */
export class FollowedRelay {
  readonly id: string;
  readonly device: Device;
  readonly #file: FaultFile;
  readonly #followed: () => string[];
  readonly #view: JournalView;
  readonly #waveforms: WaveformFetcher;
  readonly #closing = new AbortController();
  readonly #turns = new Mutex();
  readonly #stopListening: () => void;
  /** The position that was last passed on, and the keys of its records. */
  #taken: Position | undefined;
  #keys: Set<string> | undefined;
  #gaps: number;
  #polledAt = NaN;
  #wanting: AbortSignal | undefined;
  #identity: Identity | undefined;
  /** The keys of the records that were passed on without it. */
  readonly #unnamed: string[] = [];

  /** @param followed gives the ids of all relays that are followed */
  constructor(id: string, device: Device, file: FaultFile, followed: () => string[]) {
    this.id = id;
    this.device = device;
    this.#file = file;
    this.#followed = followed;
    this.#view = journalViewOf(device, JOURNAL);
    this.#gaps = this.#view.gaps;
    this.#waveforms = new WaveformFetcher(id, device, file);
    this.#stopListening = this.#view.looked.listen(() => this.#takeLook());
  }

  /** The host's clock less the relay's, at the last good poll. */
  get offset(): number | null {
    const shown = this.device.model.commands.clock?.shown;
    const offset = this.device.readAt - Date.parse((shown && this.device.lastRead(shown)) ?? '');
    return Number.isNaN(offset) ? null : offset;
  }

  /** Until the signal aborts. Of several history nodes, one is enough. */
  wantWaveforms(until: AbortSignal): void {
    if (this.#wanting?.aborted !== false) this.#wanting = until;
  }

  get waveformsAwaitedFrom(): number {
    return this.#waveforms.awaitedFrom;
  }

  takePoll(): void {
    const { device } = this;
    const { position } = this.#view;
    if (Number.isNaN(device.readAt) || device.readAt === this.#polledAt) return;
    this.#polledAt = device.readAt;
    this.#waveforms.takePoll(this.#wanting?.aborted === false);
    const counter = device.model.journals?.[JOURNAL]?.counter;
    // The history may have started after the node's last look.
    if (position !== this.#taken) this.#takeLook();
    else if (
      counter &&
      typeof position?.counter === 'number' &&
      device.lastRead(counter) === position.counter
    )
      this.#noteUnchanged(device.readAt);
  }

  /** The file is a new one, which holds nothing of this relay. */
  startOver(): void {
    void this.#turns.run(() => Promise.resolve((this.#keys = undefined)));
    this.#taken = undefined;
    this.#takeLook();
  }

  /** Resolves once the records that it has seen are passed on. */
  untilPassedOn(): Promise<void> {
    return this.#turns.run(() => Promise.resolve());
  }

  close(): Promise<void> {
    this.#stopListening();
    this.#closing.abort();
    this.#waveforms.close();
    return this.untilPassedOn();
  }

  #takeLook(): void {
    const { position, gaps } = this.#view;
    const foundAt = this.device.bus.clock.epoch();
    if (!position) return;
    if (position === this.#taken && gaps === this.#gaps) {
      this.#noteUnchanged(foundAt);
      if (this.#unnamed.length > 0) void this.#identify();
      return;
    }
    const hasGap = gaps !== this.#gaps;
    [this.#taken, this.#gaps] = [position, gaps];
    void this.#turns.run(() => this.#passOn(position, { foundAt, hasGap, offset: this.offset }));
  }

  #noteUnchanged(at: number): void {
    if (!this.#turns.isHeld) this.#file.addQuietly({ kind: 'unchanged', device: this.id, at });
  }

  async #passOn(
    { serialNumber, view, line, list: name }: Position,
    look: { foundAt: number; hasGap: boolean; offset: number | null },
  ): Promise<void> {
    const { id, device } = this;
    const journal = journalOf(device, JOURNAL);
    const list = Object.assign(listOf(journal), { serialNumber });
    const known = this.#keys ?? new Set(await this.#file.database.call('held', id).catch(() => []));
    const [keys, records]: [string[], NewRecord[]] = [[], []];
    for (const entry of entriesAt(view, view.order)) {
      const recordId = list.idOf(entry);
      keys.push(keyOf(recordId));
      if (known.has(keyOf(recordId))) continue;
      const count = records.push(newRecordOf(device.model, recordOf(journal, recordId, entry)));
      if (count % RECORDS_AT_A_TIME === 0) await yieldToOthers();
    }
    this.#keys = new Set(keys);
    const hasTrip = records.some(({ isTrip }) => isTrip);
    if (hasTrip || this.#identity?.serialNumber !== serialNumber) this.#identity = undefined;
    // A slow line must not keep a trip from the disk.
    if (records.length > 0 && !this.#identity) await waitAWhile(device.bus.clock, this.#identify());
    if (!this.#identity) this.#unnamed.push(...records.map(({ key }) => key));
    const identity = this.#identity ?? {
      model: device.model.id,
      serialNumber: serialNumber || null,
      firmware: null,
    };
    const { isSimulated, config } = device.bus;
    this.#file.add({
      ...{ kind: 'reading', device: id, ...look, keys, records, isFull: keys.length === view.capacity },
      ...{ place: [line, name, serialNumber].join(' '), followed: this.#followed() },
      facts: { unit: device.unit, identity, isSimulated, readAt: config.timezone.format(look.foundAt) },
    });
    this.#waveforms.takeReading(hasTrip);
  }

  /** At each trip, because the names may have been changed at the panel. */
  async #identify(): Promise<void> {
    const { device } = this;
    const access = device.access({ priority: 'bulk', signal: this.#closing.signal });
    const found = await device.model.identify(access, device.newImage()).catch(() => undefined);
    if (!found) return;
    const identity = (this.#identity = { model: device.model.id, ...found } as Identity);
    const keys = this.#unnamed.splice(0);
    if (keys.length > 0) this.#file.add({ kind: 'identity', device: this.id, keys, identity });
  }
}
