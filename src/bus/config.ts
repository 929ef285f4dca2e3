import type { Parity } from '../link/parity';
import type { Language } from '../support/label';
import { TimeZone } from '../support/time-zone';
import { readEndpoint, readLineConfig, type Endpoint, type CheckedLineConfig } from './line-config';

export type Transport = Endpoint['transport'];

/** A bus as a program or a flow describes it. Numbers may be strings. */
export interface BusConfig {
  /** Default: serial. */
  transport?: Transport;
  path?: string;
  /** Default: none. */
  parity?: Parity;
  /** Default: 1. */
  stopBits?: number | string;
  /** Of the port, or of the line behind a gateway. Default: 9600. */
  baudRate?: number | string;
  /** With `listen`, an address of this computer. Default then: 127.0.0.1. */
  host?: string;
  /** Default: 502. */
  port?: number | string;
  /** The gateway dials in to `host` and `port`. Default: false. */
  listen?: boolean | string;
  /** With `listen`: what the modem sends first, as text or as `0x…`. Default: whoever dials is taken. */
  modemId?: string;
  /** Milliseconds to wait for a reply, on top of the frames' time on the wire. Default: 500. */
  timeout?: number | string;
  /** Further attempts for a read. Default: 1. */
  retries?: number | string;
  /** Milliseconds of silence between frames, on top of 3.5 characters. Default: 0. */
  gap?: number | string;
  /** The IANA zone in which the devices' clocks are set. Default: the host's. */
  timezone?: string;
  /** Of labels. Default: en-US. */
  language?: Language;
  /** Of the errors that nodes report, and of warnings in replies. Default: en-US. */
  errorLanguage?: Language;
}

export interface CheckedBusConfig extends Omit<CheckedLineConfig, 'timezone'> {
  readonly endpoint: Endpoint;
  readonly timezone: TimeZone;
}

/** Throws BAD_CONFIG. Properties that the transport does not use are not looked at. */
export function readBusConfig(config: BusConfig): CheckedBusConfig {
  const endpoint = readEndpoint(config);
  const line = readLineConfig(config);
  return { endpoint, ...line, timezone: new TimeZone(line.timezone) };
}
