import { fixedReply, functionOf, type ModbusRequest } from '../modbus/request';
import type { Clock } from '../support/clock';

const probe = (functionCode: number, count: number): ModbusRequest => ({
  pdu: Buffer.of(functionCode, 0, 0, 0, count),
  reply: fixedReply([functionCode, 2 * count], 2 + 2 * count),
});

/** Test reads of register 0. Nearly every device has it, and reading it changes nothing. */
const HOLDING_PROBES = [probe(3, 1), probe(3, 2), probe(3, 3)] as const;
/** For a device that refuses those. All exception replies to one function look alike, so use another. */
const INPUT_PROBE = probe(4, 1);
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

/**
 * The late replies that one unit may still send. RTU has no transaction id, but a device answers in order. So
 * once a reply fits no older request, no older reply can still arrive.
 */
export class OwedReplies {
  #runs: Run[] = [];
  #lastAnswer: 'none' | 'data' | 'refusal' = 'none';
  #owedSince = 0;
  #answersProbes = false;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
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
    const repeated = this.#lastAnswer === 'none' && HOLDING_PROBES.find((candidate) => candidate === last);
    if (repeated) return repeated;
    if (this.#lastAnswer === 'refusal' && last && functionOf(last) !== functionOf(INPUT_PROBE))
      return INPUT_PROBE;
    const fit = HOLDING_PROBES.filter((candidate) => !isUnfit(candidate));
    const settles = (candidate: ModbusRequest): number => {
      const first = this.#runs.findIndex((run) => looksLike(run.request, candidate));
      return first === -1 ? Infinity : first;
    };
    return (fit.length > 0 ? fit : HOLDING_PROBES).reduce((best, candidate) =>
      settles(candidate) > settles(best) ? candidate : best,
    );
  }

  unanswered(request: ModbusRequest): void {
    this.#lastAnswer = 'none';
    if (this.isEmpty || !PROBES.includes(request)) this.#owedSince = this.#clock.now();
    this.#add(request);
  }

  /** A reply came that fits this request. It is credited to the oldest request that it fits. */
  answered(request: ModbusRequest, isException: boolean): void {
    this.#answersProbes ||= PROBES.some(({ pdu }) => pdu[4] === request.pdu[4] && pdu.equals(request.pdu));
    if (this.isEmpty) return;
    this.#lastAnswer = isException ? 'refusal' : 'data';
    this.#add(request);
    const oldest = this.#runs.findIndex((run) =>
      isException ? functionOf(run.request) === functionOf(request) : looksLike(run.request, request),
    );
    this.#runs = this.#runs.slice(oldest);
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
