import type { Action, DeviceFunction } from '../devices/command-set';
import type { Device } from '../devices/device';
import { SubstationError } from '../support/errors';
import { joinLabels, label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { Properties } from '../support/properties';
import { readBoolean } from '../support/typed-values';
import { AuditTrail, type Entry } from './audit';
import { syncClock, type ClockSync } from './clock-sync';
import { readCommandSettings, type CommandConfig, type CommandSettings } from './command-settings';
import { labelOfOrder, operate, readOrder, type Control, type Order } from './controls';
import { callFunction, functionsOf } from './functions';
import { Selection, SELECTION_LASTS } from './selection';
import { compareSettings, writeSettings, type SettingsResult } from './settings/write';
import type { WriteOptions } from './write-guards';

const CONTROL = label('Control', 'Управление');
const SELECT = label('Select:', 'Выбор:');

export interface Accepted {
  accepted: true;
}

export interface SettingsOptions extends WriteOptions {
  /** Only compare. Default: false. */
  dryRun?: unknown;
}

/** Everything that changes a device, behind what its configuration permits, and on the record. */
export class Commander {
  readonly device: Device;
  readonly settings: CommandSettings;
  readonly audit: AuditTrail;
  /** The device may have changed, so a poll is due. */
  readonly changed = new Notifier();
  /** What `call` takes. */
  readonly functions: Readonly<Record<string, DeviceFunction>>;
  readonly #selection: Selection;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: CommandConfig = {}) {
    this.device = device;
    this.settings = readCommandSettings(config);
    this.audit = new AuditTrail(device.bus);
    this.functions = functionsOf(device.model);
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

  /** @param payload any part of what `readSettings` gives */
  writeSettings(payload: unknown, options: SettingsOptions = {}): Promise<SettingsResult> {
    const given = Properties.ofArguments(options);
    const { device } = this;
    if (readBoolean(options.dryRun) === true)
      return device.bus.admit('command', () => compareSettings(device, payload));
    return this.#write('writeSettings', label('Write settings', 'Запись уставок'), async (entry) => {
      // One that is neither true nor false must not pass for false.
      given.boolean('dryRun', false);
      const result = await writeSettings(device, payload, options, (changes) => (entry.detail = { changes }));
      entry.detail = { ...result };
      entry.isIdle = result.changes.length === 0;
      return result;
    });
  }

  syncClock({ isAutomatic = false } = {}): Promise<ClockSync> {
    return this.#write('syncClock', label('Set the clock', 'Установка часов'), async (entry) => {
      entry.detail = { automatic: isAutomatic };
      const result = await syncClock(this.device);
      entry.detail = { ...entry.detail, ...result };
      return result;
    });
  }

  /** One of `functions`. */
  async call(name: string, payload?: unknown, options: WriteOptions = {}): Promise<unknown> {
    const chosen = Properties.ofArguments({ name }).choice('name', Object.keys(this.functions));
    const definition = this.functions[chosen] as DeviceFunction;
    const run = (entry?: Entry): Promise<unknown> =>
      callFunction(this.device, definition, payload, options, entry);
    return definition.writes
      ? this.#write(chosen, definition.writes, run)
      : this.device.bus.admit('command', run);
  }

  /** For a writing command that came with `dryRun` and has no such thing. It must not act in earnest. */
  refuseDryRun(command: string): Promise<never> {
    return this.audit.record(command, label(command), () => {
      throw new SubstationError(
        'BAD_INPUT',
        `"${command}" has no dry run, so nothing was sent. Remove msg.dryRun to send it.`,
      );
    });
  }

  #write<T>(command: string, subject: Label, work: (entry: Entry) => Promise<T>): Promise<T> {
    return this.audit.record(command, subject, async (entry) => {
      if (!this.settings.allowWrite) {
        throw new SubstationError(
          'NOT_ALLOWED',
          `"${command}" writes to the device. Turn on "allowWrite" in the node.`,
        );
      }
      const { bus, shared } = this.device;
      const writesBefore = shared.writes;
      try {
        return await bus.admit('command', () => work(entry));
      } finally {
        if (shared.writes !== writesBefore) this.changed.notify();
      }
    });
  }

  async #operate({ coil, value }: Pick<Order, 'coil' | 'value'>): Promise<Accepted> {
    await this.device.bus.admit('control', () =>
      operate(this.device, coil, value).finally(() => this.changed.notify()),
    );
    return { accepted: true };
  }

  /** The audit trail names what was asked for even where it is not permitted. */
  #readOrder(payload: unknown, entry: Entry, ...modes: CommandSettings['control'][]): Order {
    try {
      const order = readOrder(this.device, payload);
      entry.subject = labelOfOrder(order);
      entry.detail = { target: order.target, value: order.value };
      return order;
    } finally {
      this.#requireControl(...modes);
    }
  }

  #requireControl(...modes: CommandSettings['control'][]): void {
    const { control } = this.settings;
    if (modes.includes(control)) return;
    throw new SubstationError(
      'NOT_ALLOWED',
      `"control" is ${control} in this node. Set it to ${modes.join(' or ')}.`,
    );
  }
}
