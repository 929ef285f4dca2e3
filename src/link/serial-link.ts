import { realpath } from 'node:fs/promises';
import type { SerialPort } from 'serialport';
import { messageOf, SubstationError } from '../support/errors';
import { label, type Label } from '../support/label';
import type { Connection, ConnectionEvents, Link } from './link';
import type { Parity } from './parity';

export interface SerialOptions {
  path: string;
  baudRate: number;
  parity: Parity;
  stopBits: 1 | 2;
}

interface Trouble {
  brief: Label;
  remedy: string;
}

const UNPLUGGED: Trouble = {
  brief: label('port unplugged', 'порт отключён'),
  remedy: 'It reopens when the adapter is back.',
};
const SHARED: Trouble = {
  brief: label('port in use by another bus', 'порт занят другой шиной'),
  remedy: 'Two bus nodes name this port: give all the devices of a line the same bus node.',
};
const TROUBLES: readonly (readonly [RegExp, Trouble])[] = [
  [
    /no such file|file not found|no such device/i,
    { brief: label('port not found', 'порт не найден'), remedy: 'Check the path and plug the adapter in.' },
  ],
  [
    /lock|busy|access denied/i,
    { brief: label('port busy', 'порт занят'), remedy: 'Close the other program that holds it.' },
  ],
  [
    /permission denied/i,
    {
      brief: label('no permission for the port', 'нет прав на порт'),
      remedy: 'Add the user that runs Node-RED to the group that owns it, often dialout.',
    },
  ],
];

/** The ports that this process holds, by their real path, each with its closing once that has begun. */
const heldPorts = new Map<string, Promise<unknown> | undefined>();

/** One name for a port, whichever link to it was typed. */
export async function realPortPath(path: string): Promise<string> {
  if (process.platform === 'win32') return path.toUpperCase();
  return realpath(path).catch(() => path);
}

/** Loaded on first use, so that TCP works on a machine where the native binding does not. */
export async function loadSerialPort(): Promise<typeof SerialPort> {
  return (await import('serialport')).SerialPort;
}

export class SerialLink implements Link {
  readonly name: string;
  readonly isNetwork = false;
  readonly #options: SerialOptions;

  constructor(options: SerialOptions) {
    this.#options = options;
    this.name = options.path;
  }

  async connect(events: ConnectionEvents): Promise<Connection> {
    const realPath = await realPortPath(this.name);
    await heldPorts.get(realPath);
    if (heldPorts.has(realPath)) throw this.#failure(SHARED);
    heldPorts.set(realPath, undefined);
    const port = await this.#open().catch((error: unknown) => {
      heldPorts.delete(realPath);
      throw this.#failure(troubleOf(messageOf(error)));
    });

    const lost = (): void => events.lost(this.#failure(UNPLUGGED));
    port.on('data', (bytes: Buffer) => events.data(bytes));
    port.on('error', lost).on('close', lost).on('end', lost);
    return {
      write(bytes) {
        // A closed port would keep the bytes until it opens again.
        if (port.isOpen) port.write(bytes);
      },
      async close() {
        const closing = port.isOpen ? new Promise((resolve) => port.close(resolve)) : Promise.resolve();
        const released = closing.then(() => heldPorts.delete(realPath));
        heldPorts.set(realPath, released);
        await released;
      },
    };
  }

  async #open(): Promise<SerialPort> {
    const port = new (await loadSerialPort())({ ...this.#options, autoOpen: false });
    return new Promise((resolve, reject) => {
      port.open((error) => (error ? reject(error) : resolve(port)));
    });
  }

  #failure({ brief, remedy }: Trouble): SubstationError {
    return new SubstationError('LINK_DOWN', `No link on ${this.name}: ${brief['en-US']}. ${remedy}`, {
      brief,
    });
  }
}

function troubleOf(message: string): Trouble {
  // The path in the message could hold any of the words.
  const reason = message.replace(/\/\S+/g, '');
  const known = TROUBLES.find(([pattern]) => pattern.test(reason));
  return known?.[1] ?? { brief: label('cannot open the port', 'порт не открывается'), remedy: `${message}.` };
}
