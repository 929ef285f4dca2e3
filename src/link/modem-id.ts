// The edit dialog validates with this too, so it imports nothing that a browser lacks.

export const MAX_ID_BYTES = 64;

/** A string with one character for each byte, so that it can be searched and used as a key. */
export type ByteString = string;

const HEX = /^0x((?:[\da-f]{2})+)$/i;
/** No control character, and nothing that a property would lose or read in another way. */
const TYPABLE = /^(?!0x|\$\()(?!.*\$\{)(?! )[\p{L}\p{N}\p{P}\p{S} ]+(?<! )$/iu;

/** The bytes of an id that was typed as text or as `0x…`. Undefined for a bad one. */
export function bytesOfId(typed: string): ByteString | undefined {
  const digits = HEX.exec(typed.replace(/[\s:-]/g, ''))?.[1];
  if (/^0x/i.test(typed) && !digits) return undefined;
  const bytes = /^0x/i.test(typed)
    ? (digits?.match(/../g) ?? []).map((pair) => parseInt(pair, 16))
    : new TextEncoder().encode(typed);
  return bytes.length > 0 && bytes.length <= MAX_ID_BYTES ? String.fromCharCode(...bytes) : undefined;
}

/** The one way to type these bytes: as text if they are text, and otherwise as `0x…`. */
export function typedId(id: ByteString): string {
  const bytes = Uint8Array.from(id, (byte) => byte.charCodeAt(0));
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  if (TYPABLE.test(text) && !text.includes('\ufffd')) return text;
  return `0x${Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join('')}`;
}

export const isTextId = (id: ByteString): boolean => !typedId(id).startsWith('0x');
