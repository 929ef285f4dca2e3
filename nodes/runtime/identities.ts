// The ids of the devices of this process, which all its receivers share.
import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { DeviceIds, IDS_FORMAT, type Identify, type SavedIds } from '../../src/live/device-ids';
import type { Surroundings } from '../../src/live/picture';
import { FileStore } from '../../src/storage/file-store';
import { Saver } from '../../src/storage/saver';
import { MemoryStore } from '../../src/storage/store';
import { systemClock } from '../../src/support/clock';
import { messageOf } from '../../src/support/errors';
import { en, label } from '../../src/support/label';
import { placementsIn, placeOf } from './node-places';
import { deviceNodesBeside, pollingNodeOf } from './polls';
import { runningDevice, runningDevices, substationZone, type RunningDevice } from './running';
import { haveOneLine } from './shared-line';
import { stationBehind } from './stations';
import { feeds } from './wires';

const TOPIC_FROM_VARIABLE = label(
  'They are one node in two instances of a subflow. Set its "topic" to a variable of the subflow, such as ${TOPIC}, and give that another value in each instance.',
  'Это один узел в двух экземплярах подпотока. Задайте ему в "topic" переменную подпотока, например ${TOPIC}, и дайте ей в каждом экземпляре своё значение.',
);

let ids = new DeviceIds();
let saver: Saver | undefined;
let restored = Promise.resolve();
let recalled = Promise.resolve();
const WARNED = new WeakSet<RunningDevice>();

/** A node's own store opens only after this, and so before the node sends anything. */
export const idsRestored = (): Promise<void> => restored;

/** An alarm list of an earlier release holds the only record of which device had which id. */
export function recallIdsFrom(listRestored: Promise<void>): void {
  recalled = recalled.then(() => listRestored);
}

/** Call it after a wait for the disk, when every node of the deploy has been made. */
export const idsRecalled = (): Promise<void> => recalled;
export const passIdOn = (formerNode: string, node: string): void => ids.passOn(formerNode, node);
export const saveIds = async (): Promise<void> => saver?.flush();

/** Call it once, when the node types are registered. */
export function keepIds(RED: NodeAPI): void {
  const own = (ids = new DeviceIds((node) => {
    const running = runningDevice(node);
    if (running) return { topic: running.host.topic, device: running.device.shared };
    const bays = stationBehind(node);
    return bays && { topic: bays.topic, device: bays.id };
  }));
  const save = (): SavedIds => {
    const placements = placementsIn(RED);
    // The id of a node in a subflow is those of its instances and its own, joined by dashes.
    return own.save(
      (node) =>
        !!runningDevice(node) || placements.has(node) || node.split('-').some((id) => placements.has(id)),
    );
  };
  own.clashed.listen(({ node, owner }) => void warnOfPair(runningDevice(node), runningDevice(owner)));

  const { userDir } = RED.settings;
  const store = userDir
    ? new FileStore(join(userDir, 'substation', 'device-ids.json'), IDS_FORMAT)
    : new MemoryStore<SavedIds>();
  const warn = (error: unknown): void => RED.log.warn(messageOf(error));
  restored = store.load().then(({ data, problem }) => {
    if (problem) warn(problem);
    if (data) own.restore(data);
    const saving = (saver = new Saver(systemClock, () => store.save(save())));
    saving.problems.listen(warn);
    own.changed.listen(() => saving.ask());
  });
}

/** @param receiver nodes that write to one place name the same */
export function identifyAt(RED: NodeAPI, node: Node, receiver = node.id): Identify {
  const identify = ids.at(receiver, ({ site, topic, sender }) => {
    const comesHere = ({ host, polling }: RunningDevice): boolean =>
      polling !== undefined &&
      (host.node.id === sender || [1, 2].some((output) => feeds(RED, host.node, node, output)));
    const arriving = site === null ? runningDevices(topic).filter(comesHere) : [];
    return arriving.map(({ host }) => host.node.id).sort()[0];
  });
  return (origin, isRecalled) => {
    // A journal node goes by the device node beside it.
    const beside = deviceNodesBeside(origin.sender ?? '')?.find(({ topic }) => topic === origin.topic);
    if (!beside) return identify(origin, isRecalled);
    return { ...identify({ ...origin, sender: String(beside.deviceNode) }), sender: origin.sender };
  };
}

/** For the live picture of this node. */
export function surroundingsOf(RED: NodeAPI, node: Node): Required<Omit<Surroundings, 'clock'>> {
  return {
    identify: identifyAt(RED, node),
    isRunning: (id) => (runningDevice(id) ?? stationBehind(id)) !== undefined,
    zone: substationZone,
    pollerOf(origin) {
      const running = pollingNodeOf(origin);
      return running && { model: running.device.model, interval: running.polling.config.interval };
    },
  };
}

/** Also where the two never meet here: they may do so in a database or a broker. */
export function warnOfSharedTopic(running: RunningDevice): void {
  const isOther = ({ device, polling }: RunningDevice): boolean =>
    !!polling && device.shared !== running.device.shared;
  void warnOfPair(running, runningDevices(running.host.topic).find(isOther));
}

/** Once for a topic, however many share it. */
async function warnOfPair(
  running: RunningDevice | undefined,
  other: RunningDevice | undefined,
): Promise<void> {
  if (!running || !other) return;
  const [ours, theirs] = [running.device, other.device];
  // That is one device on two buses. They warn of it themselves, and another topic would not mend it.
  if (ours.unit === theirs.unit && (await haveOneLine(ours.bus, theirs.bus))) return;
  if (ours.isClosed || runningDevices(running.host.topic).some((one) => WARNED.has(one))) return;
  WARNED.add(running);
  const { topic } = running.host;
  const isCopy = placeOf(running.host.node).at(-1) === placeOf(other.host.node).at(-1);
  const remedy = isCopy
    ? TOPIC_FROM_VARIABLE
    : en`Give each its own "topic", such as section2/${topic}.`
        .ru`Задайте каждому свою тему "topic", например section2/${topic}.`;
  running.host.warn(
    en`Its topic ${topic} does not tell it from ${other.host.subject}. Where both are wired to one node, one of them goes by its topic, "@" and its node’s id. ${remedy}`
      .ru`Его тема ${topic} не отличает его от другого устройства: ${other.host.subject}. Если оба подключены к одному узлу, одно из них обозначается темой, знаком "@" и id своего узла. ${remedy}`,
  );
}
