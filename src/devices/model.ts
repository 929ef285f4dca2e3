import type { Decoded } from '../registers/description';
import type { RegisterImage } from '../registers/image';
import type { Label, Language } from '../support/label';
import type { Range } from '../support/properties';
import type { CommandSet } from './command-set';
import type { StateDescription } from './point';
import type { SettingsMap } from './setting';
import type { SharedUnit } from './shared-unit';
import type { UnitAccess } from './unit-access';

export const MODEL_IDS = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'] as const;
export type ModelId = (typeof MODEL_IDS)[number];

/** Whether a unit is of a model. Polls go on unless it is `no`; a write needs a `yes`. */
export type Recognition = { readonly is: 'yes' | 'unsure' } | { readonly is: 'no'; readonly found: string };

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
}

export interface Model<State extends StateDescription = StateDescription> {
  readonly id: ModelId;
  readonly title: Label;
  /** The addresses at which it can answer. */
  readonly units: Range;
  readonly hasByteOrder: boolean;
  readonly state: State;
  readonly settings: SettingsMap;
  readonly commands: CommandSet;
  /** Only reads, and disturbs no other model. */
  recognise(access: UnitAccess, image: RegisterImage): Promise<Recognition>;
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
