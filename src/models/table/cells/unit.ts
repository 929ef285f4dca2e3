import { readCodes } from './codes';
import { readFactor, readRange } from './figures';
import { LONGEST_KEYWORD } from '../../../support/spelling';

export interface WrittenUnit {
  readonly unit?: string;
  /** From `0.01A`. */
  readonly step?: number;
  /** It holds a factor that may multiply or divide, as `V*10` does. */
  readonly isInDoubt?: boolean;
}

const WITH_STEP = /^[xх×*]?\s*(\d[\d.,]*(?:\/\d+)?)\s*([^\d\s/.,^*×–-].*)?$/i;
const WITH_FACTOR =
  /[*×/÷]\s*\d[\d.,]*\s*\)?$|(^|[^a-zа-я]|\b[a-z]{1,4})[xх]\s*\d|\d[.,]\d|^[\d.,]+\s*[*×^]/i;

/** Many tables put the scale into the unit, and some a range or a list of states. */
export function readUnit(cell: string): WrittenUnit {
  if (cell.length > LONGEST_KEYWORD || readCodes(cell)) return {};
  const text = (readRange(cell)?.rest ?? cell).replace(/^[([](.*)[)\]]$/, '$1').trim();
  if (text === '' || text === '1') return {};
  const [, figure, unit] = WITH_STEP.exec(text) ?? [];
  if (figure === undefined) return WITH_FACTOR.test(text) ? { unit: text, isInDoubt: true } : { unit: text };
  const step = readFactor(figure)?.value;
  // "x10 V" may say that the register holds ten times the value. A bare 5 may be half of a decimal comma.
  const isInDoubt = step === undefined || (step > 1 && (unit === undefined || !/^\d/.test(text)));
  return isInDoubt ? { unit: text, isInDoubt } : { unit, step };
}
