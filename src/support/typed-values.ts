// Values as people, dashboards and environment variables send them. Each reader gives undefined for
// whatever is not unmistakable.

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)$/;
/** 1,200 is 1.2 to some and 1200 to others. */
const THOUSANDS_OR_DECIMAL = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export function readNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.trim().replace(/^−/, '-');
  if (!DECIMAL.test(text) || THOUSANDS_OR_DECIMAL.test(text)) return undefined;
  return readNumber(Number(text.replace(',', '.')));
}

export function readInteger(value: unknown, min: number, max: number): number | undefined {
  const number = readNumber(value);
  return number !== undefined && Number.isInteger(number) && number >= min && number <= max
    ? number
    : undefined;
}

const BOOLEANS = new Map([
  ...['true', 'on', '1', 'yes', 'вкл', 'да'].map((word) => [word, true] as const),
  ...['false', 'off', '0', 'no', 'откл', 'выкл', 'нет'].map((word) => [word, false] as const),
]);

export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  return BOOLEANS.get(String(value).trim().toLowerCase());
}

/** One of the choices, in any letter case; a numeric choice also from its text. */
export function readChoice<T extends string | number>(value: unknown, choices: readonly T[]): T | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  const exact = choices.find((choice) => choice === text || choice === readNumber(value));
  if (exact !== undefined) return exact;
  const alike = choices.filter((choice) => String(choice).toLowerCase() === text.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

const MAX_TEXT = 500;

/** A text or a number as text of a bounded length. Null for anything else, and for an empty text. */
export const readText = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value).slice(0, MAX_TEXT) || null : null;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function readJsonObject(text: string): Record<string, unknown> | undefined {
  const parsed = parseJson(text);
  return isRecord(parsed) ? parsed : undefined;
}
