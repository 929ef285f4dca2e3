// The scan, which works from a dialog's fields and so needs no deploy.
import type { NodeAPI } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import { readLineConfig } from '../../src/bus/line-config';
import { readScanRange } from '../../src/diagnostics/config';
import { scanBus, type FoundUnit } from '../../src/diagnostics/scan';
import { MODEL_IDS } from '../../src/index';
import { SimulatedBus } from '../../src/simulator/simulated-bus';
import { hasCode } from '../../src/support/errors';
import { withBorrowedBus, type BorrowedBus } from './borrowed-bus';
import { findWithOtherTransport } from './other-transport';
import type { Call } from './route';
import { resolvedFields } from './variables';
import type { ScanResult, ScanStep } from './views';

/** A simulated device answers at once, so nobody should wait at the empty addresses. In milliseconds. */
const SIMULATED_SCAN_TIMEOUT = 5;
/** How many addresses are tried with one transport before the other has its turn. */
const FIRST_STRETCH = 2;
const LONGEST_STRETCH = 16;
/** After the first stretch the other transport gets this share of the timeout, or a dead line would take twice as long. */
const OTHER_SHARE = 0.25;
const SHORTEST_TIMEOUT = 100;

export function scanLine(RED: NodeAPI, call: Call<ScanStep>): Promise<ScanResult> {
  return new LineScan(resolvedFields(RED, call.input, 'bus'), call).run();
}

/**
 * Until something answers over a network, the transport may be the wrong one. So the scan goes in stretches,
 * and tries each again with the other. It hangs up in between, because many gateways take one client only.
 */
class LineScan {
  readonly #fields: Readonly<Record<string, unknown>>;
  readonly #call: Call<ScanStep>;
  readonly #range: ReturnType<typeof readScanRange>;
  #found: FoundUnit[] = [];
  /** The address to try next. */
  #next: number;
  #borrowed: BorrowedBus | undefined;

  constructor(fields: Readonly<Record<string, unknown>>, call: Call<ScanStep>) {
    this.#fields = fields;
    this.#call = call;
    this.#range = readScanRange({ from: call.input.from, to: call.input.to }, readLineConfig(fields).timeout);
    this.#next = this.#range.from;
  }

  async run(): Promise<ScanResult> {
    const last = this.#range.to;
    for (let length = FIRST_STRETCH; this.#next <= last; length = Math.min(2 * length, LONGEST_STRETCH)) {
      const [from, to] = [this.#next, Math.min(this.#next + length - 1, last)];
      try {
        await withBorrowedBus(this.#fields, this.#call.signal, (borrowed) => this.#scan(borrowed, to));
      } catch (error) {
        // Some gateways hang up on a frame that they do not understand.
        const wasSent = (this.#borrowed?.bus.units.get(this.#next).requests ?? 0) > 0;
        if (hasCode(error, 'LINK_DOWN') && wasSent) await this.#tryOtherTransport(from, last);
        throw error;
      }
      await this.#tryOtherTransport(from, to);
    }
    return this.#found;
  }

  /** Up to `to`, and on to the end if the transport is not in doubt. */
  async #scan(borrowed: BorrowedBus, to: number): Promise<void> {
    const { bus, use, signal } = borrowed;
    if (!this.#borrowed) this.#call.progress({ line: use });
    this.#borrowed = borrowed;
    if (bus instanceof SimulatedBus && !use.isShared) {
      // Simulated devices are created by their nodes, and there are no nodes yet. So add one of each model.
      MODEL_IDS.forEach((model, index) => bus.provide(model, index + 1));
    }
    if (bus.transportAdvice) await this.#scanUpTo(to, bus, signal);
    if (!bus.transportAdvice && this.#next <= this.#range.to)
      await this.#scanUpTo(this.#range.to, bus, signal);
  }

  async #scanUpTo(to: number, bus: Bus, signal: AbortSignal): Promise<void> {
    const [range, earlier] = [this.#range, this.#found];
    await scanBus(bus, {
      from: this.#next,
      to,
      timeout: bus.isSimulated ? SIMULATED_SCAN_TIMEOUT : range.timeout,
      readsNames: true,
      signal,
      onProgress: ({ unit, found }) => {
        this.#next = unit + 1;
        this.#found = [...earlier, ...found];
        const [done, total] = [unit - range.from + 1, range.to - range.from + 1];
        this.#call.progress({ unit, done, total, found: this.#found });
      },
    });
  }

  /** Throws if a unit answers. */
  async #tryOtherTransport(from: number, to: number): Promise<void> {
    if (!this.#borrowed?.bus.transportAdvice) return;
    const { from: first, timeout } = this.#range;
    const shortened = Math.min(timeout, Math.max(SHORTEST_TIMEOUT, Math.round(OTHER_SHARE * timeout)));
    // Through a modem, most of the timeout is the way there and back.
    const { listens } = this.#borrowed.bus;
    const timeoutAt = (unit: number): number =>
      listens || unit < first + FIRST_STRETCH ? timeout : shortened;
    const search = { ...this.#borrowed, fields: this.#fields, from, to, timeoutAt };
    const error = await findWithOtherTransport(search, this.#call.signal);
    if (error) throw error;
  }
}
