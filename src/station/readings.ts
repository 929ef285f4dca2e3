import { readOrigin } from '../live/origin';
import { Picture, type LiveDevice, type Surroundings } from '../live/picture';
import { readPoint } from '../live/point';
import { fieldAt } from '../polling/points';
import type { Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { keysOf } from '../support/topic';
import { copyJson, valueAt } from '../support/tree';
import type { Member } from './members';
import type { Source, ValueOf } from './wiring';

/** The live picture of a station's devices, fed by their polls and by no wire. */
export class Readings {
  /** A device has gone offline or come back, or a value that is no measurement has changed. */
  readonly changed = new Notifier();
  readonly #clock: Clock;
  readonly #picture: Picture;
  readonly #members = new Map<string, Member>();
  readonly #polls = new Map<Member, { live: LiveDevice; at: number }>();

  constructor(clock: Clock) {
    this.#clock = clock;
    const pollerOf: Surroundings['pollerOf'] = ({ sender }) => {
      const member = this.#members.get(sender ?? '');
      return member && { model: member.device.model, interval: member.interval };
    };
    this.#picture = new Picture({ clock, pollerOf }, () => ({}));
  }

  get members(): Member[] {
    return [...this.#members.values()];
  }

  /** Returns the function that takes it out again. */
  add(member: Member): () => void {
    const { node, topic, device, poller } = member;
    const origin = readOrigin({
      topic,
      deviceNode: node,
      device: { model: device.model.id, unit: device.unit },
    });
    let revision: number | undefined;
    this.#members.set(node, member);
    const stop = poller.reports.listen((report) => {
      if ('error' in report && !poller.isOffline) return;
      const state = 'error' in report ? device.offlineState() : copyJson(report.state);
      const unsaid = { tripIds: undefined, pollInterval: undefined, isStale: false };
      const taken = this.#picture.takeState({
        kind: 'state',
        origin,
        state,
        legend: device.legend,
        ...unsaid,
      });
      this.#polls.set(member, { live: taken.device, at: this.#clock.now() });
      const before = revision;
      revision = 'error' in report ? -1 : report.revision;
      if (revision !== before) this.changed.notify();
    });
    return () => {
      stop();
      const live = this.#polls.get(member)?.live;
      if (live) this.#picture.devices.forget(live);
      this.#polls.delete(member);
      if (this.#members.get(node) === member) this.#members.delete(node);
    };
  }

  /** When its last poll ended, well or badly, on the steady clock. */
  polledAt(member: Member): number {
    return this.#polls.get(member)?.at ?? -Infinity;
  }

  isGood(member: Member): boolean {
    return this.#good(member) !== undefined;
  }

  readonly valueOf: ValueOf = ({ device, path }) => valueAt(this.#good(device)?.state, keysOf(path)) ?? null;

  unitOf({ device, path }: Source): string | null {
    const live = this.#good(device);
    const place = { path, keys: keysOf(path), field: fieldAt(device.device.model, path) };
    return live ? readPoint(live, place, 'en-US').unit : null;
  }

  #good(member: Member): LiveDevice | undefined {
    const live = this.#polls.get(member)?.live;
    return live && this.#picture.qualityOf(live) === 'good' ? live : undefined;
  }
}
