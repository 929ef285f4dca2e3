import { quote } from '../../../support/format';
import { label, type Label } from '../../../support/label';

/** Thrown for a row that cannot be read without guessing. */
export class Doubt extends Error {
  readonly reason: Label;
  /** A type name that `types` could explain. */
  unknownType: string | undefined;

  constructor(english: string, russian: string) {
    super(english);
    this.reason = label(english, russian);
  }
}

/** For a cell that is not understood. */
export function unclear(what: Label, cell: string, examples: string): Doubt {
  return new Doubt(
    `The ${what['en-US']} ${quote(cell)} is unknown or ambiguous. Write it like ${examples}.`,
    `${what.ru}: запись ${quote(cell)} неизвестна или неоднозначна. Примеры: ${examples}.`,
  );
}
