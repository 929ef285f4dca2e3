// What a relay is asked about its breaker.
import type { Breaker, Move, BreakerPosition } from '../device/breaker';
import type { Device } from '../device/device';
import type { UnitAccess } from '../device/unit-access';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import { planReads } from '../registers/read-plan';
import { sleep } from '../support/clock';
import { amended, hasCode, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';

/** Milliseconds between two looks at a breaker that is to move. They leave the line to others. */
const PAUSE = 100;

const GOALS = { open: 'open', close: 'closed' } as const;

/** For Russian sentences. English ones use the word itself. */
const MOVES = { open: 'отключения', close: 'включения' };

const FINDINGS: Readonly<Record<BreakerPosition, Label>> = {
  closed: label('it is closed', 'он включён'),
  open: label('it is open', 'он отключён'),
  moving: label('neither of its contacts is on', 'оба его блок-контакта разомкнуты'),
  faulty: label('both of its contacts are on', 'оба его блок-контакта замкнуты'),
};

/** An image with these fields as the device shows them now. */
export async function look(
  device: Device,
  access: UnitAccess,
  fields: readonly Field[],
): Promise<RegisterImage> {
  const image = device.newImage();
  await access.load(planReads(fields), image);
  return image;
}

export const hasContacts = ({ config }: Device): boolean => config.closedInput + config.openInput !== '';

export const isTripped = ({ latches }: Breaker, image: RegisterImage): boolean =>
  latches.some((latch) => latch.decode(image));

/** What came of a command to the breaker that the relay has just taken. Throws NOT_CONFIRMED. */
export async function followUp(
  device: Device,
  breaker: Breaker,
  move: Move,
  confirmTime: number,
): Promise<{ position?: BreakerPosition; warning?: string }> {
  const [confirmed, warning] = await Promise.all([
    hasContacts(device) &&
      confirm(device, breaker, move, confirmTime).then(
        (position) => ({ position }),
        (error: unknown) => ({ error }),
      ),
    warnOfNoOutput(device, breaker, move),
  ]);
  if (confirmed && 'error' in confirmed) throw amended(confirmed.error, warning);
  return { ...confirmed, ...(warning && { warning: warning[device.bus.config.errorLanguage] }) };
}

async function confirm(
  device: Device,
  breaker: Breaker,
  move: Move,
  within: number,
): Promise<BreakerPosition> {
  const { clock } = device.bus;
  const access = device.access({ priority: 'command' });
  const deadline = clock.now() + within;
  try {
    for (;;) {
      const askedAt = clock.now();
      const seen = await look(device, access, [breaker.position, ...breaker.latches]).catch(
        (error: unknown) => {
          if (hasCode(error, 'CLOSED')) throw error;
        },
      );
      if (seen && breaker.position.decode(seen) === GOALS[move]) return GOALS[move];
      // The breaker is too slow only if a read that was sent after the deadline shows so.
      if ((seen ? askedAt : clock.now()) >= deadline) throw notConfirmed(breaker, move, within, seen ?? null);
      await sleep(clock, Math.max(0, Math.min(PAUSE, deadline - clock.now())), device.closed);
    }
  } catch (error) {
    if (!hasCode(error, 'CLOSED')) throw error;
    throw new SubstationError(
      'OUTCOME_UNKNOWN',
      label(
        'The command was sent, but the node stopped before the breaker’s new position was confirmed. Look at its position before sending it again.',
        'Команда отправлена, но узел остановился раньше, чем выключатель переключился. Прежде чем повторять, проверьте его положение.',
      ),
      { cause: { code: error.code } },
    );
  }
}

function notConfirmed(breaker: Breaker, move: Move, within: number, seen: RegisterImage | null): Error {
  const position = seen && breaker.position.decode(seen);
  const finding = position
    ? FINDINGS[position]
    : label('its position could not be read', 'его положение не удалось прочитать');
  const mayBeAFault = move === 'close' && seen && isTripped(breaker, seen);
  const hint = mayBeAFault
    ? label(
        ' A trip is unacknowledged, so it may have closed onto a fault.',
        ' Есть несквитированное срабатывание: возможно, он включился на повреждение.',
      )
    : '';
  return new SubstationError(
    'NOT_CONFIRMED',
    en`The command was sent once and the relay took it, but the breaker was not seen to ${move} within ${within} ms: ${finding}.${hint} Check the breaker before sending it again.`
      .ru`Команда ${MOVES[move]} отправлена один раз и принята реле, но за ${within} мс выключатель не переключился: ${finding}.${hint} Прежде чем повторять, проверьте выключатель.`,
    { cause: { position } },
  );
}

/** The warning for a command that no output is set to carry out. If the relay does not say, the last poll does. */
async function warnOfNoOutput(device: Device, breaker: Breaker, move: Move): Promise<Label | undefined> {
  const field = breaker.hasOutput[move];
  const hasOutput = await look(device, device.access({ priority: 'command' }), [field]).then(
    (image) => field.decode(image),
    () => device.lastRead(field),
  );
  if (hasOutput !== false) return undefined;
  return en`No output relay is set to ${move} the breaker, so the command may have moved nothing. Check the relays’ "action" settings.`
    .ru`Ни одно выходное реле не назначено на команду ${MOVES[move]}, поэтому выключатель мог не переключиться. Проверьте уставки "action" выходных реле.`;
}

/** The input that the device's own settings name for the breaker's contact, and whether it is on now. */
export async function readWiredContact(device: Device): Promise<{ contact: string; isOn: boolean } | null> {
  const { breaker } = device.model;
  if (!breaker) return null;
  const image = device.newImage();
  const plan = planReads([breaker.wiredContact, breaker.position]);
  await device.access({ priority: 'command' }).loadIfServed(plan, image);
  const contact = String(breaker.wiredContact.decode(image));
  const isOn = breaker.contacts[contact]?.decode(image) ?? null;
  return isOn === null ? null : { contact, isOn };
}
