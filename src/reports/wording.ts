import { en, type Label, type Language } from '../support/label';
import { unitWord } from '../support/units';

export const UNKNOWN = '—';

/** Numbers, units and times as a printed page in one language has them. */
export class Wording {
  readonly language: Language;

  constructor(language: Language) {
    this.language = language;
  }

  text(words: Label): string {
    return words[this.language];
  }

  unit(unit: string): string {
    return this.text(unitWord(unit));
  }

  number(value: number | null, unit?: string): string {
    if (value === null) return UNKNOWN;
    const digits = String(value).replace('-', '−');
    const shown = this.language === 'ru' ? digits.replace('.', ',') : digits;
    return unit ? `${shown}${unit === '°' ? '' : '\u00a0'}${this.unit(unit)}` : shown;
  }

  /** An ISO time as the wall clock showed it, without its offset. */
  time(iso: string | null): string {
    if (iso === null) return UNKNOWN;
    const [date, time] = [iso.slice(0, 10), iso.slice(11, 23)];
    return `${this.language === 'ru' ? date.split('-').reverse().join('.') : date} ${time}`;
  }

  /** What tells one device from the next. */
  device(model: Label, { unit, serialNumber }: { unit?: number; serialNumber?: number | null }): string {
    const parts = [
      model,
      unit !== undefined && en`address ${unit}`.ru`адрес ${unit}`,
      typeof serialNumber === 'number' &&
        en`serial number ${serialNumber}`.ru`заводской номер ${serialNumber}`,
    ];
    return parts.flatMap((part) => (part ? this.text(part) : [])).join(', ');
  }

  /** To the second, with the offset. */
  zonedTime(iso: string): string {
    return `${this.time(iso).slice(0, -4)} ${zoneOf(iso)}`;
  }
}

export const zoneOf = (iso: string): string => `UTC${iso.slice(23)}`;

/** As the library writes times. */
export const isFullTime = (value: unknown): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}[+-]\d\d:\d\d$/.test(value);
