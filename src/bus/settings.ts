import { PARITIES, type Parity } from '../link/serial-link';
import { LANGUAGES, type Language } from '../support/label';
import { Properties } from '../support/properties';
import { TimeZone } from '../support/time-zone';

export const TRANSPORTS = ['serial', 'rtu-tcp', 'tcp', 'simulator'] as const;
export type Transport = (typeof TRANSPORTS)[number];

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
  host?: string;
  /** Default: 502. */
  port?: number | string;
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
}

export type Endpoint =
  | { transport: 'serial'; path: string; parity: Parity; stopBits: 1 | 2 }
  | { transport: 'rtu-tcp' | 'tcp'; host: string; port: number }
  | { transport: 'simulator' };

export interface BusSettings {
  readonly endpoint: Endpoint;
  readonly baudRate: number;
  readonly timeout: number;
  readonly retries: number;
  readonly gap: number;
  readonly timezone: TimeZone;
  readonly language: Language;
}

/** Throws BAD_CONFIG. Properties that the transport does not use are not looked at. */
export function readBusSettings(config: BusConfig): BusSettings {
  const properties = new Properties(config);
  return {
    endpoint: readEndpoint(properties),
    baudRate: properties.integer('baudRate', { min: 300, max: 921_600 }, 9600),
    timeout: properties.integer('timeout', { min: 1, max: 60_000 }, 500),
    retries: properties.integer('retries', { min: 0, max: 10 }, 1),
    gap: properties.number('gap', { min: 0, max: 10_000 }, 0),
    timezone: new TimeZone(properties.optionalText('timezone', 'an IANA zone such as Europe/Kyiv')),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}

function readEndpoint(properties: Properties): Endpoint {
  const transport = properties.choice('transport', TRANSPORTS, 'serial');
  if (transport === 'simulator') return { transport };
  if (transport === 'serial') {
    return {
      transport,
      path: properties.text('path', 'a serial port such as /dev/ttyUSB0 or COM3'),
      parity: properties.choice('parity', PARITIES, 'none'),
      stopBits: properties.choice('stopBits', [1, 2] as const, 1),
    };
  }
  return {
    transport,
    host: properties.text('host', 'the name or address of the device or gateway'),
    port: properties.integer('port', { min: 1, max: 65_535 }, 502),
  };
}
