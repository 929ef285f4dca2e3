const decoder = new TextDecoder('windows-1251');

// The platform decodes this code page but cannot encode it.
const BYTE_OF_CHARACTER = new Map(
  Array.from({ length: 256 }, (_, byte) => [decoder.decode(Uint8Array.of(byte)), byte] as const),
);

/** Text as the devices store it: ended by NUL or padded with spaces. Erased memory (all FF) is empty. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.every((byte) => byte === 0xff)) return '';
  const end = bytes.indexOf(0);
  return decoder.decode(end === -1 ? bytes : bytes.subarray(0, end)).replace(/ +$/, '');
}

/** Returns null if the code page lacks one of the characters. */
export function encodeText(text: string): Buffer | null {
  const bytes = Array.from(text, (character) => BYTE_OF_CHARACTER.get(character));
  return bytes.every((byte) => byte !== undefined) ? Buffer.from(bytes) : null;
}
