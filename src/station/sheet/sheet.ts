// From a sheet's cells to bays. What can be read of a bad row is kept, so that its interlocks still hold.
import { quote } from '../../support/format';
import { en, label, listOf, type Label } from '../../support/label';
import { SWITCHES, type BayLayout, type Layout, type SwitchName } from '../layout';
import { readCells, type Problem, type SheetRow } from './cells';
import { COLUMN_LABELS, CONTACT_COLUMNS, KIND_LABELS, kindOf, type Column } from './columns';
import { suppliedSections } from './supplied';

const DEFAULT_SECTION = '1';
const LONGEST_NAME = 100;

export interface Contact {
  /** A point id. */
  readonly point: string;
  readonly isInverted: boolean;
}

export type ContactColumn = (typeof CONTACT_COLUMNS)[number] | 'permit';

export interface Bay extends BayLayout {
  readonly line: number;
  readonly contacts: Readonly<Partial<Record<ContactColumn, Contact>>>;
}

export interface Sheet {
  readonly bays: readonly Bay[];
  readonly problems: readonly Problem[];
}

export function readContact(text: string): Contact {
  const isInverted = text.startsWith('!');
  return { point: text.slice(Number(isInverted)).trim(), isInverted };
}

/** Never throws. */
export function readSheet(text: string): Sheet {
  const { rows, problems } = readCells(text);
  const sheet = sheetOf(rows);
  return {
    bays: sheet.bays,
    problems: [
      ...problems,
      ...sheet.problems,
      ...(problems.length + sheet.problems.length === 0 ? straySections(sheet.bays) : []),
    ],
  };
}

export function sheetOf(rows: readonly SheetRow[]): Sheet {
  const problems: Problem[] = [];
  const names = new Map<string, number>();
  const bays = rows.map((row) => {
    const report = (column: Column, text: Label): void =>
      void problems.push({ line: row.line, bay: row.cells.name, column, text });
    const bay = { ...bayOf(row, report), name: uniqueName(row, names, report) };
    names.set(bay.name, row.line);
    return bay;
  });
  return { bays, problems: [...problems, ...contactsUsedTwice(bays)] };
}

export const layoutOf = ({ bays }: Sheet): Layout =>
  bays.map(({ name, kind, section, toSection, switches, relay, current, energy }) => ({
    ...{ name, kind, section, switches },
    ...(toSection !== undefined && { toSection }),
    ...(relay !== undefined && { relay }),
    ...(current !== undefined && { current }),
    ...(energy !== undefined && { energy }),
  }));

/** With its row, its bay and its column in front. */
export function sentenceOf({ line, bay, column, text }: Problem): Label {
  const place = [
    ...(line === undefined ? [] : [en`Row ${line}`.ru`Строка ${line}`]),
    ...(bay === undefined ? [] : [quote(bay)]),
    ...(column === undefined ? [] : [COLUMN_LABELS[column]]),
  ];
  return place.length > 0 ? listOf([listOf(place), text], ': ') : text;
}

type Report = (column: Column, text: Label) => void;

function uniqueName({ line, cells: { name } }: SheetRow, taken: Map<string, number>, report: Report): string {
  const first = taken.get(name ?? '');
  if (name === undefined) report('name', label('The bay has no name.', 'У присоединения нет наименования.'));
  else if (name.length > LONGEST_NAME)
    report('name', en`Use at most ${LONGEST_NAME} characters.`.ru`Нужно не больше ${LONGEST_NAME} знаков.`);
  else if (first !== undefined)
    report('name', en`Row ${first} has this name too.`.ru`Такое наименование уже есть в строке ${first}.`);
  else return name;
  return `${name?.slice(0, LONGEST_NAME) ?? ''} (${line})`.trim();
}

function bayOf({ line, cells }: SheetRow, report: Report): Omit<Bay, 'name'> {
  const { section = DEFAULT_SECTION, toSection, relay, current, energy } = cells;
  const named = cells.kind === undefined ? 'feeder' : kindOf(cells.kind);
  if (!named) {
    const kinds = listOf(Object.values(KIND_LABELS));
    report(
      'kind',
      en`${quote(cells.kind)} is not known. Use one of ${kinds}.`
        .ru`Вид ${quote(cells.kind)} неизвестен. Допустимы: ${kinds}.`,
    );
  }
  const kind = named ?? (toSection === undefined ? 'feeder' : 'coupler');
  const isCoupling = kind === 'coupler' && toSection !== undefined && toSection !== section;
  if (kind === 'coupler' && !isCoupling)
    report(
      'toSection',
      label('A coupler needs a second section.', 'Секционному выключателю нужна другая секция.'),
    );
  if (kind !== 'coupler' && toSection !== undefined)
    report(
      'toSection',
      label('Only a coupler has a second section.', 'Она бывает только у секционного выключателя.'),
    );

  const contacts: Partial<Record<ContactColumn, Contact>> = {};
  for (const column of [...CONTACT_COLUMNS, 'permit'] as const) {
    const cell = cells[column];
    if (cell !== undefined) contacts[column] = readContact(cell);
  }
  const hasContact = (name: SwitchName): boolean => !!(contacts[`${name}Closed`] ?? contacts[`${name}Open`]);
  // A bay that names no switch at all has a breaker whose position is not known.
  const hasBreaker = relay !== undefined || (kind !== 'busbar' && !hasContact('disconnector'));
  const switches = SWITCHES.filter((name) => hasContact(name) || (name === 'breaker' && hasBreaker));
  const place = { section, toSection: isCoupling ? toSection : undefined };
  return { line, kind, ...place, switches, relay, current, energy, contacts };
}

/** A mistyped section is a new one. It would cut bays off from their supply, or hide a parallel of two incomers. */
function straySections(bays: readonly Bay[]): Problem[] {
  const reached = suppliedSections(bays);
  if (reached.size === 0) return [];
  const named = bays.flatMap(({ section, toSection }) => [section, toSection]);
  const isOnce = (section: string): boolean => named.indexOf(section) === named.lastIndexOf(section);
  return bays.flatMap(({ line, name: bay, section, toSection }, index): Problem[] => {
    const warning = { line, bay, isWarning: true };
    if (!reached.has(section) && named.indexOf(section) === 2 * index) {
      const text = en`No incomer or coupler can feed section ${quote(section)}, so its supply is not known.`
        .ru`Секцию ${quote(section)} не питает ни ввод, ни секционный выключатель, поэтому её питание неизвестно.`;
      return [{ ...warning, column: 'section', text }];
    }
    if (toSection === undefined || !isOnce(toSection)) return [];
    const text = en`No other row names section ${quote(toSection)}. Check it: the interlocks rely on it.`
      .ru`Секции ${quote(toSection)} нет в других строках. Проверьте её: от этого зависят блокировки.`;
    return [{ ...warning, column: 'toSection', text }];
  });
}

/** A permit may be shared, and may be another bay's contact. A switch may have one contact both ways round. */
function contactsUsedTwice(bays: readonly Bay[]): Problem[] {
  const uses = new Map<string, { bay: Bay; column: ContactColumn; isInverted: boolean }>();
  return bays.flatMap((bay) =>
    CONTACT_COLUMNS.flatMap((column): Problem[] => {
      const contact = bay.contacts[column];
      if (!contact) return [];
      const first = uses.get(contact.point);
      if (!first) uses.set(contact.point, { bay, column, isInverted: contact.isInverted });
      const isOwnOpposite =
        first?.bay === bay &&
        column === first.column.replace('Closed', 'Open') &&
        first.isInverted !== contact.isInverted;
      if (!first || isOwnOpposite) return [];
      const heading = COLUMN_LABELS[first.column];
      const text = en`The contact ${quote(contact.point)} is used twice. Row ${first.bay.line} has it under “${heading}”.`
        .ru`Контакт ${quote(contact.point)} указан дважды. Он уже есть в строке ${first.bay.line}, столбец «${heading}».`;
      return [{ line: bay.line, bay: bay.name, column, text }];
    }),
  );
}
