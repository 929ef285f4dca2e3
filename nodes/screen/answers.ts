import type { NodeAPI } from 'node-red';
import type { LiveDevice, Picture } from '../../src/live/picture';
import { pointRowsOf } from '../../src/live/point-rows';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { askNode } from '../runtime/asking';
import type { OnClose } from '../runtime/define-node';
import type { Host } from '../runtime/host';
import { pollingNodeOf, type PollingDevice } from '../runtime/polls';
import { runningDevice } from '../runtime/running';
import { AlarmLists } from './alarm-lists';
import type { ScreenConfig } from './config';
import { deviceView, keyOf, mainGroupOf } from './device-view';
import type { BreakerTarget, ControlResult, DeviceDetails, Requests } from './protocol';
import { RecordCache, recordMarkOf } from './record-cache';
import { latchMarkOf, resetAsSeen } from './resets';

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
  readonly picture: Picture;
}

/** The requests that change nothing. */
export const QUESTIONS: readonly string[] = [
  'devices',
  'device',
  'faults',
  'waveform',
  'report',
  'alarms',
  'user',
];

const TARGETS: readonly BreakerTarget[] = ['breakerOpen', 'breakerClose'];

const NO_OUTPUT = label(
  'No output of the relay is set to carry out this command, so it may have moved nothing. Call the engineer.',
  'Ни один выход реле не назначен на эту команду, поэтому выключатель мог не переключиться. Вызовите инженера.',
);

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
  const records = new RecordCache(language);
  onClose(() => records.close());

  /** Its node has been deleted, or reads another device now. */
  const isGone = ({ isLocal, origin }: LiveDevice): boolean =>
    isLocal &&
    (runningDevice(origin.sender)
      ? !pollingNodeOf(origin)
      : !(RED.nodes.getNode(origin.sender ?? '') as unknown));
  const shown = (): LiveDevice[] =>
    picture.devices.all().filter((device) => device.state && !device.isWithdrawn && !isGone(device));
  const find = (payload: unknown): LiveDevice | undefined =>
    shown().find((device) => keyOf(device) === valueAt(payload, ['key']));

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

  function details(device: LiveDevice, page: string): DeviceDetails {
    const running = pollingNodeOf(device.origin);
    const model = running?.device.model;
    const commander = running?.polling.commander;
    const selection = commander?.clientSelection;
    const rows = pointRowsOf(device, language);
    const facts = { quality: picture.qualityOf(device), rows, alarms: lists.rowsByDevice()(device.origin) };
    return {
      ...deviceView(device, facts, language),
      readings: rows,
      mainGroup: mainGroupOf(device, rows),
      isLocal: running !== undefined,
      control: !allowControl || !commander ? 'off' : commander.config.control === 'off' ? 'deviceOff' : 'on',
      canReset: model?.commands.actions?.acknowledge !== undefined,
      hasFaults: model?.journals?.faults !== undefined,
      latches: running ? latchMarkOf(running.device) : '',
      records: running ? recordMarkOf(running) : '',
      ended: facts.alarms?.filter(({ state }) => state === 'cleared').map((alarm) => alarm.label) ?? [],
      selection: selection
        ? {
            target: selection.target as BreakerTarget,
            isOwn: selection.client === page,
            user: selection.user,
            secondsLeft: Math.ceil(selection.left / 1000),
          }
        : null,
      selectionEnd: commander?.selectionEndOf(page)[language] ?? '',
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
    devices() {
      const alarmsOf = lists.rowsByDevice();
      return shown()
        .sort(byPlace)
        .map((device) => {
          const [quality, rows] = [picture.qualityOf(device), pointRowsOf(device, language)];
          return deviceView(device, { quality, rows, alarms: alarmsOf(device.origin) }, language);
        });
    },
    device(payload, { page }) {
      const device = find(payload);
      return device ? details(device, page) : null;
    },
    faults: (payload) => records.faults(nodeOf(payload)),
    waveform: (payload) => records.waveform(nodeOf(payload)),
    report(payload) {
      const id = Properties.ofArguments(payload).text(
        'id',
        label('the id of a fault record', 'id записи об аварии'),
      );
      return records.report(nodeOf(payload), id);
    },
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
    acknowledge: toAlarms('acknowledge', (seen) => lists.stillAsSeen(seen)),
    shelve: toAlarms('shelve', (given) => {
      const { id, duration } = isRecord(given) ? given : { id: given, duration: undefined };
      return { id: lists.stillAsSeen(id), duration, untilTrip: true };
    }),
    unshelve: toAlarms('unshelve'),
    silence: toAlarms('silence', () => ({ audit: true })),
    user: (_payload, { user, canSignOut }) => user && { name: user, canSignOut },
  };
}
