import { fixedReply, functionOf, type ModbusRequest } from '../modbus/request';
import type { Clock } from '../support/clock';
import type { Job } from './job';

const probe = (functionCode: number, address: number, count: number): ModbusRequest => ({
  pdu: Buffer.of(functionCode, address >> 8, address & 0xff, 0, count),
  reply: fixedReply([functionCode, 2 * count], 2 + 2 * count),
});

/** The most registers that a test read covers. */
export const PROBE_LENGTH = 3;
const holdingProbesAt = (address: number): ModbusRequest[] =>
  Array.from({ length: PROBE_LENGTH }, (_, index) => probe(3, address, index + 1));
/** Test reads of register 0. Nearly every device has it, and reading it changes nothing. */
const HOLDING_PROBES = holdingProbesAt(0);
/** For a device that refuses those. All exception replies to one function look alike, so use another. */
const INPUT_PROBE = probe(4, 0, 1);
const PROBES = [...HOLDING_PROBES, INPUT_PROBE];
/** Fewer for a unit that has never answered a probe, since each may then cost a repeated read. */
const MAX_RUNS = { unproven: 16, proven: 128 };
/**
 * Milliseconds after which a missing reply is no longer expected. A device may ignore probes and still answer
 * normal reads, so the wait is short if it has never answered a probe. Otherwise it is long, and only covers
 * a device that was replaced.
 */
const WRITTEN_OFF_AFTER = { unproven: 15_000, proven: 300_000 };

/** Its frame may simply have been lost. */
const IGNORED_PROBE_PAUSE = 300_000;

type Answer = 'none' | 'data' | 'refusal';

/** Requests in a row whose replies look alike. */
interface Run {
  readonly request: ModbusRequest;
  /** Whose own request it is. None for a probe. */
  readonly job: Job | undefined;
  count: number;
}

const looksLike = (a: ModbusRequest, b: ModbusRequest): boolean => a.reply.prefix.equals(b.reply.prefix);
const countOf = (runs: readonly { count: number }[]): number =>
  runs.reduce((sum, { count }) => sum + count, 0);
const fits = (a: ModbusRequest, b: ModbusRequest, isException: boolean): boolean =>
  isException ? functionOf(a) === functionOf(b) : looksLike(a, b);

/**
 * The late replies that one unit may still send. RTU has no transaction id, but a device answers in order. So
 * once a reply fits no older request, no older reply can still arrive.
 */
export class OwedReplies {
  #runs: Run[] = [];
  #lastAnswer: Answer = 'none';
  #owedSince = 0;
  #lastAskedAt = -Infinity;
  /** Since it was last in step. */
  #ignoredInputProbe = false;
  #answersProbes = false;
  #holdingProbes = HOLDING_PROBES;
  #probes = PROBES;
  /** What became of each probe the last time. One that was never answered is not tried again before a time. */
  #fates: Map<ModbusRequest, 'answered' | 'lost' | number> | undefined;
  /** Milliseconds, without the time from a miss to the next reply. A silent unit may be holding all replies back. */
  #uptime = 0;
  /** How many requests have lately gone unanswered, by `#uptime`. */
  #misses: { count: number; at: number }[] = [];
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
  }

  /** It has refused the probes of one function, and ignored that of the other. Yet it is not silent. */
  get areProbesInVain(): boolean {
    return this.#ignoredInputProbe && !this.isEmpty && this.#lastAnswer !== 'none';
  }

  /** For a unit whose first registers must not be read. */
  moveProbes(address: number): void {
    this.#holdingProbes = holdingProbesAt(address);
    this.#probes = [...this.#holdingProbes, INPUT_PROBE];
  }

  /** Whether a late reply, or a late exception, could be taken for this request's. */
  couldConfuse(request: ModbusRequest): boolean {
    if (this.isEmpty) return false;
    const patience = WRITTEN_OFF_AFTER[this.#answersProbes ? 'proven' : 'unproven'];
    if (this.#clock.now() - this.#owedSince >= patience) this.#runs = [];
    return this.#runs.some((run) => functionOf(run.request) === functionOf(request));
  }

  /**
   * Picks the probe whose reply would rule out the most late replies.
   * @param isUnfit whether another reply could be mistaken for this probe's
   */
  nextProbe(request: ModbusRequest, isUnfit: (probe: ModbusRequest) => boolean): ModbusRequest {
    const last = this.#runs.at(-1)?.request;
    // Repeat the same probe while the unit is silent. The other probes then stay unambiguous for its return.
    const repeated =
      this.#lastAnswer === 'none' && this.#holdingProbes.find((candidate) => candidate === last);
    if (repeated) return repeated;
    // Keep to one function. Refusals of two functions in turn would never settle anything.
    if (this.#lastAnswer === 'refusal' && last && functionOf(request) !== functionOf(INPUT_PROBE))
      return INPUT_PROBE;
    const fit = this.#holdingProbes.filter((candidate) => !isUnfit(candidate));
    const settles = (candidate: ModbusRequest): number => {
      const first = this.#runs.findIndex((run) => looksLike(run.request, candidate));
      return first === -1 ? Infinity : first;
    };
    return (fit.length > 0 ? fit : this.#holdingProbes).reduce((best, candidate) =>
      settles(candidate) > settles(best) ? candidate : best,
    );
  }

  /**
   * The same for a unit that may ignore probes too. Undefined if the read needs none, or none would help. It
   * is then repeated until its reply is not in doubt.
   */
  probeBefore(job: Job, isUnfit: (probe: ModbusRequest) => boolean): ModbusRequest | undefined {
    if (!this.#runs.some(({ request }) => looksLike(request, job.request))) return undefined;
    const telling = this.#probes.filter(
      (one) => !isUnfit(one) && ![job, ...this.#runs].some(({ request }) => looksLike(request, one)),
    );
    // Only right after a reply does silence show that a probe is ignored.
    const mayExplore = this.#lastAnswer !== 'none' && this.isInDoubt(job, false);
    const untried = mayExplore ? telling.filter((one) => this.#mayTry(one)) : [];
    return telling.find((one) => this.#fates?.get(one) === 'answered') ?? untried.at(-1);
  }

  /**
   * Without a probe nothing else settles them, and each ignored read would add one for good. A unit that is
   * asked without a break can stay some replies behind, so it must first be left alone for `rest` ms.
   * @returns how much of that time remains
   */
  writeOffOld(job: Job, rest: number): number {
    if (!this.isInDoubt(job, false)) return 0;
    const pause = this.#clock.now() - this.#lastAskedAt;
    let old = countOf(this.#runs) - countOf(this.#misses);
    if (old > 0 && pause < rest) return Math.ceil(rest - pause);
    for (; old > 0; old--) this.#dropOldest();
    return 0;
  }

  /** Whether a reply that fits this job may be another's, or an old one to the same read. */
  isInDoubt(job: Job, isException: boolean): boolean {
    return this.#runs.some((run) => run.job !== job && fits(run.request, job.request, isException));
  }

  unanswered(request: ModbusRequest, job: Job): void {
    const isProbe = this.#probes.includes(request);
    if (typeof this.#fates?.get(request) === 'string') this.#fates.set(request, 'lost');
    else if (isProbe && this.#lastAnswer !== 'none')
      (this.#fates ??= new Map()).set(request, this.#clock.now() + IGNORED_PROBE_PAUSE);
    if (this.isEmpty) this.#ignoredInputProbe = false;
    else this.#ignoredInputProbe ||= request === INPUT_PROBE && this.#lastAnswer === 'refusal';
    this.#noteOutcome('none');
    const misses = this.#misses.at(-1);
    if (misses?.at === this.#uptime) misses.count++;
    else this.#misses.push({ count: 1, at: this.#uptime });
    if (this.isEmpty || !isProbe) this.#owedSince = this.#clock.now();
    this.#add(request, job);
  }

  /** A reply came that fits this request. It is credited to the oldest request that it fits. */
  answered(request: ModbusRequest, job: Job, isException: boolean): void {
    this.#answersProbes ||= this.#probes.some(
      ({ pdu }) => pdu[4] === request.pdu[4] && pdu.equals(request.pdu),
    );
    if (this.isEmpty) return;
    if (this.#probes.includes(request)) (this.#fates ??= new Map()).set(request, 'answered');
    this.#noteOutcome(isException ? 'refusal' : 'data');
    this.#add(request, job);
    const oldest = this.#runs.findIndex((run) => fits(run.request, request, isException));
    this.#runs = this.#runs.slice(oldest);
    this.#dropOldest();
  }

  #noteOutcome(answer: Answer): void {
    const now = this.#clock.now();
    if (this.#lastAnswer !== 'none') this.#uptime += now - this.#lastAskedAt;
    this.#misses = this.#misses.filter(({ at }) => this.#uptime - at < WRITTEN_OFF_AFTER.unproven);
    [this.#lastAnswer, this.#lastAskedAt] = [answer, now];
  }

  #mayTry(probe: ModbusRequest): boolean {
    const fate = this.#fates?.get(probe);
    return typeof fate !== 'number' || this.#clock.now() >= fate;
  }

  #dropOldest(): void {
    if (this.#runs[0] && --this.#runs[0].count === 0) this.#runs.shift();
  }

  #add(request: ModbusRequest, sender: Job): void {
    const job = sender.isOnTheWire ? sender : undefined;
    const last = this.#runs.at(-1);
    if (last?.request === request && last.job === job) last.count++;
    else this.#runs.push({ request, job, count: 1 });
    // No device holds so many requests back and then answers them all.
    if (this.#runs.length > MAX_RUNS[this.#answersProbes ? 'proven' : 'unproven']) this.#runs.shift();
  }
}
