import type { DeviceFunction } from '../devices/command-set';
import type { Device } from '../devices/device';
import { SubstationError } from '../support/errors';
import { label, type Label } from '../support/label';
import { Properties } from '../support/properties';
import { readBoolean } from '../support/typed-values';
import type { Entry } from './audit';
import { syncClock, type ClockSync } from './clock-sync';
import type { CommandConfig } from './command-settings';
import { Controller } from './controller';
import { callFunction, functionsOf } from './functions';
import { compareSettings, writeSettings, type SettingsResult } from './settings/write';
import type { WriteOptions } from './write-guards';

export interface SettingsOptions extends WriteOptions {
  /** Only compare. Default: false. */
  dryRun?: unknown;
}

/** Everything that changes a device: the controls, and behind `allowWrite` all the rest. */
export class Commander extends Controller {
  /** What `call` takes. */
  readonly functions: Readonly<Record<string, DeviceFunction>>;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: CommandConfig = {}) {
    super(device, config);
    this.functions = functionsOf(device.model);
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
}
