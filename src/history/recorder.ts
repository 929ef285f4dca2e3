import { setMaxListeners } from 'node:events';
import type { Device } from '../device/device';
import { readMessage, type InputMessage, type StateMessage } from '../live/message';
import { pathOf, type Origin } from '../live/origin';
import { Picture, type LiveDevice, type Poll, type Surroundings } from '../live/picture';
import { idPrefixOf } from '../live/point-id';
import type { Zones } from '../live/zones';
import { takeState, type Kept, type MembershipOf } from '../station/heard';
import { REPEAT_PERIOD } from '../station/state';
import { systemClock, type Clock } from '../support/clock';
import { valueAt } from '../support/tree';
import type { CheckedHistoryConfig } from './config';
import type { FaultArchive } from './faults/archive';
import type { WireMessage } from './faults/by-wire';
import { choose, describe, numbersOf, type Choice } from './kept';
import { LATEST } from './query';
import { SECOND } from './trends/bucket';
import { WRITE_PERIOD, type Reading, type Trends } from './trends/trends';

/** Milliseconds after which a broker has told of a lost site: one and a half times the usual keep-alive. */
const LOSS_IS_KNOWN = 100_000;

export interface RecorderSurroundings extends Surroundings {
  readonly membershipOf?: MembershipOf;
  /** The device itself, if this process polls it. Its faults are then read from it. */
  readonly deviceOf?: (origin: Origin) => Device | undefined;
}

interface Recorded extends Kept {
  choice?: Choice;
  /** What `choice` was made for. */
  chosenFor?: { readonly named: ReadonlySet<string>; readonly shape: string };
  /** The last reading, while the device is good, and for how many milliseconds it may hold. */
  last?: Reading & { readonly life: number };
  /** Of a site's device that sends only changes: the time in its last state, less the steady clock's then. */
  quietOffset?: number;
}

type Source = LiveDevice & Recorded;

/** Feeds a history with what one node hears. */
export class Recorder {
  readonly config: CheckedHistoryConfig;
  readonly #picture: Picture<Recorded>;
  readonly #into: { readonly trends: Trends; readonly archive: FaultArchive; readonly zones: Zones };
  readonly #surroundings: RecorderSurroundings;
  readonly #clock: Clock;
  readonly #stop: () => void;
  readonly #closing = new AbortController();
  #named: ReadonlySet<string> = new Set();
  /** The devices to describe at the next write or question. */
  readonly #heard = new Set<Source>();

  constructor(
    config: CheckedHistoryConfig,
    into: { trends: Trends; archive: FaultArchive; zones: Zones },
    surroundings: RecorderSurroundings,
  ) {
    this.config = config;
    this.#into = into;
    this.#surroundings = surroundings;
    this.#clock = surroundings.clock ?? systemClock;
    this.#picture = new Picture<Recorded>(surroundings, () => ({}));
    // Each relay listens.
    setMaxListeners(0, this.#closing.signal);
    this.#picture.lost.listen((devices) => devices.forEach((device) => this.#end(device)));
    this.#stop = into.trends.collecting.listen(() => this.#collect());
  }

  /** The ids of all devices that it has heard. */
  get devices(): string[] {
    return this.#picture.devices.all().map(({ origin }) => idPrefixOf(origin));
  }

  /** Of the devices that feed it: how many there are, how many give values, and how many points those have. */
  get counts(): { devices: number; good: number; points: number } {
    const picture = this.#picture;
    // A site, or the centre itself, has events too, but is no device.
    const all = picture.devices.all().filter(({ isLive, state, model }) => isLive && (state ?? model));
    const good = all.filter((device) =>
      device.state ? this.#isGood(device) : !device.isOffline && !picture.isCutOff(device),
    );
    const points = good.reduce(
      (sum, { state, choice }) => sum + (state && choice ? choice.ids.length : 0),
      0,
    );
    return { devices: all.length, good: good.length, points };
  }

  /** Any message of our nodes. Throws BAD_INPUT. */
  take(input: InputMessage): void {
    const message = readMessage(input);
    this.#into.zones.learn(message);
    if (message.kind === 'state') this.#takeState(message, input.device);
    if (message.kind === 'state' || message.kind === 'other') return;
    const device =
      message.kind === 'event'
        ? this.#picture.takeEvent(message)
        : this.#picture.markHeard(this.#picture.devices.resolve(message.origin));
    if (device.isOffline) this.#end(device);
    if (!device.choice && device.model?.bay) this.#choose(device);
    this.#passOn(device, message);
  }

  takePoll(poll: Poll): void {
    for (const device of this.#picture.takePoll(poll)) {
      if (device.origin.site !== null) continue;
      device.member = this.#surroundings.membershipOf?.(device.origin.sender);
      // A relay that is offline from the start, or sends only events, still has a row in a report.
      if (!device.choice) this.#choose(device);
      // An outage too short for the device to count as offline is a gap all the same.
      if (poll.followsFailure && device.last) device.last = { ...device.last, ids: [] };
      if (!poll.sendsAll || device.isOffline) this.#record(device, poll.state?.timestamp);
      const polled = device.model?.journals && this.#surroundings.deviceOf?.(device.origin);
      const [{ waveforms }, { signal }] = [this.config, this.#closing];
      if (polled)
        this.#into.archive.follow({ id: idPrefixOf(device.origin), device: polled, waveforms, signal });
    }
  }

  loseSites(sites: ReadonlySet<unknown>): void {
    this.#picture.loseSites(sites);
  }

  close(): void {
    this.#collect();
    this.#stop();
    this.#closing.abort();
    const now = this.#clock.epoch();
    for (const device of this.#picture.devices.all()) {
      const { last, station } = device;
      // A station tells each change at once, so its positions have held since its last state.
      if (last && station?.isOwn && now > last.time && now < last.time + 2 * REPEAT_PERIOD)
        device.last = { ...last, time: now };
      this.#end(device);
    }
  }

  #takeState(message: StateMessage, tag: unknown): void {
    const device = takeState(
      this.#picture,
      message,
      tag,
      this.#surroundings.membershipOf ?? (() => undefined),
    );
    if (device.station) this.#learnNames();
    const sendsChanges = message.origin.site !== null && !!message.pollInterval && !message.isStale;
    device.quietOffset = sendsChanges ? this.#timeOf(message.time) - this.#clock.now() : undefined;
    this.#record(device, message.time);
    if (device.model?.journals) this.#passOn(device, message);
  }

  /** A flow may have taken `msg.device` away. The states still show the model. */
  #passOn({ origin, model }: Source, message: WireMessage): void {
    const known = { ...origin, model: origin.model ?? model?.id ?? null };
    this.#into.archive.take(idPrefixOf(origin), { ...message, origin: known });
  }

  #record(device: Source, timestamp: unknown): void {
    const choice = this.#choose(device);
    if (this.#picture.qualityOf(device) !== 'good') {
      this.#end(device);
      return;
    }
    const time = this.#timeOf(timestamp);
    const life =
      device.quietOffset === undefined
        ? Math.ceil((device.freshUntil - this.#clock.now()) / SECOND) * SECOND
        : LOSS_IS_KNOWN + 2 * WRITE_PERIOD;
    const since = time - (device.last?.time ?? time);
    // Either the device was silent, or a clock has jumped.
    if (Math.abs(since) > (device.last?.life ?? 0)) this.#end(device);
    this.#add(device, { ids: choice.ids, time, values: numbersOf(choice, device.state), life });
    for (const { id, keys } of choice.positions) {
      const value = valueAt(device.state, keys);
      this.#into.trends.change(id, time, typeof value === 'string' ? value.slice(0, 20) : null);
    }
  }

  #add(device: Source, reading: NonNullable<Recorded['last']>): void {
    this.#into.trends.add(reading, device.last?.ids === reading.ids ? device.last : undefined);
    device.last = reading;
  }

  /** Nothing is known of it from its last reading on. */
  #end(device: Source): void {
    const { last, choice } = device;
    device.last = undefined;
    if (last) for (const { id } of choice?.positions ?? []) this.#into.trends.change(id, last.time, null);
  }

  #choose(device: Source): Choice {
    this.#heard.add(device);
    const { choice: before, chosenFor, model, origin, member } = device;
    const shape = `${origin.topic} ${origin.id} ${origin.simulated} ${member?.station}`;
    // Without a model, only a state tells which points there are.
    if (model && before?.model === model && chosenFor?.named === this.#named && chosenFor.shape === shape)
      return before;
    const choice = choose(device, this.config.patterns, this.#named);
    const idsIn = ({ positions }: Choice): string => positions.map(({ id }) => id).join();
    if (before && idsIn(before) !== idsIn(choice)) this.#end(device);
    device.chosenFor = { named: this.#named, shape };
    return (device.choice =
      before?.ids.join() === choice.ids.join() ? { ...choice, ids: before.ids } : choice);
  }

  /** What a sheet names as a bay's current or energy is kept, whatever the patterns say. */
  #learnNames(): void {
    const named = this.#picture.devices
      .all()
      .flatMap(({ origin, station }) =>
        (station?.layout ?? []).flatMap(({ current, energy }) =>
          [current, energy].flatMap((point) => (point === undefined ? [] : pathOf(origin.site, point))),
        ),
      );
    if (!named.every((point) => this.#named.has(point))) this.#named = new Set(named);
  }

  #collect(): void {
    for (const device of this.#picture.devices.all()) {
      const { last, quietOffset } = device;
      if (last && !this.#isGood(device)) this.#end(device);
      else if (last && quietOffset !== undefined) {
        // No news means no change, once a loss of the site would have been heard of.
        const time = Math.floor(quietOffset + this.#clock.now() - LOSS_IS_KNOWN);
        if (time > last.time) this.#add(device, { ...last, time });
      }
    }
    for (const device of this.#heard)
      if (device.choice)
        this.#into.trends.describe(describe(device, device.choice, this.config.language, this.#picture));
    this.#heard.clear();
  }

  #isGood(device: Source): boolean {
    return (!!device.last && device.quietOffset !== undefined) || this.#picture.qualityOf(device) === 'good';
  }

  #timeOf(timestamp: unknown): number {
    const time = typeof timestamp === 'string' ? Date.parse(timestamp) : NaN;
    return time >= 0 && time <= LATEST ? time : this.#clock.epoch();
  }
}
