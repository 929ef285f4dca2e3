import { label } from '../../../support/label';
import { BadProperty } from '../../../support/properties';

/** A BAD_CONFIG about the table as a whole, which the dialog shows in the user's language. */
export class TableError extends BadProperty {
  constructor(property: 'table' | 'columns', english: string, russian: string) {
    super(property, label(english, russian));
  }
}
