import type { NodeAPI } from 'node-red';
import type { LiveDevice, Picture } from '../../src/live/picture';
import { pointRowsOf } from '../../src/live/point-rows';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import { askNode } from '../runtime/asking';
import type { OnClose } from '../runtime/define-node';
import type { Host, Message } from '../runtime/host';
import { pollingNodeOf, type PollingDevice } from '../runtime/polls';
import { runningDevice } from '../runtime/running';
import { AlarmLists } from './alarm-lists';
import type { ScreenConfig } from './config';
import { deviceView, keyOf, mainGroupOf } from './device-view';
import type { BreakerTarget, DeviceDetails, Requests } from './protocol';
import { RecordCache, recordMarkOf } from './record-cache';

/** Who asks. */
export interface Requester {
  readonly page: string;
  /** Who is signed in, for the audit trail. */
  readonly signature: Message;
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
export const QUESTIONS: readonly string[] = ['devices', 'device', 'faults', 'waveform', 'report', 'alarms'];

const TARGETS: readonly BreakerTarget[] = ['breakerOpen', 'breakerClose'];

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
export function answersOf({ RED, host, onClose, config, picture }: Parts): Record<keyof Requests, Answer> {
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
      records: running ? recordMarkOf(running) : '',
      selection: selection
        ? {
            target: selection.target as BreakerTarget,
            isOwn: selection.client === page,
            secondsLeft: Math.ceil(selection.left / 1000),
          }
        : null,
    };
  }

  const toDevice =
    (command: string, hasTarget = false): Answer =>
    (given, { page, signature }) => {
      const { node } = nodeOf(given).host;
      const payload = hasTarget
        ? { target: Properties.ofArguments(given).choice('target', TARGETS), value: true }
        : undefined;
      return askNode(node, { ...signature, command, payload }, { id: page, mayControl: allowControl });
    };
  const toAlarms =
    (command: string): Answer =>
    (payload, { signature }) =>
      lists.command({ ...signature, command, payload });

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
    control: toDevice('control', true),
    cancel: toDevice('cancel'),
    reset: toDevice('acknowledge'),
    alarms: () => lists.view,
    acknowledge: toAlarms('acknowledge'),
    shelve: toAlarms('shelve'),
    unshelve: toAlarms('unshelve'),
    silence: toAlarms('silence'),
  };
}
