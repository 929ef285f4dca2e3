import { readCommandConfig } from '../../src/commands/config';
import { SELECTION_LASTS } from '../../src/commands/selection';
import { systemClock } from '../../src/support/clock';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { askNode } from '../runtime/asking';
import type { Message } from '../runtime/host';
import type { BreakerTarget, DeviceDetails } from './protocol';
import type { Local } from './roster';

/** Who asks. */
export interface Operator {
  readonly page: string;
  /** Who is signed in, for the audit trail. */
  readonly signature: Message;
}

interface Selection {
  readonly page: string;
  readonly target: BreakerTarget;
  readonly until: number;
}

/**
 * Gives a page's commands to a device node, whose own guards all apply. It adds one: only the browser
 * that has selected can confirm, also where the node has `control: direct`.
 */
export class ControlDesk {
  readonly #isAllowed: boolean;
  /** Keyed by device, so a redeployed node starts without a selection. */
  readonly #selections = new WeakMap<Local['device'], Selection>();

  constructor(isAllowed: boolean) {
    this.#isAllowed = isAllowed;
  }

  permission(local: Local | undefined): DeviceDetails['control'] {
    if (!this.#isAllowed || !local) return 'off';
    return readCommandConfig(local.host.config).control === 'off' ? 'deviceOff' : 'on';
  }

  selection({ device }: Local, page: string): DeviceDetails['selection'] {
    const held = this.#selections.get(device);
    const secondsLeft = Math.ceil(((held?.until ?? -Infinity) - systemClock.now()) / 1000);
    return held && secondsLeft > 0 ? { target: held.target, isOwn: held.page === page, secondsLeft } : null;
  }

  async select(local: Local, target: BreakerTarget, operator: Operator): Promise<unknown> {
    const until = systemClock.now() + SELECTION_LASTS;
    const reply = await this.#send(local, operator, 'select', { target, value: true });
    this.#selections.set(local.device, { page: operator.page, target, until });
    return reply;
  }

  async cancel(local: Local, operator: Operator): Promise<unknown> {
    if (!this.selection(local, operator.page)?.isOwn) return null;
    this.#selections.delete(local.device);
    return this.#send(local, operator, 'cancel');
  }

  async control(local: Local, target: BreakerTarget, operator: Operator): Promise<unknown> {
    const selection = this.selection(local, operator.page);
    if (!selection?.isOwn || selection.target !== target) {
      throw new SubstationError(
        'NOT_SELECTED',
        label(
          'This browser has no such selection. Nothing was sent. Select again.',
          'В этом браузере такая команда не выбрана. Ничего не отправлено. Выберите её снова.',
        ),
      );
    }
    this.#selections.delete(local.device);
    return this.#send(local, operator, 'control', { target, value: true });
  }

  reset(local: Local, operator: Operator): Promise<unknown> {
    return this.#send(local, operator, 'acknowledge');
  }

  async #send({ host }: Local, { signature }: Operator, command: string, payload?: object): Promise<unknown> {
    if (!this.#isAllowed) {
      throw new SubstationError(
        'NOT_ALLOWED',
        label(
          'Control from the page is off. Nothing was sent. Set "allowControl".',
          'Управление со страницы выключено. Ничего не отправлено. Включите "allowControl".',
        ),
      );
    }
    return askNode(host.node, { ...signature, command, payload });
  }
}
