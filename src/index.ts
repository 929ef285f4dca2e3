export { createBus, openDevice } from './connect';

export { ERROR_CODES, SubstationError, type ErrorCode } from './support/errors';
export { DeviceException } from './modbus/exceptions';
export type { Clock, Timer } from './support/clock';
export type { Label, Language } from './support/label';
export { TimeZone } from './support/time-zone';

export type { Connection, ConnectionEvents, Link } from './link/link';
export { MemoryLink, type Peer } from './link/memory-link';
export { Bus } from './bus/bus';
export { readBusSettings, type BusConfig, type Transport } from './bus/settings';

export type { ByteOrder } from './registers/byte-order';
export type { Device, DeviceConfig } from './devices/device';
export { MODEL_IDS, type Identity, type ModelId, type Quality, type State } from './devices/model';
export type { StateOf } from './devices/models';
export type { Severity } from './devices/point';

export type { DeviceEvent } from './polling/event-detector';
export { Poller, type PollConfig, type PollReport } from './polling/poller';

export type { Alarm, AlarmCounts, AlarmTransition } from './alarms/alarm';
export { AlarmManager } from './alarms/alarm-manager';
export type { RuleConfig } from './alarms/rules';
export type { AlarmConfig } from './alarms/settings';

export type { AuditEvent } from './commands/audit';
export type { ClockSync } from './commands/clock-sync';
export type { CommandConfig } from './commands/command-settings';
export { Commander } from './commands/commander';
export { linkToPolls } from './commands/link-to-polls';
export type { Change } from './commands/settings/compare';
export { describeSettings, type SettingInfo } from './commands/settings/describe';
export { readSettings, type Backup } from './commands/settings/read';
export type { SettingsResult } from './commands/settings/write';

export { FileStore } from './storage/file-store';
export { MemoryStore, type Store } from './storage/store';

export type { DownloadOptions, Progress } from './records/download';
export type { FollowConfig, FollowParts, FollowReport } from './records/follower';
export { readJournal, rowOf, type JournalRecord, type RecordOf } from './records/journal';
export { JournalFollower, type JournalConfig } from './records/journal-follower';
export type { Notice } from './records/notices';
export { OscillogramFollower } from './records/oscillogram-follower';
export { downloadOscillogram, listOscillograms, type ListedOscillogram } from './records/oscillograms';
export { POSITION_FORMAT, type Position } from './records/position';
export type { Recording } from './records/recording';

export { toComtrade, type Comtrade, type ComtradeOptions } from './waveform/comtrade';
export type { Summary } from './waveform/summary';
export { toSvg, type SvgOptions } from './waveform/svg';
export { waveformOf, type Waveform } from './waveform/waveform';

export { reportOn, type BusReport, type UnitReport } from './diagnostics/report';
export { scanBus, type FoundUnit, type ScanOptions, type ScanProgress } from './diagnostics/scan';
export { traceBus, type TraceLine } from './diagnostics/trace';

export { serveOnLoopback, serveOnSerialPort } from './simulator/serve';
export { mbapServer, rtuServer } from './simulator/servers';
export { SimulatedBus } from './simulator/simulated-bus';
export type { SimulatedDevice } from './simulator/simulated-device';
export { SimulatedLine } from './simulator/simulated-line';
