import type { NodeAPI } from 'node-red';
import type { LiveDevice, Picture } from '../../src/live/picture';
import { pointRowsOf } from '../../src/live/point-rows';
import type { Kept } from '../../src/station/heard';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { askNode } from '../runtime/asking';
import type { OnClose } from '../runtime/define-node';
import type { Host } from '../runtime/host';
import { pollingNodeOf, recordMarkOf, type PollingDevice } from '../runtime/polls';
import { runningDevice } from '../runtime/running';
import { asOccurrences, AlarmLists } from './alarm-lists';
import type { ScreenConfig } from './config';
import { deviceView, keyOf, mainGroupOf } from './device-view';
import { findHistory } from './histories';
import { historyAnswers, isArchived } from './history-answers';
import { obstaclesOf } from './obstacles';
import type { BreakerTarget, ControlResult, DeviceDetails, Overview, Requests } from './protocol';
import { latchMarkOf, resetAsSeen } from './resets';
import { bayView, stationFacts, stationView, type Sight } from './station-view';
import {
  askWiredStations,
  baysOf,
  stationsOf,
  type ScreenDevice,
  type ShownBay,
  type ShownStation,
} from './stations';
import { changeTag } from './tags';
import { Trends, type Opened } from './trends';

/** Who asks. */
export interface Requester {
  readonly page: string;
  /** Who is signed in. */
  readonly user: string | undefined;
  readonly canSignOut: boolean;
}

export type Answer = (payload: unknown, operator: Requester) => unknown;

interface Parts {
  readonly RED: NodeAPI;
  readonly host: Host;
  readonly onClose: OnClose;
  readonly config: ScreenConfig;
  readonly picture: Picture<Kept>;
}

/** The requests that change nothing. */
export const QUESTIONS: readonly string[] = [
  'overview',
  'devices',
  'device',
  'faultList',
  'fault',
  'periodReport',
  'faults',
  'waveform',
  'report',
  'trendChoice',
  'trend',
  'alarms',
  'user',
];

const TARGETS: readonly BreakerTarget[] = ['breakerOpen', 'breakerClose'];

const NO_OUTPUT = label(
  'No output of the relay is set to carry out this command, so it may have moved nothing. Call the engineer.',
  'Ни один выход реле не назначен на эту команду, поэтому выключатель мог не переключиться. Вызовите инженера.',
);

/** Of a bay that has no relay. */
const WITHOUT_DEVICE = {
  ...{
    isLocal: false,
    control: 'off' as const,
    mainGroup: undefined,
    canReset: false,
    hasFaults: false,
    hasFaultList: false,
  },
  ...{ latches: '', records: '', ended: [], selection: null, selectionEnd: '', obstacles: [] },
};

function once<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key) as Value;
}

/** By site and unit, so that no bay ever changes its place. */
function byPlace(a: LiveDevice, b: LiveDevice): number {
  const [first, second] = [a.origin, b.origin];
  return (
    (first.site ?? '').localeCompare(second.site ?? '') ||
    (first.unit ?? 0) - (second.unit ?? 0) ||
    keyOf(a).localeCompare(keyOf(b))
  );
}

/** How each request of a page is answered. */
export function answersOf({
  RED,
  host,
  onClose,
  config,
  picture,
}: Parts): Record<Exclude<keyof Requests, 'query'>, Answer> {
  const { language, allowControl } = config;
  const lists = new AlarmLists(RED, host.node);
  const trends = new Trends(host.node, language);

  /** Its node has been deleted, or reads another device now. */
  const isGone = ({ isLocal, origin }: LiveDevice): boolean =>
    isLocal &&
    (runningDevice(origin.sender)
      ? !pollingNodeOf(origin)
      : !(RED.nodes.getNode(origin.sender ?? '') as unknown));
  const heard = (): ScreenDevice[] =>
    picture.devices.all().filter((device) => device.state && !device.isWithdrawn && !isGone(device));
  const shown = (): ScreenDevice[] => heard().filter(({ station }) => !station);
  function stations(): ShownStation[] {
    askWiredStations(RED, host.node, picture);
    return stationsOf(RED, picture, heard());
  }
  const findBay = (payload: unknown): ShownBay | undefined =>
    stations()
      .flatMap(baysOf)
      .find(({ key }) => key === valueAt(payload, ['key']));
  /** A bay's key stands for its relay. */
  const find = (payload: unknown): ScreenDevice | undefined =>
    shown().find((device) => keyOf(device) === valueAt(payload, ['key'])) ?? findBay(payload)?.relay;

  /** For one answer, in which each device is looked at once. */
  function look(): Sight {
    const byOrigin = lists.rowsByDevice();
    const alarmsOf = once(({ origin }: ScreenDevice) => byOrigin(origin));
    const rowsOf = once((device: ScreenDevice) => pointRowsOf(device, language));
    const viewOf = once((device: ScreenDevice) => {
      const facts = { quality: picture.qualityOf(device), rows: rowsOf(device), alarms: alarmsOf(device) };
      return deviceView(device, facts, language);
    });
    return { language, alarmsOf, rowsOf, viewOf };
  }

  function opened(payload: unknown): Opened {
    const device = find(payload);
    return { bay: findBay(payload), device, view: device && look().viewOf(device) };
  }

  function nodeOf(payload: unknown): PollingDevice {
    const device = find(payload);
    const running = device && pollingNodeOf(device.origin);
    if (running) return running;
    throw new SubstationError(
      'CLOSED',
      label(
        'The node of that device is not running here. Nothing was sent.',
        'Узел этого устройства здесь не запущен. Ничего не отправлено.',
      ),
      { brief: label('its node is not running here', 'его узел здесь не запущен') },
    );
  }

  function details(device: ScreenDevice, page: string, sight: Sight): DeviceDetails {
    const running = pollingNodeOf(device.origin);
    const model = running?.device.model;
    const commander = running?.polling.commander;
    const hasFaults = model?.journals?.faults !== undefined;
    const selection = commander?.clientSelection;
    const [view, rows] = [sight.viewOf(device), sight.rowsOf(device)];
    return {
      ...view,
      readings: rows,
      mainGroup: mainGroupOf(device, rows),
      isLocal: running !== undefined,
      control: !allowControl || !commander ? 'off' : commander.config.control === 'off' ? 'deviceOff' : 'on',
      canReset: model?.commands.actions?.acknowledge !== undefined,
      hasFaults,
      hasFaultList: hasFaults || (isArchived(device) && findHistory(host.node) !== undefined),
      latches: running ? latchMarkOf(running.device) : '',
      records: running ? recordMarkOf(running) : '',
      ended:
        sight
          .alarmsOf(device)
          ?.filter(({ state }) => state === 'cleared')
          .map((alarm) => alarm.label) ?? [],
      selection: selection
        ? {
            target: selection.target as BreakerTarget,
            isOwn: selection.client === page,
            user: selection.user,
            secondsLeft: Math.ceil(selection.left / 1000),
          }
        : null,
      selectionEnd: commander?.selectionEndOf(page)[language] ?? '',
      obstacles: running ? obstaclesOf(running.device, view).map((text) => text[language]) : [],
    };
  }

  const toDevice =
    (command: string, hasTarget = false, checkReset?: () => void): Answer =>
    (given, { page, user }) => {
      const { node } = nodeOf(given).host;
      const payload = hasTarget
        ? { target: Properties.ofArguments(given).choice('target', TARGETS), value: true }
        : undefined;
      return askNode(
        node,
        { user, command, payload },
        { id: page, user, mayControl: allowControl, checkReset },
      );
    };
  const toTags =
    (command: 'tag' | 'untag'): Answer =>
    (given, { user }) =>
      changeTag(findBay(given), { command, given, user, allowControl });
  const toAlarms =
    (command: string, payloadOf = (given: unknown): unknown => given): Answer =>
    (given, { user }) =>
      lists.command({ user, command, payload: payloadOf(given) });

  const control: Answer = async (given, requester): Promise<ControlResult> => {
    const { device } = nodeOf(given);
    const before = device.model.breaker && device.lastRead(device.model.breaker.position);
    const { position, warning, ...rest } = (await toDevice('control', true)(
      given,
      requester,
    )) as ControlResult;
    const wasThere = position !== undefined && position === before;
    return {
      ...rest,
      position,
      ...(wasThere && { wasThere }),
      ...(warning && { warning: NO_OUTPUT[language] }),
    };
  };

  return {
    overview(): Overview {
      const [sight, all] = [look(), stations()];
      const relays = new Set(all.flatMap(baysOf).map(({ relay }) => relay));
      const others = shown().filter((device) => !relays.has(device));
      return {
        stations: all.map((station) => stationView(station, sight)),
        devices: others.sort(byPlace).map(sight.viewOf),
      };
    },
    devices: () => shown().sort(byPlace).map(look().viewOf),
    device(payload, { page }): DeviceDetails | null {
      const [sight, bay] = [look(), findBay(payload)];
      const device = bay ? bay.relay : find(payload);
      const own = device && details(device, page, sight);
      if (!bay) return own ?? null;
      const canTag = allowControl && bay.station.running !== undefined;
      return {
        ...{ ...WITHOUT_DEVICE, ...own, ...bayView(bay, sight), readings: own?.readings ?? [] },
        station: { ...stationFacts(bay.station), bay: bay.bay, canTag },
      };
    },
    tag: toTags('tag'),
    untag: toTags('untag'),
    trendChoice: (payload) => trends.choice(opened(payload), payload),
    trend: (payload) => trends.view(opened(payload), payload),
    ...historyAnswers({ host, onClose, language, picture, heard, stations, find, nodeOf }),
    select: toDevice('select', true),
    control,
    cancel: toDevice('cancel'),
    reset: (given, requester) =>
      resetAsSeen(
        nodeOf(given).device,
        valueAt(given, ['seen']),
        (check) => toDevice('acknowledge', false, check)(given, requester) as Promise<unknown>,
      ),
    alarms: () => lists.view,
    acknowledge: toAlarms('acknowledge', asOccurrences),
    shelve: toAlarms('shelve', (given) => {
      const { id, duration } = isRecord(given) ? given : { id: given, duration: undefined };
      return { id: asOccurrences(id), duration, untilTrip: true };
    }),
    unshelve: toAlarms('unshelve'),
    silence: toAlarms('silence', () => ({ audit: true })),
    user: (_payload, { user, canSignOut }) => user && { name: user, canSignOut },
  };
}
