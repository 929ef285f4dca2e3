import { decodeFile } from '../support/decode-file';
import { badInput, type SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { findFlaw, lineAt } from './json-flaw';

const MAX_BYTES = 2 ** 20;
const MAX_DEPTH = 16;

const tooLarge = (): SubstationError =>
  badInput(
    label(
      'The payload is larger than 1 MB. Send settings only.',
      'Сообщение больше 1 МБ. Передавайте только уставки.',
    ),
  );

/** A payload as an object, whether it came as one, as JSON text or as a file's bytes. Throws BAD_INPUT. */
export function readJsonInput(payload: unknown): unknown {
  const isText = typeof payload === 'string' || payload instanceof Uint8Array;
  if (isText && Buffer.byteLength(payload) > MAX_BYTES) throw tooLarge();
  const value = isText ? parse(typeof payload === 'string' ? payload : decoded(payload)) : payload;
  checkBounds(value);
  return value;
}

/** The same for the arguments of a command, where a payload that is no JSON object just holds none. */
export function readArguments(payload: unknown): unknown {
  const isJson =
    payload instanceof Uint8Array || (typeof payload === 'string' && payload.trim().startsWith('{'));
  return isJson ? readJsonInput(payload) : payload;
}

/** What Windows-1251 text holds beyond ASCII. Anything else shows another code page, or damaged UTF-8. */
const UNLIKE_WINDOWS_1251 = /[^\t\r\n -~А-яЁёЄєІіЇїҐґЎў№°±µ§·«»„“”’–—…\u00a0]/;

function decoded(bytes: Uint8Array): string {
  const file = decodeFile(bytes);
  if (!file)
    throw badInput(
      label('The payload is not a text file. Send JSON.', 'В сообщении не текстовый файл. Передайте JSON.'),
    );
  const doubt = file.encoding === 'Windows-1251' ? file.text.search(UNLIKE_WINDOWS_1251) : -1;
  if (doubt < 0) return file.text;
  throw badInput(
    en`The payload is not UTF-8, UTF-16 or Windows-1251 at line ${lineAt(file.text, doubt)}. Save the file as UTF-8.`
      .ru`В строке ${lineAt(file.text, doubt)} текст не в кодировке UTF-8, UTF-16 или Windows-1251. Сохраните файл в UTF-8.`,
  );
}

function parse(text: string): unknown {
  const lost = text.search(/[\0\ufffd]/);
  if (lost >= 0) {
    throw badInput(
      en`The payload has lost letters at line ${lineAt(text, lost)}, as when a Windows-1251 or UTF-16 file is read as UTF-8. Read the file as a Buffer.`
        .ru`В строке ${lineAt(text, lost)} потеряны буквы, как бывает при чтении файла Windows-1251 или UTF-16 как UTF-8. Читайте файл как Buffer.`,
    );
  }
  // Blank lines at the start still count.
  const json = text.replace(/^\ufeff+/, '').trimEnd();
  const flaw = findFlaw(json, checkDepth);
  if (!flaw) return JSON.parse(json);
  const near = flaw.key === undefined ? '' : en`, near ${quote(flaw.key)}`.ru`, около ${quote(flaw.key)}`;
  throw badInput(
    en`The payload is not valid JSON at line ${flaw.line}${near}. ${flaw.advice}`
      .ru`Ошибка JSON в строке ${flaw.line}${near}. ${flaw.advice}`,
  );
}

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH)
    throw badInput(
      en`The payload is nested deeper than ${MAX_DEPTH} levels. Send settings only.`
        .ru`Вложенность сообщения больше ${MAX_DEPTH} уровней. Передавайте только уставки.`,
    );
}

/** Checks size and depth. The size counted is never more than the value would take as JSON. */
function checkBounds(root: unknown): void {
  let size = 0;
  const spend = (bytes: number): void => {
    if ((size += bytes) > MAX_BYTES) throw tooLarge();
  };
  const visit = (value: unknown, depth: number): void => {
    spend(typeof value === 'string' ? Buffer.byteLength(value) : 1);
    if (typeof value !== 'object' || value === null) return;
    checkDepth(depth);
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
