import type { Format } from '../storage/store';
import { Notifier } from '../support/notifier';
import { arrayOf, shaped, text } from '../support/shape';
import { pathOf, type Origin } from './origin';

/**
 * Gives the origin an `id` if its device shares its topic with another.
 * @param isRecalled it comes from a stored file, which names its devices in the order in which they had the topic. That
 * counts only if its node still has the topic
 */
export type Identify = (origin: Origin, isRecalled?: boolean) => Origin;

/** Undefined unless the node runs now. `device` is the same for all nodes that read one device. */
export type FindSender = (node: string) => { readonly topic: string; readonly device: unknown } | undefined;

/** A node's hold on a plain id. It ends when the node gets another topic. */
interface Claim {
  /** The site and the topic, as they arrive. */
  readonly id: string;
  readonly owner: string;
  readonly ownerTopic: string;
}

export interface SavedIds {
  /** Who has each plain id at each receiver. */
  claims: (Claim & { receiver: string })[];
  /** The nodes that came second to an id. */
  clashes: (Claim & { node: string })[];
}

const CLAIM = { id: text, owner: text, ownerTopic: text };

export const IDS_FORMAT: Format<SavedIds> = {
  version: 1,
  isValid: shaped<SavedIds>({
    claims: arrayOf(shaped({ ...CLAIM, receiver: text })),
    clashes: arrayOf(shaped({ ...CLAIM, node: text })),
  }),
};

/** For a program without Node-RED, where each sender is taken for a device of its own. */
export function sendersWhere(isRunning: (node: string) => boolean = () => true): FindSender {
  return (node) => (isRunning(node) ? { topic: '', device: node } : undefined);
}

/**
 * Tells apart devices that have one topic. Once two meet at a receiver, the first keeps the topic as its id, and
 * the other is `<topic>@<node id>` at every receiver. Devices that never meet keep their ids.
 */
export class DeviceIds {
  /** What is to be saved differs now. */
  readonly changed = new Notifier();
  readonly clashed = new Notifier<{ node: string; owner: string }>();
  readonly #find: FindSender;
  /** By receiver and id. */
  readonly #claims = new Map<string, Map<string, Claim>>();
  /** By id and node. */
  readonly #clashes = new Map<string, Map<string, Claim>>();

  constructor(find = sendersWhere()) {
    this.#find = find;
  }

  /** @param firstOf the node to which an id goes that nobody has had, so that no race decides it */
  at(receiver: string, firstOf?: (origin: Origin) => string | undefined): Identify {
    const claims = mapIn(this.#claims, receiver);
    return (origin, isRecalled = false) => {
      const { sender, site, topic } = origin;
      if (sender === null) return origin;
      if (isRecalled && (this.#find(sender)?.topic || topic) !== topic) return origin;
      const id = pathOf(site, topic);
      let node = this.#secondNodeOf(id, sender);
      if (node === undefined && !this.#holds(claims.get(id))) {
        const owner = (isRecalled ? undefined : firstOf?.(origin)) ?? sender;
        this.#claim(claims, id, this.#secondNodeOf(id, owner) === undefined ? owner : sender);
      }
      const claim = claims.get(id);
      if (node === undefined && claim && this.#readAnother(claim.owner, sender)) {
        mapIn(this.#clashes, id).set((node = sender), claim);
        this.changed.notify();
        this.clashed.notify({ node, owner: claim.owner });
      }
      return node === undefined ? origin : { ...origin, id: `${topic}@${node}` };
    };
  }

  /** Without the nodes that have been deleted. */
  save(exists: (node: string) => boolean): SavedIds {
    return {
      claims: [...this.#claims]
        .flatMap(([receiver, claims]) => [...claims.values()].map((claim) => ({ ...claim, receiver })))
        .filter(({ owner }) => exists(owner)),
      clashes: [...this.#clashes.values()]
        .flatMap((clashes) => [...clashes].map(([node, claim]) => ({ ...claim, node })))
        .filter(({ node }) => exists(node)),
    };
  }

  restore({ claims, clashes }: SavedIds): void {
    for (const { receiver, ...claim } of claims) mapIn(this.#claims, receiver).set(claim.id, claim);
    for (const { node, ...claim } of clashes) mapIn(this.#clashes, claim.id).set(node, claim);
  }

  /** A node has replaced another. If that came second, so does this, or two devices could swap their histories. */
  passOn(former: string, node: string): void {
    for (const clashes of this.#clashes.values()) {
      const claim = clashes.get(former);
      if (claim) clashes.set(node, claim);
      for (const [second, lost] of clashes)
        if (lost.owner === former) clashes.set(second, { ...lost, owner: node });
    }
    if (this.#clashes.size > 0) this.changed.notify();
  }

  /** The node in the id of the sender's device, if that came second. All its nodes go by that one. */
  #secondNodeOf(id: string, sender: string): string | undefined {
    const clashes = this.#clashes.get(id);
    if (!clashes) return undefined;
    const device = this.#find(sender)?.device;
    const node = clashes.has(sender)
      ? sender
      : [...clashes.keys()].find((other) => device !== undefined && this.#find(other)?.device === device);
    const claim = clashes.get(node ?? '');
    if (node === undefined || !claim) return undefined;
    const owner = this.#find(claim.owner);
    // Also when the owner is disabled or deleted: its history must not get another device's values.
    if (!owner || (owner.topic === claim.ownerTopic && owner.device !== device)) return node;
    clashes.delete(node);
    this.changed.notify();
    return undefined;
  }

  #holds(claim: Claim | undefined): boolean {
    if (!claim || this.#find(claim.owner)?.topic !== claim.ownerTopic) return false;
    return this.#secondNodeOf(claim.id, claim.owner) === undefined;
  }

  #claim(claims: Map<string, Claim>, id: string, owner: string): void {
    const ownerTopic = this.#find(owner)?.topic;
    if (ownerTopic === undefined) return;
    claims.set(id, { id, owner, ownerTopic });
    this.changed.notify();
  }

  #readAnother(first: string, second: string): boolean {
    const [one, other] = [this.#find(first), this.#find(second)];
    return one !== undefined && other !== undefined && one.device !== other.device;
  }
}

function mapIn(maps: Map<string, Map<string, Claim>>, key: string): Map<string, Claim> {
  const map = maps.get(key) ?? new Map<string, Claim>();
  maps.set(key, map);
  return map;
}
