import type { Field } from '../registers/field';
import type { Span } from '../registers/place';
import type { ClockField } from '../registers/wall-clock';
import type { Label } from '../support/label';
import type { Move } from './breaker';
import type { Permissions } from './setting';
import type { UnitAccess } from './unit-access';

export interface Coil extends Permissions {
  readonly address: number;
  readonly label: Label;
  /** It starts something, and false only releases the command. */
  readonly isPulse?: boolean;
  /** It is a command to the breaker. */
  readonly moves?: Move;
  /** It is an output that the device may be set to close the breaker with. */
  readonly closesIf?: Field<boolean>;
  /** The same for opening. */
  readonly opensIf?: Field<boolean>;
}

export const ACTIONS = ['acknowledge', 'silence', 'triggerOscillogram'] as const;
export type Action = (typeof ACTIONS)[number];

export interface SettableClock extends Permissions {
  /** What a poll shows. */
  readonly shown: ClockField;
  readonly written: ClockField;
  /** Whether one request can set all of it. */
  readonly isAtomic: boolean;
}

/** A command with its arguments checked. */
export interface Call {
  /** For the audit trail. Never a password. */
  readonly detail?: Readonly<Record<string, unknown>>;
  /** It may change the address, the speed or the network. */
  readonly mayDisconnect?: boolean;
  /** It puts the settings that were written into effect. */
  readonly commits?: boolean;
  /** It only reads, but could do harm to another model. */
  readonly needsModel?: boolean;
  /** Resolves with the reply, or with nothing if the device merely accepts it. */
  run(access: UnitAccess): Promise<unknown>;
}

/** A command beyond those that all models share. */
export interface DeviceFunction {
  /** Present if it changes the device: it then needs `allowWrite`, and is audited under this label. */
  readonly writes?: Label;
  /** It needs no permission, but leaves a trace in the device, so a trial must not run it. */
  readonly acts?: boolean;
  readonly takesPassword?: boolean;
  /** Throws BAD_INPUT. */
  prepare(payload: unknown): Call;
}

/**
 * Holding registers that need care.
 * - `secret` and `action` belong to a command of their own: neither is read with the settings or written
 *   raw, and a `secret` is not read at all.
 * - `output` may move a relay, which is for `control` alone.
 * - `link` may cut us off.
 * - `clearedByRead` loses data if a read starts there.
 */
export interface Guard extends Span {
  readonly kind: 'secret' | 'action' | 'output' | 'link' | 'clearedByRead';
}

export const guard = (kind: Guard['kind'], first: number, last = first): Guard => ({
  kind,
  space: 'holding',
  address: first,
  count: last - first + 1,
});

/** What a model can be told to do. */
export interface CommandSet {
  readonly targets?: Readonly<Record<string, Coil>>;
  readonly actions?: Readonly<Partial<Record<Action, Coil>>>;
  readonly clock?: SettableClock;
  readonly functions?: Readonly<Record<string, DeviceFunction>>;
  readonly guards: readonly Guard[];
  /** Its exception 05 means "not ready", where the standard's means "taken, and still at work". */
  readonly refusesWith05?: boolean;
}
