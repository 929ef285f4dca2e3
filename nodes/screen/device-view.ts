import type { Alarm } from '../../src/alarms/alarm';
import type { BreakerPosition } from '../../src/device/breaker';
import type { Model } from '../../src/device/model';
import { fullIdOf } from '../../src/live/origin';
import type { LiveDevice } from '../../src/live/picture';
import type { PointRow } from '../../src/live/point-rows';
import { pointsOf } from '../../src/polling/points';
import type { Language } from '../../src/support/label';
import type { DeviceView, Trouble } from './protocol';

const TILE_READINGS = 8;
const TILE_LAMPS = 16;

export const keyOf = ({ isLocal, origin }: LiveDevice): string =>
  (isLocal && origin.sender) || `/${fullIdOf(origin)}`;

export const worstFirst = (troubles: Trouble[]): Trouble[] =>
  troubles.sort((a, b) => Number(b.severity === 'alarm') - Number(a.severity === 'alarm'));

interface Facts {
  readonly quality: DeviceView['quality'];
  readonly rows: readonly PointRow[];
  /** Its alarms, if a list feeds the screen. The list knows the user's rules, and a state does not. */
  readonly alarms: readonly Alarm[] | undefined;
}

/** A device as the overview shows it. */
export function deviceView(
  device: LiveDevice,
  { quality, rows, alarms }: Facts,
  language: Language,
): DeviceView {
  const { model, state, origin } = device;
  const { site, unit, simulated } = origin;
  const troubles = alarms ? listedTroubles(alarms) : ownTroubles(rows);
  return {
    ...{ key: keyOf(device), site, name: origin.name ?? origin.id ?? origin.topic, simulated, quality },
    kind: `${model?.title[language] ?? origin.model ?? ''} ${unit === null ? '' : `#${unit}`}`.trim(),
    timestamp: quality === 'old' && typeof state?.timestamp === 'string' ? state.timestamp : '',
    troubles: worstFirst(troubles),
    bay: model && bayOf(model, rows, quality === 'good', language),
    readings: model?.bay ? [] : headlines(rows, model),
  };
}

function listedTroubles(alarms: readonly Alarm[]): Trouble[] {
  return alarms
    .filter(({ state }) => state === 'unacknowledged' || state === 'acknowledged')
    .map(({ label, severity, acknowledged }) => ({ label, severity, isNew: !acknowledged }));
}

function ownTroubles(rows: readonly PointRow[]): Trouble[] {
  return rows.flatMap(({ label, detail, severity }) =>
    severity === 'alarm' || severity === 'warning'
      ? { label: detail ? `${label}: ${detail}` : label, severity, isNew: false }
      : [],
  );
}

function bayOf(
  model: Model,
  rows: readonly PointRow[],
  isGood: boolean,
  language: Language,
): DeviceView['bay'] {
  if (!model.bay) return undefined;
  const values = new Map(rows.map(({ path, value }) => [path, value]));
  const currents = model.bay.currents.map((path) => values.get(path));
  const isKnown = isGood && currents.every((current) => typeof current === 'number');
  const tripped = pointsOf(model).find(({ path, field }) => {
    const trip = field.point.latch?.trip;
    return trip !== undefined && (values.get(path) === true || values.get(trip) === true);
  });
  return {
    position: isGood ? ((values.get(model.bay.position) ?? null) as BreakerPosition | null) : null,
    current: isKnown ? Math.max(...currents) : null,
    trip: tripped?.field.point.latch?.subject?.[language] ?? null,
  };
}

/** The first measurements and the lamps. A device with neither shows the first values that it has. */
function headlines(rows: readonly PointRow[], model: Model | undefined): PointRow[] {
  const measured = rows.filter(({ isMeasured }) => isMeasured).slice(0, TILE_READINGS);
  const lamps = rows.filter(({ group }) => group === model?.lamps).slice(0, TILE_LAMPS);
  return measured.length + lamps.length > 0 ? [...measured, ...lamps] : rows.slice(0, TILE_READINGS);
}

/** The group of its first measurement, or else of its lamps, or else of its first value. */
export function mainGroupOf({ model }: LiveDevice, rows: readonly PointRow[]): string | undefined {
  const measured = model && pointsOf(model).find(({ field }) => field.point.role === 'analog');
  if (!measured) return headlines(rows, model)[0]?.group;
  return measured.keys.length > 1 ? measured.keys[0] : '';
}
