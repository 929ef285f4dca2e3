// The edit dialog validates with these too, so they import nothing that a browser lacks.
import { bytesOfId, MAX_ID_BYTES, typedId } from '../link/modem-id';
import { PARITIES, type Parity } from '../link/parity';
import { en, label, LANGUAGES, type Language } from '../support/label';
import { badProperty, Properties } from '../support/properties';
import { checkedZoneName } from '../support/zone-name';
import { parseHost } from './host';

export const TRANSPORTS = ['serial', 'rtu-tcp', 'tcp', 'simulator'] as const;
export const STOP_BITS = [1, 2] as const;
const DEFAULT_PORT = 502;
export const DEFAULT_LISTENING_HOST = '127.0.0.1';

const GATEWAY = label('the name or address of the device or gateway', 'имя или адрес устройства или шлюза');
const OWN_ADDRESS = label(
  'an address of this computer, or 0.0.0.0 for all of them',
  'адрес этого компьютера или 0.0.0.0 для всех его адресов',
);
const MODEM_ID = en`what the modem sends first, up to ${MAX_ID_BYTES} bytes: text, or pairs of hex digits such as 0x01A2`
  .ru`то, что модем передаёт первым, не более ${MAX_ID_BYTES} байт: текст или пары шестнадцатеричных цифр, например 0x01A2`;

export interface NetworkEndpoint {
  transport: 'rtu-tcp' | 'tcp';
  host: string;
  port: number;
  /** The gateway dials in, and `host` and `port` are ours. */
  listen?: true;
  /** Only with `listen`. Equal bytes give equal text, however they were typed. */
  modemId?: string;
}

export type Endpoint =
  | { transport: 'serial'; path: string; parity: Parity; stopBits: 1 | 2 }
  | NetworkEndpoint
  | { transport: 'simulator' };

export interface CheckedLineConfig {
  readonly baudRate: number;
  readonly timeout: number;
  readonly retries: number;
  readonly gap: number;
  /** Undefined for the host's. */
  readonly timezone: string | undefined;
  readonly language: Language;
  readonly errorLanguage: Language;
}

/** Throws BAD_CONFIG. */
export function readLineConfig(config: object): CheckedLineConfig {
  const properties = new Properties(config);
  return {
    baudRate: properties.integer('baudRate', { min: 300, max: 921_600 }, 9600),
    timeout: properties.integer('timeout', { min: 1, max: 60_000 }, 500),
    retries: properties.integer('retries', { min: 0, max: 10 }, 1),
    gap: properties.number('gap', { min: 0, max: 10_000 }, 0),
    timezone: checkedZoneName(
      properties.optionalText(
        'timezone',
        label('an IANA zone such as Europe/Kyiv', 'часовой пояс IANA, например Europe/Kyiv'),
      ),
    ),
    language: properties.choice('language', LANGUAGES, 'en-US'),
    errorLanguage: properties.choice('errorLanguage', LANGUAGES, 'en-US'),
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
      path: properties.text(
        'path',
        label(
          'a serial port such as /dev/ttyUSB0 or COM3',
          'последовательный порт, например /dev/ttyUSB0 или COM3',
        ),
      ),
      parity: properties.choice('parity', PARITIES, 'none'),
      stopBits: properties.choice('stopBits', STOP_BITS, 1),
    };
  }
  const listen = properties.boolean('listen', false);
  const { host, port: pasted } = parseHost(
    listen
      ? (properties.optionalText('host', OWN_ADDRESS) ?? DEFAULT_LISTENING_HOST)
      : properties.text('host', GATEWAY),
  );
  const port = properties.integer('port', { min: 1, max: 65_535 }, DEFAULT_PORT);
  if (pasted !== undefined && port !== pasted && port !== DEFAULT_PORT)
    throw badProperty(
      'host',
      en`"host" names port ${pasted}, but "port" is ${port}. Remove the port from "host".`
        .ru`В "host" указан порт ${pasted}, а "port" равно ${port}. Уберите порт из "host".`,
    );
  const address = { transport, host, port: pasted ?? port };
  return listen ? { ...address, listen, ...readModemId(properties) } : address;
}

function readModemId(properties: Properties): { modemId?: string } {
  const typed = properties.optionalText('modemId', MODEM_ID);
  if (typed === undefined) return {};
  return { modemId: typedId(properties.read('modemId', () => bytesOfId(typed), MODEM_ID)) };
}
