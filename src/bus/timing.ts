import type { ModbusRequest } from '../modbus/request';
import type { CheckedBusConfig } from './config';

/** The standard counts 11 bits to a character, and sets a floor for fast lines. */
const STANDARD_BITS = 11;
const SHORTEST_GAP = 1.75;
const RTU_OVERHEAD = 3;
/** USB adapters pause for 16 ms inside a frame. */
const LONGEST_PAUSE_IN_FRAME = 40;

/** How long things take on a line, in milliseconds. */
export class Timing {
  /** The silence that we leave before each request. */
  readonly gap: number;
  /** The silence that ends a reply which has no length. */
  readonly endOfFrame: number;
  readonly timeout: number;
  readonly #character: number;

  constructor({ endpoint, baudRate, gap, timeout }: CheckedBusConfig) {
    const bits =
      endpoint.transport === 'serial' ? 9 + endpoint.stopBits + Number(endpoint.parity !== 'none') : 0;
    this.#character = (1000 * Math.max(bits, STANDARD_BITS)) / baudRate;
    const frameGap = Math.max(3.5 * this.#character, SHORTEST_GAP);
    // A Modbus TCP gateway keeps the gaps of its own line.
    this.gap = gap + (endpoint.transport === 'tcp' ? 0 : frameGap);
    this.endOfFrame = LONGEST_PAUSE_IN_FRAME + frameGap;
    this.timeout = timeout;
  }

  /** Of a request and its reply, whose PDUs have so many bytes together. */
  onTheWire(bytes: number): number {
    return (bytes + 2 * RTU_OVERHEAD) * this.#character;
  }

  /** How long to wait for the reply, counted from sending the request. */
  patience({ pdu, reply }: ModbusRequest, timeout = this.timeout): number {
    const onTheWire = this.onTheWire(pdu.length + reply.maxLength) + 3.5 * this.#character;
    return timeout + onTheWire + (reply.length === 'untilSilence' ? this.endOfFrame : 0);
  }
}
