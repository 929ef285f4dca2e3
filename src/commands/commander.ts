import type { DeviceFunction } from '../device/command-set';
import type { Device } from '../device/device';
import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { Properties } from '../support/properties';
import { isRecord, readBoolean } from '../support/typed-values';
import type { AuditEntry } from './audit';
import { syncClock, type ClockSync } from './clock-sync';
import type { CommandConfig } from './config';
import { Controller } from './controller';
import { callFunction, functionsOf } from './functions';
import { trialError } from './intent';
import { Interlocks, type OverrideOption } from './interlocks';
import { readJsonInput } from './json-input';
import { checkClosingByWrite } from './prechecks';
import type { Adviser } from './settings/review';
import { compareSettings, writeSettings, type SettingsResult } from './settings/write';
import { pendingOutcome, type StationGate } from './station-gate';
import type { WriteCheck, WriteOptions } from './write-guards';

export interface SettingsOptions extends WriteOptions, OverrideOption {
  /** Only compare. Default: false. */
  dryRun?: unknown;
  /** Also send the values that the device already holds. Default: false. */
  force?: unknown;
}

const isForced = ({ force }: SettingsOptions): boolean =>
  Properties.ofArguments({ force }).boolean('force', false);

/** The only part of a payload of settings that takes unknown keys. Elsewhere they are refused as no setting. */
function headerOf(payload: unknown): object {
  const input = readJsonInput(payload);
  return Object.fromEntries(
    Object.entries(isRecord(input) ? input : {}).filter(([key]) => key.startsWith('backup')),
  );
}

/** Everything that changes a device: the controls, and behind `allowWrite` all the rest. */
export class Commander extends Controller {
  /** Failures of work that nobody asked for, such as setting the clock. A repeat is not reported. */
  readonly failures = new Notifier<SubstationError>();
  /** Adds warnings to a write or a comparison of settings. */
  adviser: Adviser | undefined;

  /** Throws BAD_CONFIG. */
  constructor(device: Device, config: CommandConfig = {}, station?: StationGate) {
    super(device, config, station);
  }

  /** What `call` takes. */
  get functions(): Readonly<Record<string, DeviceFunction>> {
    return functionsOf(this.device.model);
  }

  /** @param payload any part of what `readSettings` gives */
  writeSettings(payload: unknown, options: SettingsOptions = {}): Promise<SettingsResult> {
    const { device } = this;
    if (readBoolean(options.dryRun) === true) return this.compareSettings(payload, options);
    return this.#write(
      'writeSettings',
      label('Write settings', 'Запись уставок'),
      options,
      async (entry, check) => {
        this.checkIntent('writeSettings', { ...options, payload: headerOf(payload) });
        entry.interlocks = new Interlocks(this.config.interlocks, options);
        const guards = {
          allowDisconnect: options.allowDisconnect,
          interlocks: entry.interlocks,
          adviser: this.adviser,
          check,
          isForced: isForced(options),
        };
        const result = await writeSettings(
          device,
          payload,
          guards,
          (changes, remarks) => (entry.detail = { changes, ...remarks }),
        );
        entry.detail = { ...result };
        entry.isIdle = result.changes.length === 0 && !result.otherDevice;
        return result;
      },
    );
  }

  /** What `writeSettings` would change. It needs no permission. */
  compareSettings(payload: unknown, options: SettingsOptions = {}): Promise<SettingsResult> {
    return this.device.bus.admit('command', () =>
      compareSettings(this.device, payload, this.adviser, isForced(options)),
    );
  }

  syncClock({ isAutomatic = false, message = {} } = {}): Promise<ClockSync> {
    return this.#write('syncClock', label('Set the clock', 'Установка часов'), message, async (entry) => {
      entry.detail = { automatic: isAutomatic };
      this.checkIntent('syncClock', message);
      const result = await syncClock(this.device);
      entry.detail = { ...entry.detail, ...result };
      return result;
    });
  }

  /** One of `functions`. */
  async call(name: string, payload?: unknown, options: WriteOptions = {}): Promise<unknown> {
    const chosen = Properties.ofArguments({ name }).choice('name', Object.keys(this.functions));
    const definition = this.functions[chosen] as DeviceFunction;
    const run = (entry?: AuditEntry, check?: WriteCheck): Promise<unknown> => {
      if (definition.writes ?? definition.acts) this.checkIntent(chosen, { ...options, payload });
      return callFunction(this.device, definition, payload, options, entry, check);
    };
    return definition.writes
      ? this.#write(chosen, definition.writes, options, run)
      : this.device.bus.admit('command', run);
  }

  /** Refuses a command that came with `dryRun`, and records that in the audit trail. */
  refuseDryRun(command: string): Promise<never> {
    return this.audit.record(command, label(command), {}, () => {
      throw trialError(command, 'msg.dryRun');
    });
  }

  #write<T>(
    command: string,
    subject: Label,
    message: object,
    work: (entry: AuditEntry, check: WriteCheck | undefined) => Promise<T>,
  ): Promise<T> {
    return this.audit.record(command, subject, message, async (entry) => {
      if (!this.config.allowWrite) {
        throw new SubstationError(
          'NOT_ALLOWED',
          en`"${command}" writes to the device. Turn on "allowWrite" in the node.`
            .ru`Команда "${command}" пишет в устройство. Включите в узле "allowWrite".`,
        );
      }
      const { bus, shared, model } = this.device;
      // Only the relay's own model knows which registers move its outputs.
      if (!model.breaker && this.station?.relayAt(this.device)) {
        throw new SubstationError(
          'NOT_ALLOWED',
          label(
            'This unit is a relay of the station, and a write to its registers could move its breaker. Write through the relay’s own node.',
            'По этому адресу стоит реле подстанции, и запись в его регистры может переключить выключатель. Пишите через узел самого реле.',
          ),
        );
      }
      const writesBefore = shared.writes;
      const [outcome, end] = pendingOutcome();
      const check: WriteCheck = (writes) => {
        const interlocks = (entry.interlocks ??= new Interlocks(this.config.interlocks, message));
        return checkClosingByWrite(this.device, writes, { interlocks, station: this.station, outcome });
      };
      try {
        return await bus.admit('command', () => work(entry, this.station && check));
      } finally {
        end({ mayActUntil: bus.clock.now() + this.config.confirmTime, isConfirmed: false });
        if (shared.writes !== writesBefore) this.changed.notify();
      }
    });
  }
}
