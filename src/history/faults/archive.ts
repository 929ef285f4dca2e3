import type { Device } from '../../device/device';
import type { Zones } from '../../live/zones';
import { UnitRecordings, type RawRecording } from '../../records/transfers';
import { FaultSources, reportingOf, type Fault } from '../../reports/read-fault';
import { badInput, type SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { en, label, type Language } from '../../support/label';
import type { Notifier } from '../../support/notifier';
import { inTurns, type Steps } from '../../support/steps';
import type { FaultRow, Period, TripsOfPeriod } from '../types';
import { WireIntake, type WireMessage } from './by-wire';
import { FaultFile, type FileParts } from './fault-file';
import { FollowedRelay } from './followed-relay';
import { findFault, replyOf, type FaultReply } from './kept-fault';
import { listedTrips, type ListedTrip, type PageQuery } from './newest';
import { incidentsWithin, keyOf, recordIn } from './records';
import type { TripRow } from './store';

export type { FaultReply };

export interface PolledRelay {
  /** As in `KeptDevice`. */
  readonly id: string;
  /** It has an `EventFeed`, which reads its journal. */
  readonly device: Device;
  readonly waveforms: boolean;
  /** Ends this caller's interest. Default: the device's closing. */
  readonly signal?: AbortSignal;
}

const ALL_TIME = { from: -8.64e15, to: 8.64e15 };
/** In one answer. A list holds one more, if there are more. */
export const MOST_TRIPS = 10_000;
const ROWS_AT_A_TIME = 200;

/** Every trip of the relays that are wired to a history, with the other records of its fault and its waveform. */
export class FaultArchive {
  readonly problems: Notifier<SubstationError>;
  /** A record or a waveform has been stored. */
  readonly changed: Notifier;
  readonly #file: FaultFile;
  readonly #intake: WireIntake;
  /** By id. Nodes that read one relay under different topics share the entry of the first. */
  readonly #relays = new Map<string, { readonly relay: FollowedRelay; readonly stop: () => void }>();
  readonly #stopping = new Set<Promise<void>>();
  #isClosed = false;

  constructor(parts: FileParts & { readonly zones: Zones }) {
    const file = (this.#file = new FaultFile(parts));
    this.#intake = new WireIntake(file, parts.clock, parts.zones);
    this.problems = file.database.problems;
    this.changed = file.changed;
    file.database.replaced.listen(() => this.#followed().forEach((relay) => relay.startOver()));
  }

  /** While writes fail. */
  get problem(): SubstationError | undefined {
    return this.#file.problem;
  }

  /** Call it after each poll of a device, also after one that failed. */
  follow(polled: PolledRelay): void {
    const { id, device, waveforms, signal } = polled;
    if (this.#isClosed || device.isClosed || signal?.aborted || !reportingOf(device.model)) return;
    const { relay } = this.#relays.get(id) ?? this.#start(polled);
    if (waveforms) relay.wantWaveforms(signal ?? device.closed);
    if (relay.device === device) relay.takePoll();
  }

  /** Call it for each message that comes by wire. */
  take(id: string, message: WireMessage): void {
    const relay = this.#relays.get(id)?.relay;
    if (!this.#isClosed) this.#intake.take(relay?.id ?? id, message, relay);
  }

  /** Resolves once all that was taken is on the disk, or with false if that will not happen. */
  async untilStored(): Promise<boolean> {
    return !this.#isClosed && this.#file.untilStored();
  }

  /** Oldest first. A trip is in the period if the host's clock or the relay's puts it there. */
  async list(period: Partial<Period>, device?: string): Promise<FaultRow[]> {
    const { from = ALL_TIME.from, to = ALL_TIME.to } = period;
    const id = device === undefined ? null : this.keptIdOf(device);
    await this.#file.flush();
    return inTurns(rowsOf(await this.#file.database.call('trips', { from, to }, id, MOST_TRIPS + 1)));
  }

  /** The id under which a relay's faults are kept. It differs if two nodes read the relay. */
  keptIdOf(id: string): string {
    return this.#relays.get(id)?.relay.id ?? id;
  }

  async newest(query: PageQuery): Promise<ListedTrip[]> {
    // Asked first: a waveform that is stored meanwhile must not pass for one that never comes.
    const awaited = new Map(this.#followed().map((relay) => [relay.id, relay.waveformsAwaitedFrom]));
    const trips = await this.#file.database.call('newest', query);
    return listedTrips(trips, (id, time) => Date.parse(time ?? '') >= (awaited.get(id) ?? Infinity));
  }

  /** Throws BAD_INPUT if there is no such fault. */
  async fault(id: string, language: Language): Promise<FaultReply> {
    const kept = await findFault(this.#file, { id }, language);
    if (kept) return replyOf(kept, language);
    throw badInput(
      en`The history holds no fault ${quote(id)}. Take an id from its list of faults.`
        .ru`В архиве нет аварии ${quote(id)}. Возьмите id из списка аварий.`,
      { brief: label('no such fault', 'нет такой аварии') },
    );
  }

  async tripsOf(period: Period): Promise<TripsOfPeriod> {
    await this.#file.flush(true);
    const { records, complete } = await this.#file.database.call('period', period);
    return { incidents: await inTurns(incidentsWithin(records, period)), complete };
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const { stop } of this.#relays.values()) stop();
    await Promise.all(this.#stopping);
    await this.#file.close();
  }

  #followed(): FollowedRelay[] {
    return [...new Set([...this.#relays.values()].map(({ relay }) => relay))];
  }

  #start({ id, device, signal }: PolledRelay): { relay: FollowedRelay } {
    const [file, relays] = [this.#file, this.#relays];
    const first = [...relays.values()].find(({ relay }) => relay.device.shared === device.shared);
    if (first) {
      relays.set(id, first);
      return first;
    }

    const relay = new FollowedRelay(id, device, file, () => [...relays.keys()]);
    const recordings = (recording: string): Promise<RawRecording | undefined> =>
      file.database.call('recording', id, recording).catch(() => undefined);
    const faults = async (record: string, waveform: boolean): Promise<Fault | undefined> => {
      const language = waveform ? device.bus.config.language : undefined;
      return (await findFault(file, { device: id, key: keyOf(record) }, language).catch(() => undefined))
        ?.fault;
    };
    UnitRecordings.of(device).sources.add(recordings);
    FaultSources.of(device).add(faults);
    const stop = (): void => {
      for (const end of [device.closed, signal]) end?.removeEventListener('abort', stop);
      for (const [alias, entry] of relays) if (entry.relay === relay) relays.delete(alias);
      UnitRecordings.of(device).sources.delete(recordings);
      FaultSources.of(device).delete(faults);
      const stopped: Promise<void> = relay.close().then(() => void this.#stopping.delete(stopped));
      this.#stopping.add(stopped);
    };
    for (const end of [device.closed, signal]) end?.addEventListener('abort', stop);
    relays.set(id, { relay, stop });
    return { relay };
  }
}

function* rowsOf(trips: readonly TripRow[]): Steps<FaultRow[]> {
  const rows: FaultRow[] = [];
  for (const [id, device, json, hasWaveform] of trips) {
    const record = recordIn({ json });
    const count = rows.push({
      id,
      device,
      time: record.time,
      record: { ...record },
      hasWaveform: hasWaveform === 1,
    });
    if (count % ROWS_AT_A_TIME === 0) yield;
  }
  return rows;
}
