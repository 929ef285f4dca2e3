import { fixedReply, functionOf, type ModbusRequest } from '../modbus/request';

const probe = (functionCode: number, count: number): ModbusRequest => ({
  pdu: Buffer.of(functionCode, 0, 0, 0, count),
  reply: fixedReply([functionCode, 2 * count], 2 + 2 * count),
});

/** Reads from register 0, which every model has, and which changes nothing in any of them. */
const HOLDING_PROBES = [probe(3, 1), probe(3, 2), probe(3, 3)] as const;
/** For a device that refuses those: all refusals of one function look alike. */
const INPUT_PROBE = probe(4, 1);
const MAX_RUNS = 16;

/** Requests in a row whose replies look alike. */
interface Run {
  readonly request: ModbusRequest;
  count: number;
}

const looksLike = (a: ModbusRequest, b: ModbusRequest): boolean => a.reply.prefix.equals(b.reply.prefix);

/**
 * The replies that one unit may still send, however late. RTU has no transaction id, but a device answers
 * in order: once a reply has come that can belong to nothing older, everything older is settled.
 */
export class OwedReplies {
  #runs: Run[] = [];
  #lastAnswer: 'none' | 'data' | 'refusal' = 'none';

  get isEmpty(): boolean {
    return this.#runs.length === 0;
  }

  /** Whether a late reply, or a late exception, could be taken for this request's. */
  couldConfuse(request: ModbusRequest): boolean {
    return this.#runs.some((run) => functionOf(run.request) === functionOf(request));
  }

  /** The harmless read whose reply would settle the most. */
  nextProbe(): ModbusRequest {
    const last = this.#runs.at(-1)?.request;
    // A silent unit gets the same one every time, which keeps the others unambiguous for its return.
    const repeated = this.#lastAnswer === 'none' && HOLDING_PROBES.find((candidate) => candidate === last);
    if (repeated) return repeated;
    if (this.#lastAnswer === 'refusal' && last && functionOf(last) !== functionOf(INPUT_PROBE))
      return INPUT_PROBE;
    const settles = (candidate: ModbusRequest): number => {
      const first = this.#runs.findIndex((run) => looksLike(run.request, candidate));
      return first === -1 ? Infinity : first;
    };
    return HOLDING_PROBES.reduce((best, candidate) =>
      settles(candidate) > settles(best) ? candidate : best,
    );
  }

  unanswered(request: ModbusRequest): void {
    this.#lastAnswer = 'none';
    this.#add(request);
  }

  /** A reply came that fits this request. It is credited to the oldest request that it fits. */
  answered(request: ModbusRequest, isException: boolean): void {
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
