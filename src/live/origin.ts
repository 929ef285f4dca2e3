// Whom a message is from.
import type { ModelId } from '../device/model-id';
import { levelsOf } from '../support/topic';
import { valueAt } from '../support/tree';
import { isRecord, readInteger, readText } from '../support/typed-values';

/** Without a topic it is a whole site. Without a site too, it is the way to all sites. */
export interface Origin {
  site: string | null;
  topic: string;
  /** `<topic>@<node id>`. Only a device that shares its topic with another has it. */
  id?: string;
  /** The id of the node that sent it. */
  sender: string | null;
  model: ModelId | null;
  unit: number | null;
  name: string | null;
  simulated: boolean;
}

/** The parts of a Node-RED message that say whom it is from. */
export interface Address {
  readonly topic?: unknown;
  readonly device?: unknown;
  readonly site?: unknown;
  readonly deviceNode?: unknown;
}

export const pathOf = (...parts: readonly (string | null)[]): string => parts.filter(Boolean).join('/');

/** Within its site. */
export const deviceIdOf = ({ id, topic }: Origin): string => id ?? topic;

/** The ids of its points and alarms begin with this. */
export const fullIdOf = (origin: Origin): string => pathOf(origin.site, deviceIdOf(origin));

export const isSameUnit = (first: Origin, second: Origin): boolean =>
  first.site === second.site && first.model === second.model && first.unit === second.unit;

/** @param point an event's, with which its topic ends */
export function readOrigin({ topic, device, site, deviceNode }: Address, point?: string): Origin {
  const tag = isRecord(device) ? device : {};
  const model = typeof tag.model === 'string' ? (readText(tag.model) as ModelId | null) : null;
  const unit = readInteger(tag.unit, 0, 255) ?? null;
  const whole = `/${typeof topic === 'string' ? topic : (readText(topic) ?? '')}`;
  const ending = point === undefined ? '' : `/${levelsOf(point)}`;
  const own = readText(whole.slice(1, whole.endsWith(ending) ? whole.length - ending.length : undefined));
  const origin: Origin = {
    site: readText(site),
    topic: own ?? (model === null ? '' : `${model}/${unit}`),
    sender: readText(deviceNode),
    model,
    unit,
    name: readText(tag.name),
    simulated: tag.simulated === true,
  };
  // If a flow has changed the topic, that names the device from there on.
  if (typeof tag.id === 'string' && tag.id.startsWith(`${origin.topic}@`)) origin.id = tag.id;
  return origin;
}

/** `msg.device` of a message about this device. */
export function tagOf({ model, unit, name, simulated, id }: Origin): object {
  return { model, unit, name: name ?? '', simulated, ...(id !== undefined && { id }) };
}

/** A message's topic, with the device's id in place of a topic that it shares. */
export function uniqueTopicOf({ topic, device }: { topic: string; device: unknown }): string {
  const id = valueAt(device, ['id']);
  const shared = typeof id === 'string' && /^(.+)@/s.exec(id)?.[1];
  return shared && `${topic}/`.startsWith(`${shared}/`) ? id + topic.slice(shared.length) : topic;
}
