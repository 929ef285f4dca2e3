import type { Bus } from '../../src/bus/bus';
import type { Timer } from '../../src/support/clock';
import { SubstationError } from '../../src/support/errors';
import { en, label } from '../../src/support/label';
import { Notifier } from '../../src/support/notifier';

/** All in milliseconds. The tick is no round number, so that it does not keep step with a poll. */
const TICK = 730;
const PERIODS = 3;
/** Extra time for a slow disk, and so that a short interval causes no false alarm. */
const GRACE = 5000;
/** Longer than a connection takes to open, or the longest frame on the slowest line. */
const LONGEST_TRANSFER = 15_000;
/** After this long, even a busy line no longer explains the silence. */
const LONGEST_WAIT = 30 * 60_000;

export interface PeriodicWork {
  readonly bus: Bus;
  /** The unit that the work has to ask, if any. */
  readonly unit?: number;
  /** With 0, nothing is expected. */
  readonly interval: number;
}

const TICKERS = new WeakMap<Bus, { listeners: Set<() => void>; timer: Timer }>();

/** The nodes of a bus share one timer. Returns the function that stops the calls. */
function onTick(bus: Bus, listener: () => void): () => void {
  const tick = (): void => {
    ticker.timer = bus.clock.after(TICK, tick);
    for (const other of [...ticker.listeners]) if (ticker.listeners.has(other)) other();
  };
  const ticker = TICKERS.get(bus) ?? { listeners: new Set<() => void>(), timer: bus.clock.after(TICK, tick) };
  TICKERS.set(bus, ticker);
  ticker.listeners.add(listener);
  return () => {
    if (!ticker.listeners.delete(listener) || ticker.listeners.size > 0) return;
    ticker.timer.cancel();
    TICKERS.delete(bus);
  };
}

/** Notices that a node's periodic work has stopped giving any outcome, good or bad. It outlasts the node's restarts. */
export class Watchdog {
  /** `isNews` is false if the node has already reported a failure that is still present. */
  readonly silent = new Notifier<{ error: SubstationError; isNews: boolean }>();
  readonly recovered = new Notifier();
  readonly #isPaused: () => boolean;
  #isSilent = false;
  #isFailing = false;
  /** Since the last outcome. Counted in ticks, so that a stalled process is not blamed on a node. */
  #time = { all: 0, idle: 0, lineStill: 0 };

  constructor(isPaused: () => boolean) {
    this.#isPaused = isPaused;
  }

  /** Returns the function that ends the watch. */
  watch(work: PeriodicWork): () => void {
    this.#reset();
    if (work.interval === 0) return () => undefined;
    return onTick(work.bus, () => {
      if (!this.#isPaused()) this.#check(work);
    });
  }

  /** @param isFailing whether the outcome is a failure that the node has told of */
  feed(isFailing = false): void {
    this.#reset();
    this.#isFailing = isFailing;
    if (!this.#isSilent) return;
    this.#isSilent = false;
    this.recovered.notify();
  }

  #check({ bus, unit, interval }: PeriodicWork): void {
    const time = this.#time;
    time.all += TICK;
    if (unit === undefined || !bus.hasWorkFor(unit)) time.idle += TICK;
    else time.lineStill = bus.statistics.load > 0 ? 0 : time.lineStill + TICK;

    const { timeout, gap, retries } = bus.config;
    const longestRequest = (retries + 2) * (timeout + gap + LONGEST_TRANSFER);
    const limit = PERIODS * interval + GRACE;
    if (time.idle < limit && time.lineStill < longestRequest && time.all < limit + LONGEST_WAIT) return;

    const isNews = !this.#isSilent && !this.#isFailing;
    this.#isSilent = true;
    const error = silenceError(time.all, interval);
    this.#reset();
    this.silent.notify({ error, isNews });
  }

  #reset(): void {
    this.#time.all = this.#time.idle = this.#time.lineStill = 0;
  }
}

function silenceError(time: number, interval: number): SubstationError {
  return new SubstationError(
    'TIMEOUT',
    en`The node has had no result for ${Math.round(time / 1000)} s, though its interval is ${interval} ms. It is restarting itself. If this repeats, check the load of the line and the disk, and report it as a bug.`
      .ru`Узел не даёт результата ${Math.round(time / 1000)} с, хотя его период — ${interval} мс. Он перезапускается. Если это повторяется, проверьте загрузку линии и диск и сообщите об ошибке разработчикам.`,
    { brief: label('silent: restarting', 'нет результата: перезапуск'), cause: { silentFor: time } },
  );
}
