// What a station keeps from one run to the next.
import type { DeviceEvent } from '../polling/event-detector';
import type { Format } from '../storage/store';
import { anything, arrayOf, flag, integer, oneOf, optional, orNull, shaped, text } from '../support/shape';
import { SEVERITIES } from '../device/point';
import type { StationAlarm } from './state';
import type { PlacedTag } from './tags';

export interface BreakerMemory {
  readonly bay: string;
  /** It finds the bay again after that was renamed. */
  readonly relay?: string;
  operations: number;
  /** It was last seen closed, or its opening is not yet explained. */
  wasClosed: boolean;
  /** A command or a trip explains an opening that its contacts have yet to show. */
  mayOpen?: boolean;
  /** Its last opening had no command and no trip. `local`: the key was on Local. */
  unexplained: 'local' | 'remote' | null;
  /** The relay's fault counter and trip flags, as last seen. */
  trips?: { count: number | null; flags: (boolean | null)[] };
}

/** A point's last known value. Only an alarm keeps its label. */
export type KnownSignal = Pick<StationAlarm, 'point' | 'value' | 'severity' | 'bay'> & { label?: string };

export interface StationEvent {
  readonly payload: DeviceEvent;
  readonly eventId: string;
}

export interface StationMemory {
  tags: PlacedTag[];
  /** The tags of stopped stations that it has taken. Once removed, they must not come back. */
  inherited?: string[];
  /** All its devices were. */
  isSimulated?: boolean;
  breakers: BreakerMemory[];
  signals: KnownSignal[];
  /** What the receivers may not have stored, oldest first. */
  unconfirmed: StationEvent[];
}

export const STATION_FORMAT: Format<StationMemory> = {
  version: 1,
  isValid: shaped<StationMemory>({
    tags: arrayOf(
      shaped<PlacedTag>({ bay: text, relay: optional(text), text, user: orNull(text), time: text }),
    ),
    inherited: optional(arrayOf(text)),
    isSimulated: optional(flag),
    breakers: arrayOf(
      shaped<BreakerMemory>({
        ...{ bay: text, relay: optional(text), operations: integer, wasClosed: flag },
        mayOpen: optional(flag),
        unexplained: oneOf(['local', 'remote', null]),
        trips: optional(shaped({ count: orNull(integer), flags: arrayOf(orNull(flag)) })),
      }),
    ),
    signals: arrayOf(
      shaped<KnownSignal>({
        ...{ point: text, value: anything, severity: oneOf(SEVERITIES) },
        ...{ bay: optional(text), label: optional(text) },
      }),
    ),
    unconfirmed: arrayOf(shaped<StationEvent>({ payload: shaped({ point: text }), eventId: text })),
  }),
};
