import type { TextFormat, WritableField } from '../../registers/field';
import { text } from '../../registers/text';
import { withRole } from '../../device/setting';
import { label } from '../../support/label';
import { NETWORK_BASE, port } from './layout';

/** The manual shows every part with three digits. */
const DOTTED: TextFormat = {
  allowed: label('an IPv4 address such as 192.168.1.10', 'адрес IPv4, например 192.168.1.10'),
  read(address) {
    const parts = address.trim().split('.');
    const isValid =
      parts.length === 4 && parts.every((part) => /^\d{1,3}$/.test(part) && Number(part) <= 255);
    return isValid ? parts.map((part) => part.padStart(3, '0')).join('.') : undefined;
  },
};

const dotted = (address: number) => text(address, 8, { terminated: true, format: DOTTED });

function fourDigits(address: number): WritableField<number> {
  const digits = text(address, 2);
  return {
    ...digits,
    shape: { kind: 'number', step: 1, min: 1, max: 9999 },
    decode(image) {
      const found = digits.decode(image) ?? '';
      return /^ *\d+$/.test(found) ? Number(found) : null;
    },
    encode: (value, image) => digits.encode(String(value).padStart(4, '0'), image),
  };
}

export const network = {
  address: withRole('link', port.address),
  interface: withRole('link', port.interface),
  baudRate: withRole('link', port.baudRate),
  ipAddress: withRole('link', dotted(NETWORK_BASE + 2)),
  subnetMask: withRole('link', dotted(NETWORK_BASE + 10)),
  gateway: withRole('link', dotted(NETWORK_BASE + 18)),
  port: withRole('link', fourDigits(NETWORK_BASE + 26)),
};
