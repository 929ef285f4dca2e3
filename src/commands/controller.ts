import type { Action } from '../devices/command-set';
import type { Device } from '../devices/device';
import { SubstationError } from '../support/errors';
import { joinLabels, label } from '../support/label';
import { Notifier } from '../support/notifier';
import { AuditTrail, type Entry } from './audit';
import {
  readCommandSettings,
  type CommandConfig,
  type CommandSettings,
  type ControlMode,
} from './command-settings';
import { labelOfOrder, operate, readOrder, type Control, type Order } from './controls';
import { Selection, SELECTION_LASTS } from './selection';

const CONTROL = label('Control', 'Управление');
const SELECT = label('Select:', 'Выбор:');

export interface Accepted {
  accepted: true;
}

/** A device's controls, behind what `control` permits, and on the record. */
export class Controller {
  readonly device: Device;
  readonly settings: CommandSettings;
  readonly audit: AuditTrail;
  /** The device may have changed, so a poll is due. */
  readonly changed = new Notifier();
  readonly #selection: Selection;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: CommandConfig) {
    this.device = device;
    this.settings = readCommandSettings(config);
    this.audit = new AuditTrail(device.bus);
    this.#selection = new Selection(device.bus.clock);
  }

  /** @param payload `{ target, value }` */
  control(payload: unknown): Promise<Accepted> {
    return this.audit.record('control', CONTROL, (entry) => {
      const order = this.#readOrder(payload, entry, 'direct', 'select');
      if (this.settings.control === 'select') this.#selection.use(order);
      return this.#operate(order);
    });
  }

  select(payload: unknown): Promise<Control & { expires: string }> {
    return this.audit.record('select', CONTROL, (entry) => {
      const order = this.#readOrder(payload, entry, 'select');
      const { clock, settings } = this.device.bus;
      entry.subject = joinLabels(SELECT, entry.subject);
      this.#selection.hold(order);
      return {
        target: order.target,
        value: order.value,
        expires: settings.timezone.format(clock.epoch() + SELECTION_LASTS),
      };
    });
  }

  /** Drops whatever is selected. */
  cancel(): Promise<Partial<Control> & { expires: null }> {
    return this.audit.record('cancel', label('Cancel the selection', 'Отмена выбора'), (entry) => {
      this.#requireControl('select');
      entry.detail = { ...this.#selection.drop() };
      return { ...entry.detail, expires: null };
    });
  }

  act(action: Action): Promise<Accepted> {
    const coil = this.device.model.commands.actions?.[action];
    return this.audit.record(action, coil?.label ?? CONTROL, () => {
      this.#requireControl('direct', 'select');
      if (!coil) throw new SubstationError('BAD_INPUT', `This model has no "${action}".`);
      return this.#operate({ coil, value: true });
    });
  }

  async #operate({ coil, value }: Pick<Order, 'coil' | 'value'>): Promise<Accepted> {
    await this.device.bus.admit('control', () =>
      operate(this.device, coil, value).finally(() => this.changed.notify()),
    );
    return { accepted: true };
  }

  /** The audit trail names what was asked for even where it is not permitted. */
  #readOrder(payload: unknown, entry: Entry, ...modes: ControlMode[]): Order {
    try {
      const order = readOrder(this.device, payload);
      entry.subject = labelOfOrder(order);
      entry.detail = { target: order.target, value: order.value };
      return order;
    } finally {
      this.#requireControl(...modes);
    }
  }

  #requireControl(...modes: ControlMode[]): void {
    const { control } = this.settings;
    if (modes.includes(control)) return;
    throw new SubstationError(
      'NOT_ALLOWED',
      `"control" is ${control} in this node. Set it to ${modes.join(' or ')}.`,
    );
  }
}
