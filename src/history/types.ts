// What the parts of the history tell each other, and their users. All of it is plain JSON.
import type { BayKind } from '../station/layout';

/** Milliseconds since 1970. `to` is the first instant after it. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

/** Of one file. */
export interface Limits {
  readonly days: number;
  readonly bytes: number;
}

/** One step of a trend. The values are null where nothing was good. */
export interface TrendRow {
  time: string;
  min: number | null;
  mean: number | null;
  max: number | null;
}

export interface KeptPoint {
  readonly id: string;
  readonly label: string;
  readonly unit: string | null;
  /** Only if it is one. Its trend has 1 and 0. */
  readonly isFlag?: boolean;
  /** Of a register that may count energy: its least value, and one count more than its greatest. */
  readonly range?: readonly [number, number];
}

/** A bay of a station, or a relay that is in none. All but `name`, `kind` and the sections are ids. */
export interface KeptBay {
  readonly name: string;
  readonly kind: BayKind;
  readonly section?: string;
  readonly toSection?: string;
  /** Of the device. */
  readonly relay?: string;
  /** These two are points with trends. */
  readonly current?: string;
  readonly energy?: string;
  /** These two are points with changes. Only a station knows supply. */
  readonly breaker?: string;
  readonly supply?: string;
}

/** A device or a station, as it was last heard. It stays after its node is gone. */
export interface KeptDevice {
  /** What the ids of its points begin with. */
  readonly id: string;
  readonly site: string | null;
  readonly name: string | null;
  readonly simulated: boolean;
  readonly isStation: boolean;
  /** Only if it has. It merges those between two polls, so nothing of it counts energy. */
  readonly hasPulses?: boolean;
  readonly points: readonly KeptPoint[];
  /** A station's bays in their order, or a relay as a bay of its own. */
  readonly bays: readonly KeptBay[];
}

/** A position or a supply from this time on. Null while it is not known. */
export interface Change {
  readonly time: number;
  readonly value: string | null;
}

/** One trip. */
export interface FaultRow {
  /** That of its record. */
  id: string;
  /** The id of its relay, as in `KeptDevice`. */
  device: string;
  /** By the relay's clock. */
  time: string | null;
  record: Record<string, unknown>;
  hasWaveform: boolean;
}

/** A trip with all that followed from it, such as a reclosure and a second trip. */
export interface Incident {
  readonly device: string;
  /** Times are milliseconds since 1970, on the host's clock as far as that can be told. */
  readonly trips: readonly { readonly id: string; readonly time: number }[];
  /** When the reclosure was made that held, if the journal tells of one. */
  readonly reclosedAt: number | null;
}

/** What the archive knows of the trips of a period. */
export interface TripsOfPeriod {
  /** Those with a trip in the period, oldest first. */
  readonly incidents: readonly Incident[];
  /** By relay, the stretches in which no trip can have been missed. */
  readonly complete: Readonly<Record<string, readonly Period[]>>;
}
