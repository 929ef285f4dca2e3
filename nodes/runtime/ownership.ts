// How each kind of node knows its file: after a move into a subflow, and among those of the nodes that it replaces.
import type { Node, NodeAPI } from 'node-red';
import type { AlarmFile } from '../../src/alarms/saved-alarms';
import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/device/device';
import { isSimulatedChange, type QueueFile } from '../../src/iec104/queue-file';
import type { Outstation } from '../../src/iec104/outstation';
import type { Memory } from '../../src/notify/memory';
import type { FeedMemory } from '../../src/records/feed-memory';
import { isRealLine, placeOf, type Position } from '../../src/records/position';
import type { SavedLedger } from '../../src/sites/ledger';
import type { SavedOutbox } from '../../src/sites/site-file';
import type { StationMemory } from '../../src/station/memory';
import type { Station } from '../../src/station/station';
import { SubstationError } from '../../src/support/errors';
import { en } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import { overlap, replacementsFeeding, type Takeover } from './former-stores';
import type { Host } from './host';
import type { Ownership } from './node-stores';
import { runningBuses, runningDevice } from './running';
import type { UnusedFile } from './store-folder';

type Placed = Pick<Position, 'list' | 'line'>;

/** A flow that is kept disabled as a spare would bring back months of trips. */
const isSpare = ({ owner, isOld }: UnusedFile): boolean => owner === 'disabled' && isOld;

const openBuses = (): Bus[] =>
  runningBuses().flatMap(({ line }) => (line instanceof SubstationError ? [] : line));

/** Only then may a new node take what an example's simulated devices have left. */
function isAllSimulated(): boolean {
  const { length } = runningBuses();
  return length > 0 && openBuses().filter(({ isSimulated }) => isSimulated).length === length;
}

function isPositionOf({ bus, model, unit }: Device, place: Placed): boolean {
  return place.list.startsWith(`${model.id}/${unit}/`) && (bus.isSimulated || place.line === bus.linkName);
}

/** A simulated device is new at every start, so it has no past to take over. */
function takeoverOfList<T extends Placed>(
  device: Device,
  name: string,
  ofSeveral: 'newest' | 'oldest',
): Takeover<T> | undefined {
  if (device.bus.isSimulated) return undefined;
  const own = placeOf({ device, name });
  let links: Set<string> | undefined;
  const isInUse = (link: string): boolean =>
    (links ??= new Set(openBuses().map(({ linkName }) => linkName))).has(link);
  return {
    ofSeveral,
    skips: isSpare,
    fit: ({ list, line }) => list === own.list && line === own.line,
    mayFit: ({ list, line }) => list === own.list && isRealLine(line) && !isInUse(line),
  };
}

export const feedOwnership = (device: () => Device): Ownership<FeedMemory> => ({
  isOwn: (memory) => isPositionOf(device(), memory),
  isBlank: ({ values, journals, unconfirmed }) =>
    !values && unconfirmed.length === 0 && Object.keys(journals).length === 0,
  // Each feed tells all that it sees, so the newest knows best what nobody has heard.
  takeover: () => takeoverOfList(device(), 'feed', 'newest'),
});

/** @param skipped the list whose old records the node skips. One that delivers them all misses none. */
export const positionOwnership = (
  device: () => Device,
  skipped: () => string | undefined,
): Ownership<Position> => ({
  isOwn: (position) => isPositionOf(device(), position),
  takeover() {
    const name = skipped();
    // One of two nodes may have been behind, and a record twice is better than never.
    return name === undefined ? undefined : takeoverOfList(device(), name, 'oldest');
  },
});

const CENTRE = 'substation-centre';

/** It follows its devices or its centre. Another substation's relay may have the same topic, but not that past. */
export const listOwnership = (RED: NodeAPI, list: Node): Ownership<AlarmFile> => ({
  takeover() {
    const feeding = replacementsFeeding(RED, list);
    const senders = feeding.map(({ node, formerId, isSure }) => {
      if (node.type === CENTRE) return CENTRE;
      return isSure ? formerId : [formerId, runningDevice(node.id)?.host.topic, node.name ?? ''].join();
    });
    const unsure = new Set(feeding.flatMap(({ formerId, isSure }) => (isSure ? [] : formerId)));
    const sendersIn = ({ sources }: AlarmFile): string[] =>
      sources.flatMap(({ origin: { site, sender, topic, name } }) => {
        if (site !== null) return CENTRE;
        return sender !== null && unsure.has(sender) ? [sender, topic, name].join() : (sender ?? []);
      });
    return {
      usable: isAllSimulated()
        ? undefined
        : ({ sources, events, unconfirmed }) => ({
            sources: sources.filter(({ origin }) => !origin.simulated),
            events,
            unconfirmed: unconfirmed.filter(({ origin }) => !origin.simulated),
          }),
      fit: (file) => overlap(sendersIn(file), senders),
      matters: ({ sources, unconfirmed }) =>
        unconfirmed.length > 0 || sources.some(({ alarms }) => alarms.length > 0),
    };
  },
});

export const notifyOwnership = (RED: NodeAPI, notify: Node): Ownership<Memory> => ({
  takeover() {
    const lists = replacementsFeeding(RED, notify).map(({ formerId }) => formerId);
    return { fit: ({ alarms }) => alarms.some(({ list }) => list !== null && lists.includes(list)) };
  },
});

/** One bay that two stations both call "Feeder 1" does not make them one. */
export const stationOwnership = (host: Host, station: () => Station): Ownership<StationMemory> => ({
  inherit: (left) =>
    void station()
      .tagging.inherit(left.flatMap(({ tags }) => tags))
      .then((bays) => {
        if (bays.length > 0)
          host.warn(
            en`It has taken over the tags that a deleted or disabled station had on ${bays.join(', ')}.`
              .ru`Перенесены плакаты удалённой или отключённой подстанции: ${bays.join(', ')}.`,
          );
      }),
  takeover() {
    const bays = station().layout.map(({ name, relay }) => [name, relay].join());
    return {
      fit({ breakers, tags, isSimulated }) {
        if (isSimulated && !isAllSimulated()) return false;
        const saved = [...breakers, ...tags].map(({ bay, relay }) => [bay, relay].join());
        const isMostlyHere = 2 * saved.filter((bay) => bays.includes(bay)).length > saved.length;
        return isMostlyHere && overlap(saved, bays);
      },
      // It inherits the tags of them all.
      matters: () => false,
    };
  },
});

/** A master cannot tell a simulated trip from a real one. */
const realChangesOf = (file: QueueFile): QueueFile => ({
  ...file,
  changes: file.changes.filter((change) => !isSimulatedChange(change)),
});

export const queueOwnership = (outstation: () => Outstation): Ownership<QueueFile> => ({
  valid(file) {
    const isAllReal = runningBuses().length > 0 && !openBuses().some(({ isSimulated }) => isSimulated);
    return isAllReal ? realChangesOf(file) : file;
  },
  takeover() {
    const { rows, config } = outstation();
    const own = new Set(rows.map(({ signal: { address, point } }) => [address, point].join()));
    const owedIn = ({ changes, groups }: QueueFile): QueueFile['changes'] =>
      changes.filter(([number]) => groups.some(({ acknowledged }) => number > acknowledged));
    return {
      ...{ isMoved: true, skips: isSpare, usable: isAllSimulated() ? undefined : realChangesOf },
      // Another port serves another centre, which has had these changes.
      fit: (file) =>
        (file.port ?? config.port) === config.port &&
        owedIn(file).some(([, address, point]) => own.has([address, point].join())),
    };
  },
});

function realItemsOf(file: SavedOutbox): SavedOutbox {
  const isReal = ({ device }: { device: unknown }): boolean => valueAt(device, ['simulated']) !== true;
  return {
    ...{ ...file, events: file.events.filter(isReal), records: file.records.filter(isReal) },
    sent: file.events.slice(0, file.sent).filter(isReal).length,
  };
}

export const outboxOwnership = (name: () => string): Ownership<SavedOutbox> => ({
  takeover: () => ({
    ...{ isMoved: true, skips: isSpare, usable: isAllSimulated() ? undefined : realItemsOf },
    // The files of earlier releases do not name their site. One that came without its flow was brought here.
    fit: ({ site }, { owner }) => (site === undefined ? owner === 'unknown' && 0.5 : site === name()),
  }),
});

/** Nothing in a ledger tells one centre from another, so only a single one is taken. */
export const LEDGER_OWNERSHIP: Ownership<SavedLedger> = {
  takeover: () => ({ skips: isSpare, fit: (sites) => sites.length > 0 }),
};
