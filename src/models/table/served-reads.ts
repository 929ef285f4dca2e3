import type { UnitHealth } from '../../bus/unit-health';
import { SILENCES_UNTIL_SEARCH } from '../../device/read-splitter';
import { SharedUnit } from '../../device/shared-unit';
import type { UnitAccess } from '../../device/unit-access';
import { DeviceException, ignoreRefusal, ILLEGAL_FUNCTION, isLastingRefusal } from '../../modbus/exceptions';
import { slotsNeededBy, type Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { planValues, type PlannedRead, type PlanOptions, type Read } from '../../registers/read-plan';
import type { SubstationError } from '../../support/errors';
import { ExponentPairs } from './exponent-pairs';
import { asTrial, ignoredError, IgnoredReads, isSilence, LifeCheck, type SignOfLife } from './ignored-reads';

export interface Refusal extends Read {
  /** An exception, or TIMEOUT where the read is ignored. */
  readonly error: SubstationError;
}

/** Into how many parts a read that has failed is cut. A refusal comes at once, but silence costs a timeout. */
const PARTS = { refused: 2, ignored: 8 };
/** How many values are asked after a silence: at first contact, and if the bus's own test read was answered. */
const TRIALS = { atFirst: 2, ifHeard: 8 };

const keyOf = ({ space, address, count }: Read): string => `${space} ${address} ${count}`;

/** What one call of `load` works with. */
interface Pass {
  readonly access: UnitAccess;
  readonly health: UnitHealth;
  readonly image: RegisterImage;
  readonly into: Pick<RegisterImage, 'store'>;
  readonly ignored: IgnoredReads;
  /** The unit's count of replies before the present read. */
  replies: number;
  life?: SignOfLife;
}

/** Reads those of some fields that a device serves. A table often lists registers that this variant lacks. */
export class ServedReads {
  /** In the order in which they are tried again. */
  readonly refused = new Map<string, Refusal>();
  /** Changes when `refused` does. */
  revision = 0;
  readonly #values: readonly Read[];
  readonly #limits: PlanOptions;
  readonly #pairs: ExponentPairs;
  #plan: readonly PlannedRead[];
  /** From a silence until a poll succeeds. */
  #lifeCheck: LifeCheck | undefined;
  #hasLoaded = false;
  /** How many polls in a row have had no reply to a read. */
  readonly #silences = new Map<string, number>();

  constructor(fields: readonly Field[], { maxRegisters, maxGap, avoid }: PlanOptions) {
    this.#pairs = new ExponentPairs(fields);
    this.#limits = { maxRegisters, maxGap, avoid, together: this.#pairs.spans(maxRegisters) };
    this.#plan = planValues(slotsNeededBy(fields) as Read[], this.#limits);
    this.#values = this.#plan.flatMap((read) => read.values);
  }

  /** What is refused or ignored becomes unknown. Rejects if all of it is: such a device tells us nothing. */
  async load(access: UnitAccess, image: RegisterImage): Promise<void> {
    const ignored = SharedUnit.of(access.bus, access.unit).part(IgnoredReads);
    const health = access.bus.units.get(access.unit);
    const pass: Pass = { access, health, image, into: this.#pairs.watching(image), ignored, replies: 0 };
    // It may have come back answering only what it used to ignore.
    if (health.state === 'offline') await this.#tryAgain(pass, true);
    if (this.#lifeCheck) await this.#checkLifeAgain(pass, this.#lifeCheck);
    if (ignored.size > 0) this.#leaveOutIgnored(pass);
    if (this.refused.size > 0) await this.#tryAgain(pass);
    const before = this.refused.size;
    const parts: PlannedRead[] = [];
    try {
      for (const read of this.#plan) {
        pass.replies = health.replies;
        try {
          await access.load([read], pass.into);
          parts.push(read);
          if (this.#silences.size > 0) this.#silences.delete(keyOf(read));
        } catch (error) {
          if (isSilence(error) && !pass.life) await this.#checkLife(pass, read, error);
          const working = await this.#search(read, error, pass);
          parts.push(...(isSilence(error) && this.#staysWhole(read) ? [read] : working));
        }
      }
      // A device may serve two blocks, and yet refuse a read across both.
      this.#plan = parts;
    } finally {
      if (this.refused.size > before) this.replan();
    }
    this.#lifeCheck = undefined;
    this.#hasLoaded = true;
    const [refusal] = this.refused.values();
    if (refusal && this.#plan.length === 0) throw refusal.error;
    const { life } = pass;
    if (!this.#pairs.isEmpty)
      await this.#pairs.settle(image, (some) => access.load(this.#planOf(some), pass.into));
    // Its first reading may have cleared a latch.
    else if (life?.words && image.words(life)) image.store(life.space, life.address, life.words);
  }

  /** Joins what has been split. */
  replan(): void {
    this.#plan = this.#planOf(this.#served);
    this.revision++;
  }

  get #served(): Read[] {
    return this.#values.filter((value) => !this.refused.has(keyOf(value)));
  }

  #planOf(values: readonly Read[]): readonly PlannedRead[] {
    return planValues(values, {
      ...this.#limits,
      avoid: [...(this.#limits.avoid ?? []), ...this.refused.values()],
    });
  }

  /** Frames get lost. And if the read is too long, `ReadSplitter` will find the limit, which takes fewer parts. */
  #staysWhole(read: Read): boolean {
    const silences = (this.#silences.get(keyOf(read)) ?? 0) + 1;
    this.#silences.set(keyOf(read), silences);
    return silences <= SILENCES_UNTIL_SEARCH;
  }

  /** Rejects unless the device answers for some other value. */
  async #checkLife(pass: Pass, failed: Read, silence: SubstationError): Promise<void> {
    const { access, health } = pass;
    const values = this.#served;
    if (values.length < 2) throw silence;
    this.#lifeCheck = new LifeCheck(values, failed);
    if (health.state === 'offline') throw silence;
    // A dead device must be found out as soon as any other, so one that used to answer gets one more read.
    const trials = health.replies > pass.replies ? TRIALS.ifHeard : this.#hasLoaded ? 1 : TRIALS.atFirst;
    pass.life = await this.#lifeCheck.run(
      new Array<UnitAccess>(Math.min(trials, values.length)).fill(asTrial(access)),
    );
  }

  /** While the device is silent, these reads take the place of a poll and its retries. Only the last one counts. */
  async #checkLifeAgain(pass: Pass, check: LifeCheck): Promise<void> {
    const { access, health } = pass;
    const trials = health.state === 'offline' ? 0 : Math.max(0, access.bus.config.retries - 1);
    pass.life = await check.run([
      ...new Array<UnitAccess>(trials).fill(asTrial(access)),
      access.with({ mayBeIgnored: true }),
    ]);
  }

  /** Takes over what other readers of the unit have found. */
  #leaveOutIgnored({ image, ignored }: Pass): void {
    const found = this.#served.filter((value) => ignored.has(keyOf(value)));
    for (const value of found) this.#refuse(value, ignoredError(value), image);
    if (found.length > 0) this.replan();
  }

  #refuse(value: Read, error: SubstationError, image: RegisterImage): void {
    image.forget(value);
    this.refused.set(keyOf(value), { ...value, error });
  }

  /**
   * Retries refused reads, and stops at the first that is refused again. So a poll costs only one extra
   * request, and a device that recovers is soon read in full. Ignored reads are retried only now and then.
   */
  async #tryAgain({ access, ignored }: Pass, skipsRefused = false): Promise<void> {
    const before = this.refused.size;
    try {
      for (const [key, refusal] of [...this.refused]) {
        const wasIgnored = !(refusal.error instanceof DeviceException);
        const isDue = !ignored.has(key) || ignored.isDue(access);
        if (wasIgnored ? !isDue : skipsRefused) continue;
        const { space, address, count } = refusal;
        try {
          if (wasIgnored) await asTrial(access).read(space, address, count).catch(ignoreRefusal);
          else await access.read(space, address, count);
          this.refused.delete(key);
          ignored.delete(key);
          this.#lifeCheck = undefined;
        } catch (error) {
          // One that was refused and is now silent goes back into the poll, which finds out why.
          if (!wasIgnored && isSilence(error)) this.refused.delete(key);
          if (!wasIgnored && !isLastingRefusal(error)) throw error;
          if (wasIgnored) ignored.note(key, access);
          else skipsRefused = true;
          this.refused.delete(key);
          this.refused.set(key, refusal);
        }
      }
    } finally {
      if (this.refused.size < before) this.replan();
    }
  }

  /**
   * Cuts up a read that has failed, down to the values that are to blame. Returns the reads that work.
   * @param silences how often this very read has been ignored while the device answered others
   */
  async #search(read: PlannedRead, error: unknown, pass: Pass, silences = 0): Promise<PlannedRead[]> {
    const { values } = read;
    const isRefused = isLastingRefusal(error);
    if (!isRefused && !(isSilence(error) && pass.life)) throw error;
    // One silence may be a lost frame.
    if (isRefused ? values.length === 1 || error.exception === ILLEGAL_FUNCTION : silences === 2) {
      for (const value of values) this.#refuse(value, isRefused ? error : ignoredError(value), pass.image);
      if (!isRefused) pass.ignored.note(keyOf(read), pass.access);
      return [];
    }
    const length = isRefused ? PARTS.refused : PARTS.ignored;
    const startOf = (index: number): number => Math.floor((index * values.length) / length);
    const pieces = Array.from({ length }, (_, index) => values.slice(startOf(index), startOf(index + 1)));
    const parts: PlannedRead[] = [];
    for (const part of pieces.flatMap((piece) => this.#planOf(piece))) {
      pass.replies = pass.health.replies;
      const access = pass.life ? asTrial(pass.access) : pass.access;
      try {
        pass.into.store(part.space, part.address, await access.read(part.space, part.address, part.count));
        parts.push(part);
      } catch (failure) {
        if (isSilence(failure)) await this.#confirmLife(pass, part, failure);
        parts.push(...(await this.#search(part, failure, pass, part.values.length === 1 ? silences + 1 : 0)));
      }
    }
    return parts;
  }

  /** The device may have died in the middle of a search. */
  async #confirmLife(pass: Pass, failed: Read, silence: SubstationError): Promise<void> {
    if (!pass.life) return this.#checkLife(pass, failed, silence);
    const { space, address, count } = pass.life;
    await asTrial(pass.access).read(space, address, count).catch(ignoreRefusal);
  }
}
