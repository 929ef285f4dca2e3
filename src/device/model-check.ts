import type { Bus } from '../bus/bus';
import type { UnitHealth } from '../bus/unit-health';
import { isLastingRefusal } from '../modbus/exceptions';
import { RegisterImage } from '../registers/image';
import { hasCode, type SubstationError } from '../support/errors';
import type { CheckedDeviceConfig } from './config';
import { knownModels } from './known-models';
import type { Model, Recognition } from './model';
import { SharedUnit } from './shared-unit';
import type { UnitAccess } from './unit-access';
import { otherModelError, unconfirmedError, unknownDeviceError } from './wrong-device';

/** Milliseconds after which rarely changing values are read again, and the unit is asked again what it is. */
export const TRUSTED_FOR = 5 * 60_000;
/** Milliseconds without a reading in which somebody could swap the device unnoticed. A write then asks again. */
const TIME_TO_SWAP = 10_000;
/** A unit that is of no known model is not tried for all of them at every poll. */
const SEARCH_PAUSE = 60_000;
/** So that one lost frame, or one "busy", does not leave a device unnamed. */
const SEARCH_ATTEMPTS = 2;

const isPlain = (result: Recognition): boolean => result.is === 'yes' && !result.isWeak;

/** Whether the unit at an address is of the configured model. It asks once, and again when that is in doubt. */
export class ModelCheck {
  readonly #bus: Bus;
  readonly #model: Model;
  readonly #health: UnitHealth;
  readonly #shared: SharedUnit;
  readonly #allowsUnrecognised: boolean;
  /** The answer with which the unit may be read. */
  #passed: { result: Recognition; at: number; breaks: number } | undefined;
  #writableUntil = -Infinity;
  /** What the last poll showed. Null before the first poll. */
  #oddity: string | undefined | null = null;
  #serialNumber: number | null | undefined;
  /** The model that was there instead, at the last check. */
  #other: Model | undefined;
  #searchedInVainAt = -Infinity;

  constructor(bus: Bus, model: Model, { unit, allowUnrecognised }: CheckedDeviceConfig) {
    this.#bus = bus;
    this.#model = model;
    this.#health = bus.units.get(unit);
    this.#shared = SharedUnit.of(bus, unit);
    this.#allowsUnrecognised = allowUnrecognised;
  }

  /** Whether the unit has passed, and nothing since suggests that another has taken its place. */
  get holds(): boolean {
    return this.#passed?.breaks === this.#breaks;
  }

  /** Throws WRONG_DEVICE unless the unit may be read. */
  async beforeReading(access: UnitAccess): Promise<void> {
    if (!this.#recentResult) await this.#check(access);
  }

  /** Throws WRONG_DEVICE unless the unit has shown itself to be this model since the last break in contact. */
  async beforeWriting(access: UnitAccess): Promise<void> {
    if (this.#recentResult?.is === 'yes' && this.#bus.clock.now() < this.#writableUntil) return;
    const result = await this.#check(access);
    if (result.is !== 'yes')
      throw unconfirmedError(this.#model, result.is === 'no' ? result.found : undefined);
  }

  /** Throws WRONG_DEVICE if a read was refused because another device has taken the unit's place. */
  async explain(error: unknown, access: UnitAccess): Promise<void> {
    if (!hasCode(error, 'DEVICE_EXCEPTION') || !this.holds) return;
    this.forget();
    if (!isLastingRefusal(error)) return;
    await this.#check(access).catch((failure: unknown) => {
      if (hasCode(failure, 'WRONG_DEVICE')) throw failure;
    });
  }

  /** A device can be swapped between two polls with no request lost. Then only the values show it. */
  notePoll(image: RegisterImage): void {
    const oddity = this.#model.oddity?.(image);
    if (oddity !== undefined && this.#oddity !== null && oddity !== this.#oddity) this.forget();
    this.#oddity = oddity;
    const now = this.#bus.clock.now();
    if (now < this.#writableUntil) this.#writableUntil = now + TIME_TO_SWAP;
  }

  /** Another number means another device, which need not be of this model. Then it throws WRONG_DEVICE. */
  async noteSerialNumber(found: number | null, access: UnitAccess): Promise<void> {
    const last = this.#serialNumber;
    this.#serialNumber = found;
    if (last !== undefined && found !== last) await this.#check(access);
  }

  forget(): void {
    this.#passed = undefined;
  }

  get #breaks(): number {
    return this.#health.interruptions + this.#shared.swaps;
  }

  get #recentResult(): Recognition | undefined {
    const passed = this.#passed;
    return passed && this.holds && this.#bus.clock.now() - passed.at < TRUSTED_FOR
      ? passed.result
      : undefined;
  }

  async #check(access: UnitAccess): Promise<Recognition> {
    const [at, breaks] = [this.#bus.clock.now(), this.#breaks];
    try {
      const result = await this.#examine(access);
      this.#passed = { result, at, breaks };
      this.#writableUntil = this.#bus.clock.now() + TIME_TO_SWAP;
      this.#searchedInVainAt = -Infinity;
      this.#shared.noteModel(this.#model.id, true);
      return result;
    } catch (error) {
      this.forget();
      if (hasCode(error, 'WRONG_DEVICE')) this.#shared.noteModel(this.#model.id, false);
      throw error;
    }
  }

  async #examine(access: UnitAccess): Promise<Recognition> {
    const model = this.#model;
    if (!model.recognise) return { is: 'yes' };
    const image = new RegisterImage(this.#bus.config.timezone);
    const { replies } = this.#health;

    // While a wrong device stays, asking for it alone costs the line least.
    const last = this.#other;
    this.#other = undefined;
    const isStillThere = last && (await askFor(last, access, image, 1));
    if (last && isStillThere && isPlain(isStillThere)) throw this.#found(last);

    let own: Recognition;
    try {
      own = await model.recognise(access, image);
    } catch (error) {
      // A device may answer one function and ignore another, which it does not have.
      const ignoresIt = hasCode(error, 'TIMEOUT', 'OFFLINE') && this.#health.replies > replies;
      if (!ignoresIt && !isLastingRefusal(error)) throw error;
      await this.#ruleOutOthers(access, image, { isRefused: !this.#allowsUnrecognised, takesWeak: false });
      if (this.#allowsUnrecognised) return { is: 'unsure' };
      throw error;
    }
    // The other models are tried once for each connection.
    const isAsBefore = own.is !== 'no' && this.holds && this.#passed?.result.is === own.is;
    if (isPlain(own) || isAsBefore) return own;

    const isRefused = own.is === 'no' && !this.#allowsUnrecognised;
    if (isRefused && last && isStillThere?.is === 'yes') throw this.#found(last);
    await this.#ruleOutOthers(access, image, { isRefused, takesWeak: isRefused });
    if (own.is === 'no' && isRefused) throw unknownDeviceError(model, own.found);
    return own;
  }

  /**
   * Throws WRONG_DEVICE if another model knows the unit.
   * @param isRefused the unit will not be read in any case, so the search only gives it a name
   */
  async #ruleOutOthers(
    access: UnitAccess,
    image: RegisterImage,
    { isRefused, takesWeak }: { isRefused: boolean; takesWeak: boolean },
  ): Promise<void> {
    if (isRefused && this.#bus.clock.now() - this.#searchedInVainAt < SEARCH_PAUSE) return;
    for (const other of knownModels()) {
      if (other.id === this.#model.id) continue;
      const result = await askFor(other, access, image, SEARCH_ATTEMPTS);
      if (isPlain(result) || (takesWeak && result.is === 'yes')) throw this.#found(other);
    }
    this.#searchedInVainAt = this.#bus.clock.now();
  }

  #found(other: Model): SubstationError {
    this.#other = other;
    return otherModelError(this.#model, other);
  }
}

/** As a survey, so that a function which the unit ignores does not take it offline. */
async function askFor(
  model: Model,
  access: UnitAccess,
  image: RegisterImage,
  attempts: number,
): Promise<Recognition> {
  for (let attempt = 0; model.recognise && attempt < attempts; attempt++) {
    try {
      return await model.recognise(access.asSurvey(), image);
    } catch (error) {
      if (!hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'OFFLINE', 'DEVICE_EXCEPTION')) throw error;
    }
  }
  return { is: 'unsure' };
}
