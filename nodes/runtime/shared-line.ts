// A line can have only one master, so two buses must not lead to it.
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import type { Bus } from '../../src/bus/bus';
import type { Endpoint } from '../../src/bus/line-config';
import { realPortPath } from '../../src/link/serial-link';
import { hostsOverlap } from '../../src/link/shared-listener';
import { en, label, type Label } from '../../src/support/label';
import type { BusNode } from './bus-node';
import { placeOf } from './node-places';

const ONE_BUS = label(
  'Choose one of the two in the field “Bus” of every node on this line, and delete the other.',
  'Выберите одну из них в поле «Шина» всех узлов этой линии, а другую удалите.',
);
const OUT_OF_SUBFLOW = label(
  'The bus is inside a subflow, so each instance has a copy of it. Open the bus and choose “On all flows” at the foot of its dialog.',
  'Шина находится в подпотоке, поэтому у каждого экземпляра своя её копия. Откройте шину и выберите внизу окна «На всех потоках».',
);

/** The deployed buses whose link has been opened, until they stop. */
const masters = new Map<BusNode, Bus>();
const warned = new WeakSet<BusNode>();
/** For each of them, the others that were found on its line. */
const rivals = new WeakMap<BusNode, Set<BusNode>>();
const namesOfLine = new WeakMap<Endpoint, Promise<string[]>>();

/** Whether both lead to the same devices, under whatever names. Each simulated line is its own. */
export async function isSameLine(one: Endpoint, other: Endpoint, namesOf = resolve): Promise<boolean> {
  if ('host' in one && 'host' in other) {
    if (one.port !== other.port || one.listen !== other.listen) return false;
    if (one.listen) return one.modemId === other.modemId && hostsOverlap(one.host, other.host);
    if (one.host.toLowerCase() === other.host.toLowerCase()) return true;
  } else if (!('path' in one && 'path' in other)) return false;
  const [ours, theirs] = await Promise.all([namesOf(one), namesOf(other)]);
  return ours.some((name) => theirs.includes(name));
}

/** The port's real path, or the host's addresses. */
async function resolve(endpoint: Endpoint): Promise<string[]> {
  if ('path' in endpoint) return [await realPortPath(endpoint.path)];
  if (!('host' in endpoint)) return [];
  if (isIP(endpoint.host)) return [endpoint.host];
  const found = await lookup(endpoint.host, { all: true }).catch(() => []);
  return found.map(({ address }) => address);
}

/** A deploy compares each bus with every other. */
function resolveOnce(endpoint: Endpoint): Promise<string[]> {
  const names = namesOfLine.get(endpoint) ?? resolve(endpoint);
  namesOfLine.set(endpoint, names);
  return names;
}

export const haveOneLine = (one: Bus, other: Bus): Promise<boolean> =>
  isSameLine(one.config.endpoint, other.config.endpoint, resolveOnce);

/** Warns when the bus opens a line that another has: once for the line, however many share it. */
export function warnOfSharedLine(node: BusNode, bus: Bus): void {
  bus.linkChanged.listen(({ state }) => {
    if (state === 'closed') masters.delete(node);
    if (state === 'closed' || masters.has(node) || bus.isSimulated) return;
    masters.set(node, bus);
    void othersOnLine(node, bus).then((others) => {
      rivals.set(node, new Set([...(rivals.get(node) ?? []), ...others]));
      for (const one of others) rivals.set(one, (rivals.get(one) ?? new Set()).add(node));
      const [other] = others;
      if (!other || !masters.has(node) || others.some((one) => warned.has(one))) return;
      warned.add(node);
      node.warn(warningOf(node, other, bus)[node.errorLanguage]);
    });
  });
}

/** While another bus has this one's line, that is the likeliest cause of any trouble on it. */
export function sharedLineAdvice(bus: Bus | undefined): Label | undefined {
  const [node] = [...masters].find(([, one]) => one === bus) ?? [];
  const other = node && [...(rivals.get(node) ?? [])].find((one) => masters.has(one));
  return bus && node && other && warningOf(node, other, bus);
}

async function othersOnLine(node: BusNode, own: Bus): Promise<BusNode[]> {
  const others = [...masters].filter(([other]) => other !== node);
  const matches = await Promise.all(others.map(([, bus]) => haveOneLine(own, bus)));
  return others.flatMap(([other], index) => (matches[index] && masters.has(other) ? [other] : []));
}

function warningOf(node: BusNode, other: BusNode, { linkName }: Bus): Label {
  const isCopy = placeOf(node).at(-1) === placeOf(other).at(-1);
  const names = isCopy || !node.name || !other.name ? '' : ` ("${other.name}", "${node.name}")`;
  const remedy = isCopy ? OUT_OF_SUBFLOW : ONE_BUS;
  return en`Two buses${names} poll the line ${linkName}, so their requests collide. A line needs one bus for all its nodes; other topics do not mend this. ${remedy}`
    .ru`Линию ${linkName} опрашивают две шины${names}, и их запросы мешают друг другу. Всем узлам линии нужна одна шина; другие темы этого не исправят. ${remedy}`;
}
