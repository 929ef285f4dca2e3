import type { Commander } from '../../src/commands/commander';
import { readSettings } from '../../src/commands/settings/read';
import { ACTIONS } from '../../src/device/command-set';
import { knownModels } from '../../src/device/known-models';
import type { Model } from '../../src/device/model';
import { mapValues, valueAt } from '../../src/support/tree';
import { isRecord, readChoice } from '../../src/support/typed-values';
import { askerOf } from './asking';
import type { Host, Message } from './host';
import { reportCommands } from './report-commands';

/** From a message to the payload of its reply. */
export type Command = (msg: Record<string, unknown>) => Promise<unknown>;

/** The commands of a device node that are answered on its output for replies. */
export function commandsOf(host: Host, commander: Commander): Record<string, Command> {
  const { device } = commander;
  return {
    identify: () => device.bus.admit('command', () => device.identify()),
    control: (msg) => commander.control(msg.payload, msg, askerOf(msg)?.client),
    select(msg) {
      const client = askerOf(msg)?.client;
      const action = ACTIONS.find((name) => name === valueAt(msg.payload, ['action']));
      return client && action
        ? commander.selectAction(action, msg, client)
        : commander.select(msg.payload, msg, client);
    },
    cancel: (msg) => commander.cancel(msg, askerOf(msg)?.client),
    ...Object.fromEntries(
      ACTIONS.map((action) => [action, (msg: object) => commander.act(action, msg, askerOf(msg)?.client)]),
    ),
    async readSettings() {
      const settings = await device.bus.admit('command', () => readSettings(device));
      if (settings.backup.warning) host.warn(settings.backup.warning);
      return settings;
    },
    compareSettings: (msg) => commander.compareSettings(msg.payload, msg),
    writeSettings: (msg) => commander.writeSettings(msg.payload, msg),
    ...reportCommands(device, host.node.name),
    syncClock: (message) => commander.syncClock({ message }),
    ...mapValues(
      commander.functions,
      (_function, name): Command =>
        (msg) =>
          commander.call(name, msg.payload, msg),
    ),
  };
}

/** Whether the payload may hold a password, also under a misspelt command or on the wrong node. */
export function holdsPassword({ command, payload }: Message): boolean {
  const takesPassword = ({ commands }: Model): boolean =>
    Object.entries(commands.functions ?? {}).some(
      ([name, call]) => call.takesPassword && readChoice(command, [name]),
    );
  if (command !== undefined && knownModels().some(takesPassword)) return true;
  if (typeof payload === 'string' || Buffer.isBuffer(payload)) return payload.includes('"password"');
  return isRecord(payload) && 'password' in payload;
}
