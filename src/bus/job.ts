import type { ModbusRequest } from '../modbus/request';
import type { Timer } from '../support/clock';

/**
 * In the order of service. A control must act now or never; somebody waits for a command; a poll comes
 * again anyway; a bulk transfer is long.
 */
export const PRIORITIES = ['control', 'command', 'poll', 'bulk'] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface SendOptions {
  readonly priority: Priority;
  /** Ends the request with CLOSED, but for a write that is already on the wire. */
  readonly signal?: AbortSignal;
  /** The request is dropped unless it goes out by then, on the clock's `now`. */
  readonly sendBy?: number;
  /** Milliseconds. Default: the bus's. */
  readonly timeout?: number;
  /** Nobody need be at this address: one attempt, and silence does not count against the unit. */
  readonly isSurvey?: boolean;
  /**
   * Shared by the few requests of one poll, so that only the first waits in line.
   * It gathers the milliseconds for which their replies held the line.
   */
  readonly turn?: { lineTime: number };
}

/** A request from its submission to its one outcome. */
export class Job {
  readonly unit: number;
  readonly request: ModbusRequest;
  readonly options: SendOptions;
  readonly outcome: Promise<Buffer>;
  priority: Priority;
  failedAttempts = 0;
  probes = 0;
  isOnTheWire = false;
  isSettled = false;
  deadline: Timer | undefined;
  #resolve!: (pdu: Buffer) => void;
  #reject!: (error: Error) => void;

  constructor(unit: number, request: ModbusRequest, options: SendOptions) {
    this.unit = unit;
    this.request = request;
    this.options = options;
    this.priority = options.priority;
    this.outcome = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  settle(result: Buffer | Error): void {
    this.isSettled = true;
    this.deadline?.cancel();
    if (result instanceof Error) this.#reject(result);
    else this.#resolve(result);
  }
}
