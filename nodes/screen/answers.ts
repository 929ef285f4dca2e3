import type { NodeAPI } from 'node-red';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import type { OnClose } from '../runtime/define-node';
import type { Host } from '../runtime/host';
import { AlarmDesk } from './alarm-desk';
import type { ScreenConfig } from './config';
import { ControlDesk, type Operator } from './control-desk';
import { deviceView } from './device-view';
import type { BreakerTarget, DeviceDetails, Requests } from './protocol';
import { readingsOf } from './readings';
import { RecordDesk } from './record-desk';
import { localOf, type Local, type Member, type Roster } from './roster';

export type Answer = (payload: unknown, operator: Operator) => unknown;

interface Parts {
  readonly RED: NodeAPI;
  readonly host: Host;
  readonly onClose: OnClose;
  readonly config: ScreenConfig;
  readonly roster: Roster;
}

/** The requests that change nothing. */
export const QUESTIONS: readonly string[] = ['devices', 'device', 'faults', 'waveform', 'report', 'alarms'];

const targetIn = (payload: unknown): BreakerTarget =>
  Properties.ofArguments(payload).choice('target', ['breakerOpen', 'breakerClose']);

/** Changes when there may be a new record. It uses the record counters, or the latches if there are none. */
const markOf = ({ state }: Member): string => JSON.stringify(state.counters ?? state.unacknowledged ?? null);

/** How each request of a page is answered. */
export function answersOf({ RED, host, onClose, config, roster }: Parts): Record<keyof Requests, Answer> {
  const { language } = config;
  const alarms = new AlarmDesk(RED, host.node);
  const controls = new ControlDesk(config.allowControl);
  const records = new RecordDesk(language);
  onClose(() => records.close());

  function find(payload: unknown): Local & { mark: string } {
    const member = roster.find(valueAt(payload, ['key']));
    const local = member && localOf(member);
    if (local) return { ...local, mark: markOf(member) };
    const brief = label('its node is not running here', 'его узел здесь не запущен');
    throw new SubstationError(
      'CLOSED',
      label(
        'The node of that device is not running here. Nothing was sent.',
        'Узел этого устройства здесь не запущен. Ничего не отправлено.',
      ),
      {
        brief,
      },
    );
  }

  function details(member: Member, page: string): DeviceDetails {
    const local = localOf(member);
    const model = local?.device.model;
    return {
      ...deviceView(member, language, alarms.rowsByDevice()(member)),
      readings: readingsOf(member, language),
      isLocal: local !== undefined,
      control: controls.permission(local),
      canReset: model?.commands.actions?.acknowledge !== undefined,
      hasFaults: model?.journals?.faults !== undefined,
      records: markOf(member),
      selection: local ? controls.selection(local, page) : null,
    };
  }

  const toAlarms =
    (command: string): Answer =>
    (payload, { signature }) =>
      alarms.command({ ...signature, command, payload });

  return {
    devices() {
      const rowsOf = alarms.rowsByDevice();
      return roster.members.map((member) => deviceView(member, language, rowsOf(member)));
    },
    device(payload, { page }) {
      const member = roster.members.find(({ key }) => key === valueAt(payload, ['key']));
      return member ? details(member, page) : null;
    },
    faults: (payload) => records.faults(find(payload).device, find(payload).mark),
    waveform: (payload) => records.waveform(find(payload).device, find(payload).mark),
    report(payload) {
      const id = Properties.ofArguments(payload).text(
        'id',
        label('the id of a fault record', 'id записи об аварии'),
      );
      return records.report(find(payload).device, find(payload).mark, id);
    },
    select: (payload, operator) => controls.select(find(payload), targetIn(payload), operator),
    control: (payload, operator) => controls.control(find(payload), targetIn(payload), operator),
    cancel: (payload, operator) => controls.cancel(find(payload), operator),
    reset: (payload, operator) => controls.reset(find(payload), operator),
    alarms: () => alarms.view,
    acknowledge: toAlarms('acknowledge'),
    shelve: toAlarms('shelve'),
    unshelve: toAlarms('unshelve'),
    silence: toAlarms('silence'),
  };
}
