import type { ByteOrderSample } from '../registers/byte-order';
import type { Description } from '../registers/description';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { Label, Language } from '../support/label';
import type { Check, Effect } from './effect';
import type { SheetLayout } from './printing';
import type { StageDescription } from './stage';
import type { UnitAccess } from './unit-access';

/**
 * - `switch` puts the rest of its group to work; false, 0 and "off" mean off.
 * - `lock` can forbid further writes.
 * - `link` is the address, the speed or the network: a change cuts us off.
 * - `readOnly` can be changed only at the device.
 * - `gauge` moves by itself, so it is neither compared nor written.
 * - `writeOnly` is never read, so it is in no backup, and is sent whenever it is given.
 */
export type Role = 'switch' | 'lock' | 'link' | 'readOnly' | 'gauge' | 'writeOnly';

export interface Setting<T = unknown> extends Field<T> {
  readonly role?: Role;
  /** Default: the model's. */
  readonly writeStyle?: WriteStyle;
  /** What its register is given if the device refuses a value other than 0. */
  readonly fallback?: number;
  /** A rule that depends on other settings: its text, which completes "must be …", and its test. */
  readonly rule?: Rule;
  /** Where it shares a register with write-only settings. */
  readonly commandsBeside?: CommandsBeside;
  /** `readSettings` can give null for it, whatever its shape. */
  readonly mayBeUnknown?: boolean;
  /** A temporary value to write first, where writing the final value directly is not safe. */
  readonly interimValue?: (held: RegisterImage, target: RegisterImage) => T;
  /** The earlier name of `interimValue`, which still works. */
  readonly stopover?: Setting<T>['interimValue'];
}

/** A write sets a whole register. If these bits went back as they were read, they could repeat a command. */
export interface CommandsBeside {
  /** Sets to 0 those for which that means no command. */
  clear(image: RegisterImage): void;
  /** The names of the others, unless these settings give all their bits. */
  missing(given: readonly string[]): string[];
}

export interface Rule {
  readonly allowed: Label;
  readonly uses: readonly Field[];
  holds(image: RegisterImage): boolean;
}

export const withRole = <F extends Field>(role: Role, field: F): F & Setting => ({ ...field, role });
export const withRule = <F extends Field>(field: F, rule: Rule): F & Setting => ({ ...field, rule });

/** The device's own settings that let a write through. */
export interface Permissions {
  /** Without it the write is not even sent. */
  readonly needs?: Field<boolean>;
  /** The manual leaves open whether these apply. They are named if the write fails while they are off. */
  readonly mayNeed?: readonly Field<boolean>[];
}

/** By function 06, by function 10h, or by 06 but for 32-bit values and dates, which must change at once. */
export type WriteStyle = 'single' | 'multiple' | 'mixed';

export interface SettingsMap<D extends Description<Setting> = Description<Setting>> extends Permissions {
  readonly fields: D;
  /** What each key means. A key with a number at its end may be listed without it. */
  readonly terms: Readonly<Record<string, Label>>;
  readonly writeStyle: WriteStyle;
  /** What the device does by these settings. They decide the order of a write. */
  readonly effects?: readonly Effect[];
  readonly checks?: readonly Check[];
  readonly sheet?: SheetLayout;
  /** Of a relay: its stages that measure a current. A station grades them. */
  readonly stages?: readonly StageDescription[];
  /** In a station, changes made at the device are reported. `except` lists the settings that may move by themselves. */
  readonly watch?: { readonly except?: readonly Field[] };
  /** What the settings show of the byte order, beyond what a poll does. */
  readonly byteOrderSamples?: readonly ByteOrderSample[];
  /** The earlier name of `byteOrderSamples`, which still works. */
  readonly witnesses?: readonly ByteOrderSample[];
  /** Reads these settings in its own way. Those that the device refuses stay unknown. */
  load?(access: UnitAccess, fields: readonly Field[], image: RegisterImage): Promise<void>;
  /** The write that makes new settings take effect. */
  readonly commit?: { readonly address: number; readonly value: number };
}

/** Begins the point of the event for a changed setting, which goes on with the setting's path. */
export const SETTINGS = 'settings';

export const isAboutSettings = (point: string): boolean => `${point}.`.startsWith(`${SETTINGS}.`);

/** What a key of the settings means. */
export function termFor(terms: SettingsMap['terms'], key: string, language: Language): string {
  const [, stem = key, number = ''] = Object.hasOwn(terms, key) ? [] : (/^(.*?)(\d*)$/.exec(key) ?? []);
  const term = (Object.hasOwn(terms, stem) ? terms[stem]?.[language] : undefined) ?? stem;
  // No space after an abbreviation: "DI1", but "Alarm 1".
  return number === '' || term === term.toUpperCase() ? term + number : `${term} ${number}`;
}
