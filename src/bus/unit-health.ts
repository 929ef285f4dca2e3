import type { Miss } from '../modbus/framer';
import type { ModbusRequest } from '../modbus/request';
import type { Clock } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { OwedReplies } from './owed-replies';
import { RepeatGuard } from './repeat-guard';

const FAILURES_UNTIL_OFFLINE = 2;
const FIRST_BACK_OFF = 500;
const LONGEST_BACK_OFF = 4000;
/** Whatever the probes cost the others, a unit that returns is noticed within 15 s. */
const LONGEST_PAUSE = 12_000;
const SMOOTHING = 0.1;

/** What the bus knows of one address. */
export class UnitHealth {
  owed: OwedReplies;
  readonly repeats: RepeatGuard;
  state: 'unknown' | 'online' | 'offline' = 'unknown';
  /** False while only a scan has asked here. */
  isExpected = false;
  /** It has been seen to ignore some reads and answer others. */
  ignoresReads = false;
  /** One that it has answered though it might not have. It is then the test read before a write. */
  servedRead: ModbusRequest | undefined;
  /** Counts the times that it went offline or lost its link. */
  outages = 0;
  /** Counts outages and failed requests. After any of them, the device may have been replaced. */
  interruptions = 0;
  lastError: SubstationError | undefined;
  lastMiss: Miss['kind'] | undefined;
  /** The next five are on the clock's `now`. */
  lastReplyAt = -Infinity;
  /** When it last missed for the second time in a row, with a reply from another unit between the two. */
  missedAloneAt = -Infinity;
  lastDoubleReplyAt = -Infinity;
  lastMissAt = -Infinity;
  nextProbeAt = -Infinity;
  requests = 0;
  replies = 0;
  exceptions = 0;
  doubleReplies = 0;
  timeouts = 0;
  badFrames = 0;
  /** Milliseconds from the start of a request to the end of its reply. */
  replyTime: { last: number; mean: number; max: number } | undefined;
  #failuresInARow = 0;
  #backOff = FIRST_BACK_OFF;
  readonly #clock: Clock;
  readonly #line: { lastReplyAt: number };

  /** @param line shared by all the units of a bus */
  constructor(clock: Clock, line = { lastReplyAt: -Infinity }) {
    this.#clock = clock;
    this.#line = line;
    this.owed = new OwedReplies(clock);
    this.repeats = new RepeatGuard(clock);
  }

  answered(duration: number): void {
    this.state = 'online';
    this.replies++;
    this.lastReplyAt = this.#line.lastReplyAt = this.#clock.now();
    this.#failuresInARow = 0;
    this.#backOff = FIRST_BACK_OFF;
    const time = (this.replyTime ??= { last: duration, mean: duration, max: duration });
    time.last = duration;
    time.mean += SMOOTHING * (duration - time.mean);
    time.max = Math.max(time.max, duration);
  }

  /** @param isForeseen silence says nothing of the line */
  missed(kind: Miss['kind'], now: number, isForeseen = false): void {
    if (kind !== 'silence') this.badFrames++;
    else if (!isForeseen) this.timeouts++;
    const isRepeat = this.lastReplyAt < this.lastMissAt;
    if (isRepeat && this.lastMissAt <= this.#line.lastReplyAt) this.missedAloneAt = now;
    this.lastMiss = kind;
    this.lastMissAt = now;
  }

  answeredTwice(now: number): void {
    this.doubleReplies++;
    this.lastDoubleReplyAt = now;
  }

  /** A request has used up its attempts. */
  failed(error: SubstationError, now: number, fairPause: number): void {
    this.lastError = error;
    this.interruptions++;
    if (++this.#failuresInARow < FAILURES_UNTIL_OFFLINE) return;
    if (this.state !== 'offline') this.outages++;
    this.state = 'offline';
    this.nextProbeAt = now + Math.min(Math.max(this.#backOff, fairPause), LONGEST_PAUSE);
    this.#backOff = Math.min(2 * this.#backOff, LONGEST_BACK_OFF);
  }

  endBackOff(): void {
    this.nextProbeAt = -Infinity;
    this.#backOff = FIRST_BACK_OFF;
  }

  lostLink(): void {
    this.outages++;
    this.interruptions++;
    if (this.state === 'online') this.state = 'unknown';
  }
}
