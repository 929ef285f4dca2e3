// The file that a check leaves.
import type { ByteOrder } from '../../registers/byte-order';
import type { ErrorCode } from '../../support/errors';

export const CAPTURE_FORMAT = 1;

/** PDUs in hex, without unit or CRC. A refusal is a reply too. */
export type Exchange = { request: string; reply: string } | { request: string; error: ErrorCode };

export const VERDICTS = ['contradicted', 'confirmed', 'open'] as const;

export interface Finding {
  id: string;
  verdict: (typeof VERDICTS)[number];
  assumption: string;
  /** What was seen; or, while it is open, what the device must hold to show it. */
  detail: string;
}

export interface CaptureHeader {
  format: number;
  model: string;
  unit: number;
  recordedAt: string;
  timezone: string;
  transport: string;
  baudRate: number;
  /** Whether names and serial numbers were kept. */
  identifying: boolean;
  /** The port or the host, only with `identifying`. */
  link?: string;
}

export interface Conclusions {
  findings: Finding[];
  /** What the library makes of the exchanges, by step. A step that failed holds `{ error }`. */
  readings: Record<string, unknown> & { byteOrders?: readonly ByteOrder[] };
}

export interface Capture extends Conclusions {
  capture: CaptureHeader;
  exchanges: Exchange[];
}
