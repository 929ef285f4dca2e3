import { messageOf, SubstationError } from '../support/errors';
import { quote } from '../support/format';

const MAX_BYTES = 2 ** 20;
const MAX_DEPTH = 16;

const badInput = (message: string): SubstationError => new SubstationError('BAD_INPUT', message);
const tooLarge = (): SubstationError => badInput('The payload is larger than 1 MB. Send settings only.');

/** A payload as an object, whether it came as one, as JSON text or as a file's bytes. Throws BAD_INPUT. */
export function readJsonInput(payload: unknown): unknown {
  const isText = typeof payload === 'string' || payload instanceof Uint8Array;
  if (isText && Buffer.byteLength(payload) > MAX_BYTES) throw tooLarge();
  const value = isText ? parse(typeof payload === 'string' ? payload : decodeFile(payload)) : payload;
  checkBounds(value);
  return value;
}

/** The same for the arguments of a command, where a payload that is no JSON object just holds none. */
export function readArguments(payload: unknown): unknown {
  const isJson =
    payload instanceof Uint8Array || (typeof payload === 'string' && payload.trim().startsWith('{'));
  return isJson ? readJsonInput(payload) : payload;
}

/** JSON begins with an ASCII character, so UTF-16 shows even without a byte-order mark. */
function decodeFile(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const encoding =
    first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw badInput('The payload is neither UTF-8 nor UTF-16. Save the file as UTF-8.');
  }
}

function parse(text: string): unknown {
  const json = text.trim();
  if (json.includes('\0')) {
    throw badInput('The payload looks like UTF-16 that was read as UTF-8. Read the file as a Buffer.');
  }
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a password.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` at line ${json.slice(0, Number(position)).split('\n').length}` : '';
    throw badInput(
      `The payload is not valid JSON${where}. Send an object, or plain JSON with no comments or trailing commas.`,
    );
  }
  refuseRepeatedKeys(json);
  return value;
}

/** The parser would keep the last without a word. */
function refuseRepeatedKeys(json: string): void {
  const open: Set<string>[] = [];
  for (const [token, text, colon] of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    else if (text && colon) {
      const key = JSON.parse(text) as string;
      if (open.at(-1)?.has(key))
        throw badInput(`The key ${quote(key)} stands twice in one object. Keep one.`);
      open.at(-1)?.add(key);
    }
  }
}

/** Counts no more than the value would take as JSON. */
function checkBounds(root: unknown): void {
  let size = 0;
  const spend = (bytes: number): void => {
    if ((size += bytes) > MAX_BYTES) throw tooLarge();
  };
  const visit = (value: unknown, depth: number): void => {
    spend(typeof value === 'string' ? Buffer.byteLength(value) : 1);
    if (typeof value !== 'object' || value === null) return;
    if (depth > MAX_DEPTH)
      throw badInput(`The payload is nested deeper than ${MAX_DEPTH} levels. Send settings only.`);
    if (ArrayBuffer.isView(value)) {
      spend(value.byteLength);
    } else if (Array.isArray(value)) {
      for (const item of value) visit(item, depth + 1);
    } else {
      for (const [key, item] of Object.entries(value)) {
        spend(key.length + '"":'.length);
        visit(item, depth + 1);
      }
    }
  };
  visit(root, 1);
}
