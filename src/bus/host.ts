// The edit dialog validates with this too, so it imports nothing that a browser lacks.
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { badProperty } from '../support/properties';

const SCHEME = /^(?:(?:modbus|rtu|mb)[-+]?)?(?:tcp|modbus):\/\//i;
/** With two colons or more, and perhaps a zone. */
const IPV6 = String.raw`(?:[\da-f]*:){2,7}[\da-f.]*(?:%[\w.-]+)?`;
const BARE_IPV6 = new RegExp(`^${IPV6}$`, 'i');
const HOST_AND_PORT = new RegExp(
  String.raw`^(?:\[\s*(${IPV6})\s*\]|([\p{L}\p{N}_.-]+))(?:\s*:\s*(\d+))?$`,
  'iu',
);
const DOTTED = /^\d+(\.\d+){3}$/;

const WANTED = label(
  'a name or an address, such as 10.0.0.5 or 10.0.0.5:502',
  'имя или адрес, например 10.0.0.5 или 10.0.0.5:502',
);

/** Reads a host as people paste it: with a port, a scheme or brackets. Throws BAD_CONFIG. */
export function parseHost(text: string): { host: string; port?: number } {
  const address = text.replace(SCHEME, '').replace(/\/+$/, '').trim();
  if (BARE_IPV6.test(address) && (address.includes('::') || address.split(':').length >= 7))
    return { host: address };
  const [, bracketed, name, digits] = HOST_AND_PORT.exec(address) ?? [];
  const host = bracketed ?? name;
  const port = digits === undefined ? undefined : Number(digits);
  // Gateways show 192.168.001.010, which the system would read as octal.
  const octets = host && DOTTED.test(host) ? host.split('.').map(Number) : undefined;
  if (!host || port === 0 || (port ?? 0) > 65_535 || octets?.some((octet) => octet > 255))
    throw badProperty(
      'host',
      en`"host" is ${quote(text)}. Set it to ${WANTED}.`.ru`"host" равно ${quote(text)}. Нужно: ${WANTED}.`,
      WANTED,
    );
  return { host: octets?.join('.') ?? host, port };
}
