// Which of a page's tables hold registers.
import { readAddress } from '../cells/address';
import type { TableOptions } from '../config';
import { decidedMeaning } from '../decisions';
import { readHeading, type Role } from './headings';
import { layoutOf, type Layout } from './layout';
import { isText } from './lines';
import { isSameHeading, type Page, type Section } from './sections';
import { TableError } from './table-error';

/** Whoever pastes more sets of headings than this has pasted something else. */
const MOST_SECTIONS = 200;
/** A short table that begins with one of these explains the registers, and lists none. */
const EXPLAINED: readonly Role[] = ['values', 'bit', 'registers', 'type', 'scale'];

const rolesOf = (heading = ''): readonly Role[] => readHeading(heading)?.roles ?? [];
const rowCount = ({ lines }: Section): number => lines.filter((line) => !isText(line)).length;
const headingsOf = ({ headings }: Section): string[] => headings?.cells.filter(Boolean) ?? [];

/** A list of states, of bits or of function codes. */
export function isKnownList(section: Section): boolean {
  const headings = headingsOf(section);
  const roles = rolesOf(headings[0]);
  return headings.length <= 3 && !roles.includes('address') && roles.some((role) => EXPLAINED.includes(role));
}

function hasAddresses({ headings, lines }: Section, { columns, decisions }: TableOptions): boolean {
  const chosen = columns.get('address');
  return (headings?.cells ?? []).some(
    (heading, index) =>
      (rolesOf(heading).includes('address') ||
        decidedMeaning({ heading, index }, decisions) === 'hex' ||
        (typeof chosen === 'string' && isSameHeading(heading, chosen))) &&
      lines.some(({ cells }) => readAddress(cells[index] ?? '', true)),
  );
}

/** The table whose columns the user is asked about: the first with addresses and names, or else the longest. */
export function leadOf(sections: Page['sections'], options: TableOptions): Section {
  const some = sections.slice(0, MOST_SECTIONS);
  const addressed = some.filter((section) => hasAddresses(section, options));
  const named = addressed.find((section) =>
    headingsOf(section).some((heading) => rolesOf(heading)[0] === 'name' || rolesOf(heading)[0] === 'label'),
  );
  const others = [addressed, some.filter((section) => !isKnownList(section))].find(
    ({ length }) => length > 0,
  );
  return named ?? others?.toSorted((a, b) => rowCount(b) - rowCount(a))[0] ?? sections[0];
}

export interface PageLayout {
  readonly lead: Layout;
  /** In the order of the page. An error says why a table holds no registers. */
  readonly all: readonly { readonly section: Section; readonly layout: Layout | TableError }[];
}

/** Throws BAD_CONFIG. */
export function pageLayoutOf(sections: Page['sections'], options: TableOptions): PageLayout {
  const leading = leadOf(sections, options);
  const lead = layoutOf(leading, options);
  const isLikeLead = (section: Section): boolean =>
    !isKnownList(section) &&
    headingsOf(section).length > 2 &&
    section.headings?.cells.length === lead.columns.length;
  const layoutOfOther = (section: Section, index: number): Layout | TableError => {
    if (index >= MOST_SECTIONS)
      return new TableError(
        'table',
        'There are too many rows of headings above it.',
        'Выше слишком много строк с заголовками.',
      );
    if (!hasAddresses(section, options) && !isLikeLead(section))
      return new TableError(
        'table',
        'Its table has no column of addresses.',
        'В её таблице нет столбца с адресами.',
      );
    try {
      return layoutOf(section, options);
    } catch (error) {
      if (error instanceof TableError) return error;
      throw error;
    }
  };
  const all = sections.map((section, index) => ({
    section,
    layout: section === leading ? lead : layoutOfOther(section, index),
  }));
  return { lead, all };
}
