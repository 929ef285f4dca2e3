import { decodeWindows1251 } from './windows1251';

export interface DecodedFile {
  readonly text: string;
  readonly encoding: 'UTF-8' | 'UTF-16' | 'Windows-1251';
}

/** Undefined for what is no text, such as a spreadsheet's own format. */
export function decodeFile(bytes: Uint8Array): DecodedFile | undefined {
  const file = decode(bytes);
  return file.text.includes('\0') || file.text.startsWith('%PDF') ? undefined : file;
}

function decode(bytes: Uint8Array): DecodedFile {
  const [first, second] = bytes;
  // Without a byte-order mark, the zero halves of digits and separators give UTF-16 away.
  const zero = bytes.indexOf(0);
  // One stray zero does not: the high halves of Latin and Cyrillic letters are all below 5.
  const hasHalves = zero >= 0 && bytes.filter((byte) => byte < 5).length >= bytes.length / 10;
  const isBigEndian = first === 0xfe && second === 0xff;
  const isLittleEndian = first === 0xff && second === 0xfe;
  if (isBigEndian || isLittleEndian || hasHalves) {
    const order = isBigEndian || (!isLittleEndian && zero % 2 === 0) ? 'be' : 'le';
    return { text: new TextDecoder(`utf-16${order}`).decode(bytes), encoding: 'UTF-16' };
  }
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encoding: 'UTF-8' };
  } catch {
    return { text: decodeWindows1251(bytes), encoding: 'Windows-1251' };
  }
}
