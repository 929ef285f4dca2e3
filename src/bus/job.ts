import type { ModbusRequest } from '../modbus/request';
import type { Timer } from '../support/clock';
import type { Routine } from './routine';

/** Highest priority first. */
export const PRIORITIES = [
  /** It must act now or never. */
  'control',
  /** Someone is waiting for it. */
  'command',
  /** After a trip, it looks for the trips of the other relays. */
  'alarmScan',
  /** It reads the record of a trip. */
  'record',
  /** It is repeated anyway. */
  'poll',
  /** It uses the time that polls leave. */
  'watch',
  /** It is part of a long transfer. */
  'bulk',
  /** Nobody is waiting for it. */
  'background',
] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface SendOptions {
  readonly priority: Priority;
  /** For work whose urgency changes: what it gives counts in place of `priority`. See `Bus.reorder`. */
  readonly priorityNow?: () => Priority | undefined;
  /** Ends the request with CLOSED, but for a write that is already on the wire. */
  readonly signal?: AbortSignal;
  /** The request is dropped unless it goes out by then, on the clock's `now`. */
  readonly sendBy?: number;
  /** Milliseconds. Default: the bus's. */
  readonly timeout?: number;
  /**
   * There may be no device at this address. Only one attempt is made, and silence is not counted as a
   * failure.
   */
  readonly isSurvey?: boolean;
  /** A read that the device may ignore, like the bus's own test reads. Only one attempt is made. */
  readonly mayBeIgnored?: boolean;
  /**
   * Shared by the requests of one poll, so that only the first has to queue. It adds up the milliseconds for
   * which they used the line. See `Bus.hurry` for `isHurried`.
   */
  readonly turn?: { lineTime: number; isHurried?: boolean };
  /** `Bus.linkChanges` when the command was given. Its writes go only to the modem's connection of then. */
  readonly givenAt?: number;
  /** Where the request is one that is repeated at an interval. */
  readonly routine?: Routine;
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
  busyReplies = 0;
  isOnTheWire = false;
  /** Its last reply was in doubt, and it is asked again with no probe between. The next may well be a copy. */
  isRepeat = false;
  isSettled = false;
  deadline: Timer | undefined;
  #resolve!: (pdu: Buffer) => void;
  #reject!: (error: Error) => void;

  constructor(unit: number, request: ModbusRequest, options: SendOptions) {
    this.unit = unit;
    this.request = request;
    this.options = options;
    this.priority = options.turn?.isHurried ? 'command' : (options.priorityNow?.() ?? options.priority);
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
