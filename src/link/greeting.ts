import { isTextId, MAX_ID_BYTES, type ByteString } from './modem-id';

const MAX_LENGTH = 512;
/** A shorter id that comes twice may as well be another id: 1 and 11. */
const SHORTEST_REPEATED_ID = 4;

/** Not the `i` flag, to which the byte DE is the same as FE. */
const inAnyCase = (words: string): string =>
  words.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
/** What modems send as a heartbeat. The short ones are not cut from an id that is shown. */
const LONG_WORDS = inAnyCase(String.raw`heart[ _-]?beat|keep[ _-]?alive|www\.usr\.cn|alive|hello|ping`);
const SHORT_WORDS = String.raw`${inAnyCase('heart|beat|hb')}|\xaa\x55|\x55\xaa|\xa5\x5a|\x5a\xa5`;
const WORDS = `${LONG_WORDS}|${SHORT_WORDS}|[qQ]`;
/** A single byte is left out: any reply may hold it. */
const LATER_HEARTBEAT = new RegExp(String.raw`^(?:(?:${LONG_WORDS}|${SHORT_WORDS})\r?\n?|\r\n)$`);
const HEARTBEAT_WORD = new RegExp(WORDS, 'y');
const EVERY_HEARTBEAT = new RegExp(String.raw`${WORDS}|[ \r\n\0\xfe\xff]`, 'g');
const FIRST_WORDS = new RegExp(String.raw`^(?:${LONG_WORDS}|[\r\n\0\xfe\xff])+`);
const LAST_WORDS = new RegExp(`(?<=.)(?:${LONG_WORDS})+$`);
/** The end of an IMEI or a serial number. No other id is such a number with a word added. */
const SERIAL_NUMBER = /\d{6}$/;
const ANY_WORD = /[a-z]{2,}/iy;
/* eslint-disable no-control-regex -- these are bytes */
/** Bytes that are no text, in UTF-8 or in Windows-1251. */
const BINARY = String.raw`(?![\xc2-\xd3\xe0-\xe9][\x80-\xbf])[\xc0-\xfd]+[\x01-\x08\x0e-\x1f\x7f-\xbf\xfe]|[\0-\x1f\x7f-\xbf\xfe\xff]`;
/** No id goes on with one of these, so anything may follow it. */
const END_OF_TEXT = new RegExp(`${BINARY}|[!$%&*;<=>?^{|}~]|(?:${LONG_WORDS})(?![a-z])`, 'y');
const BESIDE_TEXT = new RegExp(`${BINARY}|[^\\dA-Za-z\\xc0-\\xfd]`, 'y');
const BEFORE_BYTES = /\r\n|[\xfe\xff]/y;
const AFTER_BYTES = /[\0\r\n\xfe\xff]/y;
const FIRST_LINE = /^[^\0-\x1f\xfe\xff]+(?=(?:[\r\n][^]*|[\0\xfe\xff]*)$)/;
/* eslint-enable no-control-regex */

export interface Match {
  readonly id: ByteString;
  /** Something has followed that ends it. Otherwise more of a longer id may yet come. */
  readonly isEnded: boolean;
}

/**
 * What a modem has sent since it connected. Nothing marks the end of an id, and `modem12` must never pass for
 * `modem1`. So an id matches only if all that is joined to it is known to be no part of an id.
 */
export class Greeting {
  #text: ByteString = '';
  /** The places at which the modem fell silent for long. */
  readonly #pauses: number[] = [];
  #firstPiece: ByteString | undefined;
  /** What has come by itself for a second time. */
  #heartbeat: ByteString | undefined;

  /** @param isApart it came well after the bytes before it */
  add(piece: ByteString, isApart: boolean): void {
    this.#firstPiece ??= piece;
    const mayBeHeartbeat = /\D/.test(piece) && (isApart || piece.length > 2);
    if (mayBeHeartbeat && this.#text.includes(piece)) this.#heartbeat = piece;
    if (this.#text.length < MAX_LENGTH) this.#text += piece.slice(0, MAX_LENGTH);
  }

  pause(): void {
    if (this.#pauses.at(-1) !== this.#text.length) this.#pauses.push(this.#text.length);
  }

  /** The longest of these ids that the modem has sent. */
  match(ids: readonly ByteString[]): Match | undefined {
    const present = ids.filter((id) => this.#text.includes(id)).sort((a, b) => b.length - a.length);
    for (const id of present) {
      for (let at: number | undefined = 0; at !== undefined; at = this.#skip(at, id, BEFORE_BYTES)) {
        const isEnded = this.#text.startsWith(id, at) ? this.#isEnded(at + id.length, id) : undefined;
        if (isEnded !== undefined) return { id, isEnded };
      }
    }
    return undefined;
  }

  /** Whether further bytes could turn the id that has matched into one of these. */
  mayGrow(id: ByteString, others: readonly ByteString[]): boolean {
    const sent = this.#text.slice(this.#text.indexOf(id));
    return others.some((other) => other.length > sent.length && other.startsWith(sent));
  }

  /** The id that would match, for a modem that no bus knows. Undefined if it has sent only heartbeats. */
  get likelyId(): ByteString | undefined {
    const parts = [0, ...this.#pauses].map((start, index) => this.#text.slice(start, this.#pauses[index]));
    const part = parts.find((text) => text.replace(EVERY_HEARTBEAT, '') !== '');
    if (part === undefined) return undefined;
    const line = FIRST_LINE.exec(part.replace(FIRST_WORDS, ''))?.[0].replace(LAST_WORDS, '');
    const text = line?.replace(/^ +| +$/g, '').replace(/^(.{8,}?)\1+$/, '$1');
    return (text && isTextId(text) ? text : part.replace(/(?<=[^])\r\n$/, '')).slice(0, MAX_ID_BYTES);
  }

  /** Undefined if what follows the id may be more of it. */
  #isEnded(end: number, id: ByteString): boolean | undefined {
    const text = this.#text;
    const isText = isTextId(id);
    for (let at: number | undefined = end; at !== undefined;) {
      if (at === text.length) return false;
      if (isText && endOf(END_OF_TEXT, text, at)) return true;
      if (at === end && this.#standsApart(id, text.slice(end))) return true;
      if (this.#pauses.includes(at) && !/\d/.test(text.charAt(at))) return true;
      const isRepeat: boolean = id.length >= SHORTEST_REPEATED_ID && text.startsWith(id, at);
      at = isRepeat ? at + id.length : this.#skip(at, id, AFTER_BYTES);
    }
    return undefined;
  }

  /** A modem sends its id as one packet, and a binary id does not go on with a word. */
  #standsApart(id: ByteString, rest: ByteString): boolean {
    if (id.length < SHORTEST_REPEATED_ID) return false;
    const [isPacket, isWord] = [this.#firstPiece === id, /^[a-z]{2}/i.test(rest)];
    return isTextId(id) ? isPacket && isWord : isWord || (isPacket && rest.length > 1);
  }

  /** The place after the heartbeat or separator that stands here, if one does. */
  #skip(at: number, id: ByteString, besideBytes: RegExp): number | undefined {
    const [text, heartbeat] = [this.#text, this.#heartbeat];
    // A modem that repeats a longer id has shown its id, not a heartbeat.
    if (heartbeat && !heartbeat.includes(id) && text.startsWith(heartbeat, at)) return at + heartbeat.length;
    return (
      endOf(SERIAL_NUMBER.test(id) ? ANY_WORD : HEARTBEAT_WORD, text, at) ??
      endOf(HEARTBEAT_WORD, text, at) ??
      endOf(isTextId(id) ? BESIDE_TEXT : besideBytes, text, at)
    );
  }
}

/** Whether these bytes are only a known heartbeat, or this id again. */
export function isHeartbeat(bytes: Buffer, id: ByteString): boolean {
  const text = bytes.toString('latin1');
  const isId = id.length >= SHORTEST_REPEATED_ID && text.startsWith(id);
  return isId ? /^\r?\n?$/.test(text.slice(id.length)) : LATER_HEARTBEAT.test(text);
}

function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
