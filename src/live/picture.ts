import { FAULT, GAP } from '../device/journal';
import { knownModels } from '../device/known-models';
import type { Model } from '../device/model';
import type { ModelId } from '../device/model-id';
import type { LineReport } from '../polling/line-report';
import { systemClock, type Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import type { TimeZone } from '../support/time-zone';
import { copyJson } from '../support/tree';
import { DeviceIds, sendersWhere, type Identify } from './device-ids';
import { DeviceTable, type ListedDevice } from './device-table';
import { QUALITY, type EventMessage, type StateMessage } from './message';
import { readOrigin, type Address, type Origin } from './origin';

/** A state is old after `PERIODS` poll intervals plus `GRACE` milliseconds, which allow for a busy line. */
const [PERIODS, GRACE] = [3, 15_000];
/** The same in milliseconds, where the interval is not known or there is none. */
const UNSCHEDULED_LIFE = 60_000;
/** Milliseconds for which an older state may still be on its way after an event, or after its node has stopped. */
const OVERTAKING = 5000;

type State = Record<string, unknown>;

export interface LiveDevice extends ListedDevice {
  state?: State;
  goodState?: State;
  legend?: unknown;
  /** A message has come from it since the start. */
  isHeard: boolean;
  /** Events or states have come from it, and not only a journal's records. */
  isPolled: boolean;
  /** States have come from it since its node last started. */
  sendsStates: boolean;
  /** Its last state came from a node of this process. */
  isLocal: boolean;
  /** When that node last stopped, on the steady clock. */
  stoppedAt?: number;
  isOffline: boolean;
  /** Its site has said that it is no longer there under this topic. */
  isWithdrawn?: boolean;
  /** Until when its state may be believed, on the steady clock. */
  freshUntil: number;
  /** The time in its last event, when that came, and the time in the last state that was older. */
  lastEvent?: { readonly time: number; readonly cameAt: number; olderState: number };
}

/** What a device node of this process has just found. Without a state, the node has stopped. */
export interface Poll {
  readonly deviceNode: string;
  readonly model: ModelId;
  /** The model with the user's labels, or made from the user's table. */
  readonly description?: Model;
  readonly unit: number;
  readonly state?: State;
  readonly legend?: unknown;
  /** As in a state's message. */
  readonly tripIds?: unknown;
  readonly line?: LineReport;
  /** The poll before this one failed. */
  readonly followsFailure?: boolean;
  /** The node sends every good state by wire too. */
  readonly sendsAll?: boolean;
  /** The node is wired straight to this receiver, though it may have sent nothing yet. */
  readonly wire?: { readonly message: Address; readonly hasStates: boolean };
}

/** What a receiver may know beyond its messages. */
export interface Surroundings {
  readonly clock?: Clock;
  /** Whether the node that `msg.deviceNode` names runs now. Default: yes. */
  readonly isRunning?: (node: string) => boolean;
  /** Default: it tells apart only what this receiver has heard. */
  readonly identify?: Identify;
  /** The device node of this process that polls it, if there is one. */
  readonly pollerOf?: (origin: Origin) => { readonly model: Model; readonly interval: number } | undefined;
  /** The zone of this process's buses, if it has any. */
  readonly zone?: () => TimeZone | undefined;
}

/** The current values of the devices that feed a receiver, and whether they can be believed. */
export class Picture<Extra extends object = object> {
  /** A device has been heard, has gone offline, or the like. Not for new values. */
  readonly changed = new Notifier();
  /** Changes of these may be missed from now on: their node has stopped, or their site is lost. */
  readonly lost = new Notifier<readonly (LiveDevice & Extra)[]>();
  readonly devices: DeviceTable<LiveDevice & Extra>;
  readonly identify: Identify;
  readonly #clock: Clock;
  readonly #pollerOf: Surroundings['pollerOf'];

  /** @param create what the receiver keeps beside each device */
  constructor(
    surroundings: Surroundings,
    create: () => Extra,
    inUse = (): ReadonlySet<LiveDevice> => new Set(),
  ) {
    const { clock = systemClock, isRunning = () => true, identify, pollerOf } = surroundings;
    this.#clock = clock;
    this.#pollerOf = pollerOf;
    this.identify = identify ?? new DeviceIds(sendersWhere(isRunning)).at('');
    const unheard = { isHeard: false, isPolled: false, sendsStates: false, isLocal: false, isOffline: false };
    this.devices = new DeviceTable({
      ...{ identify: this.identify, isRunning, inUse },
      create: (listed) => ({ ...listed, ...unheard, freshUntil: -Infinity, ...create() }),
    });
  }

  /** `old`: nothing has come for too long, its node has stopped, or its site is lost. */
  qualityOf(device: LiveDevice): 'good' | 'offline' | 'old' {
    if (device.isOffline || (device.state && device.state.quality !== 'good')) return 'offline';
    return this.isFresh(device) ? 'good' : 'old';
  }

  /** Whether its last state, good or offline, may still be believed. */
  isFresh(device: LiveDevice): boolean {
    return this.#clock.now() < device.freshUntil;
  }

  /** Whether its site, or the way to all sites, is lost. */
  isCutOff(device: LiveDevice): boolean {
    const { site } = device.origin;
    if (site === null) return false;
    const around = [this.devices.get(site), this.devices.get('')];
    return around.some(
      (other) => other !== device && other?.isOffline && other.origin.topic === '' && !other.state,
    );
  }

  /** @returns `isOutdated` if an event has told of something newer */
  takeState({ origin, state, time, legend, isStale }: StateMessage): {
    device: LiveDevice & Extra;
    isOutdated: boolean;
  } {
    const device = this.#polled(origin);
    const isOutdated = this.#isOutdated(device, time);
    if (device.origin.model === null || !device.model) device.model = modelOfState(state) ?? device.model;
    if (!device.sendsStates) this.changed.notify();
    device.sendsStates = true;
    this.#hold(device, state, legend);
    if (isStale) device.freshUntil = -Infinity;
    else device.isWithdrawn = false;
    if (!isOutdated) this.#setOffline(device, state.quality !== 'good');
    return { device, isOutdated };
  }

  takeEvent({ origin, type, point, value, time }: EventMessage): LiveDevice & Extra {
    // Neither of these says how the device is now.
    if (type === 'transition' || type === 'notice') return this.markHeard(this.devices.resolve(origin));
    const device = this.#polled(origin);
    if (type === 'withdrawal') {
      Object.assign(device, { isLive: false, isWithdrawn: true });
      this.#lose([device]);
      return device;
    }
    // The times of these are not those of the latest poll.
    if (type === 'audit' || point === FAULT || point === GAP) return device;
    device.lastEvent = { time: this.#epochOf(time), cameAt: this.#clock.now(), olderState: Infinity };
    if (point === QUALITY) this.#setOffline(device, value === 'offline');
    return device;
  }

  /**
   * A node with `emit: change`, or an offline one, may send nothing for hours. Its polls show that it is still
   * there. Returns the devices that the poll is of.
   */
  takePoll(poll: Poll): (LiveDevice & Extra)[] {
    const { state, wire } = poll;
    if (state && wire) this.#polled(readOrigin(wire.message)).sendsStates ||= wire.hasStates;
    const devices = this.devices.sentBy(poll.deviceNode).filter(({ isPolled }) => isPolled);
    if (!state) {
      for (const device of devices)
        Object.assign(device, { isLive: false, sendsStates: false, stoppedAt: this.#clock.now() });
      this.#lose(devices);
      return [];
    }
    const polled = devices.filter(({ origin }) => origin.model === poll.model && origin.unit === poll.unit);
    for (const device of polled) {
      if (!device.isLive) this.changed.notify();
      Object.assign(device, { isLive: true, model: poll.description ?? device.model });
      device.legend = poll.legend ?? device.legend;
      this.#setOffline(device, state.quality !== 'good');
      // A site may run a copy of this flow, in which the nodes have the same ids.
      if (device.origin.site !== null || (poll.sendsAll && !device.isOffline)) continue;
      if (wire?.hasStates) this.#hold(device, copyJson(state), poll.legend);
      else if (this.#clock.now() < device.freshUntil && device.state?.quality === state.quality)
        this.#refresh(device);
    }
    return polled;
  }

  /** Their values are old until new states come. */
  loseSites(sites: ReadonlySet<unknown>): void {
    this.#lose(this.devices.all().filter(({ origin }) => sites.has(origin.site)));
  }

  markHeard<Device extends LiveDevice>(device: Device): Device {
    if (!device.isLive) this.changed.notify();
    device.isHeard = device.isLive = true;
    return device;
  }

  #polled(origin: Origin): LiveDevice & Extra {
    const device = this.markHeard(this.devices.resolve(origin));
    device.isPolled = true;
    return device;
  }

  #hold(device: LiveDevice, state: State, legend: unknown): void {
    device.state = state;
    device.legend = legend;
    if (state.quality === 'good') device.goodState = state;
    this.#refresh(device);
  }

  #refresh(device: LiveDevice): void {
    const poller = this.#pollerOf?.(device.origin);
    // The state was on its way when its node stopped.
    const hasJustStopped = this.#clock.now() - (device.stoppedAt ?? -Infinity) < OVERTAKING;
    if (!poller && hasJustStopped && device.origin.site === null) {
      device.isLocal = true;
      return;
    }
    const life = poller?.interval ? PERIODS * poller.interval + GRACE : UNSCHEDULED_LIFE;
    device.isLocal = poller !== undefined;
    device.model = poller?.model ?? device.model;
    // A broker keeps the last state of a site that is long gone.
    device.freshUntil = this.isCutOff(device) ? -Infinity : this.#clock.now() + life;
  }

  #setOffline(device: LiveDevice, isOffline: boolean): void {
    if (device.isOffline === isOffline) return;
    device.isOffline = isOffline;
    // A device reports what changed during its outage. A site cannot: it may have been restarted.
    if (isOffline && device.origin.topic === '')
      this.#lose(this.devices.all().filter((one) => this.isCutOff(one)));
    this.changed.notify();
  }

  #lose(devices: readonly (LiveDevice & Extra)[]): void {
    if (devices.length === 0) return;
    for (const device of devices) device.freshUntil = -Infinity;
    this.lost.notify(devices);
    this.changed.notify();
  }

  /** A retained state can be older than the last event. If such states keep coming, a clock was set back. */
  #isOutdated({ lastEvent }: LiveDevice, timestamp: string | undefined): boolean {
    if (!lastEvent) return false;
    const time = this.#epochOf(timestamp);
    if (time >= lastEvent.time) return false;
    const goesOn = time > lastEvent.olderState;
    lastEvent.olderState = time;
    return !goesOn || this.#clock.now() - lastEvent.cameAt < OVERTAKING;
  }

  #epochOf(time: string | undefined): number {
    return time === undefined ? this.#clock.epoch() : Date.parse(time);
  }
}

/** For a state that has lost `msg.device` on its way. */
function modelOfState(state: State): Model | undefined {
  return knownModels().find((model) => Object.keys(model.state).every((key) => key in state));
}
