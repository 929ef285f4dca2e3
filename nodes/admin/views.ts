// What the admin routes answer. The editor imports these types; texts in them are in the editor's language.
import type { Transport } from '../../src/bus/config';
import type { SettingInfo } from '../../src/commands/settings/catalog';
import type { Backup } from '../../src/commands/settings/read';
import type { Row } from '../../src/device/journal';
import type { ModelId } from '../../src/device/model-id';
import type { Severity } from '../../src/device/point';
import type { MonthlyBytes } from '../../src/diagnostics/monthly-bytes';
import type { FoundUnit, ScanProgress } from '../../src/diagnostics/scan';
import type { UnknownModem } from '../../src/link/modem-watch';
import type { LinkStatus } from '../../src/link/reconnecting-link';
import type { PointRow } from '../../src/live/point-rows';
import type { Capture } from '../../src/diagnostics/check/capture';
import type { Printout } from '../../src/reports/page';
import type { Problem } from '../../src/station/sheet/cells';
import type { Cell } from '../../src/support/csv';
import type { Language } from '../../src/support/label';
import type { FeederNames, RecordingHeader } from '../../src/waveform/recording';
import type { ErrorCode } from '../../src/support/errors';
import type { Channel, Side } from '../../src/waveform/channels';

export interface ErrorView {
  code: ErrorCode;
  /** The cause in a few words. */
  brief: string;
  /** Cause and remedy, in English like all the runtime's errors. */
  message: string;
  /** The message in the editor's language. */
  text: string;
}

/** One line of an answer. Any number of `progress` lines come before the one that ends it. */
export type AnswerLine<Result, Progress> = { progress: Progress } | { result: Result } | { error: ErrorView };

export interface PortView {
  path: string;
  description: string;
}

export interface ModemsView {
  /** The host and port on which the server listens. */
  place: string;
  /** Why it cannot. */
  error?: ErrorView;
  modems: UnknownModem[];
}

/** Which bus did the work that a dialog asked for. */
export interface LineUse {
  isSimulated: boolean;
  /** A bus that had the line already was used. */
  isShared: boolean;
  /** The properties in which that bus differs from the dialog. */
  differences: string[];
}

export interface TestResult {
  /** False where the device answers as the model would, but does not show what it is. */
  isRecognised: boolean;
  identity: Record<string, unknown>;
  points: PointRow[];
  /** The input that the device's settings name for the breaker's contact. */
  breakerContact?: { contact: string; isOn: boolean };
}

export type TestProgress = { line: LineUse };
export type ScanStep = { line: LineUse } | ScanProgress;
export type ScanResult = FoundUnit[];

export interface UnitSummary {
  model: ModelId;
  unit: number;
  name: string;
  /** The node that the name is from. */
  nodeId: string;
  /** Where several tables describe one unit: the node that has this one. Routes take it as `table`. */
  table?: string;
  /** Milliseconds since the poll that the state is from. */
  age?: number;
  /** `idle`: nothing has been polled. */
  state: Severity | 'failed' | 'idle';
  /** The state in a few words, or the cause of the trouble. */
  headline: string;
}

export interface BusSummary {
  id: string;
  name: string;
  /** Absent where the configuration is bad. */
  line?: {
    name: string;
    transport: Transport;
    state: LinkStatus['state'];
    load: number;
    demand: number;
  } & MonthlyBytes;
  error?: ErrorView;
  /** The running station that it belongs to. */
  station?: { id: string; name: string };
  units: UnitSummary[];
}

export interface LiveValues {
  /** Of the last poll. Null, with no points, if there has been none or it failed. */
  timestamp: string | null;
  /** Milliseconds since then. */
  age?: number;
  error?: ErrorView;
  points: PointRow[];
  /** Each differs once the server knows that what was read before may be out of date. */
  revisions: { settings: string; records: string };
}

export interface JournalView {
  /** By the keys of a row. */
  headings: Record<string, string>;
  rows: Row[];
}

/** The control with which a setting is edited. */
export type SettingInput =
  | { kind: 'text'; value: string; unit?: string; hint: string }
  | { kind: 'one' | 'many'; options: { value: unknown; text: string }[] };

/** A group, or a setting. */
export interface SettingView extends SettingInfo {
  /** The path of the group that it is in, or ''. */
  group: string;
  /** With the names of its groups. */
  name: string;
  /** A group has neither. */
  value?: unknown;
  text?: string;
  /** Absent where it cannot be written. */
  input?: SettingInput;
  /** It moves by itself. */
  isGauge?: boolean;
}

export interface SettingsView {
  backup: Backup;
  readAt: string;
  /** The port or the host. It tells apart like units that have no serial number. */
  line: string;
  descriptions: SettingView[];
  /** Why this device's settings cannot be written from here. */
  obstacle?: string;
}

export interface DifferenceView {
  path: string;
  name: string;
  from: string;
  to: string;
  /** Of a list: each member that comes or goes, with its sign. */
  members?: string[];
  /** Nobody asked for it: it is written again because its scale changes. */
  isRescaled: boolean;
}

export interface DifferencesView {
  /** What `settings/write` takes. Absent if there is nothing to write, or there is an obstacle. */
  id?: string;
  differences: DifferenceView[];
  /** The device, as it was compared. */
  settings: SettingsView;
  /** When the backup was read, if it says so. */
  backupReadAt?: string;
  notes: string[];
  warnings: string[];
  /** Warnings that the person must confirm before a write. */
  dangers: string[];
  obstacle?: string;
}

export interface WriteView {
  /** By path. */
  outcomes: Record<string, 'written' | 'unverified' | 'uncertain' | 'notWritten'>;
  error?: ErrorView;
}

export interface TraceView {
  samples: number[];
  /** The value of one count. */
  resolution: number;
}

export interface SignalView {
  point: string;
  label: string;
  /** The stretches in which it is on: the first sample, and the one after the last. */
  spans: [number, number][];
}

export interface OscillogramView extends RecordingHeader, FeederNames {
  /** A trace is null where the recording does not give its scale. */
  analog: Record<Side, Record<Channel, TraceView | null>>;
  digital: SignalView[];
  /** In ASCII. The samples are raw counts, the same for both sides. */
  comtrade: { name: string; cfg: Record<Side, string>; dat: string };
}

/** The points of one model, for a dialog to pick from. */
export interface PointChoices {
  model: string;
  title: string;
  points: PointChoice[];
}

export interface PointChoice {
  path: string;
  keys: readonly string[];
  label: string;
  unit: string | null;
  type: 'number' | 'flag' | 'text' | 'pulse';
}

/** Devices that share the properties that decide their points. */
export interface ModelGroup<More = object> {
  model: string;
  devices: ({ node: string; topic: string; unit: string; inputs: string[] } & More)[];
}

export interface StationDevices {
  models: ModelGroup[];
}

export interface StationCheck {
  problems: Problem[];
  /** Of each of those groups. */
  points?: PointChoice[][];
}

export interface PrintView {
  /** With its cells, it can be saved as CSV too. */
  pages: Partial<Record<Language, Printout & { cells?: Cell[][] }>>;
  /** Of a check. */
  capture?: Capture;
}

/** Samples of a waveform, or bays; or, without a total, requests. */
export interface PrintProgress {
  done: number;
  total?: number;
}
