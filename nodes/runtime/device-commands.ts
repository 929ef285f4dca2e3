import { auditLine } from '../../src/commands/audit';
import type { Commander } from '../../src/commands/commander';
import { readSettings } from '../../src/commands/settings/read';
import { PASSWORD_FUNCTIONS } from '../../src/devices/alfalog/commands';
import { ACTIONS } from '../../src/devices/command-set';
import { mapValues } from '../../src/support/tree';
import { isRecord, readBoolean, readChoice } from '../../src/support/typed-values';
import type { Host, Message } from './host';

/** From a message to the payload of its reply. */
export type Command = (msg: Message) => Promise<unknown>;

/** The commands of a device node that are answered on its output for replies. */
export function commandsOf(host: Host, commander: Commander): Record<string, Command> {
  const { device } = commander;
  commander.audit.listen((event) => (event.error ? host.warn(auditLine(event)) : host.log(auditLine(event))));
  const inEarnest =
    (name: string, command: Command): Command =>
    (msg) =>
      readBoolean(msg.dryRun ?? false) === false ? command(msg) : commander.refuseDryRun(name);
  return {
    identify: () => device.bus.admit('command', () => device.identify()),
    control: inEarnest('control', ({ payload }) => commander.control(payload)),
    select: ({ payload }) => commander.select(payload),
    cancel: () => commander.cancel(),
    ...Object.fromEntries(ACTIONS.map((action) => [action, inEarnest(action, () => commander.act(action))])),
    async readSettings() {
      const settings = await device.bus.admit('command', () => readSettings(device));
      if (settings.backup.warning) host.warn(settings.backup.warning);
      return settings;
    },
    writeSettings: ({ payload, dryRun, allowDisconnect }) =>
      commander.writeSettings(payload, { dryRun, allowDisconnect }),
    syncClock: inEarnest('syncClock', () => commander.syncClock()),
    ...mapValues(commander.functions, ({ writes }, name) => {
      const call: Command = ({ payload, allowDisconnect }) =>
        commander.call(name, payload, { allowDisconnect });
      return writes ? inEarnest(name, call) : call;
    }),
  };
}

/** Whether the payload may hold a password, also under a misspelt command or on the wrong node. */
export function holdsPassword({ command, payload }: Message): boolean {
  if (readChoice(command, Object.keys(PASSWORD_FUNCTIONS))) return true;
  if (typeof payload === 'string' || Buffer.isBuffer(payload)) return payload.includes('"password"');
  return isRecord(payload) && 'password' in payload;
}
