import { systemClock, type Clock } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { ModemPort, type UnknownModem } from './modem-port';
import type { Endpoint } from './tcp-listener';

export type { UnknownModem };

export interface ModemWatch {
  /** The modems that have dialled in and have no bus, newest first. They are forgotten when the port closes. */
  unknown(): UnknownModem[];
  /** False while the port is being opened, and while there is a problem. */
  isListening(): boolean;
  /** Why the port cannot be opened. */
  problem(): SubstationError | undefined;
  close(): Promise<void>;
}

/**
 * Listens beside any buses on this port, and disturbs none of them. While it does, a modem stays connected
 * between one bus with its id and the next.
 */
export function watchModems({ host, port }: Endpoint, clock: Clock = systemClock): ModemWatch {
  const shared = ModemPort.at(port, clock);
  return {
    unknown: () => shared.unknownOn(host),
    isListening: () => shared.listener.isListeningOn(host),
    problem: () => shared.listener.problemOf(host),
    close: shared.join({ host }),
  };
}

/** Keeps the port's modems connected while it has no bus, without listening. The function returned ends that. */
export const keepModems = (port: number, clock: Clock = systemClock): (() => Promise<void>) =>
  ModemPort.at(port, clock).join({});
