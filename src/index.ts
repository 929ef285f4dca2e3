import { addModel } from './device/known-models';
import type { ModelId } from './device/model-id';
import { alfalog } from './models/alfalog';
import { k3201 } from './models/k3201';
import { recorder4ch } from './models/recorder4ch';
import { rs80 } from './models/rs80';
import { rs83c } from './models/rs83c';

export const MODELS = { rs80, rs83c, alfalog, recorder4ch, k3201 };
export const MODEL_IDS = Object.keys(MODELS) as readonly ModelId[];
Object.values(MODELS).forEach(addModel);

type Models = typeof MODELS;
declare module './device/model-id' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only an interface can be extended from here
  interface BuiltInModels extends Models {}
}

export { createBus, openDevice } from './connect';

export { ERROR_CODES, SubstationError, type ErrorCode } from './support/errors';
export { DeviceException } from './modbus/exceptions';
export type { Clock, Timer } from './support/clock';
export type { Label, Language } from './support/label';
export { TimeZone } from './support/time-zone';

export type { Connection, ConnectionEvents, Link } from './link/link';
export { MemoryLink, type Peer } from './link/memory-link';
export { watchModems, type ModemWatch, type UnknownModem } from './link/modem-watch';
export { Bus } from './bus/bus';
export {
  readBusConfig,
  readBusConfig as readBusSettings,
  type BusConfig,
  type Transport,
} from './bus/config';

export type { ByteOrder } from './registers/byte-order';
export type { Device, DeviceConfig } from './device/device';
export { defineModel, type ModelDefinition } from './device/define-model';
export type { TableConfig } from './models/table/config';
export { tableModel, type TableModel } from './models/table/model';
export * as fields from './device/fields';
export type { Identity, Model, Quality, State } from './device/model';
export type { ModelId };
export { addModel, type StateOf } from './device/known-models';
export type { Severity } from './device/point';

export type { DeviceEvent } from './polling/event-detector';
export type { PollConfig } from './polling/config';
export { Poller, type PollReport } from './polling/poller';

export type { Alarm, AlarmCounts, AlarmTransition } from './alarms/alarm';
export { AlarmManager } from './alarms/alarm-manager';
export type { RuleConfig } from './alarms/rules';
export type { AlarmConfig } from './alarms/config';
export { Escalation, type Notification } from './notify/escalation';
export type { NotifyConfig } from './notify/config';

export type { PointsConfig } from './points/config';
export { Flattener, type FlatPoint, type Reading } from './points/flattener';
export { influxOfEntry, influxOfReading, type InfluxPoint } from './points/influx';

export type { LogConfig } from './event-log/config';
export type { LogEntry } from './event-log/entry';
export { EventLog } from './event-log/event-log';
export type { LogQuery } from './event-log/query';

export type { HistoryConfig } from './history/config';
export { History } from './history/history';
export type { TrendQuery } from './history/trend-query';
export type { FaultRow, TrendRow } from './history/types';

export { Centre, type CentreStatus } from './sites/centre';
export type { SiteMessage } from './sites/dispatch';
export type { CentreConfig, SiteConfig } from './sites/config';
export { LEDGER_FORMAT } from './sites/ledger';
export { OUTBOX_FORMAT } from './sites/site-file';
export type { Delivery, Publication } from './sites/protocol';
export { Site, type SiteStatus } from './sites/site';

export type { Iec104Config } from './iec104/config';
export { Outstation, type OutstationParts } from './iec104/outstation';
export { QUEUE_FORMAT } from './iec104/queue-file';

export type { StationConfig } from './station/config';
export type { Member } from './station/members';
export { STATION_FORMAT, type StationEvent } from './station/memory';
export type { StationState } from './station/state';
export { Station, type StationParts } from './station/station';

export type { AuditEvent } from './commands/audit';
export type { ClockSync } from './commands/clock-sync';
export type { CommandConfig } from './commands/config';
export { Commander } from './commands/commander';
export type { Client } from './commands/selection';
export { linkToPolls } from './commands/link-to-polls';
export type { Change } from './commands/settings/compare';
export { describeSettings, type SettingInfo } from './commands/settings/catalog';
export { readSettings, type Backup } from './commands/settings/read';
export type { SettingsResult } from './commands/settings/write';

export { FileStore } from './storage/file-store';
export type { Receivers } from './storage/handover';
export { MemoryStore, type Store } from './storage/store';

export type { DownloadOptions, Progress } from './records/download';
export { EventFeed, type FeedParts } from './records/event-feed';
export { FEED_FORMAT, type FeedEvent, type FeedMemory, type FeedMessage } from './records/feed-memory';
export type { FollowConfig, FollowParts, FollowReport } from './records/follower';
export type { Notice } from './records/notices';
export { readJournal, rowOf, type JournalRecord, type RecordOf } from './records/journal';
export { JournalFollower, type JournalConfig } from './records/journal-follower';
export { OscillogramFollower } from './records/oscillogram-follower';
export { downloadOscillogram, listOscillograms, type ListedOscillogram } from './records/oscillograms';
export { POSITION_FORMAT, type Position } from './records/position';
export type { Recording } from './waveform/recording';

export { toComtrade, type Comtrade, type ComtradeOptions } from './waveform/comtrade';
export type { Summary } from './waveform/summary';
export { toSvg, type SvgOptions } from './waveform/svg';
export { waveformOf, type Waveform } from './waveform/waveform';

export { faultReport, type FaultReport } from './reports/fault-report';
export { otherDeviceIn, type OtherDevice } from './reports/other-device';
export { readFault, type Fault, type FaultOptions } from './reports/read-fault';
export { settingSheet, type SettingSheet } from './reports/setting-sheet';
export { backupSource, deviceSource, type SettingSource } from './reports/setting-source';

export type { Capture, Finding } from './diagnostics/check/capture';
export { checkAssumptions, type CheckOptions } from './diagnostics/check/check';
export { replayCapture } from './diagnostics/check/replay';
export { reportOn, type BusReport, type UnitReport } from './diagnostics/report';
export { scanBus, type FoundUnit, type ScanOptions, type ScanProgress } from './diagnostics/scan';
export { traceBus, type TraceLine } from './diagnostics/trace';

export { serveOnLoopback, serveOnSerialPort } from './simulator/serve';
export { mbapServer, rtuServer } from './simulator/servers';
export { SimulatedBus } from './simulator/simulated-bus';
export type { SimulatedDevice } from './simulator/simulated-device';
export { SimulatedLine } from './simulator/simulated-line';
