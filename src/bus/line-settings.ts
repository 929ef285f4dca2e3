// The edit dialog validates with these too, so they import nothing that a browser lacks.
import { PARITIES, type Parity } from '../link/parity';
import { LANGUAGES, type Language } from '../support/label';
import { Properties } from '../support/properties';
import { checkedZoneName } from '../support/zone-name';

export const TRANSPORTS = ['serial', 'rtu-tcp', 'tcp', 'simulator'] as const;
export const STOP_BITS = [1, 2] as const;

export type Endpoint =
  | { transport: 'serial'; path: string; parity: Parity; stopBits: 1 | 2 }
  | { transport: 'rtu-tcp' | 'tcp'; host: string; port: number }
  | { transport: 'simulator' };

export interface LineSettings {
  readonly baudRate: number;
  readonly timeout: number;
  readonly retries: number;
  readonly gap: number;
  /** Undefined for the host's. */
  readonly timezone: string | undefined;
  readonly language: Language;
}

/** Throws BAD_CONFIG. */
export function readLineSettings(config: object): LineSettings {
  const properties = new Properties(config);
  return {
    baudRate: properties.integer('baudRate', { min: 300, max: 921_600 }, 9600),
    timeout: properties.integer('timeout', { min: 1, max: 60_000 }, 500),
    retries: properties.integer('retries', { min: 0, max: 10 }, 1),
    gap: properties.number('gap', { min: 0, max: 10_000 }, 0),
    timezone: checkedZoneName(properties.optionalText('timezone', 'an IANA zone such as Europe/Kyiv')),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}

/** Throws BAD_CONFIG. */
export function readEndpoint(config: object): Endpoint {
  const properties = new Properties(config);
  const transport = properties.choice('transport', TRANSPORTS, 'serial');
  if (transport === 'simulator') return { transport };
  if (transport === 'serial') {
    return {
      transport,
      path: properties.text('path', 'a serial port such as /dev/ttyUSB0 or COM3'),
      parity: properties.choice('parity', PARITIES, 'none'),
      stopBits: properties.choice('stopBits', STOP_BITS, 1),
    };
  }
  return {
    transport,
    host: properties.text('host', 'the name or address of the device or gateway'),
    port: properties.integer('port', { min: 1, max: 65_535 }, 502),
  };
}
