import type { Decoded } from '../registers/description';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { Read, ReadPlan } from '../registers/read-plan';
import type { SubstationError } from '../support/errors';
import type { Label, Language } from '../support/label';
import type { Range } from '../support/properties';
import type { Assumptions } from './assumption';
import type { Breaker } from './breaker';
import type { CommandSet } from './command-set';
import type { Journals } from './journal';
import type { ModelId } from './model-id';
import type { Oscillograph } from './oscillograph';
import type { StateDescription } from './point';
import type { SettingsMap } from './setting';
import type { SharedUnit } from './shared-unit';
import type { UnitAccess } from './unit-access';

/**
 * Whether a unit is of a model. `unsure` is for one that lacks the model's mark, but whose registers fit it.
 * That one is polled unless another model knows it; a write needs a `yes`.
 */
export type Recognition =
  | {
      readonly is: 'yes' | 'unsure';
      /** Another model could show the same by chance, so the others are asked too. */
      readonly isWeak?: boolean;
    }
  | { readonly is: 'no'; readonly found: Label };

export interface Identity {
  model: ModelId;
  serialNumber: number | null;
  firmware: string | null;
  [detail: string]: unknown;
}

export interface ReaderContext {
  /** The reader fills it, and the state is decoded from it. It lasts from poll to poll. */
  readonly image: RegisterImage;
  readonly shared: SharedUnit;
  /** The user left the byte order to us. */
  readonly findsByteOrder: boolean;
  /** Aborts when the reader is no longer needed. */
  readonly closed: AbortSignal;
}

export interface StateReader {
  /** Reads what rarely changes. */
  refresh(access: UnitAccess): Promise<void>;
  poll(access: UnitAccess): Promise<void>;
  /** Where a poll clears something in the device: a reading that does not. */
  peek?(access: UnitAccess): Promise<void>;
  /** What is amiss, though the polls succeed. */
  problem?(): SubstationError | undefined;
  /** Where a poll depends on the one before it: what the next reader must know, as plain JSON. */
  handOver?(): unknown;
  /** Takes what an earlier reader handed over, before the first poll. It may come from a file. */
  takeOver?(handed: unknown): void;
}

export interface Model<State extends StateDescription = StateDescription> {
  readonly id: ModelId;
  readonly title: Label;
  /** The addresses at which it can answer. */
  readonly units: Range;
  readonly hasByteOrder: boolean;
  /** Only where it tells one unit from another. */
  readonly serialNumber?: Field<number>;
  readonly state: State;
  /** For a relay that is drawn as a bay: the paths of its breaker's position, its phase currents, and its life in %. */
  readonly bay?: { readonly position: string; readonly currents: readonly string[]; readonly life?: string };
  /** The values by which it senses current in its breaker, and the most that they show with none. */
  readonly sensing?: { readonly paths: readonly string[]; readonly least: number };
  /** The paths of groups that each hold a `value`, and may hold its `name`, `unit` and `status`. */
  readonly channels?: readonly string[];
  /** The group of flags that a tile shows as lamps. */
  readonly lamps?: string;
  /** The requests of a steady poll, from which the editor works out a line's load. */
  readonly polled?: readonly Read[];
  /** A short read of the signal registers, which a poll reads too. `watchInterval` needs it. */
  readonly watched?: ReadPlan;
  /** Where the bus makes its test reads, if holding registers 0 to 2 must not be read. */
  readonly probeAddress?: number;
  readonly settings: SettingsMap;
  readonly commands: CommandSet;
  readonly breaker?: Breaker;
  readonly journals?: Journals;
  readonly oscillograph?: Oscillograph;
  /** What a check of a real device can confirm. Without it, the model has no check. */
  readonly assumptions?: Assumptions;
  /**
   * Must only read, and be harmless to other models. Without it, the configured model is trusted, and a scan
   * cannot find it.
   */
  recognise?(access: UnitAccess, image: RegisterImage): Promise<Recognition>;
  /**
   * A word for what is unlike this model in the registers of a poll, if anything is. It refuses nothing:
   * when a new word appears, `recognise` is asked again.
   */
  oddity?(image: RegisterImage): string | undefined;
  identify(access: UnitAccess, image: RegisterImage): Promise<Omit<Identity, 'model'>>;
  createReader(context: ReaderContext): StateReader;
  /** The state in a few words. */
  headline(state: Decoded<State>, language: Language): string;
}

export type Quality = 'good' | 'offline';

export type State<D extends StateDescription = StateDescription> = {
  /** The host's time of the reading. */
  timestamp: string;
  quality: Quality;
} & (string extends keyof D ? Record<string, unknown> : Decoded<D>);
