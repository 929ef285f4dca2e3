// What a page asks about faults and periods.
import type { Row } from '../../src/device/journal';
import type { Printout } from '../../src/reports/page';

export interface FaultLine {
  /** Of its record, and of its relay. */
  id: string;
  device: string;
  bay: string;
  /** By the relay's clock. */
  time: string | null;
  cause: string;
  /** Such as `AB`. */
  phases: string | null;
  /** Amperes: the one that tripped the relay, and each that it has recorded. */
  current: number | null;
  currents: [name: string, value: number][];
  /** What followed, such as a reclosure. */
  later: string[];
  simulated: boolean;
  hasReport: boolean;
  /** `waiting`: for a relay that does not answer. Null if only the relay can tell. */
  waveform: 'kept' | 'reading' | 'waiting' | 'none' | null;
}

export interface FaultPage {
  /** The newest first. */
  rows: FaultLine[];
  /** If there is another page, its `before`. */
  older?: string;
  /** False if the rows are the relay's own journal, because there is no history. */
  isKept: boolean;
  /** Why the list may lack a fault. */
  remark?: string;
}

export interface Loading {
  state: 'loading';
  percent: number;
}

/** Only the history gives more than the report. */
export interface FaultFiles extends Printout {
  state: 'ready';
  svg?: string | null;
  /** The two files are in Base64. */
  comtrade?: { name: string; cfg: string; dat: string } | null;
}

export type FaultView = Loading | FaultFiles;

export type WaveformView = { state: 'none' } | Loading | { state: 'ready'; id: string; svg: string };

export const PERIODS = ['today', 'thisMonth', 'lastMonth'] as const;

/** In the substation's zone. Both days, such as `2026-03-05`, are included. */
export type PeriodQuestion = { period: (typeof PERIODS)[number] } | { from: string; to: string };

export interface PeriodReport extends Printout {
  csv: string;
}

/** As in `Requests`. A `key` is that of a device or a bay. */
export interface HistoryRequests {
  /** Without a key, of all the screen's devices. */
  faultList: [{ key?: string; before?: string }, FaultPage];
  fault: [{ id: string }, FaultView];
  periodReport: [PeriodQuestion, PeriodReport];
  /** These three read the relay. The widget of the second release has no others. */
  faults: [{ key: string }, Row[]];
  waveform: [{ key: string }, WaveformView];
  /** By the id of any record of the fault. */
  report: [{ key: string; id: string }, FaultView];
}
