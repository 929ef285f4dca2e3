// What a screen node and the widgets of a page say to each other. A page keeps nothing that it cannot ask for again.
import type { Alarm, AlarmCounts } from '../../src/alarms/alarm';
import type { BreakerPosition } from '../../src/device/breaker';
import type { Row } from '../../src/device/journal';
import type { Severity } from '../../src/device/point';
import type { PointRow } from '../../src/live/point-rows';
import type { Language } from '../../src/support/label';
import type { Printout } from '../../src/reports/page';

/** Milliseconds between two beats. */
export const BEAT_PERIOD = 1000;

/** Tells every page that Node-RED is there, and to ask again for what it shows. */
export interface Beat {
  /** A request carries it back, which shows how long the request was under way. */
  stamp: number;
  /** It differs after every event. */
  news: number;
  language: Language;
}

/** `msg.request`. The answer has it too, since a Dashboard may send every answer to all browsers. */
export interface Ticket {
  /** Which widget in which browser. */
  page: string;
  number: number;
  stamp: number;
}

export interface Failure {
  code: string;
  brief: string;
  message: string;
}

export interface ScreenMessage {
  beat?: Beat;
  request?: Ticket;
  payload?: unknown;
  failure?: Failure;
}

export interface Trouble {
  label: string;
  severity: Exclude<Severity, 'info'>;
  isNew: boolean;
}

export interface DeviceView {
  key: string;
  site: string | null;
  name: string;
  /** The model and the unit. */
  kind: string;
  simulated: boolean;
  /** `old`: nothing has come for too long, its node has stopped, or its site is lost. */
  quality: 'good' | 'offline' | 'old';
  timestamp: string;
  /** The worst first. */
  troubles: Trouble[];
  /** Of a relay that has a breaker. */
  bay?: { position: BreakerPosition | null; current: number | null; trip: string | null };
  /** Of any other device: the few values that its tile shows. */
  readings: PointRow[];
}

export type BreakerTarget = 'breakerOpen' | 'breakerClose';

export interface DeviceDetails extends DeviceView {
  /** Whether its node runs in this Node-RED. If not, there are only values. */
  isLocal: boolean;
  /** `off`: the screen forbids it. `deviceOff`: the device's node does. */
  control: 'on' | 'off' | 'deviceOff';
  /** The group of its values that is in view at once. */
  mainGroup: string | undefined;
  canReset: boolean;
  hasFaults: boolean;
  /** It differs when the device may have a new record. */
  records: string;
  selection: { target: BreakerTarget; isOwn: boolean; secondsLeft: number } | null;
}

export type WaveformView =
  { state: 'none' } | { state: 'loading'; percent: number } | { state: 'ready'; id: string; svg: string };

export type ReportView = { state: 'loading'; percent: number } | ({ state: 'ready' } & Printout);

export interface AlarmsView {
  /** `unwired`: no running alarm node feeds the screen. `unfed`: no device feeds that node. */
  state: 'live' | 'unwired' | 'unfed';
  counts: Pick<AlarmCounts, 'total' | 'active' | 'unacknowledged' | 'horn'>;
  /** The most urgent ones. */
  rows: Alarm[];
}

type OfDevice<More = unknown> = { key: string } & More;

/** By `msg.command`: its payload, and that of the answer. */
export interface Requests {
  devices: [null, DeviceView[]];
  device: [OfDevice, DeviceDetails | null];
  faults: [OfDevice, Row[]];
  waveform: [OfDevice, WaveformView];
  /** By the id of any record of the fault. */
  report: [OfDevice<{ id: string }>, ReportView];
  select: [OfDevice<{ target: BreakerTarget }>, unknown];
  cancel: [OfDevice, unknown];
  control: [OfDevice<{ target: BreakerTarget }>, { position?: BreakerPosition; warning?: string }];
  reset: [OfDevice, unknown];
  alarms: [null, AlarmsView];
  acknowledge: [string[], unknown];
  shelve: [string[], unknown];
  unshelve: [string[], unknown];
  silence: [null, unknown];
}
