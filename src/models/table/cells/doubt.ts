import { quote } from '../../../support/format';
import { label, type Label } from '../../../support/label';
import type { Role } from '../csv/headings';
import type { Choice } from '../terms';

/** Some of the table's text, and what a row's cell might hold because of it. '' is nothing. */
export interface Question {
  readonly role: Role;
  readonly text: string;
  readonly answers: readonly string[];
  /** What the decision is kept under, where one text needs different answers. Default: the text. */
  readonly subject?: string;
}

interface Details {
  /** Asked of the row alone. */
  readonly questions?: readonly Question[];
  /** These settle it for a whole column, or for several lines. */
  readonly choices?: readonly Choice[];
  /** A type name that `types` could explain. */
  readonly unknownType?: string;
  /** The row may well be a register, so no later row takes its name. */
  readonly keepsName?: boolean;
  readonly isOnlyWarning?: boolean;
  /** The user does not want the row, so nothing is said of it. */
  readonly isSkipped?: boolean;
}

/** Thrown for a row that cannot be read without guessing. */
export class Doubt extends Error {
  readonly reason: Label;

  constructor(
    english: string,
    russian: string,
    readonly details: Details = {},
  ) {
    super(english);
    this.reason = label(english, russian);
  }

  with(details: Details): Doubt {
    return new Doubt(this.reason['en-US'], this.reason.ru, { ...this.details, ...details });
  }
}

type Advice = readonly [english: string, russian: string, examples: string, answers: readonly string[]];

const ADVICE = {
  address: ['address', 'Адрес', '305, 0x0131, 0131h', []],
  registers: ['kind of registers', 'Тип регистров', '', ['holding', 'input', 'coil', 'discrete']],
  type: ['type', 'Тип', '', ['uint16', 'int16', 'uint32', 'int32', 'float32']],
  length: ['length', 'Длина', '1, 2, 8', ['']],
  scale: ['scale', 'Множитель', '0.1, 1/10, 1000', ['1', '0.1', '0.01', '0.001', '10']],
  offset: ['offset', 'Смещение', '-40, 273.15', ['']],
  unit: ['unit', 'Единица', 'V, 0.1 V', ['']],
  order: ['byte order', 'Порядок байтов', '', ['ABCD', 'CDAB', 'BADC', 'DCBA']],
  bit: ['bit', 'Бит', '0, 15, 8-15', ['']],
  invalid: ['invalid value', 'Недостоверное значение', '0xFFFF; -32768', ['']],
  severity: ['severity', 'Важность', '', ['alarm', 'warning', 'info']],
  normal: ['normal value', 'Нормальное значение', '0; 307', ['']],
} satisfies Partial<Record<Role, Advice>>;

/** For a cell that is not understood. */
export function unclear(
  role: keyof typeof ADVICE,
  cell: string,
  {
    answers = ADVICE[role][3],
    advice,
    ...details
  }: Details & Partial<Pick<Question, 'answers'>> & { advice?: Label } = {},
): Doubt {
  const [english, russian, given, usual] = ADVICE[role];
  const examples = given || usual.join(', ');
  return new Doubt(
    `The ${english} ${quote(cell)} is unknown or ambiguous. ${advice?.['en-US'] ?? `Examples: ${examples}.`}`,
    `${russian}: запись ${quote(cell)} неизвестна или неоднозначна. ${advice?.ru ?? `Примеры: ${examples}.`}`,
    { questions: [{ role, text: cell, answers }], ...details },
  );
}

export function conflict(one: string, other: string): Doubt {
  return new Doubt(
    `${quote(one)} and ${quote(other)} do not go together. Correct one of them.`,
    `${quote(one)} и ${quote(other)} противоречат друг другу. Исправьте одно из них.`,
  );
}
