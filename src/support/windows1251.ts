// A table of our own, because a Node.js with small ICU has no decoder for this code page.
const FROM_80_TO_BF = 'ЂЃ‚ѓ„…†‡€‰Љ‹ЊЌЋЏђ‘’“”•–—\u0098™љ›њќћџ\u00a0ЎўЈ¤Ґ¦§Ё©Є«¬\u00ad®Ї°±Ііґµ¶·ё№є»јЅѕї';
const CYRILLIC_A = 0x410;

const CHARACTERS = Array.from({ length: 256 }, (_, byte) => {
  if (byte < 0x80) return String.fromCharCode(byte);
  return byte < 0xc0 ? FROM_80_TO_BF.charAt(byte - 0x80) : String.fromCharCode(CYRILLIC_A + byte - 0xc0);
});
const BYTE_OF_CHARACTER = new Map(CHARACTERS.map((character, byte) => [character, byte]));

export function decodeWindows1251(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => CHARACTERS[byte]).join('');
}

/** Text as the devices store it: ended by NUL or padded with spaces. Erased memory (all FF) is empty. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.every((byte) => byte === 0xff)) return '';
  const end = bytes.indexOf(0);
  return decodeWindows1251(end === -1 ? bytes : bytes.subarray(0, end)).replace(/ +$/, '');
}

/** Returns null if the code page lacks one of the characters. */
export function encodeText(text: string): Buffer | null {
  const bytes = Array.from(text, (character) => BYTE_OF_CHARACTER.get(character));
  return bytes.every((byte) => byte !== undefined) ? Buffer.from(bytes) : null;
}

/** By ranges, because a Node.js without ICU cannot load a pattern that names a Unicode category. */
export function hasControlCharacter(text: string): boolean {
  return /[^ -~\u00a0-\uffff]/.test(text);
}
