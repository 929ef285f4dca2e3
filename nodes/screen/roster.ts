import type { NodeAPI } from 'node-red';
import type { DeviceNews } from '../../src/alarms/reception';
import type { Device } from '../../src/device/device';
import type { Model } from '../../src/device/model';
import { findModel } from '../../src/device/known-models';
import { readPollConfig } from '../../src/polling/config';
import { systemClock } from '../../src/support/clock';
import { copyJson } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { pollingNode } from '../runtime/device-news';
import type { Host, Message } from '../runtime/host';
import { feeds } from './wires';

/** A state is old after `PERIODS` poll intervals plus `GRACE` milliseconds, which allow for a busy line. */
const [PERIODS, GRACE] = [3, 15_000];
/** In milliseconds, where the interval is not known or there is none. */
const UNSCHEDULED_LIFE = 60_000;

/** A device on the screen, as its last state showed it. */
export interface Member {
  readonly key: string;
  readonly site: string | null;
  readonly topic: string;
  readonly name: string;
  readonly modelId: string;
  readonly unit: number | null;
  readonly simulated: boolean;
  /** The id of its node, if that was running in this Node-RED. */
  readonly nodeId: string | null;
  readonly state: Readonly<Record<string, unknown>>;
  /** `msg.device.points`: the labels and units that only the sender knows. */
  readonly legend: unknown;
  /** Until when the state may be believed, on the steady clock. */
  freshUntil: number;
}

export interface Local {
  readonly host: Host;
  readonly device: Device;
}

export const localOf = ({ nodeId }: Member): Local | undefined =>
  nodeId === null ? undefined : pollingNode(nodeId);

export function modelOf(member: Member): Model | undefined {
  return localOf(member)?.device.model ?? findModel(member.modelId);
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** The devices whose states have come to a screen node. */
export class Roster {
  readonly #RED: NodeAPI;
  readonly #host: Host;
  readonly #members = new Map<string, Member>();

  constructor(RED: NodeAPI, host: Host) {
    this.#RED = RED;
    this.#host = host;
  }

  /** By site and unit, so that no bay ever changes its place. */
  get members(): Member[] {
    for (const { key, nodeId } of this.#members.values()) {
      const isDeleted = nodeId !== null && !(this.#RED.nodes.getNode(nodeId) as unknown);
      if (isDeleted) this.#members.delete(key);
    }
    return [...this.#members.values()].sort(
      (a, b) =>
        (a.site ?? '').localeCompare(b.site ?? '') ||
        (a.unit ?? 0) - (b.unit ?? 0) ||
        a.key.localeCompare(b.key),
    );
  }

  find(key: unknown): Member | undefined {
    return this.#members.get(textOf(key));
  }

  take(msg: Message, state: Record<string, unknown>): void {
    const tag = isRecord(msg.device) ? msg.device : {};
    const [site, topic] = [textOf(msg.site) || null, textOf(msg.topic)];
    // A site may run a copy of this flow, in which the nodes have the same ids.
    const named = site === null ? pollingNode(textOf(msg.deviceNode)) : undefined;
    const local =
      named && named.device.model.id === tag.model && named.device.unit === tag.unit ? named : undefined;
    const nodeId = local?.host.node.id ?? null;
    const key = nodeId ?? `${site ?? ''}/${topic}`;
    this.#members.set(key, {
      ...{ key, site, topic, nodeId, state, legend: tag.points, name: textOf(tag.name) || topic },
      ...{ modelId: textOf(tag.model), unit: typeof tag.unit === 'number' ? tag.unit : null },
      ...{ simulated: tag.simulated === true, freshUntil: freshUntil(local) },
    });
  }

  /**
   * A node with `emit: change`, or an offline one, may send nothing for hours. Its polls show that its last
   * state is still valid.
   */
  overhear({ deviceNode, sendsAll, state }: DeviceNews): void {
    const [member, local] = [this.#members.get(deviceNode), pollingNode(deviceNode)];
    if (!state || !local) {
      if (member) member.freshUntil = -Infinity;
      return;
    }
    const isOffline = state.quality === 'offline';
    if (sendsAll && !isOffline) return;
    if (feeds(this.#RED, local.host.node, this.#host.node))
      this.take(local.host.message({}), isOffline ? local.device.offlineState() : copyJson(state));
    else if (member && member.freshUntil > systemClock.now() && member.state.quality === state.quality)
      member.freshUntil = freshUntil(local);
  }
}

function freshUntil(local: Local | undefined): number {
  const interval = local ? readPollConfig(local.host.config).interval : 0;
  return systemClock.now() + (interval > 0 ? PERIODS * interval + GRACE : UNSCHEDULED_LIFE);
}
