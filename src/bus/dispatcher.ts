import { DeviceException, GATEWAY_NO_PATH, GATEWAY_NO_REPLY } from '../modbus/exceptions';
import type { Miss } from '../modbus/framer';
import { exceptionCodeOf, functionOf, isAnsweredByCopy, type ModbusRequest } from '../modbus/request';
import type { Clock, Timer } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { gatewayError, missError, offlineError, outcomeUnknownError, tooLateError } from './failures';
import type { Job } from './job';
import { JobQueue } from './job-queue';
import type { Line, Outcome } from './line';
import { LoadMeter } from './load-meter';
import type { PollDemand } from './poll-demand';
import type { SilentPeerWatch } from './silent-peer-watch';
import type { UnitTable } from './unit-table';

/** Two probes get any unit back in step; more are for a line that loses those too. */
const MAX_PROBES = 5;
/** From this load on, a millisecond too much in each gap costs polls. */
const FULL_LINE = 0.8;
/** The share of the line that probes of dead units may take from the living: when it is full, and when it is idle. */
const PROBE_SHARE = { min: 0.08, max: 0.25 };
/** How long commands leave an offline unit alone while others wait for the line. */
const COMMAND_HOLD_OFF = 4000;

export interface DispatcherParts {
  line: Line;
  units: UnitTable;
  demand: PollDemand;
  clock: Clock;
  retries: number;
  /** Only for a link over a network. */
  peerWatch: SilentPeerWatch | undefined;
}

/** Takes jobs from the queue to the line, one attempt at a time, and decides what each outcome means. */
export class Dispatcher {
  readonly queue = new JobQueue();
  readonly meter: LoadMeter;
  /** The job that holds the line, with its own request or with a probe. */
  current: Job | undefined;
  readonly #parts: DispatcherParts;
  #pause: Timer | undefined;
  #pausedSince: number | undefined;

  constructor(parts: DispatcherParts) {
    this.#parts = parts;
    this.meter = new LoadMeter(parts.clock);
  }

  /** Why this job should not get the line now, if its unit is being left alone. */
  holdOff({ unit, priority, options }: Job): SubstationError | undefined {
    const health = this.#parts.units.get(unit);
    if (health.state !== 'offline' || priority === 'control' || options.isSurvey) return undefined;
    const now = this.#parts.clock.now();
    if (now >= health.nextProbeAt) return undefined;
    const mayTry =
      priority === 'command' &&
      (now - health.lastMissAt >= COMMAND_HOLD_OFF || !this.queue.some((other) => other.unit !== unit));
    return mayTry ? undefined : offlineError(health.lastError);
  }

  /** Starts the next attempt if the line is ready for one. */
  advance(): void {
    const { line } = this.#parts;
    while (line.status.state === 'up' && !line.isBusy && !this.#pause && this.queue.size > 0) {
      if (this.#pauseForQuiet()) return;
      const job = this.queue.take();
      if (job) this.#attempt(job);
    }
  }

  /** Ends every waiting job that passes the test. */
  refuse(test: (job: Job) => boolean, error: SubstationError): void {
    for (const job of this.queue.remove(test)) job.settle(error);
    if (this.queue.size > 0) return;
    this.#pause?.cancel();
    this.#pause = this.#pausedSince = undefined;
  }

  #pauseForQuiet(): boolean {
    const { line, clock } = this.#parts;
    const wait = line.timeUntilQuiet;
    // Endless noise must not hold the line for ever.
    const hasWaitedEnough =
      clock.now() - (this.#pausedSince ?? Infinity) > line.timing.gap + line.timing.timeout;
    if (wait <= 0 || hasWaitedEnough) {
      this.#pausedSince = undefined;
      return false;
    }
    this.#pausedSince ??= clock.now();
    const resume = (): void => {
      this.#pause = undefined;
      this.advance();
    };
    this.#pause = clock.after(wait, resume, this.meter.load >= FULL_LINE);
    return true;
  }

  #attempt(job: Job): void {
    const { line, units, clock } = this.#parts;
    const refusal = clock.now() > (job.options.sendBy ?? Infinity) ? tooLateError(true) : this.holdOff(job);
    if (refusal) {
      job.settle(refusal);
      return;
    }
    const health = units.get(job.unit);
    const mustLearnEcho = line.framing.echoes === undefined && isAnsweredByCopy(job.request);
    const needsProbe = mustLearnEcho || health.owed.couldConfuse(job.request);
    if (needsProbe && job.probes++ >= MAX_PROBES + this.#parts.retries) {
      job.settle(missError({ kind: 'mismatch' }, 0));
      return;
    }
    const request = needsProbe ? health.owed.nextProbe() : job.request;
    job.isOnTheWire = !needsProbe;
    this.current = job;
    health.requests++;
    line.exchange(job.unit, request, job.options.timeout, (outcome) => {
      this.current = undefined;
      this.#conclude(job, request, outcome);
      job.isOnTheWire = false;
      this.advance();
    });
  }

  #conclude(job: Job, request: ModbusRequest, outcome: Outcome): void {
    const { line, units } = this.#parts;
    const { owed } = units.get(job.unit);
    if (outcome.kind === 'reply') {
      this.#replied(job, request, outcome.pdu, outcome.duration);
      return;
    }
    if (!line.framing.hasTransactionIds) owed.unanswered(request);
    if (outcome.kind === 'miss') this.#missed(job, request, outcome.miss, outcome.duration);
    else job.settle(request.isWrite ? outcomeUnknownError(outcome.error) : outcome.error);
  }

  #replied(job: Job, request: ModbusRequest, pdu: Buffer, duration: number): void {
    const { line, units } = this.#parts;
    const health = units.get(job.unit);
    const exception = exceptionCodeOf(pdu);
    if (exception === GATEWAY_NO_PATH || exception === GATEWAY_NO_REPLY) {
      // The gateway could still put a late reply under the id of our next request.
      if (exception === GATEWAY_NO_REPLY) health.owed.unanswered(request);
      health.missed('silence', this.#parts.clock.now());
      this.#failAttempt(job, gatewayError(exception), duration, exception === GATEWAY_NO_REPLY);
      return;
    }
    const lineTime = duration + line.timing.gap;
    this.meter.record(lineTime);
    if (job.options.turn) job.options.turn.lineTime += lineTime;
    health.owed.answered(request, exception !== undefined);
    health.answered(duration);
    if (!job.isOnTheWire) {
      this.#resume(job);
    } else if (exception === undefined) {
      job.settle(pdu);
    } else {
      health.exceptions++;
      job.settle(new DeviceException(functionOf(request), exception));
    }
  }

  #missed(job: Job, request: ModbusRequest, heard: Miss, duration: number): void {
    const { line, units, peerWatch } = this.#parts;
    const isLateReplyOfAnother =
      heard.kind === 'otherUnit' && heard.unit !== job.unit && units.mayAnswerLate(heard.unit);
    const miss: Miss = isLateReplyOfAnother ? { kind: 'silence' } : heard;
    units.get(job.unit).missed(miss.kind, this.#parts.clock.now());
    this.#failAttempt(job, missError(miss, duration), duration, true);
    if (!peerWatch || miss.kind !== 'silence') return;
    // The network may be holding the write, to deliver it much later.
    if (request.isWrite) line.renew(true);
    else if (!job.options.isSurvey && peerWatch.isPeerGone(line.lastHeardAt)) line.renew(false);
  }

  #failAttempt(job: Job, error: SubstationError, duration: number, mayHaveArrived: boolean): void {
    const { units, clock, retries } = this.#parts;
    const health = units.get(job.unit);
    const wasWritten = job.isOnTheWire && job.request.isWrite === true;
    this.meter.record(duration);
    const mayRetry = !wasWritten && !job.options.isSurvey && health.state !== 'offline';
    if (mayRetry && job.failedAttempts++ < retries) {
      this.#resume(job);
      return;
    }
    job.settle(wasWritten && mayHaveArrived ? outcomeUnknownError(error) : error);
    if (job.options.isSurvey) return;
    health.failed(error, clock.now(), this.#fairPause(job.unit, duration));
    if (health.state === 'offline') {
      this.refuse((other) => other.unit === job.unit && !other.options.isSurvey, offlineError(error));
    }
  }

  /** How long to leave a dead unit alone, so that probing them all takes no more than the line can spare. */
  #fairPause(unit: number, probeTime: number): number {
    const others = this.#parts.units.expected().filter(([other]) => other !== unit);
    if (!others.some(([, health]) => health.state === 'online')) return 0;
    const dead = 1 + others.filter(([, health]) => health.state === 'offline').length;
    const spare = Math.min(Math.max(1 - this.#parts.demand.total, PROBE_SHARE.min), PROBE_SHARE.max);
    return (dead * probeTime) / spare;
  }

  /** Back through the queue, so that a control can come between two attempts. */
  #resume(job: Job): void {
    if (!job.isSettled) this.queue.addFirst(job);
  }
}
