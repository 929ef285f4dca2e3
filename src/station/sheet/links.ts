// Finds the devices and points that a sheet names.
import type { Model } from '../../device/model';
import { contentOf, hasPulses } from '../../live/point';
import { noSuchPoint, pointIdOf, splitsOf } from '../../live/point-id';
import { fieldAt, pointsOf } from '../../polling/points';
import { slotsNeededBy, type Field } from '../../registers/field';
import { quote } from '../../support/format';
import { en, label, type Label } from '../../support/label';
import { publishable } from '../../support/topic';
import { PULSES_ARE_NO_ENERGY } from '../words';
import type { Problem } from './cells';
import { CONTACT_COLUMNS, type Column } from './columns';
import type { Bay, Contact, Sheet } from './sheet';

export interface NamedDevice {
  /** Its node's id. */
  readonly node: string;
  readonly topic: string;
  readonly model: Model;
  /** The same value for all nodes that read one device. */
  readonly unit: unknown;
  /** Its node's `closedInput` and `openInput`, as far as they are set. */
  readonly inputs: readonly string[];
}

export interface LinkedPoint<Device> {
  readonly device: Device;
  readonly path: string;
}

export interface Links<Device> {
  readonly problems: Problem[];
  readonly relays: Map<Bay, Device>;
  /** By point id. */
  readonly points: Map<string, LinkedPoint<Device>>;
}

type Wanted = 'flag' | 'current' | 'energy';

const NO_POSITION = label(
  'The breaker’s position is not known. Choose its contacts in the relay’s node, or name them in this row.',
  'Положение выключателя неизвестно. Выберите его блок-контакты в узле реле или укажите их в этой строке.',
);

/** Those of the sheet's own problems are not repeated. */
export function linkSheet<Device extends NamedDevice>(
  { bays }: Pick<Sheet, 'bays'>,
  devices: readonly Device[],
  localPoint?: Contact,
): Links<Device> {
  const links: Links<Device> = { problems: [], relays: new Map(), points: new Map() };
  const finder = new Finder(devices, bays);
  const linkPoint = (id: string, type: Wanted): Label | undefined => {
    const found = finder.point(id, type);
    if (!('device' in found)) return found;
    links.points.set(id, found);
    return undefined;
  };
  const owners = new Map<unknown, Bay>();
  for (const bay of bays) {
    const report = (column: Column, text: Label | undefined, isWarning = false): void => {
      if (text) links.problems.push({ line: bay.line, bay: bay.name, column, text, isWarning });
    };
    const relay = bay.relay === undefined ? undefined : finder.relay(bay.relay);
    if (relay && 'node' in relay) {
      links.relays.set(bay, relay);
      const owner = owners.get(relay.unit);
      if (!owner) owners.set(relay.unit, bay);
      report('relay', owner && namedTwice(owner));
      if (!knowsPosition(relay) && !hasBreakerContacts(bay)) report('relay', NO_POSITION, true);
    } else report('relay', relay);
    for (const column of [...CONTACT_COLUMNS, 'permit'] as const) {
      const { point } = bay.contacts[column] ?? {};
      if (point === undefined) continue;
      report(column, linkPoint(point, 'flag'));
      const linked = links.points.get(point);
      const isOwnBreaker = column.startsWith('breaker') && linked?.device === relay;
      if (linked && column !== 'permit' && !isOwnBreaker && isBreakerInput(linked))
        report(column, usedByRelay(point));
    }
    for (const column of ['current', 'energy'] as const)
      if (bay[column] !== undefined) report(column, linkPoint(bay[column], column), true);
  }
  const ofKey = localPoint && linkPoint(localPoint.point, 'flag');
  if (ofKey)
    links.problems.push({ text: en`The Local key: ${ofKey}`.ru`Ключ «Местное»: ${ofKey}`, isWarning: true });
  for (const { model, unit, topic } of bays.length > 0 ? devices : [])
    if (model.breaker && !owners.has(unit)) links.problems.push({ text: inNoBay(topic), isWarning: true });
  return links;
}

export const hasBreakerContacts = ({ contacts }: Bay): boolean =>
  contacts.breakerClosed !== undefined || contacts.breakerOpen !== undefined;

const knowsPosition = ({ inputs }: NamedDevice): boolean => inputs.length > 0;

function isBreakerInput({ device: { model, inputs }, path }: LinkedPoint<NamedDevice>): boolean {
  const bitsOf = (field: Field | undefined): string => JSON.stringify(field && slotsNeededBy([field]));
  const own = bitsOf(fieldAt(model, path));
  return inputs.some((input) => bitsOf(model.breaker?.contacts[input]) === own);
}

/** Each method gives what it has found, or else the reason. */
class Finder<Device extends NamedDevice> {
  readonly #byId = new Map<string, Device[]>();

  constructor(devices: readonly Device[], bays: readonly Bay[]) {
    const written = bays.flatMap(({ relay = '', contacts }) => [
      relay,
      ...Object.values(contacts).map(({ point }) => point),
    ]);
    // Once the sheet names a device by its node, the bare topic is left to the other one.
    const byNode = new Set(written.flatMap((id) => /@([^/]+)/.exec(id)?.[1] ?? []));
    for (const device of devices.toSorted((a, b) => Number(knowsPosition(b)) - Number(knowsPosition(a)))) {
      const { topic, node } = device;
      const ids = [`${topic}@${node}`, ...(byNode.has(node) ? [] : [topic])];
      for (const id of new Set([...ids, ...ids.map(publishable)]))
        this.#byId.set(id, [...(this.#byId.get(id) ?? []), device]);
    }
  }

  relay(id: string): Device | Label {
    const named = this.#byId.get(id) ?? [];
    const relays = named.filter(({ model }) => model.breaker);
    if (named.length > 0 && relays.length === 0)
      return en`${quote(id)} controls no breaker.`.ru`Устройство ${quote(id)} не управляет выключателем.`;
    return ambiguity(relays) ?? relays[0] ?? noDevice(id);
  }

  point(id: string, type: Wanted): LinkedPoint<Device> | Label {
    const ways = splitsOf(id).flatMap(({ prefix, keys }) =>
      (this.#byId.get(prefix) ?? []).map((device) => ({ device, prefix, path: keys.join('.') })),
    );
    const fits = ways.filter(
      ({ device, prefix, path }) => fieldAt(device.model, path) && pointIdOf(prefix, path) === id,
    );
    const [way, fit] = [ways.at(-1), fits[0]];
    if (!way) return noDevice(id);
    if (!fit)
      return noSuchPoint(
        id,
        way.prefix,
        pointsOf(way.device.model).map(({ path }) => path),
      );
    const { path } = fit;
    const { model } = fit.device;
    if (type === 'energy' && hasPulses(model)) return PULSES_ARE_NO_ENERGY;
    if (contentOf(fieldAt(model, path)) !== (type === 'flag' ? type : 'number')) return wrongType(id, type);
    return ambiguity(fits.map(({ device }) => device)) ?? { device: fit.device, path };
  }
}

function ambiguity([first, ...others]: readonly NamedDevice[]): Label | undefined {
  if (!first || others.every(({ unit }) => unit === first.unit)) return undefined;
  const { topic, node } = first;
  return en`Two devices have the topic ${quote(topic)}. Give each its own, or add its node’s id, as in ${topic}@${node}.`
    .ru`Тема ${quote(topic)} есть у двух устройств. Задайте каждому свою или допишите id узла: ${topic}@${node}.`;
}

const noDevice = (id: string): Label =>
  en`No device of this station has ${quote(id)}. Check the topic, that its node is enabled, and that its bus names this station.`
    .ru`На этой подстанции нет устройства для ${quote(id)}. Проверьте тему, включён ли узел и указана ли подстанция в его шине.`;

const wrongType = (id: string, type: Wanted): Label =>
  type === 'flag'
    ? en`${quote(id)} is no contact. Choose a point that is on or off, such as an input.`
        .ru`Точка ${quote(id)} — не контакт. Выберите дискретную точку, например вход.`
    : en`${quote(id)} is no number. Choose a measured value.`
        .ru`Точка ${quote(id)} — не число. Выберите измеряемую величину.`;

const namedTwice = ({ line, name }: Bay): Label =>
  en`Two bays name this relay. The other is ${quote(name)}, in row ${line}.`
    .ru`Это реле указано у двух присоединений. Второе — ${quote(name)}, в строке ${line}.`;

const usedByRelay = (id: string): Label =>
  en`The contact ${quote(id)} is used twice. The relay’s node takes it for the position of its breaker.`
    .ru`Контакт ${quote(id)} указан дважды. В узле реле он задан как блок-контакт выключателя.`;

const inNoBay = (topic: string): Label =>
  en`The relay ${quote(topic)} is in no bay, so no interlock of the station covers it. Add a row for it.`
    .ru`Реле ${quote(topic)} нет в ведомости, поэтому блокировки подстанции на него не действуют. Добавьте для него строку.`;
