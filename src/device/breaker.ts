// A breaker, as far as the relay that moves it can tell.
import { computed, derived, type Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import { local } from '../registers/place';
import { label } from '../support/label';
import { NORMAL, status, type PointField } from './point';

export type BreakerPosition = 'closed' | 'open' | 'moving' | 'faulty';
export type Move = 'open' | 'close';

/** Milliseconds. No breaker takes this long to move. */
export const LONGEST_TRAVEL = 3000;

/** What a model declares of its breaker. */
export interface Breaker {
  /** What `closedInput` and `openInput` can name. */
  readonly contacts: Readonly<Record<string, Field<boolean>>>;
  readonly position: Field<BreakerPosition>;
  /** The device's own setting that names the auxiliary contact. */
  readonly wiredContact: Field;
  /** Each stays set from a trip until that is acknowledged. */
  readonly latches: readonly Field<boolean>[];
  /** Each is set while a stage trips. */
  readonly trips: readonly Field<boolean>[];
  /** It changes with every trip, even if the latch is already set. */
  readonly tripCounter: Field<number>;
  /** Whether what the counter counted last is a successful reclosure, and so no trip. */
  readonly hasReclosed?: Field<boolean>;
  /** Whether any output is set to make the move. */
  readonly hasOutput: Readonly<Record<Move, Field<boolean>>>;
  /** Whether an output that is set to close is on, or has a signal that is. A write of settings can make it so. */
  readonly isToldToClose?: Field<boolean>;
}

/** Where an image holds which contacts the user has named: by their place in the list, counted from 1. */
const CLOSED_CONTACT = local(0x0100);
const OPEN_CONTACT = local(0x0101);

/** Each input, as it is and inverted. */
export function contactsOf(inputs: Readonly<Record<string, Field<boolean>>>): Record<string, Field<boolean>> {
  const inverted = Object.entries(inputs).map(([name, input]): [string, Field<boolean>] => [
    `${name}Inverted`,
    derived([input], (isOn) => !isOn),
  ]);
  return { ...inputs, ...Object.fromEntries(inverted) };
}

/** Of any switch. A contact is undefined if there is none, and null if it cannot be read. */
export function positionOfContacts(
  isClosed?: boolean | null,
  isOpen?: boolean | null,
): BreakerPosition | null {
  if (isClosed === null || isOpen === null || (isClosed ?? isOpen) === undefined) return null;
  if (isClosed === isOpen) return isClosed ? 'faulty' : 'moving';
  return (isClosed ?? !isOpen) ? 'closed' : 'open';
}

export function positionOf(
  contacts: Readonly<Record<string, Field<boolean>>>,
): PointField<Field<BreakerPosition>> {
  const fields = Object.values(contacts);
  const byPlace = [undefined, ...fields];
  const position = computed<BreakerPosition>(fields, (image) => {
    const isClosed = byPlace[image.get(CLOSED_CONTACT) ?? 0]?.decode(image);
    return positionOfContacts(isClosed, byPlace[image.get(OPEN_CONTACT) ?? 0]?.decode(image));
  });
  return status(position, label('Breaker', 'Выключатель'), {
    closed: { ...NORMAL, detail: label('closed', 'включён') },
    open: { ...NORMAL, detail: label('open', 'отключён') },
    moving: {
      active: true,
      severity: 'info',
      detail: label('intermediate position', 'промежуточное положение'),
      ifLasting: { after: LONGEST_TRAVEL, severity: 'alarm' },
    },
    faulty: {
      active: true,
      severity: 'alarm',
      detail: label('both position contacts are on', 'недостоверное положение, замкнуты оба блок-контакта'),
    },
  });
}

/** Lets the position be decoded from this image. */
export function nameContacts(
  { contacts }: Breaker,
  { closedInput, openInput }: { closedInput: string; openInput: string },
  image: RegisterImage,
): void {
  image.set(CLOSED_CONTACT, Object.keys(contacts).indexOf(closedInput) + 1);
  image.set(OPEN_CONTACT, Object.keys(contacts).indexOf(openInput) + 1);
}
