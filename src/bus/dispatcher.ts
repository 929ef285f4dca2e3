import { DeviceException, DEVICE_BUSY, GATEWAY_NO_PATH, GATEWAY_NO_REPLY } from '../modbus/exceptions';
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
import { ShortProbes } from './short-probes';
import type { UnitHealth } from './unit-health';
import type { UnitTable } from './unit-table';

/** Two probes (test reads) are enough to rule out a late reply. The rest allow for probes that get lost. */
const MAX_PROBES = 5;
/** Above this load, gaps are timed exactly, because each extra millisecond would cost polls. */
const FULL_LINE = 0.8;
/** The share of line time for probing offline units: `min` on a full line, `max` on an idle one. */
const PROBE_SHARE = { min: 0.08, max: 0.25 };
/** Milliseconds for which commands to an offline unit are refused while others wait for the line. */
const COMMAND_HOLD_OFF = 4000;
/** Milliseconds between the attempts of a read whose unit is busy: about five seconds in all. */
const BUSY_PAUSES = [20, 50, 100, 200, 400, 500, 500, 750, 750, 750, 1000];

export interface DispatcherParts {
  line: Line;
  units: UnitTable;
  demand: PollDemand;
  clock: Clock;
  retries: number;
}

/** Takes jobs from the queue to the line, one attempt at a time, and decides what each outcome means. */
export class Dispatcher {
  readonly queue: JobQueue;
  readonly meter: LoadMeter;
  /** The job that holds the line, with its own request or with a probe. */
  current: Job | undefined;
  readonly #parts: DispatcherParts;
  readonly #shortProbes: ShortProbes;
  #pause: Timer | undefined;
  #pausedSince: number | undefined;

  constructor(parts: DispatcherParts) {
    this.#parts = parts;
    this.queue = new JobQueue(parts.clock);
    this.meter = new LoadMeter(parts.clock);
    this.#shortProbes = new ShortProbes(parts.clock, parts.line.timing.timeout);
  }

  /** The error for a job whose unit is offline and not due for another attempt. Otherwise undefined. */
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
      if (!line.connect() || this.#pauseForLine()) return;
      const job = this.queue.take();
      if (job) this.#attempt(job);
    }
  }

  /** The connection has changed, so any pause for the old one is cancelled. */
  startOver(): void {
    this.#endPause();
    this.advance();
  }

  /** Ends every waiting job that passes the test. */
  refuse(test: (job: Job) => boolean, error: SubstationError): void {
    for (const job of this.queue.remove(test)) job.settle(error);
    if (this.queue.size === 0) this.#endPause();
  }

  #endPause(): void {
    this.#pause?.cancel();
    this.#pause = this.#pausedSince = undefined;
  }

  #pauseForLine(): boolean {
    const { line, clock } = this.#parts;
    // Endless noise must not hold the line for ever.
    const hasWaitedEnough =
      clock.now() - (this.#pausedSince ?? Infinity) > line.timing.gap + line.timing.timeout;
    const forHangUp = line.hangUps?.timeUntilSafe(this.queue.next?.request.isWrite === true) ?? 0;
    const wait = Math.max(hasWaitedEnough ? 0 : line.timeUntilQuiet, forHangUp);
    if (wait <= 0) {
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
    const probe = this.#probeFor(job, health);
    if (probe && job.probes++ >= MAX_PROBES + this.#parts.retries) {
      job.settle(missError({ kind: 'mismatch' }, 0));
      return;
    }
    const rest =
      probe || !mayIgnoreProbes(job, health) ? 0 : health.owed.writeOffOld(job, line.timing.timeout);
    if (rest > 0) {
      this.#putAside(job, rest);
      return;
    }
    const request = probe ?? job.request;
    job.isOnTheWire = !probe;
    this.current = job;
    health.requests++;
    const isLiving = health.state === 'online' && !job.options.mayBeIgnored;
    line.exchange(job.unit, request, this.#timeoutOf(job, health), {
      judge: (pdu, duration) => this.#judge(job, request, pdu, duration),
      end: (outcome) => {
        this.current = undefined;
        if ('duration' in outcome) this.queue.charge(job.priority, outcome.duration + line.timing.gap);
        this.#conclude(job, request, outcome);
        this.#shortProbes.review(line.skippedBytes, isLiving && outcome.kind === 'miss');
        job.isOnTheWire = false;
        this.advance();
      },
    });
  }

  #timeoutOf({ priority, options }: Job, health: UnitHealth): number | undefined {
    const isProbe = health.state === 'offline' && (priority === 'poll' || priority === 'watch');
    // A Modbus TCP gateway goes on waiting for the unit, however soon we give up.
    const wouldGain = isProbe && this.queue.size > 0 && !this.#parts.line.isModbusTcp;
    return options.timeout ?? (wouldGain ? this.#shortProbes.timeoutFor(health) : undefined);
  }

  #probeFor(job: Job, health: UnitHealth): ModbusRequest | undefined {
    if (!this.#needsProbe(job, health)) return undefined;
    const { owed, repeats, ignoresReads, servedRead } = health;
    if (job.request.isWrite && ignoresReads && servedRead) return servedRead;
    const isUnfit = (probe: ModbusRequest): boolean => repeats.couldConfuse(probe);
    return mayIgnoreProbes(job, health)
      ? owed.probeBefore(job, isUnfit)
      : owed.nextProbe(job.request, isUnfit);
  }

  #needsProbe({ request }: Job, { owed, repeats }: UnitHealth): boolean {
    const { line } = this.#parts;
    if (line.framing.echoes === undefined && isAnsweredByCopy(request)) return true;
    // A write cannot be repeated, so its reply must be distinguishable from the previous reply.
    if (request.isWrite && line.mayRepeat && repeats.couldConfuse(request)) return true;
    return owed.couldConfuse(request);
  }

  #judge(job: Job, request: ModbusRequest, pdu: Buffer, duration: number): number {
    const { line, units } = this.#parts;
    if (!line.mayRepeat) return 0;
    const { repeats } = units.get(job.unit);
    if (!job.isOnTheWire || job.isRepeat || request.isWrite || isFromGateway(exceptionCodeOf(pdu))) {
      repeats.note(request, pdu);
      return 0;
    }
    const [lineRepeats, timeout] = [line.hasRepeatedLately, line.timing.timeout];
    const [isIdle, isWatch] = [this.queue.size === 0, ['watch', 'alarmScan'].includes(job.priority)];
    return repeats.judge(request, pdu, duration, { lineRepeats, isIdle, isWatch, timeout });
  }

  #conclude(job: Job, request: ModbusRequest, outcome: Outcome): void {
    const { line, units } = this.#parts;
    if (outcome.kind === 'reply') {
      this.#replied(job, request, outcome.pdu, outcome.duration);
      return;
    }
    const health = units.get(job.unit);
    if (!line.framing.hasTransactionIds || isDoubtfulProbe(job, health)) health.owed.unanswered(request, job);
    if (outcome.kind === 'miss') {
      this.#missed(job, request, outcome.miss, outcome.duration);
    } else if (outcome.kind === 'doubted') {
      this.meter.record(outcome.duration);
      job.isRepeat = mayIgnoreProbes(job, health);
      this.#resume(job);
    } else if (request.isWrite) {
      job.settle(outcomeUnknownError(outcome.error));
    } else if (outcome.kind === 'hungUp') {
      this.#resume(job);
    } else {
      job.settle(outcome.error);
    }
  }

  #replied(job: Job, request: ModbusRequest, pdu: Buffer, duration: number): void {
    const { line, units } = this.#parts;
    const health = units.get(job.unit);
    const exception = exceptionCodeOf(pdu);
    if (isFromGateway(exception)) {
      // The gateway could still put a late reply under the id of our next request.
      if (exception === GATEWAY_NO_REPLY) health.owed.unanswered(request, job);
      health.missed('silence', this.#parts.clock.now(), isForeseen(job, health));
      this.#failAttempt(job, gatewayError(exception), duration, exception === GATEWAY_NO_REPLY);
      if (!job.options.isSurvey) line.renewIfDead();
      return;
    }
    const lineTime = duration + line.timing.gap;
    this.meter.record(lineTime);
    if (job.options.turn) job.options.turn.lineTime += lineTime;
    job.options.routine?.count(request.pdu.length + pdu.length, lineTime);
    const isInDoubt =
      job.isOnTheWire && mayIgnoreProbes(job, health) && health.owed.isInDoubt(job, exception !== undefined);
    health.owed.answered(request, job, exception !== undefined);
    health.answered(duration);
    if (job.options.mayBeIgnored && !isInDoubt) health.servedRead = request;
    this.#shortProbes.noteReply(health, duration - line.timing.onTheWire(request.pdu.length + pdu.length));
    line.watch.restart();
    if (job.isOnTheWire && exception !== undefined) health.exceptions++;
    if (exception === DEVICE_BUSY && this.#waitWhileBusy(job)) return;
    job.isRepeat = isInDoubt;
    if (!job.isOnTheWire || isInDoubt) this.#resume(job);
    else job.settle(exception === undefined ? pdu : new DeviceException(functionOf(request), exception));
  }

  /** Puts a read aside for a while, so that the line is free meanwhile. False if it has waited enough. */
  #waitWhileBusy(job: Job): boolean {
    const { clock } = this.#parts;
    const pause = BUSY_PAUSES[job.busyReplies++];
    if (pause === undefined || job.request.isWrite || job.options.isSurvey || job.isSettled) return false;
    if (clock.now() + pause >= (job.options.sendBy ?? Infinity)) return false;
    job.probes = 0;
    this.#putAside(job, pause);
    return true;
  }

  #putAside(job: Job, pause: number): void {
    const comeBack = (): void => {
      this.queue.remove((other) => other === job);
      this.#resume(job);
      this.advance();
    };
    this.queue.putAside(job, this.#parts.clock.after(pause, comeBack));
  }

  #missed(job: Job, request: ModbusRequest, heard: Miss, duration: number): void {
    const { line, units } = this.#parts;
    const isLateReplyOfAnother =
      heard.kind === 'otherUnit' && heard.unit !== job.unit && units.mayAnswerLate(heard.unit);
    const miss: Miss = isLateReplyOfAnother ? { kind: 'silence' } : heard;
    const health = units.get(job.unit);
    health.missed(miss.kind, this.#parts.clock.now(), isForeseen(job, health));
    this.#failAttempt(job, missError(miss, duration, line.transportAdvice), duration, true);
    // The network may be holding the write, to deliver it much later. A heartbeat may have hidden the silence.
    if (request.isWrite && (miss.kind === 'silence' || line.dialIn)) line.discardUnsent();
    else if (!job.options.isSurvey) line.renewIfDead();
  }

  #failAttempt(job: Job, error: SubstationError, duration: number, mayHaveArrived: boolean): void {
    const { units, clock, retries } = this.#parts;
    const health = units.get(job.unit);
    const wasWritten = job.isOnTheWire && job.request.isWrite === true;
    this.meter.record(duration);
    const { isSurvey, mayBeIgnored } = job.options;
    const mayRetry = !wasWritten && !isSurvey && !mayBeIgnored && health.state !== 'offline';
    if (isDoubtfulProbe(job, health) || (mayRetry && job.failedAttempts++ < retries)) {
      this.#resume(job);
      return;
    }
    job.settle(wasWritten && mayHaveArrived ? outcomeUnknownError(error) : error);
    if (isSurvey) return;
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
    // Assume the full timeout. The time that short probes save is for the polls, not for more probes.
    return (dead * Math.max(probeTime, this.#parts.line.timing.timeout)) / spare;
  }

  /** Back through the queue, so that a control can come between two attempts. */
  #resume(job: Job): void {
    if (!job.isSettled) this.queue.addFirst(job);
  }
}

const mayIgnoreProbes = ({ request, options }: Job, { ignoresReads, owed }: UnitHealth): boolean =>
  !request.isWrite && (ignoresReads || owed.areProbesInVain || options.mayBeIgnored === true);

/** Its silence is noted, so that it is not sent again, and costs the job no attempt. */
const isDoubtfulProbe = (job: Job, health: UnitHealth): boolean =>
  !job.isOnTheWire && mayIgnoreProbes(job, health);

const isForeseen = ({ options }: Job, { ignoresReads }: UnitHealth): boolean =>
  ignoresReads && options.mayBeIgnored === true && options.isSurvey === true;

function isFromGateway(exception?: number): exception is typeof GATEWAY_NO_PATH | typeof GATEWAY_NO_REPLY {
  return exception === GATEWAY_NO_PATH || exception === GATEWAY_NO_REPLY;
}
