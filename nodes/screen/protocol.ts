// What a screen node and the widgets of a page say to each other. A page keeps nothing that it cannot ask for again.
import type { Alarm, AlarmCounts } from '../../src/alarms/alarm';
import type { Occurrence } from '../../src/live/occurrence';
import type { BreakerPosition } from '../../src/device/breaker';
import type { Severity } from '../../src/device/point';
import type { LogEntry } from '../../src/event-log/entry';
import type { PageOptions } from '../../src/event-log/event-log';
import type { LoggedDevice } from '../../src/event-log/logged-devices';
import type { LogQuery } from '../../src/event-log/query';
import type { PointRow } from '../../src/live/point-rows';
import type { LiveBay } from '../../src/station/diagram/drawing';
import type { BayLayout, Layout } from '../../src/station/layout';
import type { Supply, Tag } from '../../src/station/state';
import type { Language } from '../../src/support/label';
import type { Change } from './changes';
import type { TrendChoice, TrendView, TrendWindow } from './trend-protocol';
import type { HistoryRequests } from './history-protocol';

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

/** Where a request came from. The plugin adds it, and a page cannot. */
export interface Route {
  socket: string;
  widget: string;
  canSignOut: boolean;
}

/** `msg.request`. The answer has it too. */
export interface Ticket {
  /** Which widget in which browser. */
  page: string;
  number: number;
  stamp: number;
  /**
   * The number of the last answer to this command that the page holds, or 0. It is sent only what differs from that.
   * Null if it asks only once. A widget of the second release has none, and gets the whole message.
   */
  since?: number | null;
  route?: Route;
}

export interface Failure {
  code: string;
  brief: string;
  message: string;
}

/** Brings the ticket's page and number, a part of an `Answer` in JSON, and a function to call if more is to come. */
export const ANSWER_EVENT = 'substation-answer';

export interface Answer {
  change?: Change;
  failure?: Failure;
}

export interface ScreenMessage {
  command?: string;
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
  /** Of old values. Otherwise empty, so that an unchanged device gives an unchanged view. */
  timestamp: string;
  /** Those that are active, the worst first. */
  troubles: Trouble[];
  /** Of a relay that has a breaker. */
  bay?: { position: BreakerPosition | null; current: number | null; trip: string | null };
  /** Of any other device: the few values that its tile shows. */
  readings: PointRow[];
}

/** A bay of a station. Its quality, its kind and `bay` are its relay's, if it has one. */
export interface BayView extends DeviceView {
  inStation: LiveBay & {
    /** Missing if nothing measures it. */
    current?: { value: number | null; unit: string };
    /** What remains of its breaker's, in percent. */
    life: number | null;
    operations: number | null;
  };
}

export interface StationFacts extends Pick<DeviceView, 'name' | 'quality' | 'timestamp'> {
  /** Whether its key is on Local. */
  local: boolean | null;
}

export interface StationView
  extends StationFacts, Pick<DeviceView, 'key' | 'site' | 'simulated' | 'troubles'> {
  layout: Layout;
  sections: [name: string, supply: Supply][];
  /** In the order of the layout. */
  bays: BayView[];
}

export interface Overview {
  stations: StationView[];
  /** Those that are no station's bay. */
  devices: DeviceView[];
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
  /** Whether they can be read from the device. The widget of the second release goes by this. */
  hasFaults: boolean;
  /** From the device or from a history. */
  hasFaultList: boolean;
  /** What a reset would clear. */
  latches: string;
  /** It differs when the device may have a new record. */
  records: string;
  /** Alarms that are over, but not acknowledged. */
  ended: string[];
  selection: { target: BreakerTarget; isOwn: boolean; secondsLeft: number; user?: string } | null;
  /** Why this page's selection no longer stands, if it had one. */
  selectionEnd: string;
  /** Why its breaker cannot be closed now. */
  obstacles: string[];
  /** These two only for a bay of a station. */
  inStation?: BayView['inStation'];
  station?: StationFacts & { bay: BayLayout; canTag: boolean };
}

export interface AlarmsView {
  /** `unwired`: no running alarm node feeds the screen. `unfed`: no device feeds that node. */
  state: 'live' | 'unwired' | 'unfed';
  counts: Pick<AlarmCounts, 'total' | 'active' | 'unacknowledged' | 'horn'>;
  /** The most urgent ones. */
  rows: Alarm[];
}

/** As the operator has seen it. The widget of the second release sends only the id. */
export type SeenAlarm = Occurrence;

export interface LogQuestion extends PageOptions {
  filter: LogQuery;
}

export interface LogRow extends Pick<
  LogEntry,
  'time' | 'seenAt' | 'kind' | 'point' | 'severity' | 'user' | 'folded'
> {
  /** Its place in the log. */
  key: string;
  device: string;
  label: string;
  outcome: string;
  /** Whether its severity is shown. */
  isMarked: boolean;
}

export interface LogPage {
  rows: LogRow[];
  devices: LoggedDevice[];
}

export interface ControlResult {
  position?: BreakerPosition;
  /** The last poll before the command showed that position too. */
  wasThere?: boolean;
  warning?: string;
}

type OfDevice<More = unknown> = { key: string } & More;

/** By `msg.command`: its payload, and that of the answer. */
export interface Requests extends HistoryRequests {
  overview: [null, Overview];
  /** The widget of the second release asks this, and knows no stations. */
  devices: [null, DeviceView[]];
  device: [OfDevice, DeviceDetails | null];
  trendChoice: [OfDevice<{ device?: string }>, TrendChoice];
  /** By the ids of its points. */
  trend: [OfDevice<TrendWindow & { points: string[] }>, TrendView];
  select: [OfDevice<{ target: BreakerTarget }>, unknown];
  cancel: [OfDevice, unknown];
  control: [OfDevice<{ target: BreakerTarget }>, ControlResult];
  /** With the `latches` that the page showed. */
  reset: [OfDevice<{ seen: string }>, unknown];
  tag: [OfDevice<{ text: string }>, unknown];
  /** With the tag that the page showed. */
  untag: [OfDevice<{ seen: Tag }>, unknown];
  alarms: [null, AlarmsView];
  acknowledge: [SeenAlarm[], unknown];
  /** For so many seconds. */
  shelve: [{ id: SeenAlarm[]; duration: number }, unknown];
  unshelve: [string[], unknown];
  silence: [null, unknown];
  user: [null, { name: string; canSignOut: boolean } | null];
  /** This one goes to a log node. */
  query: [LogQuestion, LogPage];
}
