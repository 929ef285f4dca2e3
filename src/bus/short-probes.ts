import type { Clock } from '../support/clock';
import type { UnitHealth } from './unit-health';

/** Milliseconds on top of twice the longest delay that the line's units have shown. */
const MARGIN = 25;
/** The remembered delay shrinks by this factor with each reply, so that one slow reply is forgotten. */
const FADING = 0.99;
/** Every nth probe waits the full timeout, in case a late reply was lost in a collision unnoticed. */
const FULL_PROBE_EVERY = 20;
/** For how long a unit gets the whole timeout after a short probe of it was followed by trouble. */
const PATIENT_FOR = 10 * 60_000;
/** Trouble within this many timeouts after a short probe is blamed on that probe. */
const BLAMED_FOR = 2;

/**
 * Shortens the timeout for probing an offline unit, based on how fast the other units answer. A late reply is
 * harmless, because `OwedReplies` still expects it. It appears as stray bytes or as another unit's failure.
 * The unit is then probed again at once, with the full timeout.
 */
export class ShortProbes {
  readonly #clock: Clock;
  readonly #timeout: number;
  readonly #delays = new Map<UnitHealth, { longest: number }>();
  readonly #probed = new Map<UnitHealth, { count: number; shortAt: number; patientUntil: number }>();
  #skippedBytes = 0;

  constructor(clock: Clock, timeout: number) {
    this.#clock = clock;
    this.#timeout = timeout;
  }

  /** @param delay how much longer than its frames an exchange took */
  noteReply(unit: UnitHealth, delay: number): void {
    const known = this.#delays.get(unit);
    if (known) known.longest = Math.max(delay, FADING * known.longest);
    else this.#delays.set(unit, { longest: Math.max(delay, 0) });
  }

  /** The timeout of a probe that goes out now. */
  timeoutFor(unit: UnitHealth): number {
    const now = this.#clock.now();
    const probed = this.#probed.get(unit) ?? { count: 0, shortAt: -Infinity, patientUntil: -Infinity };
    this.#probed.set(unit, probed);
    const short = MARGIN + 2 * Math.max(...Array.from(this.#delays.values(), ({ longest }) => longest));
    const isPatient = ++probed.count % FULL_PROBE_EVERY === 0 || now < probed.patientUntil;
    if (isPatient || this.#delays.size === 0 || short >= this.#timeout) return this.#timeout;
    probed.shortAt = now;
    return short;
  }

  /** To be called after every exchange, once its outcome has been dealt with. */
  review(skippedBytes: number, hasLivingUnitMissed: boolean): void {
    if (skippedBytes === this.#skippedBytes && !hasLivingUnitMissed) return;
    this.#skippedBytes = skippedBytes;
    const now = this.#clock.now();
    for (const [unit, probed] of this.#probed) {
      if (now - probed.shortAt > BLAMED_FOR * this.#timeout) continue;
      probed.shortAt = -Infinity;
      probed.patientUntil = now + PATIENT_FOR;
      unit.nextProbeAt = now;
    }
  }
}
