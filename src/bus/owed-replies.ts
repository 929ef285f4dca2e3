import { fixedReply, functionOf, type ModbusRequest } from '../modbus/request';
import type { Clock } from '../support/clock';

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
const MAX_RUNS = 16;
/**
 * Milliseconds after which a missing reply is no longer expected. A device may ignore probes and still answer
 * normal reads, so the wait is short if it has never answered a probe. Otherwise it is long, and only covers
 * a device that was replaced.
 */
const WRITTEN_OFF_AFTER = { unproven: 15_000, proven: 300_000 };

/** Requests in a row whose replies look alike. */
interface Run {
  readonly request: ModbusRequest;
  count: number;
}

const looksLike = (a: ModbusRequest, b: ModbusRequest): boolean => a.reply.prefix.equals(b.reply.prefix);
const countOf = (runs: readonly Run[]): number => runs.reduce((sum, { count }) => sum + count, 0);
const fits = (a: ModbusRequest, b: ModbusRequest, isException: boolean): boolean =>
  isException ? functionOf(a) === functionOf(b) : looksLike(a, b);

/**
 * The late replies that one unit may still send. RTU has no transaction id, but a device answers in order. So
 * once a reply fits no older request, no older reply can still arrive.
 */
export class OwedReplies {
  #runs: Run[] = [];
  #lastAnswer: 'none' | 'data' | 'refusal' = 'none';
  #owedSince = 0;
  #answersProbes = false;
  #holdingProbes = HOLDING_PROBES;
  #probes = PROBES;
  /** Whether the unit answers each probe, where that is known. */
  #isAnswered: Map<ModbusRequest, boolean> | undefined;
  /** When the last few requests went unanswered. */
  #missedAt: number[] = [];
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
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
  nextProbe(isUnfit: (probe: ModbusRequest) => boolean): ModbusRequest {
    const last = this.#runs.at(-1)?.request;
    // Repeat the same probe while the unit is silent. The other probes then stay unambiguous for its return.
    const repeated =
      this.#lastAnswer === 'none' && this.#holdingProbes.find((candidate) => candidate === last);
    if (repeated) return repeated;
    if (this.#lastAnswer === 'refusal' && last && functionOf(last) !== functionOf(INPUT_PROBE))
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
   * is then repeated until it has had more replies than were owed.
   */
  probeBefore(read: ModbusRequest, isUnfit: (probe: ModbusRequest) => boolean): ModbusRequest | undefined {
    if (this.countLike(read, false) === 0) return undefined;
    const telling = this.#probes.filter(
      (one) => !isUnfit(one) && !this.#runs.some((run) => looksLike(run.request, one)),
    );
    // Only right after a reply does silence show that a probe is ignored.
    const untried = this.#lastAnswer === 'none' ? [] : telling.filter((one) => !this.#isAnswered?.has(one));
    const chosen = telling.find((one) => this.#isAnswered?.get(one)) ?? untried.at(-1);
    if (!chosen) this.#writeOffOld();
    return chosen;
  }

  /** How many late replies could pass for this read's. */
  countLike(read: ModbusRequest, isException: boolean): number {
    return countOf(this.#runs.filter(({ request }) => fits(request, read, isException)));
  }

  unanswered(request: ModbusRequest): void {
    const isProbe = this.#probes.includes(request);
    if (isProbe && this.#lastAnswer !== 'none') this.#noteProbe(request, false);
    else if (this.#isAnswered?.get(request)) this.#isAnswered.delete(request);
    this.#lastAnswer = 'none';
    this.#missedAt = [...this.#missedAt.slice(1 - MAX_RUNS), this.#clock.now()];
    if (this.isEmpty || !isProbe) this.#owedSince = this.#clock.now();
    this.#add(request);
  }

  /** A reply came that fits this request. It is credited to the oldest request that it fits. */
  answered(request: ModbusRequest, isException: boolean): void {
    this.#answersProbes ||= this.#probes.some(
      ({ pdu }) => pdu[4] === request.pdu[4] && pdu.equals(request.pdu),
    );
    if (this.isEmpty) return;
    if (this.#probes.includes(request)) this.#noteProbe(request, true);
    this.#lastAnswer = isException ? 'refusal' : 'data';
    this.#add(request);
    const oldest = this.#runs.findIndex((run) => fits(run.request, request, isException));
    this.#runs = this.#runs.slice(oldest);
    this.#dropOldest();
  }

  #noteProbe(request: ModbusRequest, isAnswered: boolean): void {
    (this.#isAnswered ??= new Map()).set(request, isAnswered);
  }

  /** Without a probe nothing else settles them, and each ignored read would add one for good. */
  #writeOffOld(): void {
    const recent = this.#missedAt.filter((at) => this.#clock.now() - at < WRITTEN_OFF_AFTER.unproven).length;
    for (let owed = countOf(this.#runs); owed > recent; owed--) this.#dropOldest();
  }

  #dropOldest(): void {
    if (this.#runs[0] && --this.#runs[0].count === 0) this.#runs.shift();
  }

  #add(request: ModbusRequest): void {
    const last = this.#runs.at(-1);
    if (last?.request === request) last.count++;
    else this.#runs.push({ request, count: 1 });
    // No device holds so many requests back and then answers them all.
    if (this.#runs.length > MAX_RUNS) this.#runs.shift();
  }
}
