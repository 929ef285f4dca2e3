import { realpath } from 'node:fs/promises';
import type { SerialPort } from 'serialport';
import { messageOf, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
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
  remedy: Label;
}

const UNPLUGGED: Trouble = {
  brief: label('port unplugged', 'порт отключён'),
  remedy: label('It reopens when the adapter is back.', 'Порт откроется снова, когда адаптер вернётся.'),
};
const SHARED: Trouble = {
  brief: label('port in use by another bus', 'порт занят другой шиной'),
  remedy: label(
    'Two bus nodes name this port: give all the devices of a line the same bus node. A bus inside a subflow counts once for each instance, so move it to all flows.',
    'Этот порт указан в двух узлах шины: назначьте всем устройствам линии один узел шины. Шина внутри подпотока копируется в каждый его экземпляр, поэтому сделайте её общей для всех потоков.',
  ),
};
const TROUBLES: readonly (readonly [RegExp, Trouble])[] = [
  [
    /no such file|file not found|no such device/i,
    {
      brief: label('port not found', 'порт не найден'),
      remedy: label('Check the path and plug the adapter in.', 'Проверьте путь и подключите адаптер.'),
    },
  ],
  [
    /lock|busy|access denied/i,
    {
      brief: label('port busy', 'порт занят'),
      remedy: label('Close the other program that holds it.', 'Закройте программу, которая его занимает.'),
    },
  ],
  [
    /permission denied/i,
    {
      brief: label('no permission for the port', 'нет прав на порт'),
      remedy: label(
        'Add the user that runs Node-RED to the group that owns it, often dialout.',
        'Добавьте пользователя, от имени которого работает Node-RED, в группу владельца порта, обычно dialout.',
      ),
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

/**
 * Not a static import, so that TCP still works where the native binding fails to load. modbus-serial loads
 * serialport at start-up too, but catches that failure.
 */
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
        // serialport would queue a write to a closed port until the port opens again.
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
    return new SubstationError(
      'LINK_DOWN',
      en`No link on ${this.name}: ${brief}. ${remedy}`.ru`Нет соединения с ${this.name}: ${brief}. ${remedy}`,
      { brief },
    );
  }
}

function troubleOf(message: string): Trouble {
  // The path is removed first, because it could contain a word that a pattern looks for.
  const reason = message.replace(/\/\S+/g, '');
  const known = TROUBLES.find(([pattern]) => pattern.test(reason));
  return (
    known?.[1] ?? {
      brief: label('cannot open the port', 'порт не открывается'),
      remedy: label(`${message}.`),
    }
  );
}
