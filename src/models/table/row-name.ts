import { quote } from '../../support/format';
import { en, type Label } from '../../support/label';
import { readCodes } from './cells/codes';
import type { RowSource } from './row-place';
import type { Row } from './terms';

const IS_DESCRIPTION = /desc|mean|опис|назнач|призначен|содерж/i;
/** "Power" or "DSP version", but not `vln_a`, `gridPower` or "Ua". */
const PLAIN_NAME = /^(?=.*\p{L}{4})(?!.*(?:_|\p{Ll}\p{Lu}\p{Ll}))(?:\p{Lu}|.* )/u;
const REMARK = /^[([<]|^(see|note|only|default|см|див|только|по умолч)(?!\p{L})/iu;

export const nameOf = ({ written, cell }: RowSource): string =>
  written('name') || cell('otherName') || cell('label');

/** How a message refers to a row. */
export const mentionOf = ({ name, line }: Row): Label =>
  en`${quote(name)} (line ${line})`.ru`${quote(name)} (строка ${line})`;

/** A description stands in for a name that only a program would use. Beside a plain name, it is a remark. */
export function labelOf(source: RowSource): string {
  const [name, text] = [nameOf(source), source.cell('label').replaceAll('\n', ' ')];
  if (!IS_DESCRIPTION.test(source.column('label')?.heading ?? '')) return text || name;
  const isRemark =
    REMARK.test(text) ||
    !/\p{L}{2}/u.test(text) ||
    readCodes(text) !== undefined ||
    (PLAIN_NAME.test(name) && !text.toLowerCase().includes(name.toLowerCase()));
  return isRemark ? name : text;
}

/** The second `power` is `power_2`, unless the table has that name too. */
export function withUniqueNames<T extends Pick<Row, 'name' | 'label'> & Partial<Row>>(
  rows: readonly T[],
): T[] {
  const written = new Set(rows.map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  // Among the settings, this is the name of a backup's header.
  if (rows.some(({ name, isWritable }) => name === 'backup' && isWritable)) lastSuffix.set('backup', 1);
  return rows.map((row) => {
    let suffix = (lastSuffix.get(row.name) ?? 0) + 1;
    while (suffix > 1 && written.has(`${row.name}_${suffix}`)) suffix++;
    lastSuffix.set(row.name, suffix);
    const name = `${row.name}_${suffix}`;
    return suffix === 1 ? row : { ...row, name, label: row.label === row.name ? name : row.label };
  });
}
